"""Fit the trend model: its likeliest parameters or, where few sites leave them open, a sample of them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import minimize

from isomap.arrays import Floats, Ints
from isomap.interpolate.blocks import spatial_blocks
from isomap.interpolate.covariance import heavy_tail_factor
from isomap.interpolate.observations import Observations
from isomap.interpolate.sampling import DifferentialEvolution, standard_normal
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

# Up to this number of sites the parameters are sampled.
_MOST_SITES_TO_SAMPLE = 90
# The sample's spread about the mode fades to nothing at this number.
_SITES_THAT_NEED_NO_SAMPLE = 120
_WALKERS = 48
_STEPS = 40
# In standard scores: the curvature is taken over this step, since the posterior is no parabola.
_CURVATURE_STEP = 0.3
_WIDENING = 1.3
# In prior deviations: the least and the most by which the walkers first spread in any direction.
_START_SPREADS = (0.6, 1.0)
_EVOLUTION = DifferentialEvolution(gammas=(0.6,), noise=0.05, crossover=0.35)


def _blocks_of(sites: Observations) -> list[Ints]:
    return spatial_blocks(sites.points, math.ceil(len(sites) / _BLOCK_SIZE))


def noise_inflation(model: TrendModel, scores: Floats, sites: Observations) -> Floats:
    """Heavy tails: a site far from what its neighbours say is taken as that much less certain."""
    misfit = np.empty(len(sites))
    for block in _blocks_of(sites):
        misfit[block] = Posterior(model, sites.take(block), np.ones(len(block))).at(scores).withheld_score
    return heavy_tail_factor(misfit)


@dataclass(frozen=True, eq=False)
class Posterior:
    model: TrendModel
    sites: Observations
    noise_factor: Floats

    def at(self, scores: Floats) -> Evaluation:
        return self.at_each(scores[None])[0]

    def at_each(self, rows: Floats) -> list[Evaluation]:
        terms = self.model.terms(rows, self.sites, self.noise_factor)
        return [evaluate(SiteTerms(*own), self._blocks) for own in zip(*terms, strict=True)]

    def mode(self, start: Floats, iterations: int) -> Floats:
        """The scores of greatest posterior density."""
        bounds = [(-_WIDEST_SCORE, _WIDEST_SCORE)] * len(start)
        options = {"maxiter": iterations, "ftol": _COST_TOLERANCE}
        return np.asarray(minimize(self._cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x)

    def sample(self, mode: Floats) -> Floats:
        """Seeded differential-evolution Markov chains (ter Braak 2006); one row for each chain's end."""
        rng = np.random.default_rng(0)
        half = rng.normal(size=(_WALKERS // 2, len(mode))) @ self._start_spread(mode)
        walkers: Floats = mode + np.vstack([half, -half])
        likelihood = self._log_likelihood(walkers)
        for _ in range(_STEPS):
            walkers, likelihood = _EVOLUTION.move(walkers, likelihood, standard_normal, self._log_likelihood, rng)
        return walkers

    def _start_spread(self, mode: Floats) -> Floats:
        """A square root of the walkers' first covariance: the sooner they spread as they are to end, the fewer steps.

        It is that of Laplace's approximation, widened, since these posteriors are narrowest at their mode.
        """
        gradient = self._cost(mode)[1]
        moved = [self._cost(mode + _CURVATURE_STEP * direction)[1] for direction in np.eye(len(mode))]
        hessian = (np.array(moved) - gradient) / _CURVATURE_STEP
        curvatures, axes = np.linalg.eigh((hessian + hessian.T) / 2)
        spreads = np.clip(_WIDENING / np.sqrt(np.maximum(curvatures, 1)), *_START_SPREADS)
        return np.asarray(axes * spreads @ axes.T)

    def _log_likelihood(self, scores: Floats) -> Floats:
        scores = np.clip(scores, -_WIDEST_SCORE, _WIDEST_SCORE)
        return log_likelihoods(self.model.terms(scores, self.sites, self.noise_factor))

    def _cost(self, scores: Floats) -> tuple[float, Floats]:
        """Minus the log posterior, and its gradient.

        By the chain rule: the likelihood's derivative by each term is exact, and each term's derivative by the
        scores, which is cheap, is a finite difference.
        """
        nudged = np.vstack([scores, scores + _STEP * np.eye(len(scores))])
        terms = self.model.terms(nudged, self.sites, self.noise_factor)
        result = evaluate(SiteTerms(*(term[0] for term in terms)), self._blocks)
        likelihood_change = np.zeros(len(scores))
        for term, likelihood_by_term in zip(terms, result.gradient, strict=True):
            term_change = (term[1:] - term[0]).reshape(len(scores), -1)
            likelihood_change += term_change @ likelihood_by_term.ravel()
        prior_cost, prior_gradient = float(scores @ scores) / 2, scores
        return prior_cost - result.log_likelihood, prior_gradient - likelihood_change / _STEP

    @cached_property
    def _blocks(self) -> list[Ints]:
        return _blocks_of(self.sites)


def infer(model: TrendModel, sites: Observations) -> tuple[Posterior, Floats]:
    """The posterior with gross errors weighted down, and rows of parameter scores that represent it."""
    start = Posterior(model, sites, np.ones(len(sites))).mode(np.zeros(model.size), _FIRST_ITERATIONS)
    posterior = Posterior(model, sites, noise_inflation(model, start, sites))
    mode = posterior.mode(start, _FINAL_ITERATIONS)
    spread = np.interp(len(sites), (_MOST_SITES_TO_SAMPLE, _SITES_THAT_NEED_NO_SAMPLE), (1, 0))
    return posterior, mode + spread * (posterior.sample(mode) - mode) if spread else mode[None]
