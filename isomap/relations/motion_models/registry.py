"""Which ground-motion models serve each tectonic setting, at a place."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from isomap.geo.origin import Origin
from isomap.geo.plane import wrap_longitude
from isomap.relations.motion_models import bc_hydro, bssa14, kotha2020, kuehn2020, yenier_atkinson2015
from isomap.relations.motion_models.interface import GroundMotionModel, averaged
from isomap.relations.setting import SETTINGS, Setting, tectonics_of

MotionModels = Mapping[Setting, GroundMotionModel]

_SUBDUCTION: MotionModels = {
    "interface": averaged(bc_hydro.INTERFACE_MODEL, kuehn2020.INTERFACE_MODEL),
    # BC Hydro's authors measure from the hypocentre in the slab. From there it falls short of large earthquakes.
    "slab": averaged(replace(bc_hydro.SLAB_MODEL, distance="rupture"), kuehn2020.SLAB_MODEL),
}
# What each value of the option `motion_model` puts in place of the usual models.
MODEL_CHOICES: dict[str, MotionModels] = {
    "auto": {},
    "bc-hydro": {"interface": bc_hydro.INTERFACE_MODEL, "slab": bc_hydro.SLAB_MODEL},
    "kuehn2020": {"interface": kuehn2020.INTERFACE_MODEL, "slab": kuehn2020.SLAB_MODEL},
    "bssa14": dict.fromkeys(SETTINGS, bssa14.MODEL),
    "kotha2020": dict.fromkeys(SETTINGS, kotha2020.MODEL),
    "yenier-atkinson2015": dict.fromkeys(SETTINGS, yenier_atkinson2015.MODEL),
}
# North America, by longitude and latitude. The edges fade over the sea.
_AMERICA_LONGITUDES = (-180, -170, -50, -40)
_AMERICA_FROM_LATITUDES = (10, 20)


def motion_models_for(origin: Origin, choice: str = "auto") -> MotionModels:
    """Europe's crust takes Kotha et al. 2020, and other active crust BSSA14.

    Yenier and Atkinson 2015 is for the stable part of North America. On other stable ground it runs as far too high as
    the models of active crust run too low, so there it has half.
    """
    europe = tectonics_of(origin).europe
    by_longitude = np.interp(wrap_longitude(origin.lon), _AMERICA_LONGITUDES, (0, 1, 1, 0))
    america = float(by_longitude * np.interp(origin.lat, _AMERICA_FROM_LATITUDES, (0, 1)))
    crustal, shares = (bssa14.MODEL, kotha2020.MODEL), np.array([1 - europe, europe])
    crust = averaged(*crustal, weights=shares.tolist())
    stable = averaged(yenier_atkinson2015.MODEL, *crustal, weights=[1 + america, *((1 - america) * shares).tolist()])
    return {"crust": crust, "stable": stable, **_SUBDUCTION, **MODEL_CHOICES[choice]}
