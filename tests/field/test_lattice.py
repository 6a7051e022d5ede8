import numpy as np
import pytest

from isomap.motion.lattice import STEP, on_lattice


def peaked(shape):
    """A decay from a peak, and a spike that falls between the nodes."""
    y, x = np.indices(shape)
    layer = -np.log10(np.hypot(np.hypot(x - 50.3, y - 41.7), 3))
    layer[y * x == 101 * 101] += 1
    return np.array([layer, 0.2 + 0 * layer])


@pytest.mark.parametrize("shape", [(1, 1), (2, 9), (150, 203)])
def test_the_lattice_gives_the_field_from_far_fewer_cells(shape):
    truth, asked = peaked(shape), []
    wanted = np.add(*np.indices(shape)) < 280
    has_detail = np.zeros_like(wanted)
    has_detail[100:101, 100:101] = True

    def evaluate(chosen):
        asked.append(chosen.sum())
        return truth[:, chosen]

    found = on_lattice(evaluate, wanted, has_detail[::STEP, ::STEP])
    np.testing.assert_allclose(found, np.where(wanted, truth, np.nan), atol=0.0015)
    assert sum(asked) <= max(0.4 * wanted.sum(), 18)
