"""Every intensity prediction equation by name, and which of a family suits a source."""

from isomap.relations.intensity_equations.general import ATTENUATIONS, Attenuation
from isomap.relations.intensity_equations.regional import REGIONAL
from isomap.relations.intensity_equations.subduction import SUBDUCTION
from isomap.relations.rupture_size import faulting_style
from isomap.relations.setting import Setting

EQUATIONS = ATTENUATIONS | SUBDUCTION | REGIONAL
USUAL: dict[Setting, str] = {
    "crust": "allen2012",
    "interface": "allen2012-bchydro",
    "slab": "dowrick2005-bchydro",
    "stable": "atkinson2014-east",
}
_BY_DISTANCE = ("allen2012", "allen2012-bchydro")
FAMILIES = (*_BY_DISTANCE, "dowrick2005")


def equation_for(name: str, setting: Setting, has_fault: bool, rake: float | None) -> Attenuation:
    """By its own name or its family's.

    >>> equation_for("allen2012", "crust", True, 90).name, equation_for("dowrick2005", "crust", True, 90).name
    ('allen2012-rrup', 'dowrick2005-reverse')
    """
    if name in _BY_DISTANCE:
        name += "-rrup" if has_fault else "-rhypo"
    elif name == "dowrick2005":
        name += "-" + (setting if setting in ("interface", "slab") else faulting_style(rake or 0).replace("_", "-"))
    return EQUATIONS[name]
