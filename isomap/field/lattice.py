"""Gridding a costly field that is mostly smooth: on a coarse lattice, and exactly where that will not do."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import binary_dilation, map_coordinates

from isomap.arrays import Bools, Floats

STEP = 4
# The largest second difference, in log10, across which to interpolate. The error is an eighth of it along each axis.
_SMOOTH = 0.004


def on_lattice(evaluate: Callable[[Bools], Floats], wanted: Bools, has_detail: Bools) -> Floats:
    """Layers of the shape of `wanted`, with NaN elsewhere.

    Args:
        evaluate: Gives a row for each layer, at the chosen cells.
        has_detail: The nodes of the lattice near which there may be a feature too small for the lattice to see.
    """
    is_node = np.zeros_like(wanted)
    is_node[::STEP, ::STEP] = wanted[::STEP, ::STEP]
    at_nodes = evaluate(is_node)
    layers = np.full((len(at_nodes), *wanted.shape), np.nan)
    layers[:, is_node] = at_nodes
    lattice = layers[:, ::STEP, ::STEP].copy()
    # The square to the right of and above each node can be interpolated if all its corners are smooth.
    is_rough = binary_dilation(has_detail | ~_is_smooth(lattice), np.ones((2, 2), dtype=bool))
    rows, columns = np.mgrid[: wanted.shape[0], : wanted.shape[1]]
    exact = wanted & ~is_node & is_rough[rows // STEP, columns // STEP]
    between = wanted & ~is_node & ~exact
    layers[:, exact] = evaluate(exact)
    for layer, nodes in zip(layers, lattice, strict=True):
        layer[between] = map_coordinates(nodes, [rows[between] / STEP, columns[between] / STEP], order=1)
    return layers


def _is_smooth(lattice: Floats) -> Bools:
    """A node on the edge of the lattice or of the data is not."""
    padded = np.pad(lattice, ((0, 0), (1, 1), (1, 1)), constant_values=np.nan)
    bends = np.abs([np.diff(padded[:, :, 1:-1], 2, axis=1), np.diff(padded[:, 1:-1], 2, axis=2)])
    return np.asarray((bends <= _SMOOTH).all(axis=(0, 1)))
