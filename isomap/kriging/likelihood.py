"""The Gaussian likelihood of two exponential fields about a linear trend, whose coefficients are integrated out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from isomap.arrays import Floats, Ints
from isomap.kriging.covariance import inverse_of_covariance


class SiteTerms(NamedTuple):
    """Everything through which the parameters reach the likelihood, for each site."""

    residual: Floats
    # The terms of the trend, each times the prior deviation of its coefficient.
    basis: Floats
    noise: Floats
    # For the regional and the local field: x and y in correlation lengths, and the standard deviation.
    regional: Floats
    local: Floats


@dataclass(frozen=True, eq=False)
class Evaluation:
    log_likelihood: float
    # The derivative of the log likelihood by each term.
    gradient: SiteTerms
    # Each site's misfit to the others of its block, in standard deviations.
    withheld_score: Floats
    # The variance of that misfit.
    withheld_variance: Floats
    # The posterior of the trend's coefficients, in standard scores under their priors.
    coefficients: Floats
    coefficient_covariance: Floats


class _Block(NamedTuple):
    sites: Ints
    # C⁻¹ and log det C, where C is the covariance of the two fields and the noise.
    inverse: Floats
    log_determinant: float
    # For the regional and the local field: its covariance, and the distances in correlation lengths.
    fields: list[tuple[Floats, Floats]]


def evaluate(terms: SiteTerms, blocks: Sequence[Ints]) -> Evaluation:
    """The blocks share the trend and are otherwise independent.

    With residuals r, basis H and covariance C, the residuals have the covariance K = C + H Hᵀ. The steps are
    those of Rasmussen and Williams 2006, section 2.7, and the gradient is their equation 5.9.
    """
    factorised = [_factorise(terms, block) for block in blocks]
    columns = np.column_stack([terms.basis, terms.residual])
    solved = np.empty_like(columns)
    for block in factorised:
        solved[block.sites] = block.inverse @ columns[block.sites]
    solved_basis, solved_residual = solved[:, :-1], solved[:, -1]

    # The coefficients: precision A = I + Hᵀ C⁻¹ H, and mean A⁻¹ Hᵀ C⁻¹ r.
    precision = np.eye(terms.basis.shape[1]) + terms.basis.T @ solved_basis
    covariance = np.linalg.inv(precision)
    coefficients = covariance @ (terms.basis.T @ solved_residual)

    # The weights K⁻¹ r, and the log likelihood -(rᵀ K⁻¹ r + log det C + log det A) / 2.
    weights = solved_residual - solved_basis @ coefficients
    log_determinant = sum(block.log_determinant for block in factorised)
    log_likelihood = -0.5 * (terms.residual @ weights + log_determinant + np.linalg.slogdet(precision)[1])

    low_rank = np.column_stack([weights, solved_basis @ np.linalg.cholesky(covariance)])
    by_noise, by_fields = _gradient_by_covariance(terms, factorised, low_rank)
    by_basis = np.outer(weights, coefficients) - solved_basis @ covariance
    inverse_diagonal = weights**2 - 2 * by_noise
    return Evaluation(
        log_likelihood=log_likelihood,
        gradient=SiteTerms(-weights, by_basis, by_noise, *by_fields),
        withheld_score=weights / np.sqrt(inverse_diagonal),
        withheld_variance=1 / inverse_diagonal,
        coefficients=coefficients,
        coefficient_covariance=covariance,
    )


def _factorise(terms: SiteTerms, sites: Ints) -> _Block:
    regional, local = (_exponential(field[sites]) for field in (terms.regional, terms.local))
    covariance = regional[0] + local[0]
    covariance[np.diag_indices(len(sites))] += terms.noise[sites]
    return _Block(sites, *inverse_of_covariance(covariance), [regional, local])


def _gradient_by_covariance(terms: SiteTerms, blocks: list[_Block], low_rank: Floats) -> tuple[Floats, Floats]:
    """By each site's noise; and, for each field, by each site's x, y and deviation. It spends the blocks' fields."""
    count = len(low_rank)
    by_noise, by_fields = np.empty(count), np.empty((2, count, 3))
    for sites, inverse, _, fields in blocks:
        # Twice the derivative by the covariance matrix: K⁻¹ r rᵀ K⁻¹ - K⁻¹.
        sensitivity = low_rank[sites] @ low_rank[sites].T - inverse
        by_noise[sites] = sensitivity.diagonal() / 2
        for by_field, field, (matrix, distance) in zip(by_fields, (terms.regional, terms.local), fields, strict=True):
            position, deviation = field[sites, :2], field[sites, 2]
            matrix *= sensitivity
            by_field[sites, 2] = matrix.sum(axis=1) / deviation
            # An exponential covariance changes along the line between two sites; it has no slope at a site itself.
            distance[distance == 0] = np.inf
            by_distance = np.divide(matrix, distance, out=matrix)
            by_field[sites, :2] = by_distance @ position - by_distance.sum(axis=1)[:, None] * position
    return by_noise, by_fields


def _exponential(field: Floats) -> tuple[Floats, Floats]:
    distance = cdist(field[:, :2], field[:, :2])
    matrix = np.exp(-distance)
    matrix *= np.outer(field[:, 2], field[:, 2])
    return matrix, distance


def spatial_blocks(points: Floats, count: int) -> list[Ints]:
    """`count` blocks of equal size, by cutting across the longer side again and again.

    A likelihood that treats such compact blocks as independent costs little and loses little.
    """

    def cut(members: Ints, pieces: int) -> list[Ints]:
        if pieces == 1:
            return [members]
        along = points[members, np.ptp(points[members], axis=0).round(6).argmax()].round(6)
        left, right = np.split(members[np.argsort(along, kind="stable")], [len(members) * (pieces // 2) // pieces])
        return cut(left, pieces // 2) + cut(right, pieces - pieces // 2)

    return cut(np.arange(len(points)), count)
