"""Every setting of a job, defined once for the command line, pipeline files and run.json."""

import shlex
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from isomap.errors import InputError, suggestion


def _listed(value: object) -> object:
    return list(value) if isinstance(value, list | tuple) else [value]


def _comma_listed(value: object) -> object:
    items: Any = _listed(value)
    return [part for item in items for part in (item.lower().split(",") if isinstance(item, str) else [item])]


def _ranged(value: object) -> object:
    return value.split(":") if isinstance(value, str) and ":" in value else value


def _spelt(value: object) -> object:
    return (
        value.lower().replace("_", "-").replace("neighbor", "neighbour").replace("color", "colour")
        if isinstance(value, str)
        else value
    )


Paths = Annotated[list[str], BeforeValidator(_listed)]
# A number, or a range: [6.2, 6.6] in TOML and 6.2:6.6 on the command line.
Range = Annotated[float | tuple[float, float] | None, BeforeValidator(_ranged)]
Spelt = BeforeValidator(_spelt)
Method = Literal["trend-kriging", "kriging", "natural-neighbour"]


def setting(default: Any, description: str, **limits: Any) -> Any:
    return Field(default, description=description, **limits)


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False)

    @classmethod
    def checked(cls, values: Mapping[str, Any], spell: Callable[[str], str] = repr) -> Self:
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            fault = error.errors()[0]
            name = str(fault["loc"][0])
            if fault["type"] == "extra_forbidden":
                raise InputError(f"unknown key {name!r}. {suggestion(name, cls.model_fields)}") from None
            if fault["type"] == "missing" and len(fault["loc"]) == 1:
                raise InputError(f"{spell(name)} is missing.") from None
            raise InputError(f"{spell(name)} cannot be {values.get(name)!r}. {fault['msg']}.") from None


class ReadSettings(Settings):
    """How site files are read."""

    scale: str | None = setting(None, "mmi, ems98, msk, mcs, rossi-forel or jma. Default: as the file says, or mmi.")
    event: str | None = setting(None, "Which earthquake of a file that holds several.")
    input_crs: str | None = setting(None, "The CRS of projected coordinates, such as EPSG:2100.")
    lon_column: str | None = setting(None, "The column of longitudes or eastings: its name, or its number from 1.")
    lat_column: str | None = setting(None, "The column of latitudes or northings.")
    intensity_column: str | None = setting(None, "The column of intensities.")
    uncertainty_column: str | None = setting(None, "The column of standard deviations, in degrees.")
    name_column: str | None = setting(None, "The column of place names.")
    event_column: str | None = setting(None, "The column that tells earthquakes apart.")
    encoding: str | None = setting(None, "The text encoding, such as cp1253.")
    delimiter: str | None = setting(None, "The separator: a character, or tab or space.")
    layer: str | None = setting(None, "The sheet, layer or zipped file to read.")
    not_felt: float | None = setting(None, "Use 'not felt' as this degree. Default: set aside.")
    felt: str | None = setting(None, "Use 'felt' as this degree, or dbmi for DBMI's numbers. Default: set aside.")
    unclassified: float | None = setting(None, "Use unclassified sites as this degree. Default: set aside.")
    code: Paths = setting([], "Give a degree to any text, as in HD=8.5. Repeatable.")
    strict: bool = setting(False, "Refuse the file if any row is bad.")

    def read_options(self) -> dict[str, Any]:
        """As `read_sites` takes them."""
        options = {name: getattr(self, name) for name in ReadSettings.model_fields if name != "code"}
        return options | {"codes": dict(code.rpartition("=")[::2] for code in self.code)}


class OutputSettings(Settings):
    """The map and its files."""

    resolution: float | None = setting(None, "Cell size in km. Default: fine enough for the epicentral zone.", gt=0)
    bounds: tuple[float, float, float, float] | None = setting(None, "West, south, east and north, in degrees.")
    crs: str | None = setting(None, "The CRS of the rasters. Default: EPSG:4326.")
    mask: str | None = setting(None, "Clip the outputs: land, or a polygon file.")
    min_area: float = setting(0.0, "Merge parts of zones under this many km² into their neighbours.", ge=0)
    relation: str | None = setting(None, "Intensity to ground motion: a name from `isomap relations`, or a table.")
    equivalence: Literal["decanini1995", "musson2010"] = setting("decanini1995", "MMI = 5/6 MCS, or MMI = MCS.")
    probability: Annotated[list[int], BeforeValidator(_comma_listed)] = setting(
        [], "Write the probability of reaching these degrees, as in 6,7."
    )
    arias: bool = setting(False, "Write arias.tif. It needs the magnitude and the epicentre.")
    soil: str = setting("rock", "For --arias: rock, stiff, soft, or a GeoTIFF of 0, 1 and 2.")
    format: Annotated[list[Literal["gpkg", "shp", "kml", "pdf", "svg"]], BeforeValidator(_comma_listed)] = setting(
        [], "Also write any of gpkg, shp, kml, pdf and svg, as in gpkg,pdf."
    )
    pictures: bool = setting(True, "Write map.png and report.html.")
    palette: Annotated[Literal["shakemap", "colour-blind"], Spelt] = setting("shakemap", "The colours of the degrees.")
    title: str | None = setting(None, "The title of the picture and the report.")


class JobSettings(OutputSettings, ReadSettings):
    kind: ClassVar[str]
    sites: Paths = setting([], "Site files of one earthquake.")

    def files(self) -> dict[str, list[str]]:
        """The files that the job reads, by setting."""
        named = {
            "mask": self.mask if self.mask != "land" else None,
            "relation": self.relation if Path(self.relation or "").suffix else None,
            "soil": self.soil if Path(self.soil).suffix else None,
            "calibration": getattr(self, "calibration", None),
        }
        listed = {"sites": self.sites, "source": getattr(self, "source", [])}
        return {name: paths for name, paths in (listed | {k: [v] for k, v in named.items() if v}).items() if paths}

    def with_paths(self, move: Callable[[str], str]) -> Self:
        moved = {name: list(map(move, paths)) for name, paths in self.files().items()}
        return self.model_copy(update={k: v if k in ("sites", "source") else v[0] for k, v in moved.items()})

    def command(self) -> str:
        return shlex.join(["isomap", self.kind, *self._arguments(), "-o", "isomap-output"])

    def _arguments(self) -> Iterator[str]:
        if self.kind != "scenario":
            yield from self.sites
        for name, value in self.model_dump(exclude_defaults=True).items():
            flag = name.replace("_", "-")
            if isinstance(value, bool):
                yield f"--{flag}" if value else f"--no-{flag}"
            elif isinstance(value, tuple):
                is_range = self.kind == "scenario" and name != "bounds"
                yield from (f"--{flag}", *([f"{value[0]}:{value[1]}"] if is_range else map(str, value)))
            elif name != "sites" or self.kind == "scenario":
                for item in value if isinstance(value, list) else [value]:
                    yield from (f"--{flag}", str(item))


class MapSettings(JobSettings):
    kind = "map"
    method: Annotated[Method, Spelt] = setting("trend-kriging", "How to interpolate.")
    source: Paths = setting([], "ShakeMap's event.xml, a rupture file, or a catalogue. Repeatable.")
    epicentre: tuple[float, float] | None = setting(None, "Longitude and latitude, to anchor the trend.")
    magnitude: float | None = setting(None, "The moment magnitude, beside an epicentre.")
    drop_outliers: bool = setting(False, "Leave out the sites that Chauvenet's criterion flags.")
    to_scale: str | None = setting(None, "Convert the sites to this scale first.")
    variogram: str | None = setting(None, "For kriging: linear (the default), power, spherical, exponential, gaussian.")
    nugget: float | None = setting(None, "The variogram's nugget. Parameters not given are fitted.")
    slope: float | None = setting(None, "The slope of a linear variogram, or the scale of a power one.")
    exponent: float | None = setting(None, "The exponent of a power variogram.")
    partial_sill: float | None = setting(None, "The sill less the nugget.")
    range_km: float | None = setting(None, "The variogram's range.")
    anisotropy_ratio: float | None = setting(None, "How many times further the correlation reaches along the azimuth.")
    anisotropy_azimuth: float | None = setting(None, "The long axis, in degrees clockwise from north.")


class ScenarioSettings(JobSettings):
    kind = "scenario"
    lon: Range = setting(None, "Longitude of the epicentre.")
    lat: Range = setting(None, "Latitude of the epicentre.")
    depth: Range = setting(None, "Depth of the hypocentre, km.")
    magnitude: Range = setting(None, "Moment magnitude. LOW:HIGH for any number of the source makes an ensemble.")
    strike: Range = setting(None, "Strike; the fault dips to its right.")
    dip: Range = setting(None, "Dip.")
    rake: Range = setting(None, "Rake.")
    model: str = setting("allen2012", "allen2012, atkinson2014, bakun-wentworth1997, papazachos1997, kf and others.")
    source: Paths = setting([], "ShakeMap's event.xml or rupture file; it supplies whatever is not given.")
    sites: Paths = setting([], "Observed sites, to report bias and rms against.")
    mach: Range = setting(None, "For kf: rupture speed over S-wave speed. Default: 0.7.")
    share_ahead: Range = setting(None, "For kf: the share of the fault that lies along strike. Default: 0.5.")
    calibration: str | None = setting(None, "For kf: a file from `isomap calibrate`.")
    members: int = setting(100, "The size of an ensemble.")
    seed: int = setting(0, "The seed of an ensemble.", ge=0)


class InvertSettings(JobSettings):
    kind = "invert"
    reference: tuple[float, float, float] | None = setting(None, "Strike, dip and rake, only to compare with.")
    calibration: str | None = setting(None, "A file from `isomap calibrate`. Default: Pettenati et al. 2010.")
    rescale: bool | None = setting(None, "Fit an offset and a gain to the calibration. Default: if the sites need it.")
    drop_outliers: bool = setting(True, "Leave out the sites that Chauvenet's criterion flags.")
    demes: int = setting(4, "The number of separate populations.")
    bootstrap: int = setting(100, "The number of bootstrap samples.")
    seed: int = setting(0, "The seed of the search.", ge=0)


JOB_KINDS: dict[str, type[JobSettings]] = {kind.kind: kind for kind in (MapSettings, ScenarioSettings, InvertSettings)}
