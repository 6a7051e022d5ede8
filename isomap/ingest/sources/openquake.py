"""OpenQuake's rupture XML (NRML 0.4 and 0.5)."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from isomap.arrays import Floats
from isomap.errors import InputError, require_between
from isomap.geo.origin import Rupture
from isomap.geo.plane import GEOD, length, wrap_longitude
from isomap.ingest.cells import number
from isomap.ingest.formats.xml_tree import Element
from isomap.ingest.sources.facts import Rank, Statement
from isomap.ingest.sources.rings import in_km, quads_between

_RUPTURES = ("singleplanerupture", "multiplanesrupture", "simplefaultrupture", "complexfaultrupture")
_CORNERS = ("topleft", "topright", "bottomright", "bottomleft")
_EDGES = ("faulttopedge", "intermediateedge", "faultbottomedge")
# Points of two lines count as opposite if their shares of the way along agree to this many decimals.
_SHARE_DECIMALS = 4


def read_nrml(root: Element) -> Statement:
    ruptures = list(root.find(*_RUPTURES))
    if len(ruptures) != 1:
        raise InputError(
            f"it holds {len(ruptures) or 'none'} of the OpenQuake ruptures that isomap reads. Give a file with one: "
            "a singlePlaneRupture, multiPlanesRupture, simpleFaultRupture or complexFaultRupture."
        )
    (rupture,) = ruptures
    surfaces = [
        *(_plane(surface) for surface in rupture.find("planarsurface")),
        *(_simple_fault(surface) for surface in rupture.find("simplefaultgeometry")),
        *(quad for surface in rupture.find("complexfaultgeometry") for quad in _complex_fault(surface)),
        *(quad for surface in rupture.find("kitesurface") for quad in _kite(surface)),
    ]
    if not surfaces:
        raise InputError("its rupture has no surface of its own. Give one with its planes or edges written out.")
    corners = np.concatenate(surfaces)
    hypocentre = next(rupture.find("hypocenter"), rupture).attributes
    facts = {"mag": rupture.text_of("magnitude"), "rake": rupture.text_of("rake")}
    return Statement.of(Rank.RUPTURE, hypocentre | facts, Rupture(corners))


def _plane(surface: Element) -> Floats:
    corners = [next(surface.find(name), surface).attributes for name in _CORNERS]
    return _checked([[number(corner.get(axis)) for axis in ("lon", "lat", "depth")] for corner in corners], surface)[
        None
    ]


def _simple_fault(geometry: Element) -> Floats:
    """The trace lies at the surface, and the fault dips to the right of the line between its ends."""
    trace = _line(geometry, dimensions=2)
    dip, upper_km, lower_km = (number(geometry.text_of(tag)) for tag in ("dip", "upperseismodepth", "lowerseismodepth"))
    require_between("the dip", dip, 1, 90)
    require_between("the upper depth in km", upper_km, 0, 700)
    require_between("the lower depth in km", lower_km, upper_km, 700)
    dip_direction = GEOD.inv(*trace[0], *trace[-1])[0] + 90

    def edge(depth_km: float) -> Floats:
        ones = np.ones(len(trace))
        offset_m = 1000 * depth_km / np.tan(np.radians(dip))
        lon, lat, _ = GEOD.fwd(trace[:, 0], trace[:, 1], dip_direction * ones, offset_m * ones)
        return np.column_stack([lon, lat, depth_km * ones])

    return quads_between(edge(upper_km), edge(lower_km))


def _complex_fault(geometry: Element) -> list[Floats]:
    edges = _matched([_line(edge) for tag in _EDGES for edge in geometry.find(tag)], geometry)
    return [quads_between(upper, lower) for upper, lower in pairwise(edges)]


def _kite(surface: Element) -> list[Floats]:
    profiles = _matched([_line(profile) for profile in surface.find("profile")], surface)
    return [quads_between(upper, lower) for upper, lower in pairwise(profiles.swapaxes(0, 1))]


def _matched(lines: Sequence[Floats], parent: Element) -> Floats:
    """The lines, each with a point at every share of its length at which any of them has one."""
    if len(lines) < 2:
        raise InputError(f"line {parent.line}: the surface needs two or more edges or profiles.")
    distances = [np.append(0, np.cumsum(length(np.diff(in_km(line), axis=0)))) for line in lines]
    shares = [along / (along[-1] or 1) for along in distances]
    common = np.unique(np.append(np.concatenate(shares), 1).round(_SHARE_DECIMALS))
    matched = []
    for line, own in zip(lines, shares, strict=True):
        lon, lat, depth = (np.interp(common, own, v) for v in (np.unwrap(line[:, 0], period=360), *line[:, 1:].T))
        matched.append(np.column_stack([wrap_longitude(lon), lat, depth]))
    return np.array(matched)


def _line(parent: Element, dimensions: int = 3) -> Floats:
    values = [number(value) for value in parent.text_of("poslist").split()]
    if len(values) % dimensions or len(values) < 2 * dimensions:
        raise InputError(f"line {parent.line}: its posList must hold two or more points, of {dimensions} numbers each.")
    return _checked(np.reshape(values, (-1, dimensions)), parent)


def _checked(points: Sequence[Sequence[float]] | Floats, parent: Element) -> Floats:
    points = np.array(points)
    if not (np.isfinite(points).all() and (abs(points[:, :2]) <= [360, 90]).all()):
        raise InputError(f"line {parent.line}: a point of the surface is missing, unreadable or out of range.")
    return points
