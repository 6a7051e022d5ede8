"""The settings that several kinds of job share, by their heading in `--help`."""

from collections.abc import Callable, Iterator
from typing import Annotated, Any, ClassVar, Literal, Self

from isomap.job.settings.base import (
    FILE_IF_SUFFIXED,
    CommaListed,
    File,
    Files,
    Listed,
    NamesFile,
    Settings,
    Shown,
    Spelt,
    flag_of,
    setting,
)
from isomap.platforms import quoted

GroundMotion = Literal["auto", "table", "combined"]


class ReadSettings(Settings):
    heading = "Reading the sites"

    scale: Annotated[str | None, Shown(common=True)] = setting(
        None, "mmi, ems98, msk, mcs, rossi-forel or jma. Default: as the file says, or mmi."
    )
    event: str | None = setting(None, "Which earthquake of a file that holds several.")
    input_crs: str | None = setting(None, "The CRS of projected coordinates, such as EPSG:2100.")
    lon_column: str | None = setting(None, "The column of longitudes or eastings: its name, or its number from 1.")
    lat_column: str | None = setting(None, "The column of latitudes or northings.")
    intensity_column: str | None = setting(None, "The column of intensities.")
    uncertainty_column: str | None = setting(None, "The column of standard deviations, in degrees.")
    name_column: str | None = setting(None, "The column of place names.")
    event_column: str | None = setting(None, "The column that tells earthquakes apart, or several as A,B; or none.")
    encoding: str | None = setting(None, "The text encoding, such as cp1253.")
    delimiter: str | None = setting(None, "The separator: a character, or tab or space.")
    layer: Annotated[str | None, Shown(flags=("--sheet",))] = setting(None, "The sheet, layer or zipped file to read.")
    not_felt: float | None = setting(None, "Use 'not felt' as this degree. Default: an upper bound.")
    felt: str | None = setting(None, "Use 'felt' as this degree, or dbmi for DBMI's numbers. Default: a lower bound.")
    unclassified: float | None = setting(None, "Use unclassified sites as this degree. Default: set aside.")
    code: Annotated[list[str], Listed] = setting([], "Give a degree to any text, as in HD=8.5. Repeatable.")
    shapes: Annotated[Literal["sites", "isoseismals"] | None, Spelt] = setting(
        None, "Whether polygons and lines are sites or drawn isoseismals. Default: as their layout shows."
    )
    strict: bool = setting(False, "Refuse the file if any row is bad.")

    may_have_no_sites: ClassVar[bool] = False

    def conversion_options(self) -> dict[str, Any]:
        """As `read_sites` takes them, for files on different scales."""
        return {}

    def read_options(self) -> dict[str, Any]:
        """As `read_sites` takes them."""
        options = {name: getattr(self, name) for name in ReadSettings.model_fields if name != "code"}
        return options | {"codes": dict(code.rpartition("=")[::2] for code in self.code)}


class GridSettings(Settings):
    heading = "The grid and the zones"

    resolution: Annotated[float | None, Shown("KM", common=True)] = setting(
        None, "Cell size in km. Default: fine enough for the epicentral zone.", gt=0
    )
    bounds: Annotated[tuple[float, float, float, float] | None, Shown("W S E N")] = setting(
        None, "West, south, east and north, in degrees."
    )
    crs: str | None = setting(None, "The CRS of the rasters. Default: EPSG:4326.")
    mask: Annotated[str | None, NamesFile(lambda value: value != "land"), Shown("land|FILE", common=True)] = setting(
        None, "Clip the outputs: land, or a polygon file."
    )
    min_area: float = setting(0.0, "Merge parts of zones under this many km² into their neighbours.", ge=0)


class FrameSettings(GridSettings):
    probability: Annotated[list[int], CommaListed] = setting(
        [], "Write the probability of reaching these degrees, as in 6,7."
    )


def _is_no_number(value: str) -> bool:
    try:
        float(value)
    except ValueError:
        return True
    return False


class MotionSettings(Settings):
    heading = "Ground motion"

    ground_motion: Annotated[GroundMotion, Spelt] = setting(
        "auto", "Convert the intensity by a table, or combine it with recordings and a model of the source."
    )
    motion_model: Annotated[
        Literal["auto", "bc-hydro", "kuehn2020", "bssa14", "kotha2020", "yenier-atkinson2015"], Spelt
    ] = setting(
        "auto",
        "For the combined model: one published model in place of the region's. The first two serve only subduction.",
    )
    vs30: Annotated[str | None, NamesFile(_is_no_number), Shown("RASTER_OR_NUMBER")] = setting(
        None, "For the combined model: the ground's Vs30 in m/s, as a number or a raster."
    )
    elevation: Annotated[str | None, NamesFile(), Shown("RASTER")] = setting(
        None, "A raster of heights. It shades the relief, and its slopes give the Vs30 unless that is given."
    )
    spectral: bool = setting(False, "Also map spectral acceleration at 0.3, 1.0 and 3.0 s.")
    relation: Annotated[str | None, FILE_IF_SUFFIXED] = setting(
        None, "Intensity to ground motion: a name from `isomap relations`, or a table."
    )
    equivalence: Literal["decanini1995", "musson2010"] = setting("decanini1995", "MMI = 5/6 MCS, or MMI = MCS.")
    arias: bool = setting(False, "Write arias.tif. It needs the magnitude and the epicentre.")
    soil: Annotated[str, FILE_IF_SUFFIXED] = setting(
        "rock", "For --arias: rock, stiff, soft, or a GeoTIFF of 0, 1 and 2."
    )


class ImpactSettings(Settings):
    heading = "People and assets"

    population: Annotated[str | None, NamesFile(), Shown("RASTER")] = setting(
        None, "A GeoTIFF of people in each cell. Writes exposure.csv: people at each degree."
    )
    assets: File = setting(None, "Your own points, lines or polygons. Writes assets.geojson, with their shaking.")
    assets_layer: str | None = setting(None, "The layer or sheet of the assets, in a file that has several.")
    assets_crs: str | None = setting(None, "The CRS of assets in projected coordinates, if their file names none.")


class ProductSettings(Settings):
    heading = "Files and pictures"

    format: Annotated[list[Literal["gpkg", "shp", "kml", "pdf", "svg", "shakemap"]], CommaListed] = setting(
        [], "Also write any of gpkg, shp, kml, pdf, svg and shakemap (grid.xml), as in gpkg,pdf."
    )
    pictures: bool = setting(True, "Write map.png and report.html.")
    lean: bool = setting(False, "Write only the rasters, the zones and the sites, which a history can still read.")
    contours: bool = setting(False, "Also write contours of each measure of the motion, and a picture of each.")
    palette: Annotated[Literal["shakemap", "colour-blind"], Spelt] = setting("shakemap", "The colours of the degrees.")
    towns: bool = setting(True, "Show today's towns, and write the shaking at each to towns.geojson.")
    borders: bool = setting(True, "Show today's borders between countries.")
    title: Annotated[str | None, Shown(common=True)] = setting(None, "The title of the picture and the report.")


class FolderSettings(Settings):
    """Those of anything that writes a folder."""

    kind: ClassVar[str]
    # The setting that the command takes as its arguments, if any.
    arguments: ClassVar[str | None] = "sites"

    def files(self) -> dict[str, list[str]]:
        """The files that the job reads, by setting; the sites and the source first."""
        files = {}
        for name in sorted(type(self).model_fields, key=lambda name: (name != "sites", name != "source")):
            if (mark := self.names_file(name)) and (value := getattr(self, name)):
                files[name] = list(filter(mark.when, value if isinstance(value, list) else [value]))
        return {name: paths for name, paths in files.items() if paths}

    def with_paths(self, move: Callable[[str], str]) -> Self:
        moved = {name: list(map(move, paths)) for name, paths in self.files().items()}
        return self.model_copy(update={k: v if isinstance(getattr(self, k), list) else v[0] for k, v in moved.items()})

    def command(self) -> str:
        return " ".join(map(quoted, ["isomap", self.kind, *self._arguments(), "-o", "isomap-output"]))

    def _arguments(self) -> Iterator[str]:
        if self.arguments:
            yield from getattr(self, self.arguments)
        for name, value in self.model_dump(exclude_defaults=True).items():
            flag = flag_of(name)
            if isinstance(value, bool):
                yield flag if value else f"--no-{flag[2:]}"
            elif isinstance(value, tuple):
                is_range = self.kind == "scenario" and name != "bounds"
                yield from (flag, *([f"{value[0]}:{value[1]}"] if is_range else map(str, value)))
            elif name != self.arguments:
                for item in value if isinstance(value, list) else [value]:
                    yield from (flag, str(item))


class RecordedSettings(FolderSettings, ReadSettings):
    """Those of anything that writes a folder from sites."""

    sites: Files = setting([], "Site files of one earthquake.")
    aggregate: Annotated[float | None, Shown("KM")] = setting(
        None, "Pool the reports into cells of this many km; no output then holds anyone's place or answers.", gt=0
    )


class DrawnSettings(FolderSettings, GridSettings, ProductSettings):
    """Those of anything that is drawn as a map."""


class JobSettings(
    RecordedSettings, DrawnSettings, FrameSettings, MotionSettings, ImpactSettings, ProductSettings, ReadSettings
):
    """Those of anything that makes the field of one earthquake."""
