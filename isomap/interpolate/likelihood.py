"""The Gaussian likelihood of the trend model, with the trend's coefficients integrated out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack
from scipy.spatial.distance import cdist

from isomap.arrays import Floats, Ints
from isomap.interpolate.trend import SiteTerms


@dataclass(frozen=True, eq=False)
class Evaluation:
    log_likelihood: float
    # The derivative of the log likelihood by each term.
    gradient: SiteTerms
    # Each site's misfit to the others of its block, in standard deviations.
    withheld_score: Floats
    # The posterior of the trend's coefficients, in standard scores under their priors.
    coefficients: Floats
    coefficient_covariance: Floats


def evaluate(terms: SiteTerms, blocks: Sequence[Ints]) -> Evaluation:
    """For one set of parameters. The blocks share the trend and are otherwise independent."""
    columns = np.column_stack([terms.basis, terms.residual])
    solved = np.empty_like(columns)
    log_determinant, pieces = 0.0, []
    for block in blocks:
        fields = [_exponential(field[block]) for field in (terms.regional, terms.local)]
        factor, _ = lapack.dpotrf(fields[0][0] + fields[1][0] + np.diag(terms.noise[block]), lower=True)
        log_determinant += 2 * np.log(factor.diagonal()).sum()
        whitener, _ = lapack.dtrtri(factor, lower=True)
        inverse = whitener.T @ whitener
        solved[block] = inverse @ columns[block]
        pieces.append((block, inverse, fields))
    solved_basis, solved_residual = solved[:, :-1], solved[:, -1]
    precision = np.eye(3) + terms.basis.T @ solved_basis
    covariance = np.linalg.inv(precision)
    coefficients = covariance @ (terms.basis.T @ solved_residual)
    weights = solved_residual - solved_basis @ coefficients
    low_rank = np.column_stack([weights, solved_basis @ np.linalg.cholesky(covariance)])

    by_noise, by_fields = np.empty(len(weights)), np.empty((2, len(weights), 3))
    for block, inverse, fields in pieces:
        # Twice the derivative by the covariance matrix.
        sensitivity = low_rank[block] @ low_rank[block].T - inverse
        by_noise[block] = sensitivity.diagonal() / 2
        for by_field, field, (matrix, distance) in zip(by_fields, (terms.regional, terms.local), fields, strict=True):
            matrix *= sensitivity
            by_field[block, 2] = matrix.sum(axis=1) / field[block, 2]
            distance[distance == 0] = np.inf
            matrix /= distance
            by_field[block, :2] = matrix @ field[block, :2] - matrix.sum(axis=1)[:, None] * field[block, :2]
    by_basis = np.outer(weights, coefficients) - solved_basis @ covariance
    return Evaluation(
        log_likelihood=-0.5 * (terms.residual @ weights + log_determinant + np.linalg.slogdet(precision)[1]),
        gradient=SiteTerms(-weights, by_basis, by_noise, *by_fields),
        withheld_score=weights / np.sqrt(weights**2 - 2 * by_noise),
        coefficients=coefficients,
        coefficient_covariance=covariance,
    )


def _exponential(field: Floats) -> tuple[Floats, Floats]:
    distance = cdist(field[:, :2], field[:, :2])
    matrix = np.exp(-distance)
    matrix *= np.outer(field[:, 2], field[:, 2])
    return matrix, distance


def log_likelihoods(terms: SiteTerms) -> Floats:
    """For many sets of parameters at once, and few sites."""
    count = terms.residual.shape[1]
    # The residuals ride along as a last row, so that one factorisation also whitens them.
    bordered = np.empty((len(terms.residual), count + 1, count + 1))
    matrix = terms.basis @ terms.basis.transpose(0, 2, 1)
    for field in (terms.regional, terms.local):
        distance = np.array([cdist(points, points) for points in field[..., :2]])
        matrix += np.exp(-distance, out=distance) * (field[:, :, None, 2] * field[:, None, :, 2])
    matrix[:, np.arange(count), np.arange(count)] += terms.noise
    bordered[:, :count, :count], bordered[:, count, count] = matrix, 1e12
    bordered[:, count, :count] = bordered[:, :count, count] = terms.residual
    factor = np.linalg.cholesky(bordered)
    log_diagonal = np.log(np.diagonal(factor, axis1=1, axis2=2)[:, :count])
    return np.asarray(-0.5 * (factor[:, count, :count] ** 2).sum(axis=1) - log_diagonal.sum(axis=1))
