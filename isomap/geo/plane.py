"""The one metric plane on which isomap measures distance."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pyproj import CRS, Geod
from pyproj.exceptions import CRSError

from isomap.arrays import Floats
from isomap.errors import InputError

GEOD = Geod(ellps="WGS84")
WGS84 = CRS.from_epsg(4326)
_EQUATOR_RADIUS_KM = GEOD.a / 1000


def parse_crs(crs: object) -> CRS:
    try:
        parsed = CRS.from_user_input(crs)
    except CRSError:
        raise InputError(f"{crs!r} is not a known CRS. Give a code such as EPSG:2100.") from None
    if not (parsed.is_projected or parsed.is_geographic):
        raise InputError(f"{crs!r} is not a CRS for maps. Give a code such as EPSG:2100.")
    return parsed


def wrap_longitude(lon: ArrayLike, around: float = 0.0) -> Floats:
    """The same longitudes, within 180 degrees of `around`.

    >>> wrap_longitude([179.0, -179.0], around=180).tolist()
    [179.0, 181.0]
    """
    lon = np.asarray(lon, dtype=float)
    return np.asarray(lon - 360 * np.round((lon - around) / 360))


@dataclass(frozen=True)
class LocalPlane:
    """Azimuthal equidistant plane on WGS 84: km east and north of (lon, lat)."""

    lon: float
    lat: float

    @classmethod
    def around(cls, lon: ArrayLike, lat: ArrayLike) -> Self:
        """Centred on the median place, which lone far reports do not move."""
        radians = np.radians(lon)
        rough = np.degrees(np.arctan2(np.sin(radians).sum(), np.cos(radians).sum()))
        centre = wrap_longitude(np.median(wrap_longitude(lon, rough)))
        return cls(float(centre), float(np.median(np.asarray(lat))))

    @property
    def crs(self) -> CRS:
        return CRS.from_dict({"proj": "aeqd", "lon_0": self.lon, "lat_0": self.lat, "datum": "WGS84"})

    def to_km(self, lon: ArrayLike, lat: ArrayLike) -> Floats:
        """Points of shape (..., 2); `lon` and `lat` broadcast.

        The chord to each point is bent into an arc with the ellipsoid's curvature in that direction.
        That equals PROJ's `aeqd` to 0.1 m at 200 km and 0.1 km at 2,000 km, several times faster.
        """
        axial, polar = _meridian_section(np.radians(lat))
        centre_lat = np.radians(self.lat)
        centre_axial, centre_polar = _meridian_section(centre_lat)
        turn = np.radians(np.asarray(lon, dtype=float) - self.lon)
        east, outward, upward = axial * np.sin(turn), axial * np.cos(turn) - centre_axial, polar - centre_polar
        north = np.cos(centre_lat) * upward - np.sin(centre_lat) * outward
        flat_squared = east**2 + north**2 + 1e-30
        chord = np.sqrt(east**2 + outward**2 + upward**2)
        squeeze = 1 - GEOD.es * np.sin(centre_lat) ** 2
        meridian_excess = squeeze / (1 - GEOD.es) - 1
        half_curvature = np.sqrt(squeeze) / (2 * _EQUATOR_RADIUS_KM) * (1 + meridian_excess * north**2 / flat_squared)
        stretch = np.arcsin(np.minimum(chord * half_curvature, 1)) / (half_curvature * np.sqrt(flat_squared))
        return np.stack([east * stretch, north * stretch], axis=-1)

    def to_lonlat(self, points_km: ArrayLike) -> tuple[Floats, Floats]:
        east, north = np.moveaxis(np.asarray(points_km, dtype=float), -1, 0)
        lon, lat, _ = GEOD.fwd(
            np.full(east.size, self.lon).tolist(),
            np.full(east.size, self.lat).tolist(),
            np.degrees(np.arctan2(east, north)).ravel().tolist(),
            (1000 * np.hypot(east, north)).ravel().tolist(),
        )
        return np.reshape(lon, east.shape), np.reshape(lat, east.shape)


@dataclass(frozen=True)
class FlatWorld(LocalPlane):
    """Longitude and latitude as km along the equator. It serves to draw what no plane can hold, never to measure."""

    lon: float = 0
    lat: float = 0

    @property
    def crs(self) -> CRS:
        return WGS84

    def to_km(self, lon: ArrayLike, lat: ArrayLike) -> Floats:
        return np.asarray(_EQUATOR_RADIUS_KM * np.radians(np.stack(np.broadcast_arrays(lon, lat), axis=-1)))

    def to_lonlat(self, points_km: ArrayLike) -> tuple[Floats, Floats]:
        lon, lat = np.moveaxis(np.degrees(np.asarray(points_km) / _EQUATOR_RADIUS_KM), -1, 0)
        return lon, lat


def _meridian_section(lat_radians: Floats) -> tuple[Floats, Floats]:
    """Distance from the Earth's axis and from the plane of the equator, km."""
    sine = np.sin(lat_radians)
    normal = _EQUATOR_RADIUS_KM / np.sqrt(1 - GEOD.es * sine**2)
    return normal * np.cos(lat_radians), normal * (1 - GEOD.es) * sine


def geocentric_km(lon: Floats, lat: Floats) -> Floats:
    """Points of shape (..., 3), from the middle of the Earth."""
    axial, polar = _meridian_section(np.radians(lat))
    return np.stack([axial * np.cos(np.radians(lon)), axial * np.sin(np.radians(lon)), polar], axis=-1)


def length(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(np.einsum("...i,...i->...", vectors, vectors)))


def heading(azimuth_deg: float) -> Floats:
    """The unit vector (east, north) of an azimuth, clockwise from north."""
    return np.array([np.sin(np.radians(azimuth_deg)), np.cos(np.radians(azimuth_deg))])


def circle(radius_km: float, count: int = 72) -> Floats:
    angle = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.asarray(radius_km * np.column_stack([np.sin(angle), np.cos(angle)]))
