"""Samples of a posterior, by differential evolution (ter Braak 2006) and by tempering (Del Moral et al. 2006)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from isomap.arrays import Floats, Ints

# From rows of parameters to the logarithm of a density at each.
LogDensity = Callable[[Floats], Floats]

# Each step of the tempering is the largest that leaves this share of the particles effective.
_EFFECTIVE_SHARE = 0.4
_STEP_SHRINKS = 0.7
_MOVES_PER_STEP = 4


@dataclass(frozen=True)
class DifferentialEvolution:
    """Metropolis's rule with the proposal x + gamma (a - b) + e, where a and b are two other particles."""

    # Each proposal draws one of these.
    gammas: tuple[float, ...] = (0.2, 0.5, 1.0)
    # The standard deviation of e.
    noise: float = 0.0
    # The chance that a proposal moves any one parameter.
    crossover: float = 0.5

    def move(
        self,
        particles: Floats,
        likelihood: Floats,
        log_prior: LogDensity,
        log_likelihood: LogDensity,
        rng: np.random.Generator,
        power: float = 1,
    ) -> tuple[Floats, Floats]:
        """One step of every particle under prior x likelihood^power. `likelihood` is their log likelihood."""
        count = len(particles)
        difference = rng.permutation(particles) - rng.permutation(particles)
        noise = self.noise * rng.normal(size=particles.shape) if self.noise else 0.0
        moved = rng.random(particles.shape) < self.crossover
        gamma = rng.choice(self.gammas, (count, 1)) if len(self.gammas) > 1 else self.gammas[0]
        proposed = particles + (gamma * difference + noise) * moved
        proposed_likelihood = log_likelihood(proposed)
        gain = power * (proposed_likelihood - likelihood) + log_prior(proposed) - log_prior(particles)
        accepted = np.log(rng.random(count)) < gain
        return np.where(accepted[:, None], proposed, particles), np.where(accepted, proposed_likelihood, likelihood)


def standard_normal(scores: Floats) -> Floats:
    """The log prior of parameters that are standard scores."""
    return np.asarray(-0.5 * (scores**2).sum(axis=1))


def temper(
    from_prior: Floats, log_prior: LogDensity, log_likelihood: LogDensity, rng: np.random.Generator, sweeps: int = 8
) -> Floats:
    """Sequential Monte Carlo: the likelihood's power rises from 0 to 1, and the particles are resampled and moved.

    It needs no starting point, and keeps separate modes, such as the two sides of a line of sites, in proportion.
    The result holds the particles after each of `sweeps` final moves.
    """
    particles, likelihood, power = from_prior, log_likelihood(from_prior), 0.0
    move = DifferentialEvolution().move
    while power < 1:
        step = _next_step(likelihood, 1 - power)
        power = 1 if step == 1 - power else power + step
        kept = resample(softmax(step * likelihood), len(particles))
        particles, likelihood = particles[kept], likelihood[kept]
        for _ in range(_MOVES_PER_STEP):
            particles, likelihood = move(particles, likelihood, log_prior, log_likelihood, rng, power)
    sample = []
    for _ in range(sweeps):
        particles, likelihood = move(particles, likelihood, log_prior, log_likelihood, rng)
        sample.append(particles)
    return np.vstack(sample)


def resample(weights: Floats, count: int) -> Ints:
    """Systematic resampling, from weights that sum to 1."""
    return np.searchsorted(np.cumsum(weights), (np.arange(count) + 0.5) / count)


def _next_step(likelihood: Floats, step: float) -> float:
    while 1 / (softmax(step * likelihood) ** 2).sum() < _EFFECTIVE_SHARE * len(likelihood):
        step *= _STEP_SHRINKS
    return step
