"""Sequential Monte Carlo (Del Moral, Doucet and Jasra 2006): from a prior to a posterior, by tempering.

It needs no starting point, and keeps separate modes, such as the two sides of a line of sites, in proportion.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import softmax

from isomap.arrays import Floats, Ints

LogDensity = Callable[[Floats], Floats]

# Each step of the tempering is the largest that leaves this share of the particles effective.
_EFFECTIVE_SHARE = 0.4
_STEP_SHRINKS = 0.7
_MOVES_PER_STEP = 4
_FINAL_MOVES = 8
# A jump is one of these shares of the difference between two other particles (ter Braak 2006).
_JUMP_SHARES = (0.2, 0.5, 1.0)
# The chance that it moves any one parameter.
_CROSSOVER = 0.5


def temper(from_prior: Floats, log_prior: LogDensity, log_likelihood: LogDensity, rng: np.random.Generator) -> Floats:
    """Rows that represent the posterior: the particles after each of the final moves."""
    particles, likelihood, power = from_prior, log_likelihood(from_prior), 0.0
    while power < 1:
        step = _next_step(likelihood, 1 - power)
        power = 1 if step == 1 - power else power + step
        kept = resample(softmax(step * likelihood), len(particles))
        particles, likelihood = particles[kept], likelihood[kept]
        for _ in range(_MOVES_PER_STEP):
            particles, likelihood = _move(particles, likelihood, power, log_prior, log_likelihood, rng)
    sample = []
    for _ in range(_FINAL_MOVES):
        particles, likelihood = _move(particles, likelihood, power, log_prior, log_likelihood, rng)
        sample.append(particles)
    return np.vstack(sample)


def resample(weights: Floats, count: int) -> Ints:
    """Systematic resampling, from weights that sum to 1."""
    return np.searchsorted(np.cumsum(weights), (np.arange(count) + 0.5) / count)


def _next_step(likelihood: Floats, step: float) -> float:
    while 1 / (softmax(step * likelihood) ** 2).sum() < _EFFECTIVE_SHARE * len(likelihood):
        step *= _STEP_SHRINKS
    return step


def _move(
    particles: Floats,
    likelihood: Floats,
    power: float,
    log_prior: LogDensity,
    log_likelihood: LogDensity,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    count = len(particles)
    difference = particles[rng.permutation(count)] - particles[rng.permutation(count)]
    moved = rng.random(particles.shape) < _CROSSOVER
    proposed = particles + rng.choice(_JUMP_SHARES, (count, 1)) * difference * moved
    proposed_likelihood = log_likelihood(proposed)
    gain = power * (proposed_likelihood - likelihood) + log_prior(proposed) - log_prior(particles)
    # Metropolis's rule.
    accepted = np.log(rng.random(count)) < gain
    return np.where(accepted[:, None], proposed, particles), np.where(accepted, proposed_likelihood, likelihood)
