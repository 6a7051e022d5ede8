"""Fit the trend model: its likeliest parameters or, where few sites leave them open, a sample of them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import minimize

from isomap.arrays import Floats, Ints
from isomap.interpolate.blocks import spatial_blocks
from isomap.interpolate.observations import Observations
from isomap.interpolate.trend.likelihood import Evaluation, evaluate, log_likelihoods
from isomap.interpolate.trend.model import SiteTerms, TrendModel

_BLOCK_SIZE = 256
# Parameters are standard scores under their priors, and are held within this many of the prior's mean.
_WIDEST_SCORE = 5
# Of the finite differences, in standard scores.
_STEP = 1e-6
# The relative change in cost at which the search for the mode stops.
_COST_TOLERANCE = 3e-5
# The mode is sought roughly, with every site at face value,
_FIRST_ITERATIONS = 12
# and then again with gross errors weighted down.
_FINAL_ITERATIONS = 18
# Heavy tails: a site with the leave-one-out score z has its variance times max(1, z / score)^power.
_GROSS_SCORE = 2.5
_INFLATION_POWER = 3

# Up to this number of sites the parameters are sampled.
_MOST_SITES_TO_SAMPLE = 90
# The sample's spread about the mode fades to nothing at this number.
_SITES_THAT_NEED_NO_SAMPLE = 120
_WALKERS = 48
_STEPS = 150
# The walkers start this many prior deviations round the mode.
_START_SPREAD = 0.6
# ter Braak's gamma: a jump is this share of the difference between two other walkers.
_JUMP_SHARE = 0.6
# His e: the deviation of the noise that is added to a jump.
_JUMP_NOISE = 0.05
# The chance that a jump moves any one parameter.
_CROSSOVER = 0.35


def _blocks_of(sites: Observations) -> list[Ints]:
    return spatial_blocks(sites.points, math.ceil(len(sites) / _BLOCK_SIZE))


def noise_inflation(model: TrendModel, scores: Floats, sites: Observations) -> Floats:
    """Heavy tails: a site far from what its neighbours say is taken as that much less certain."""
    misfit = np.empty(len(sites))
    for block in _blocks_of(sites):
        misfit[block] = Posterior(model, sites.take(block), np.ones(len(block))).at(scores).withheld_score
    excess = np.maximum(1, abs(misfit) / _GROSS_SCORE)
    return np.asarray(excess**_INFLATION_POWER)


@dataclass(frozen=True, eq=False)
class Posterior:
    model: TrendModel
    sites: Observations
    noise_factor: Floats

    def at(self, scores: Floats) -> Evaluation:
        return self._evaluate(self.model.terms(scores[None], self.sites, self.noise_factor))

    def mode(self, start: Floats, iterations: int) -> Floats:
        """The scores of greatest posterior density."""
        bounds = [(-_WIDEST_SCORE, _WIDEST_SCORE)] * len(start)
        options = {"maxiter": iterations, "ftol": _COST_TOLERANCE}
        return np.asarray(minimize(self._cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x)

    def sample(self, mode: Floats) -> Floats:
        """Seeded differential-evolution Markov chains (ter Braak 2006); one row for each chain's end."""
        rng = np.random.default_rng(0)
        shape = (_WALKERS, len(mode))
        walkers = mode + _START_SPREAD * rng.normal(size=shape)
        density = self._log_density(walkers)
        for _ in range(_STEPS):
            difference = rng.permutation(walkers) - rng.permutation(walkers)
            jump = _JUMP_SHARE * difference + _JUMP_NOISE * rng.normal(size=shape)
            moved = rng.random(shape) < _CROSSOVER
            proposed = walkers + jump * moved
            proposed_density = self._log_density(proposed)
            # Metropolis's rule.
            accepted = np.log(rng.random(_WALKERS)) < proposed_density - density
            walkers[accepted], density[accepted] = proposed[accepted], proposed_density[accepted]
        return walkers

    def _log_density(self, scores: Floats) -> Floats:
        terms = self.model.terms(np.clip(scores, -_WIDEST_SCORE, _WIDEST_SCORE), self.sites, self.noise_factor)
        log_prior = -0.5 * (scores**2).sum(axis=1)
        return np.asarray(log_likelihoods(terms) + log_prior)

    def _cost(self, scores: Floats) -> tuple[float, Floats]:
        """Minus the log posterior, and its gradient.

        By the chain rule: the likelihood's derivative by each term is exact, and each term's derivative by the
        scores, which is cheap, is a finite difference.
        """
        nudged = np.vstack([scores, scores + _STEP * np.eye(len(scores))])
        terms = self.model.terms(nudged, self.sites, self.noise_factor)
        result = self._evaluate(terms)
        likelihood_change = np.zeros(len(scores))
        for term, likelihood_by_term in zip(terms, result.gradient, strict=True):
            term_change = (term[1:] - term[0]).reshape(len(scores), -1)
            likelihood_change += term_change @ likelihood_by_term.ravel()
        prior_cost, prior_gradient = float(scores @ scores) / 2, scores
        return prior_cost - result.log_likelihood, prior_gradient - likelihood_change / _STEP

    @cached_property
    def _blocks(self) -> list[Ints]:
        return _blocks_of(self.sites)

    def _evaluate(self, terms: SiteTerms) -> Evaluation:
        return evaluate(SiteTerms(*(term[0] for term in terms)), self._blocks)


def infer(model: TrendModel, sites: Observations) -> tuple[Posterior, Floats]:
    """The posterior with gross errors weighted down, and rows of parameter scores that represent it."""
    start = Posterior(model, sites, np.ones(len(sites))).mode(np.zeros(model.size), _FIRST_ITERATIONS)
    posterior = Posterior(model, sites, noise_inflation(model, start, sites))
    mode = posterior.mode(start, _FINAL_ITERATIONS)
    spread = np.interp(len(sites), (_MOST_SITES_TO_SAMPLE, _SITES_THAT_NEED_NO_SAMPLE), (1, 0))
    return posterior, mode + spread * (posterior.sample(mode) - mode) if spread else mode[None]
