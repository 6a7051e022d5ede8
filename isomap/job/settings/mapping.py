"""The settings of `isomap map`."""

from typing import Annotated, Literal

from isomap.interpolate.evidence import Part
from isomap.job.settings.base import CommaListed, Files, Settings, Shown, Spelt, setting
from isomap.job.settings.common import JobSettings
from isomap.relations.setting import Setting

Method = Literal["trend-kriging", "kriging", "natural-neighbour"]


class VariogramSettings(Settings):
    heading = "For --method kriging"

    variogram: str | None = setting(None, "For kriging: linear (the default), power, spherical, exponential, gaussian.")
    nugget: float | None = setting(None, "The variogram's nugget. Parameters not given are fitted.")
    slope: float | None = setting(None, "The slope of a linear variogram, or the scale of a power one.")
    exponent: float | None = setting(None, "The exponent of a power variogram.")
    partial_sill: float | None = setting(None, "The sill less the nugget.")
    range_km: float | None = setting(None, "The variogram's range.")
    anisotropy_ratio: float | None = setting(None, "How many times further the correlation reaches along the azimuth.")
    anisotropy_azimuth: float | None = setting(None, "The long axis, in degrees clockwise from north.")


class MapSettings(JobSettings, VariogramSettings):
    kind = "map"
    heading = "The source and the sites"

    method: Annotated[Method, Spelt, Shown(common=True)] = setting("trend-kriging", "How to interpolate.")
    source: Annotated[Files, Shown("FILE", flags=("--rupture",), common=True)] = setting(
        [], "ShakeMap's event.xml, a rupture file, or a catalogue. Repeatable."
    )
    epicentre: Annotated[tuple[float, float] | None, Shown("LON LAT", flags=("--epicenter",))] = setting(
        None, "Longitude and latitude, to anchor the trend."
    )
    magnitude: float | None = setting(None, "The moment magnitude, beside an epicentre.")
    drop_outliers: bool = setting(False, "Leave out the sites whose intensity Chauvenet's criterion rejects.")
    without: Annotated[list[Part], CommaListed] = setting(
        [],
        "Parts of the default method to do without: any of bounds, slip-check, instruments, magnitude and gathering.",
    )
    to_scale: str | None = setting(None, "Convert the sites to this scale first.")
    # Last, since its name hides the function.
    setting: Annotated[Setting | None, Spelt] = setting(None, "For the ground-motion model. Default: from the depth.")
