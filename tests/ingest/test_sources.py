import json

import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.errors import collect_warnings
from isomap.geo.plane import GEOD, LocalPlane
from isomap.ingest.sorting import sort_files
from isomap.ingest.sources.origin import read_source
from tests.support import shared

EVENT = '<earthquake lat="38.76" lon="20.58" depth="8" mag="6.4" {}/>'
RING = [[20.52, 38.62, 0], [20.63, 38.9, 0], [20.67, 38.88, 14], [20.56, 38.6, 14]]
BENT = [[20.4, 38.5, 1], [20.6, 38.7, 1], [20.6, 39, 2], [20.7, 39, 15], [20.7, 38.7, 22], [20.5, 38.5, 20]]
STATIONS = '<stationlist><station netid="DYFI" lon="20.7" lat="38.8" intensity="7"/></stationlist>'


def fault_text(*rings, swapped=False):
    order = [1, 0, 2] if swapped else [0, 1, 2]
    return "".join(">\n" + "".join("{} {} {}\n".format(*np.take(p, order)) for p in [*r, r[0]]) for r in rings)


def rupture_json(*geometries, **metadata):
    return json.dumps({"metadata": metadata, "features": [{"properties": {}, "geometry": g} for g in geometries]})


def polygon(ring):
    return {"type": "MultiPolygon", "coordinates": [[[*ring, ring[0]]]]}


def sites_near(lon, lat, peak=8):
    steps = np.arange(5)
    return pd.DataFrame({"lon": lon + steps / 10, "lat": lat, "intensity": peak - steps, "status": "used"})


def quietly(read, *arguments, **more):
    with collect_warnings() as warnings:
        result = read(*arguments, **more)
    assert warnings == []
    return result


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ('mech="RS" locstring="Lefkada" time="2003-08-14T05:14:54.000000Z"', (90, "Lefkada", "2003-08-14T05:14:54Z")),
        (
            'type="NM" year="2003" month="8" day="14" hour="5" minute="0" timezone="GMT"',
            (-90, None, "2003-08-14T05:00Z"),
        ),
        ('mech="ALL" rake="0.0" year="1693"', (None, None, "1693")),
        ('id="15770000_0000_000" time="1577-01-01T00:00:00Z"', (None, None, "1577")),
        ('id="12700300_0000_000" time="1270-03-01T00:00:00Z"', (None, None, "1270-03")),
        ('id="18000101_0000_000" time="1800-01-01T00:00:00Z"', (None, None, "1800-01-01T00:00:00Z")),
        ('mech="SS" rake="185" time="01/02/2003"', (-175, None, None)),
    ],
)
def test_rake_name_and_time(write, attributes, expected):
    origin = isomap.read_origin(write(EVENT.format(attributes)))
    assert (origin.rake, origin.name, origin.time) == expected


def test_source_txt_corrects_the_event_and_the_rupture_fills_its_gaps(write):
    event = write(EVENT.format(""), "event.xml")
    rupture = write(rupture_json(polygon(RING), mag=7, locstring="Lefkada"), "rupture.json")
    correction = write("# mag=3\nmech=RS\nzone = intraslab\ndepth=60\n", "source.txt")
    origin = isomap.read_origin([rupture, event, correction])
    assert (origin.magnitude, origin.depth_km, origin.rake, origin.setting) == (6.4, 60, 90, "slab")
    assert origin.name == "Lefkada" and origin.rupture.corners.tolist() == [RING]


QUAKEML = """<q:quakeml xmlns:q="q"><eventParameters><event publicID="smi:x/event/a"/>
<event publicID="smi:x/query?eventId=b"><description><text>Lefkada</text></description>
<preferredOriginID>2</preferredOriginID>
<origin publicID="1"><longitude><value>0</value></longitude><latitude><value>0</value></latitude></origin>
<origin publicID="2"><time><value>2003-08-14T05:14:54Z</value></time><depth><value>8000</value></depth>
<longitude><value>20.58</value></longitude><latitude><value>38.76</value></latitude></origin>
<magnitude><mag><value>6.4</value></mag></magnitude>
<focalMechanism><nodalPlanes preferredPlane="2"><nodalPlane1><rake><value>-9</value></rake></nodalPlane1>
<nodalPlane2><rake><value>-175</value></rake></nodalPlane2></nodalPlanes></focalMechanism>
</event></eventParameters></q:quakeml>"""
USGS = [
    {
        "id": name,
        "geometry": {"type": "Point", "coordinates": [lon, 38.76, 8]},
        "properties": {"mag": 6.4, "place": "Lefkada", "time": 1060838094000, "rake": -175, "type": "earthquake"},
    }
    for name, lon in (("a", 0), ("b", 20.58))
]


@pytest.mark.parametrize(
    "text",
    [
        QUAKEML,
        json.dumps({"features": USGS}),
        "#EventID|Time|Latitude|Longitude|Depth/km|Magnitude|EventLocationName|Rake\n"
        "a|2001-01-01|1|2|3|4|x|0\nb|2003-08-14T05:14:54Z|38.76|20.58|8|6.4|Lefkada|-175\n",
        "time,latitude,longitude,depth,mag,id,place,rake\n"
        "2001-01-01,1,2,3,4,a,x,0\n2003-08-14T05:14:54.000Z,38.76,20.58,8,6.4,b,Lefkada,-175\n",
    ],
)
def test_one_earthquake_of_a_catalogue(write, text):
    expected = isomap.Origin(20.58, 38.76, 8, 6.4, rake=-175, name="Lefkada", time="2003-08-14T05:14:54Z")
    assert quietly(isomap.read_origin, write(text), "b") == expected
    with pytest.raises(isomap.InputError, match=r"2 earthquakes \(a, b\).*--event"):
        isomap.read_origin(write(text))


def test_a_row_of_units_is_no_earthquake_but_a_misplaced_one_is(write):
    text = "name,lon,lat,mag\n,deg,deg,Mw\na,20.6,38.8,6.4\n"
    assert isomap.read_origin(write(text)).magnitude == 6.4
    with pytest.raises(isomap.InputError, match="2 earthquakes"):
        isomap.read_origin(write(text + "b,2O.6,38.8,7\n"))


@pytest.mark.parametrize("coordinates", [[20.58, 38.76, 8], [[[20.58, 38.76, 8]]]])
def test_a_point_rupture_is_a_point_source(write, coordinates):
    point = write(rupture_json({"type": "Point", "coordinates": coordinates}, magnitude=6.4), "rupture.json")
    for files in ([point], [point, write(EVENT.format(""), "event.xml")]):
        assert quietly(isomap.read_origin, files) == isomap.Origin(20.58, 38.76, 8, 6.4)


@pytest.mark.parametrize("ring", [RING, BENT])
def test_a_ring_may_begin_anywhere_and_run_either_way(write, ring):
    def quads(text):
        corners = quietly(isomap.read_origin, write(text)).rupture.corners
        return {(frozenset(map(tuple, quad[:2])), frozenset(map(tuple, quad[2:]))) for quad in corners}

    half = len(ring) // 2
    expected = {
        (frozenset(map(tuple, ring[i : i + 2])), frozenset(map(tuple, ring[::-1][i : i + 2]))) for i in range(half - 1)
    }
    for start in range(len(ring)):
        turned = ring[start:] + ring[:start]
        assert quads(fault_text(turned)) == quads(rupture_json(polygon(turned[::-1]))) == expected


@pytest.mark.parametrize(
    "text",
    [
        rupture_json(polygon(RING), {"type": "Point", "coordinates": RING[0]}, polygon(BENT)),
        fault_text(RING, BENT).replace(">\n", ""),
        fault_text(RING, BENT).replace(" ", ", ").replace(">", "> a segment"),
        fault_text(RING, BENT).replace(" ", ";").replace(".", ","),
    ],
)
def test_every_segment_is_read(write, text):
    assert sort_files([str(write(text))])[0] == []
    assert len(quietly(isomap.read_origin, write(text)).rupture.corners) == 3


def test_three_columns_of_sites_are_no_fault(write):
    path = str(write("20.1 38.1 5\n20.2 38.2 6\n20.3 38.3 7\n20.4 38.1 4\n20.1 38.1 5\n"))
    assert sort_files([path]) == ([path], [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">\n20 38 0\n21 38\n", "line 3"),
        (fault_text(BENT[:5]), "as many points"),
        (fault_text(np.multiply(RING, [1, 1, 1000])), "depths in km"),
        (fault_text(np.multiply(RING, [1e4, 1e5, 1])), "out of range"),
        ("<nrml><sourceModel/></nrml>", "none of the OpenQuake ruptures"),
    ],
)
def test_a_bad_fault_is_refused_with_its_cause(write, text, message):
    with pytest.raises(isomap.InputError, match=message):
        isomap.read_origin(write(text))


@pytest.mark.parametrize("witness", ["event", "epicentre", "sites", "range"])
def test_a_fault_with_the_latitude_first(write, witness):
    ring = np.add(RING, [100 * (witness == "range"), 0, 0])
    files = [write(fault_text(ring, swapped=True), "fault.txt")] + [write(EVENT.format(""))] * (witness == "event")
    more = {"epicentre": {"epicentre": (20.58, 38.76)}, "sites": {"sites": sites_near(20.6, 38.8)}}.get(witness, {})
    with pytest.warns(isomap.IsomapWarning, match="latitude first"):
        origin = read_source(list(map(str, files)), **more)
    assert origin.rupture.corners.tolist() == [ring.tolist()] and origin.lat == pytest.approx(38.75, abs=0.02)


def test_a_source_of_another_earthquake(write):
    event, fault = str(write(EVENT.format(""))), str(write(fault_text(np.add(RING, [3, 0, 0])), "fault.txt"))
    with pytest.raises(isomap.InputError, match=r"fault\.txt: .*2\d\d km from the epicentre.*another earthquake"):
        read_source([event, fault])
    with pytest.raises(isomap.InputError, match="nearest site, so it belongs to another earthquake"):
        read_source([fault], sites=sites_near(-118, 34))
    with pytest.raises(isomap.InputError, match="axes swapped"):
        read_source([event], sites=sites_near(38.8, 20.6))
    with pytest.warns(isomap.IsomapWarning, match="from the strongest shaking"):
        read_source([event], sites=sites_near(23.5, 38.8))
    quietly(read_source, [event], sites=sites_near(23.5, 38.8, peak=5))


def test_rival_files_are_refused_until_one_is_given_as_the_source(write):
    events = [str(write(EVENT.format("").replace("6.4", size), f"{size}.xml")) for size in ("6.4", "6.1")]
    faults = [str(write(fault_text(ring), f"{len(ring)}_fault.txt")) for ring in (RING, BENT)]
    for files in (events, faults):
        with pytest.raises(isomap.InputError, match="only one of them as the source"):
            read_source([], files)
    origin = read_source([events[1], faults[1]], events + faults)
    assert origin.magnitude == 6.1 and len(origin.rupture.corners) == 2


def test_a_rupture_given_as_the_source_leaves_the_event_that_was_found(write):
    rupture = write(rupture_json(polygon(RING), lon=20.6, lat=38.7, mag=7), "rupture.json")
    origin = read_source([str(rupture)], [str(write(EVENT.format("")))])
    assert (origin.lon, origin.magnitude, len(origin.rupture.corners)) == (20.58, 6.4, 1)


def nrml(kind, surface):
    head = '<magnitude>6.5</magnitude><rake>-90</rake><hypocenter lon="20.6" lat="38.76" depth="8"/>'
    return f'<nrml xmlns:gml="gml"><{kind}Rupture>{head}{surface}</{kind}Rupture></nrml>'


def line(tag, points):
    numbers = " ".join(map(str, np.ravel(points)))
    return f"<{tag}><gml:LineString><gml:posList>{numbers}</gml:posList></gml:LineString></{tag}>"


CORNERS = zip(("topLeft", "topRight", "bottomRight", "bottomLeft"), RING, strict=True)
PLANE = "".join(f'<{tag} lon="{lon}" lat="{lat}" depth="{depth}"/>' for tag, (lon, lat, depth) in CORNERS)
EDGES = line("faultTopEdge", [RING[0], np.mean(RING[:2], axis=0), RING[1]]) + line("faultBottomEdge", RING[:1:-1])


@pytest.mark.parametrize(
    "text",
    [
        nrml("singlePlane", f"<planarSurface>{PLANE}</planarSurface>"),
        nrml("complexFault", f"<complexFaultGeometry>{EDGES}</complexFaultGeometry>"),
        nrml("multiPlanes", f"<kiteSurface>{line('profile', RING[::3])}{line('profile', RING[1:3])}</kiteSurface>"),
    ],
)
def test_openquake_surfaces_equal_the_same_ring(write, text):
    origin, ring = isomap.read_origin(write(text)), isomap.read_origin(write(fault_text(RING))).rupture
    assert (origin.lon, origin.depth_km, origin.magnitude, origin.rake) == (20.6, 8, 6.5, -90)
    plane, points = LocalPlane(20.6, 38.76), np.random.default_rng(0).uniform(-40, 40, (50, 2))
    np.testing.assert_allclose(origin.rupture.distance_km(plane, points), ring.distance_km(plane, points), atol=0.05)


def test_an_openquake_simple_fault_dips_to_the_right_of_its_trace(write):
    depths = "<dip>45</dip><upperSeismoDepth>2</upperSeismoDepth><lowerSeismoDepth>12</lowerSeismoDepth>"
    geometry = line("simpleFaultGeometry", [20.5, 38.6, 20.5, 38.9]).replace("</simple", depths + "</simple")
    (quad,) = isomap.read_origin(write(nrml("simpleFault", geometry))).rupture.corners
    azimuth, _, metres = GEOD.inv([20.5] * 4, [38.6, 38.9, 38.9, 38.6], quad[:, 0], quad[:, 1])
    np.testing.assert_allclose([azimuth, metres / 1000, quad[:, 2]], [[90] * 4, [2, 2, 12, 12], [2, 2, 12, 12]])


CLUTTER = dict.fromkeys(["model.conf", "model.conf.old", "shake_data.hdf", "README", "dyfi_dat.xml.small"], "x")
INPUT = CLUTTER | {
    "event.xml": EVENT.format(""),
    "source.txt": "mech=NM\n",
    "a_fault.txt": fault_text(RING),
    "dyfi_dat.xml": STATIONS,
    "dyfi_geo_10km.geojson": "x",
    "empty_dat.xml": "<stationlist created='1'>\n</stationlist>",
}
PRODUCTS = dict.fromkeys(["cont_mmi.json", "uncertainty.xml", "shape.zip", "intensity.jpg", "stationlist.txt"], "x") | {
    "stationlist.xml": STATIONS,
    "rupture.json": rupture_json(polygon(RING), mech="NM"),
    "grid.xml": '<shakemap_grid><event magnitude="6.4" depth="8" lat="38.76" lon="20.58" /><grid_data>1 2',
    "info.json": json.dumps({"input": {"event_information": {"longitude": "20.58", "latitude": "38.76"}}}),
}


@pytest.mark.parametrize(
    ("layout", "site_file"),
    [
        ({".": INPUT, "products": PRODUCTS, "maps": {"sites.csv": "x"}}, "dyfi_dat.xml"),
        ({"current": INPUT, "current/products": PRODUCTS, "backup001": INPUT, ".": {"shake.log": "x"}}, "dyfi_dat.xml"),
        ({"input": INPUT, "output": PRODUCTS, "config": CLUTTER}, "dyfi_dat.xml"),
        ({".": PRODUCTS}, "stationlist.xml"),
        ({"current": {"event.xml": EVENT.format("")}, "current/products": PRODUCTS}, "stationlist.xml"),
    ],
)
def test_an_event_folder_whole_or_file_by_file(write, tmp_path, layout, site_file):
    for folder, files in layout.items():
        for name, text in files.items():
            write(text, f"{folder}/{name}")
    for names in ([str(tmp_path)], sorted(map(str, tmp_path.iterdir()))):
        (sites,), sources = quietly(sort_files, names)
        assert sites.endswith(site_file) and "backup" not in sites
        for origin in (quietly(read_source, [], sources), quietly(isomap.read_origin, names)):
            assert (origin.lon, origin.magnitude, origin.rake, len(origin.rupture.corners)) == (20.58, 6.4, -90, 1)


def test_notes_in_an_event_folder_are_passed_over_aloud(write, tmp_path):
    wanted = [str(write(STATIONS, "a_dat.xml")), str(write("20.1 38.1 5\n20.2 38.2 6\n", "more.txt"))]
    write("Ask for the missing forms.\n", "notes.txt")
    with pytest.warns(isomap.IsomapWarning, match=r"notes\.txt was passed over"):
        assert sort_files([str(tmp_path)])[0] == wanted


@pytest.mark.parametrize("name", ["sites", "contours.kml", "stations.kml", "dyfi_geo_1km.geojson", "sites.txt.2"])
def test_a_site_file_beside_an_event_is_kept_whatever_its_name(write, name):
    sites, event = str(write("lon,lat,I\n20,38,5\n", name)), str(write(EVENT.format(""), "event.xml"))
    write(STATIONS, "dyfi_dat.xml")
    assert sort_files([sites, event]) == ([sites], [event])


def test_published_ruptures_are_told_from_sites_and_read():
    for path in shared("data", "originals", "shakemap_ruptures").iterdir():
        assert sort_files([str(path)]) == ([], [str(path)])
        with collect_warnings() as warnings:
            origin = isomap.read_origin(path)
        assert len(warnings) == (path.name == "wei_fault.txt")  # its second ring does not close
        if path.name != "point.json":
            assert (origin.rupture.corners[:, :2, 2] < origin.rupture.corners[:, :1:-1, 2]).all()
