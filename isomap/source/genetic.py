"""A niching genetic algorithm for the KF source, compiled. It needs no starting model.

Genes run from 0 to 1. Demes evolve side by side; between epochs they are ranked, and each is shut out of
the niches of those above it, so that they end on different solutions.
"""

from typing import NamedTuple

import numpy as np

from isomap.arrays import Floats
from isomap.parallel import kernel, thread_map
from isomap.source.kf_kernel import NEAREST_KM, calibrated, log_kf

GENES = ("east", "north", "depth", "strike", "dip", "rake", "magnitude", "share_ahead", "mach_ahead", "mach_behind")
_STRIKE = 3
_DIP = 4
_RAKE = 5
_MAGNITUDE = 6
_SHARE = 7
_STEPS = 6
_NICHE_DEG = 30.0
_SHUT_OUT = 1e6
_GENERATIONS_PER_EPOCH = 20


class Problem(NamedTuple):
    east: Floats
    north: Floats
    intensity: Floats
    weight: Floats
    # The value of each gene at 0 and at 1.
    low: Floats
    high: Floats
    calibration: Floats
    # Whether KF takes only the horizontal part of S.
    horizontal: bool
    # Whether an offset and a gain on the calibration are fitted to each trial source.
    rescale: bool
    # a and b of log10 length = a + b M, then of log10 M0 = a + b M.
    scaling: Floats


@kernel(fastmath=True)
def line_of(genes: Floats, problem: Problem) -> tuple[Floats, float]:
    """The fields of a LineSource, and the magnitude."""
    line = problem.low + genes * (problem.high - problem.low)
    magnitude, share = line[_MAGNITUDE], line[_SHARE]
    total = 10 ** (problem.scaling[0] + problem.scaling[1] * magnitude)
    line[_MAGNITUDE], line[_SHARE] = total * share, total * (1 - share)
    return line, magnitude


@kernel(fastmath=True)
def misfit(genes: Floats, problem: Problem) -> tuple[float, float, float]:
    """The weighted mean squared residual, and the offset and gain that give it."""
    line, magnitude = line_of(genes, problem)
    x = log_kf(line, problem.east, problem.north, NEAREST_KM, _STEPS, problem.horizontal)
    synthetic = calibrated(x, problem.scaling[2] + problem.scaling[3] * magnitude, problem.calibration)
    s = o = ss = so = oo = 0.0
    for i in range(len(x)):
        w, made, seen = problem.weight[i], synthetic[i], problem.intensity[i]
        s, o, ss, so, oo = s + w * made, o + w * seen, ss + w * made * made, so + w * made * seen, oo + w * seen * seen
    offset, gain = 0.0, 1.0
    if problem.rescale:
        gain = max((so - s * o) / (ss - s * s + 1e-12), 1e-3)
        offset = o - gain * s
    return oo - 2 * (gain * so + offset * o) + gain * gain * ss + offset * (2 * gain * s + offset), offset, gain


@kernel()
def _cost(genes: Floats, problem: Problem, taken: Floats) -> float:
    for other in taken:
        apart = 0.0
        for gene in (_STRIKE, _DIP, _RAKE):
            gap = abs(genes[gene] - other[gene])
            apart += ((gap if gene == _DIP else min(gap, 1 - gap)) * (problem.high[gene] - problem.low[gene])) ** 2
        if apart < _NICHE_DEG**2:
            return _SHUT_OUT
    return misfit(genes, problem)[0]


@kernel()
def _evolve(deme: Floats, problem: Problem, taken: Floats, draws: Floats) -> Floats:
    """Breed in place, and return the costs. `draws` are uniform numbers for each generation and parent."""
    size, count = deme.shape
    costs = np.empty(size)
    for parent in range(size):
        costs[parent] = _cost(deme[parent], problem, taken)
    child = np.empty(count)
    for generation in draws:
        for parent in range(size):
            luck = generation[parent]
            mate = int(luck[0] * size)
            for rival in (int(luck[1] * size), int(luck[2] * size), int(luck[3] * size)):
                if costs[rival] < costs[mate]:
                    mate = rival
            first, second, reach = int(luck[4] * size), int(luck[5] * size), 0.3 + 0.6 * luck[6]
            for gene in range(count):
                own = deme[parent, gene]
                # Cross with the tournament's winner, and mutate by the difference between two others.
                pull, push = deme[mate, gene] - own, deme[first, gene] - deme[second, gene]
                if luck[7 + gene] > 0.9:
                    child[gene] = own
                elif gene in (_STRIKE, _RAKE):
                    child[gene] = (own + reach * (pull - round(pull) + push - round(push))) % 1
                else:
                    child[gene] = min(max(own + reach * (pull + push), own / 2), (1 + own) / 2)
            cost = _cost(child, problem, taken)
            if cost <= costs[parent]:
                costs[parent] = cost
                for gene in range(count):
                    deme[parent, gene] = child[gene]
    return costs


def search(problem: Problem, rng: np.random.Generator, demes: int, size: int, epochs: int) -> Floats:
    """The genes of each deme's best source, the best first."""
    populations = list(rng.random((demes, size, len(GENES))))
    leaders = np.empty((0, len(GENES)))

    def epoch(job: tuple[int, Floats]) -> Floats:
        rank, draws = job
        return _evolve(populations[rank], problem, leaders[:rank], draws)

    for _ in range(epochs):
        draws = rng.random((demes, _GENERATIONS_PER_EPOCH, size, 7 + len(GENES)))
        costs = thread_map(epoch, list(enumerate(draws)), "Searching")
        ranking = np.argsort([cost.min() for cost in costs], kind="stable")
        leaders = np.array([populations[rank][costs[rank].argmin()] for rank in ranking])
        populations = [populations[rank] for rank in ranking]
    return leaders
