"""Which ground-motion model serves each tectonic setting."""

from isomap.relations.motion_models import bc_hydro, bssa14
from isomap.relations.motion_models.interface import GroundMotionModel
from isomap.relations.setting import Setting

MOTION_MODELS: dict[Setting, GroundMotionModel] = {
    "crust": bssa14.MODEL,
    "interface": bc_hydro.INTERFACE_MODEL,
    "slab": bc_hydro.SLAB_MODEL,
}
