"""Remake isomap/geo/tectonic_regions.geojson from the USGS's outlines, which are under CC0.

    python scripts/make_regions.py STREC SHAKEMAP_MODULES

The two folders are the unpacked releases usgs-strec 2.3.14 and shakemap-modules 1.2.5.

Active crust is all that is neither stable nor a subduction zone, so it includes volcanic ground and any gap.
The USGS's polygons have hairline slits between them, and slivers along 180 degrees. Both are removed, since the
thinnest piece of a region would otherwise count for 50 km around it.
"""

import argparse
import json
from pathlib import Path

import shapely

from isomap.geo.tectonics import CREDIT, OUTLINES

WORLD = shapely.box(-180, -90, 180, 90)
# In degrees: about 300 m, 200 m and 100 m.
HALF_OF_A_SLIVER = 0.003
TOLERANCE = 0.002
PRECISION = 0.001


def only_file(folder: Path, pattern: str) -> Path:
    found = list(folder.rglob(pattern))
    if len(found) != 1:
        raise SystemExit(f"{folder} should hold one {pattern}, and holds {len(found)}.")
    return found[0]


def grown(area: shapely.Geometry, degrees: float) -> shapely.Geometry:
    return area.buffer(degrees, join_style="mitre")


def without_slivers(area: shapely.Geometry) -> shapely.Geometry:
    return grown(grown(area, -HALF_OF_A_SLIVER), HALF_OF_A_SLIVER).intersection(WORLD)


def strec_region(strec: Path, name: str) -> shapely.Geometry:
    polygons = shapely.get_parts(shapely.from_geojson(only_file(strec, f"data/{name}.geojson").read_text()))
    without_slits = grown(shapely.union_all([grown(each, HALF_OF_A_SLIVER) for each in polygons]), -HALF_OF_A_SLIVER)
    return without_slivers(without_slits)


def feature(name: str, area: shapely.Geometry) -> str:
    geometry = shapely.to_geojson(shapely.set_precision(area.simplify(TOLERANCE), PRECISION))
    return f'{{"type":"Feature","properties":{{"name":"{name}"}},"geometry":{geometry}}}'


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("strec", type=Path)
    parser.add_argument("shakemap_modules", type=Path)
    folders = parser.parse_args()
    stable, subduction = (strec_region(folders.strec, name) for name in ("stable", "subduction"))
    regions = {
        "active": without_slivers(WORLD.difference(stable).difference(subduction)),
        "stable": stable,
        "subduction": subduction,
        "europe": shapely.from_wkt(only_file(folders.shakemap_modules, "layers/europe_share.wkt").read_text()),
    }
    features = ",\n".join(feature(name, area) for name, area in regions.items())
    text = f'{{"type":"FeatureCollection","credit":{json.dumps(CREDIT)},"features":[\n{features}\n]}}\n'
    OUTLINES.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
