"""The tables and formulas in G. F. Panza's lecture notes "Intensity" (University of Trieste and ICTP).

Tables I-IV and VIII are headed cm/s², but their numbers are in g. The 0.33 of eqs. 1 and 2 is 1/3, as the
notes' own checks require. Only horizontal components are carried over.
"""

from collections.abc import Iterator

import numpy as np

from isomap.relations.curves import G_CMS2, Relation, TabulatedCurve, averages, limits, log_linear

_PANZA = "Panza, Vaccari and Cazzaro 1997, 1999"
_DGA = "PGA is the design ground acceleration (DGA)."

# Range of degrees, then (b0, b1) for displacement, velocity, acceleration and DGA.
_FITS = {
    ("I", "ING data, catalogue NT3.1"): ((5, 11), (-2.3, 0.30), (-1.9, 0.29), (-4.3, 0.28), (-3.6, 0.26)),
    ("II", "ISG data, catalogue NT3.1"): ((6, 10), (-2.7, 0.35), (-2.4, 0.35), (-4.9, 0.35), (-4.1, 0.32)),
    ("III", "ING data, catalogue NT4.1.1"): ((5, 11), (-2.0, 0.31), (-1.85, 0.32), (-4.25, 0.32), (-3.5, 0.28)),
    ("IV", "ISG data, catalogue NT4.1.1"): ((6, 10), (-2.0, 0.31), (-2.1, 0.35), (-4.6, 0.35), (-3.7, 0.30)),
}

JMA_PGA = limits(1, 0.8, 2.5, 8, 25, 80, 250, 400)

# Table X: PGA in cm/s² against MMI.
_TABLE_X = {
    "ishimoto1932": ("Ishimoto 1932", averages(1, 0.1, 0.3, 0.7, 1.5, 3.6, 12, 50, 144, 302, 616, 1122)),
    "kawasumi1951": ("Kawasumi 1951", averages(1, 0.5, 1.4, 2.5, 4.5, 14, 44, 89, 190, 331, 616, 1000)),
    "hershberger1956": (
        "Hershberger 1956",
        averages(1, 0.3, 0.9, 2.5, 6.6, 17.8, 47.9, 128.8, 346.7, 933.3, 2512),
    ),
    "richter1958-table": ("Richter 1958", averages(1, 0.7, 1.4, 3.1, 6.6, 14, 30, 64, 138, 295, 631)),
    "neumann1954": ("Neumann 1954", averages(1, 2, 4, 8, 16, 32, 64, 130, 265, 538, 1094)),
    "medvedev-sponheuer1969": ("Medvedev and Sponheuer 1969", limits(5, 12, 25, 50, 100, 200, 400, 800)),
    "okamoto1973": ("Okamoto 1973", limits(2, 1, 2, 5, 10, 21, 44, 94, 202, 432)),
    "savarensky-kirnos1955": (
        "Savarensky and Kirnos 1955 (lower limits)",
        TabulatedCurve({0.5: 0.5, 5.5: 10, 8.5: 100, 11.5: 500}),
    ),
    "trifunac-brady1975": ("Trifunac and Brady 1975", averages(4, 16.6, 34, 66, 126, 251, 501, 1000)),
}

# Table XI: records, then the mean and standard deviation of PGA, PGV and PGD. None is printed for III.
_TABLE_XI = {
    3: (4, 12.50, np.nan, 1.25, np.nan, 1.25, 0.83),
    4: (6, 16.67, 9.32, 2.50, 1.25, 1.83, 0.75),
    5: (66, 37.12, 29.35, 3.48, 2.89, 1.92, 2.18),
    6: (134, 82.46, 77.67, 7.57, 5.98, 3.69, 3.08),
    7: (150, 131.29, 61.30, 16.48, 8.46, 8.41, 4.48),
    8: (12, 166.67, 84.06, 18.95, 9.65, 8.58, 6.46),
    10: (2, 1087.50, 50.0, 86.25, 27.50, 24.00, 13.50),
}


def _fits() -> Iterator[Relation]:
    for number, ((table, data), (valid, pgd, pgv, pga, dga)) in enumerate(_FITS.items(), 1):
        for suffix, acceleration, note in (("", pga, f"{data}."), ("-dga", dga, f"{data}. {_DGA}")):
            curves = {"pga": log_linear(*acceleration, G_CMS2), "pgv": log_linear(*pgv), "pgd": log_linear(*pgd)}
            citation = f"{_PANZA}; Panza's notes, Table {table}"
            yield Relation(f"panza-table{number}{suffix}", "mcs", citation, valid, curves, note=note)


def _tabulated(name: str, scale: str, citation: str, note: str = "", **tables: TabulatedCurve) -> Relation:
    listed = tables["pga"].motion
    return Relation(name, scale, citation, (min(listed), max(listed)), tables, note=note)


def _trifunac_brady_means() -> Relation:
    records, *columns = np.transpose(list(_TABLE_XI.values()))
    curves, sigmas = {}, {}
    for measure, mean, deviation in zip(("pga", "pgv", "pgd"), columns[::2], columns[1::2], strict=True):
        curves[measure] = TabulatedCurve(dict(zip(_TABLE_XI, mean, strict=True)))
        printed = np.isfinite(deviation)
        log_variance = np.average(np.log1p((deviation / mean)[printed] ** 2), weights=records[printed])
        sigmas[measure] = round(float(np.sqrt(log_variance) / np.log(10)), 2)
    return Relation(
        "trifunac-brady1975-means",
        "mmi",
        "Trifunac and Brady 1975, BSSA 65(1), 139-162; Panza's notes, Table XI",
        (3, 10),
        curves,
        sigmas,
        note="Western United States. IX is missing and X rests on two records. "
        "Sigma pools the printed deviations as lognormal.",
    )


PANZA_RELATIONS = (
    *_fits(),
    _tabulated(
        "panza-table5",
        "mcs",
        f"{_PANZA}; Panza's notes, Table V",
        _DGA,
        pga=limits(5, 0.005, 0.01, 0.02, 0.04, 0.08, 0.15, 0.30, 0.60, unit=G_CMS2),
        pgv=limits(5, 0.5, 1, 2, 4, 8, 15, 30, 60),
        pgd=limits(5, 0.1, 0.5, 1, 2, 3.5, 7, 15, 30),
    ),
    _tabulated(
        "panza-table6",
        "mcs",
        f"{_PANZA}; Panza's notes, Table VI",
        _DGA,
        pga=limits(6, 0.01, 0.025, 0.05, 0.1, 0.2, 0.4, unit=G_CMS2),
        pgv=limits(6, 1, 2, 5, 11, 25, 56),
        pgd=limits(6, 1, 1.5, 3, 6, 13, 26),
    ),
    _tabulated(
        "medvedev1977",
        "msk",
        "Medvedev 1977, Publ. Inst. Geophys. Pol. Acad. Sc. 117, 95-102; Panza's notes, Table VII",
        pga=averages(5, 0.025, 0.05, 0.1, 0.2, 0.4, 0.8, unit=G_CMS2),
        pgv=averages(5, 2, 4, 8, 16, 32, 64),
        pgd=averages(5, 1, 2, 4, 8, 16, 32),
    ),
    _tabulated(
        "lliboutry2000",
        "ems98",
        "Lliboutry 2000, Quantitative Geophysics and Geology; Panza's notes, Table VIII",
        "Printed for EMS-92.",
        pga=limits(5, 0.012, 0.025, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6, unit=G_CMS2),
    ),
    *(
        _tabulated(name, "mmi", f"{authors}; Panza's notes, Table X", pga=table)
        for name, (authors, table) in _TABLE_X.items()
    ),
    _trifunac_brady_means(),
    _tabulated(
        "panza-table13",
        "msk",
        "Panza's notes, Tables XII and XIII",
        pga=limits(5, 0.01, 0.025, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6, unit=G_CMS2),
    ),
    _tabulated(
        "jma",
        "jma",
        "Japan Meteorological Agency; Panza's notes, JMA table",
        pga=JMA_PGA,
    ),
    Relation(
        "richter1958",
        "mmi",
        "Richter 1958, Elementary Seismology; Panza's notes, eq. 1",
        (1, 10.5),
        {"pga": log_linear(-0.50, 1 / 3)},
    ),
    Relation(
        "cancani1904",
        "mcs",
        "Cancani 1904, Gerlands Beitr. Geophys. 2, 281-283; Panza's notes, eq. 2",
        (1, 12),
        {"pga": log_linear(-1.17, 1 / 3)},
    ),
)
