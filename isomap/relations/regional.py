"""Regressions for particular regions. PGA and SA are in cm/s², and PGV in cm/s.

None was published with a sigma that is known to be of the motion, or with its range. They are given the range of the
global relation of Caprio et al. 2015, so that figures beyond it are marked.
"""

from collections.abc import Mapping
from dataclasses import replace

from isomap.relations.curves import Curve, Lines, Parabola, Relation
from isomap.relations.panza import JMA_PGA

_ASSUMED_RANGE = (2, 9)


def _regional(name: str, scale: str, citation: str, note: str, curves: Mapping[str, Curve]) -> Relation:
    return Relation(name, scale, citation, _ASSUMED_RANGE, curves, note=f"{note} The range is assumed.")


def _straight(**lines: tuple[float, float]) -> dict[str, Curve]:
    """I = a + b y for each measure, as (a, b)."""
    return {measure: Lines((line,)) for measure, line in lines.items()}


JMA_PGV = Relation(
    "fujimoto-midorikawa2005",
    "jma",
    "Fujimoto and Midorikawa 2005",
    (min(JMA_PGA.motion), max(JMA_PGA.motion)),
    {"pgv": Parabola(2.002, 2.603, -0.213, d1=2.165, d2=2.262, hinge=4)},
)

REGIONAL = (
    _regional(
        "bilal-askan2014",
        "mmi",
        "Bilal and Askan 2014, BSSA 104, 484",
        "Turkey. Fitted from motion to intensity, and inverted here.",
        _straight(pga=(0.132, 3.884), pgv=(2.673, 4.340), sa03=(-0.247, 3.404), sa10=(-0.934, 4.119)),
    ),
    _regional(
        "tian2021",
        "mmi",
        "Tian et al. 2021, Shock and Vibration",
        "China.",
        _straight(
            pga=(0.554, 2.906), pgv=(3.233, 3.310), sa03=(-0.327, 2.873), sa10=(0.540, 3.065), sa30=(0.817, 4.062)
        ),
    ),
    _regional(
        "panjamani2016",
        "mmi",
        "Panjamani et al. 2016, BSSA 106(4), 1672",
        "The Himalaya.",
        _straight(
            pga=(0.142, 3.233), pgv=(3.422, 2.679), sa03=(0.045, 2.846), sa10=(1.765, 2.713), sa30=(3.589, 2.447)
        ),
    ),
    _regional(
        "cataldi2021",
        "mcs",
        "Cataldi et al. 2021, BEE 19, 2325",
        "Italy.",
        _straight(pga=(1.32, 2.85), pgv=(4.96, 2.65), sa03=(0.65, 2.69), sa10=(2.73, 2.41), sa30=(4.78, 2.31)),
    ),
    _regional(
        "ahmadzadeh2020",
        "mmi",
        "Ahmadzadeh et al. 2020, PAGEOPH 177(11), 5435",
        "Iran.",
        _straight(pga=(-0.58, 3.47), pgv=(3.35, 3.31)),
    ),
    _regional(
        "moratalla2021",
        "mmi",
        "Moratalla et al. 2021, SRL 92(1), 448",
        "New Zealand.",
        {
            "pga": Lines(((1.7601, 1.9920), (-1.9095, 3.9322)), hinges=((1.89137, 5.5277),)),
            "pgv": Lines(((4.1070, 1.6323), (1.8970, 3.8370)), hinges=((1.0024, 5.7433),)),
        },
    ),
    replace(
        JMA_PGV,
        curves={"pga": JMA_PGA, **JMA_PGV.curves},
        citation=f"{JMA_PGV.citation}, for PGV; the JMA's table in Panza's notes, for PGA",
        sigma_log10={"pgv": 0.2},
        note="Japan. PGA and the range are those of the table `jma`. The sigma is isomap's own, from Kumamoto 2016.",
    ),
)
