"""Which ground-motion models serve each tectonic setting."""

from collections.abc import Mapping
from dataclasses import replace

from isomap.relations.motion_models import bc_hydro, bssa14, kuehn2020
from isomap.relations.motion_models.interface import GroundMotionModel, averaged
from isomap.relations.setting import Setting

MotionModels = Mapping[Setting, GroundMotionModel]

MOTION_MODELS: MotionModels = {
    "crust": bssa14.MODEL,
    "interface": averaged(bc_hydro.INTERFACE_MODEL, kuehn2020.INTERFACE_MODEL),
    # BC Hydro's authors measure from the hypocentre in the slab. From there it falls short of large earthquakes.
    "slab": averaged(replace(bc_hydro.SLAB_MODEL, distance="rupture"), kuehn2020.SLAB_MODEL),
}
# By the option `motion_model`.
MODEL_CHOICES: dict[str, MotionModels] = {
    "auto": MOTION_MODELS,
    "bc-hydro": {**MOTION_MODELS, "interface": bc_hydro.INTERFACE_MODEL, "slab": bc_hydro.SLAB_MODEL},
    "kuehn2020": {**MOTION_MODELS, "interface": kuehn2020.INTERFACE_MODEL, "slab": kuehn2020.SLAB_MODEL},
}
