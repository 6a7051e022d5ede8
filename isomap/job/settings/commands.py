"""The settings of each command that is a job."""

from contextlib import suppress
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator

from isomap.errors import InputError, choose, listed
from isomap.intensity import Part, Survey
from isomap.job.settings.base import (
    CommaListed,
    Dated,
    DatedOrAgo,
    File,
    Files,
    Listed,
    NamesFile,
    Range,
    Settings,
    Shown,
    Spelt,
    setting,
)
from isomap.job.settings.shared import DrawnSettings, JobSettings, ReadSettings, RecordedSettings
from isomap.relations import Setting

Method = Literal["trend-kriging", "kriging", "natural-neighbour"]


_AGENCIES = ("usgs", "ahead", "asmi")
_SHIPPED = ("pettenati2010", "refitted")
KfCalibration = Annotated[str | None, NamesFile(lambda value: value not in _SHIPPED), Shown("NAME|FILE")]
KfWaves = Literal["whole", "horizontal"] | None

_Model = Literal[
    "likelihood",
    "mean",
    "allen2012",
    "allen2012-rhypo",
    "atkinson2014",
    "atkinson2014-east",
    "bakun-wentworth1997",
    "papazachos1997",
]
_Equivalence = Literal["decanini1995", "musson2010"]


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
    may_have_no_sites = True

    method: Annotated[Method, Spelt, Shown(common=True)] = setting("trend-kriging", "How to interpolate.")
    source: Annotated[Files, Shown("FILE", flags=("--rupture",), common=True)] = setting(
        [], "ShakeMap's event.xml, a rupture file, or a catalogue. Repeatable."
    )
    epicentre: Annotated[tuple[float, float] | None, Shown("LON LAT", flags=("--epicenter",))] = setting(
        None, "Longitude and latitude, to anchor the trend."
    )
    magnitude: float | None = setting(None, "The moment magnitude, beside an epicentre.")
    depth: float | None = setting(None, "The depth of the hypocentre, km, beside an epicentre.")
    model: str = setting(
        "auto", "The equation behind the map: auto follows the setting; or one from `isomap relations`."
    )
    survey: Annotated[Survey | None, Spelt] = setting(
        None, "complete, or damage if only damaged places were recorded. Default: allow a little for either."
    )
    drop_outliers: bool = setting(False, "Leave out the sites whose intensity Chauvenet's criterion rejects.")
    without: Annotated[list[Part], CommaListed] = setting(
        [],
        "Parts of the default method to do without: bounds, slip-check, instruments, magnitude, gathering, scenario.",
    )
    to_scale: str | None = setting(None, "Convert the sites to this scale first.")
    # Last, since its name hides the function.
    setting: Annotated[Setting | None, Spelt] = setting(
        None, "It chooses the models. Default: from the place and the depth."
    )

    def conversion_options(self) -> dict[str, Any]:
        return {"common_scale": self.to_scale, "equivalence": self.equivalence}


class InvertSettings(JobSettings):
    kind = "invert"
    heading = "The inversion"

    reference: Annotated[tuple[float, float, float] | None, Shown("STRIKE DIP RAKE")] = setting(
        None, "Strike, dip and rake, only to compare with."
    )
    calibration: KfCalibration = setting(None, "refitted, or a file from `isomap calibrate`. Default: pettenati2010.")
    waves: KfWaves = setting(None, "What KF radiates: the whole of S, or its horizontal part. Default: whole.")
    rescale: bool | None = setting(None, "Fit an offset and a gain to the calibration. Default: if the sites need it.")
    drop_outliers: bool = setting(True, "Leave out the sites that Chauvenet's criterion flags.")
    demes: int = setting(4, "The number of separate populations.")
    bootstrap: int = setting(100, "The number of bootstrap samples.")
    seed: int = setting(0, "The seed of the search.", ge=0)


class ScenarioSettings(JobSettings):
    kind = "scenario"
    heading = "The source and its model"
    arguments = None

    lon: Annotated[Range, Shown(common=True)] = setting(None, "Longitude of the epicentre.")
    lat: Annotated[Range, Shown(common=True)] = setting(None, "Latitude of the epicentre.")
    depth: Annotated[Range, Shown(common=True)] = setting(None, "Depth of the hypocentre, km.")
    magnitude: Annotated[Range, Shown(common=True)] = setting(
        None, "Moment magnitude. LOW:HIGH for any number of the source makes an ensemble."
    )
    strike: Range = setting(None, "Strike; the fault dips to its right.")
    dip: Range = setting(None, "Dip.")
    rake: Range = setting(None, "Rake.")
    model: str = setting("auto", "auto follows the setting; or kf, or an equation from `isomap relations`.")
    source: Annotated[Files, Shown("FILE", flags=("--rupture",), common=True)] = setting(
        [], "ShakeMap's event.xml or rupture file; it supplies whatever is not given."
    )
    sites: Files = setting([], "Observed sites, to report bias and rms against.")
    to_scale: str | None = setting(None, "Convert the field to this scale. Default: the equation's own, mostly MMI.")
    mach: Range = setting(None, "For kf: rupture speed over S-wave speed. Default: 0.7.")
    share_ahead: Range = setting(None, "For kf: the share of the fault that lies along strike. Default: 0.5.")
    calibration: KfCalibration = setting(
        None, "For kf: refitted, or a file from `isomap calibrate`. Default: pettenati2010."
    )
    waves: KfWaves = setting(None, "For kf: the whole of S, or its horizontal part. Default: whole.")
    members: int = setting(100, "The size of an ensemble.")
    seed: int = setting(0, "The seed of an ensemble.", ge=0)
    # Last, because its name hides the function that declares a setting.
    setting: Annotated[Setting | None, Spelt] = setting(
        None, "It chooses the models and the size of the fault. Default: from the place and the depth."
    )


def _in_any_spelling(choices: object) -> BeforeValidator:
    def respelt(name: object) -> object:
        with suppress(InputError):
            return choose("choice", str(name), {each: each for each in get_args(choices)})
        return name

    return BeforeValidator(respelt)


class LocateSettings(RecordedSettings, ReadSettings):
    kind = "locate"
    heading = "The location"

    model: Annotated[_Model, _in_any_spelling(_Model)] = setting(
        "likelihood", "The likelihood, or an equation for the grid search of Bakun and Wentworth."
    )
    depth: Annotated[float | None, Shown(common=True)] = setting(
        None, "A depth to hold, km. Default: the likelihood estimates it, and the grid search assumes 10."
    )
    bootstrap: int = setting(200, "For the grid search: the number of bootstrap samples.")
    seed: int = setting(0, "For the grid search: the seed of the bootstrap.", ge=0)
    equivalence: Annotated[_Equivalence, _in_any_spelling(_Equivalence)] = setting(
        "decanini1995", "MMI = 5/6 MCS, or MMI = MCS."
    )
    pictures: bool = setting(True, "With -o: write location.png.")
    palette: Annotated[Literal["shakemap", "colour-blind"], Spelt] = setting("shakemap", "The colours of the degrees.")
    towns: bool = setting(True, "Show today's towns in the picture.")
    borders: bool = setting(True, "Show today's borders between countries.")
    title: str | None = setting(None, "The title of the picture and the project.")
    # Last, because its name hides the function that declares a setting.
    setting: Annotated[Setting | None, Spelt] = setting(
        None, "For the likelihood: stable, or another to leave out that term. Default: from the place."
    )


class HistorySettings(DrawnSettings):
    kind = "history"
    heading = "The earthquakes and the places"
    arguments = "folders"

    folders: Files = setting([], "Output folders of maps or scenarios, or a folder that holds such.")
    at: Annotated[tuple[float, float] | None, Shown("LON LAT", common=True)] = setting(
        None, "A place whose history is wanted. Default: every town."
    )
    places: Annotated[File, Shown("FILE", common=True)] = setting(None, "Points or polygons, such as communes.")
    places_layer: str | None = setting(None, "The layer or sheet of the places, in a file that has several.")
    places_crs: str | None = setting(None, "The CRS of places in projected coordinates, if their file names none.")
    within: Annotated[float, Shown("KM")] = setting(3.0, "A site lies at a point if it is within this many km.", ge=0)
    from_: Dated = setting(None, "The first year, month or day, as in 1600 or 1783-03-23.")
    to: Dated = setting(None, "The last year, month or day.")
    to_scale: str | None = setting(None, "Convert every map to this scale. Maps on different scales need it.")
    equivalence: _Equivalence = setting("decanini1995", "MMI = 5/6 MCS, or MMI = MCS.")
    keep_duplicates: bool = setting(False, "Count every map, even two that seem to be of one earthquake.")


class FetchSettings(Settings):
    events: Annotated[list[str], Listed] = setting(
        [], "usgs:ID, ahead:ID or asmi:ID; or an agency alone, to search it."
    )
    from_: DatedOrAgo = setting(None, "Search from this date or time (UTC), or from so long ago: 12h, 7d, 4w.")
    to: DatedOrAgo = setting(None, "Search up to this one.")
    min_magnitude: float | None = setting(None, "Search for this magnitude or more.")
    bounds: Annotated[tuple[float, float, float, float] | None, Shown("W S E N")] = setting(
        None, "Search between west, south, east and north, in degrees."
    )
    service: Annotated[str | None, Shown("URL")] = setting(None, "Another address for the service, such as a mirror's.")
    timeout: float = setting(20.0, "Seconds to wait for the service to answer.", gt=0, le=3600)

    def wanted(self) -> dict[str, list[str]]:
        """Each agency's identifiers, with an empty one for a search."""
        wanted: dict[str, list[str]] = {}
        for event in dict.fromkeys(self.events):
            agency, colon, identifier = (part.strip() for part in event.partition(":"))
            if agency.lower() not in _AGENCIES or (colon and not identifier):
                raise InputError(
                    f"{event!r} needs an agency, {listed(_AGENCIES, 'or')}, and its identifier, as in usgs:ci3144585."
                )
            wanted.setdefault(agency.lower(), []).append(identifier)
        is_search = any("" in identifiers for identifiers in wanted.values())
        has_limits = any(limit is not None for limit in (self.from_, self.to, self.min_magnitude, self.bounds))
        if not wanted or is_search != has_limits:
            limits = "--from, --to, --min-magnitude or --bounds"
            raise InputError(f"give identifiers, as in usgs:ci3144585, or else an agency alone with {limits}.")
        return wanted
