"""Fit the trend model: its likeliest parameters or, where few sites leave them open, a sample of them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import minimize

from isomap.arrays import Floats, Ints
from isomap.interpolate.blocks import spatial_blocks
from isomap.interpolate.likelihood import Evaluation, evaluate, log_likelihoods
from isomap.interpolate.observations import Observations
from isomap.interpolate.trend import SiteTerms, TrendModel

_BLOCK_SIZE = 256
_MOST_SITES_TO_SAMPLE = 120
_WALKERS, _STEPS = 48, 150
_WIDEST_SCORE = 5
_STEP = 1e-6
_GROSS_SCORE = 2.5


def _blocks_of(sites: Observations) -> list[Ints]:
    return spatial_blocks(sites.points, math.ceil(len(sites) / _BLOCK_SIZE))


def noise_inflation(model: TrendModel, scores: Floats, sites: Observations) -> Floats:
    """Heavy tails: a site far from what its neighbours say is taken as that much less certain."""
    misfit = np.empty(len(sites))
    for block in _blocks_of(sites):
        misfit[block] = Posterior(model, sites.take(block), np.ones(len(block))).at(scores).withheld_score
    return np.asarray(np.maximum(1, abs(misfit) / _GROSS_SCORE) ** 3)


@dataclass(frozen=True, eq=False)
class Posterior:
    model: TrendModel
    sites: Observations
    noise_factor: Floats

    def at(self, scores: Floats) -> Evaluation:
        return self._evaluate(self.model.terms(scores[None], self.sites, self.noise_factor))

    def mode(self, start: Floats, iterations: int) -> Floats:
        def cost(scores: Floats) -> tuple[float, Floats]:
            nudged = np.vstack([scores, scores + _STEP * np.eye(len(scores))])
            terms = self.model.terms(nudged, self.sites, self.noise_factor)
            result = self._evaluate(terms)
            change = sum(
                (term[1:] - term[0]).reshape(len(scores), -1) @ by_term.ravel()
                for term, by_term in zip(terms, result.gradient, strict=True)
            )
            return float(scores @ scores) / 2 - result.log_likelihood, scores - change / _STEP

        bounds = [(-_WIDEST_SCORE, _WIDEST_SCORE)] * len(start)
        options = {"maxiter": iterations, "ftol": 3e-5}
        return np.asarray(minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x)

    def sample(self, mode: Floats) -> Floats:
        """Seeded differential-evolution Markov chains (ter Braak 2006); one row for each chain's end."""
        rng = np.random.default_rng(0)

        def log_density(scores: Floats) -> Floats:
            terms = self.model.terms(np.clip(scores, -_WIDEST_SCORE, _WIDEST_SCORE), self.sites, self.noise_factor)
            return np.asarray(log_likelihoods(terms) - 0.5 * (scores**2).sum(axis=1))

        shape = (_WALKERS, len(mode))
        walkers = mode + 0.6 * rng.normal(size=shape)
        density = log_density(walkers)
        for _ in range(_STEPS):
            jump = 0.6 * (rng.permutation(walkers) - rng.permutation(walkers)) + 0.05 * rng.normal(size=shape)
            proposed = walkers + jump * (rng.random(shape) < 0.35)
            proposed_density = log_density(proposed)
            accepted = np.log(rng.random(_WALKERS)) < proposed_density - density
            walkers[accepted], density[accepted] = proposed[accepted], proposed_density[accepted]
        return walkers

    @cached_property
    def _blocks(self) -> list[Ints]:
        return _blocks_of(self.sites)

    def _evaluate(self, terms: SiteTerms) -> Evaluation:
        return evaluate(SiteTerms(*(term[0] for term in terms)), self._blocks)


def infer(model: TrendModel, sites: Observations) -> tuple[Posterior, Floats]:
    """The posterior with gross errors weighted down, and rows of parameter scores that represent it."""
    posterior = Posterior(model, sites, np.ones(len(sites)))
    mode = posterior.mode(np.zeros(model.size), iterations=12)
    posterior = Posterior(model, sites, noise_inflation(model, mode, sites))
    mode = posterior.mode(mode, iterations=18)
    few = len(sites) <= _MOST_SITES_TO_SAMPLE
    return posterior, posterior.sample(mode) if few else mode[None]
