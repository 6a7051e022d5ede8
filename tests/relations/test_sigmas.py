import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import isomap
from isomap.geo.plane import LocalPlane, length
from isomap.relations.intensity_equations.registry import EQUATIONS
from tests.support import shared

EPICENTRAL_KM = np.array([0.0, 20, 150])


@pytest.mark.parametrize("name", EQUATIONS)
def test_no_sigma_is_under_the_scatter_of_single_sites(name):
    assert (EQUATIONS[name].estimate(6, EPICENTRAL_KM, 10)[1] > 0.7).all()


def test_a_borrowed_sigma_follows_the_scale_the_distance_and_the_bias_of_its_equation():
    allen = EQUATIONS["allen2012-rhypo"].sigma(EPICENTRAL_KM, 10)
    np.testing.assert_allclose(EQUATIONS["baumont2018"].sigma(EPICENTRAL_KM, 10), allen)
    np.testing.assert_allclose(EQUATIONS["lolli2024"].sigma(EPICENTRAL_KM, 10), allen * 6 / 5)
    np.testing.assert_allclose(EQUATIONS["leonard2015"].sigma(np.hypot(EPICENTRAL_KM, 10), 10), allen)
    np.testing.assert_allclose(EQUATIONS["barrientos1980"].sigma(EPICENTRAL_KM, 10), np.hypot(allen, 0.6))


def test_one_source_gives_probabilities_by_a_regional_equation():
    model = isomap.scenario(22, 39, 10, 6, model="atkinson2014-east")
    field = model.add_probability(model.grid(50), [5])
    np.testing.assert_allclose(field.probability_5, norm.sf(4.5, field.intensity, 0.75), atol=1e-5)


def test_relations_says_whose_each_sigma_is(cli):
    entries = {entry["name"]: entry for entry in json.loads(cli("relations", "--json", "--equations").out)}
    assert {name for name, entry in entries.items() if entry["has_own_sigma"]} == {"allen2012-rrup", "allen2012-rhypo"}
    assert entries["lolli2024"]["sigma_note"] == "Its sigma is borrowed from Allen et al. 2012, times 1.2 for MCS."
    assert cli("relations", "--equations").out.count("Its sigma is borrowed") == len(entries) - 2


@pytest.mark.parametrize(
    ("name", "folder", "events"),
    [
        ("atkinson2014-east", "stable", ""),
        ("leonard2015", "stable", "meckering|cadoux|ellalong|collierbay|appin|bowral|lakemuir|broome|newcastle"),
        ("baumont2018", "located", "france"),
        ("papazachos1997", "located", "gulfofcorinth|kalamata|kozani|aigio|aegean"),
        ("lolli2024", "located", "umbria|gardone|laquila|centralitaly"),
        ("faccioli-cauzzi2006", "located", "umbria|gardone|laquila|centralitaly"),
    ],
)
def test_the_90_percent_interval_holds_on_the_earthquakes_of_the_region(name, folder, events):
    sources, sites = (pd.read_csv(shared("data", folder, file)) for file in ("events.csv", "sites.csv"))
    equation, covers = EQUATIONS[name], []
    for source in sources[sources.event.str.match(events)].itertuples():
        felt = sites[(sites.event == source.event) & (sites.intensity >= 2)]
        epicentral = length(LocalPlane(source.lon, source.lat).to_km(felt.lon, felt.lat))
        distance = np.hypot(epicentral, source.depth_km) if equation.distance == "rupture" else epicentral
        intensity, sigma = equation.estimate(source.magnitude, distance, source.depth_km)
        covers.append((abs(intensity - felt.intensity) <= norm.ppf(0.95) * sigma)[epicentral <= 300].mean())
    assert 0.85 < np.mean(covers) < 0.97
