"""Data drawn from the model gives intervals that hold, for each kind of evidence and their mixtures."""

import numpy as np
import pytest

import isomap
from tests.laws.model_draws import Z90, coded, degrees, draw, recordings

GIVEN, NEW = 400, 100


def felt_rows(rows, rng):
    """Most places give no degree, and those that felt nothing are not listed."""
    return coded(rows, rng.random(len(rows)) < 0.65, "felt")[rows.seen >= 2]


def survey(rows, rng):
    """A postal survey: not felt, felt, damage, and a degree for a third of the rest."""
    code = np.select([rows.seen < 2, rows.seen >= 5.5], ["NF", "D"], "F")
    return coded(rows, (rows.seen < 2) | (rng.random(len(rows)) < 0.65), code)


# By name: the magnitude, the number of earthquakes, and the tables made of the given rows.
EVIDENCE = {
    "degrees": (6.0, 6, lambda rows, rng: [degrees(rows)]),
    "few degrees and a source": (6.0, 12, lambda rows, rng: [degrees(rows[:8])]),
    "not felt": (4.2, 6, lambda rows, rng: [coded(rows, rows.seen < 2, "NF")]),
    "damage": (6.0, 6, lambda rows, rng: [coded(rows, rows.seen >= 5.5, "D")]),
    "felt": (6.0, 6, lambda rows, rng: [felt_rows(rows, rng)]),
    "instruments": (6.0, 12, lambda rows, rng: [recordings(rows, rng)]),
    "all together": (4.8, 6, lambda rows, rng: [survey(rows[30:], rng), recordings(rows[:30], rng)]),
}


def scores(name, earthquakes=None):
    """For the field and for a new site, at places that felt the earthquake: the error over its stated deviation."""
    magnitude, count, tables_of = EVIDENCE[name]
    found = []
    for seed in range(earthquakes or count):
        table, origin, rng = draw(seed, GIVEN + NEW, magnitude)
        new = table[GIVEN:].query("field > 1.5")
        sites = isomap.read_sites(tables_of(table[:GIVEN], rng))
        predicted = isomap.fit(sites, origin=origin if "source" in name else None).predict(new.lon, new.lat)
        errors = predicted.intensity - new[["field", "seen"]].to_numpy().T
        found.append(errors / [predicted.std, predicted.site_std])
    return np.hstack(found)


@pytest.mark.parametrize("name", EVIDENCE)
def test_the_90_percent_intervals_hold(name):
    of_field, of_site = (abs(scores(name)) <= Z90).mean(axis=1)
    assert 0.84 <= of_site <= 0.97 and of_field >= 0.8
