import csv
import gzip
import hashlib
import json
import shutil
import socket
import ssl
import subprocess
import time
from datetime import UTC, datetime, timedelta
from urllib.parse import parse_qsl, urlsplit

import pytest

import isomap
from tests import loopback
from tests.agencies.service import ARCHIVE_QUERY, HOME, Service, cell, collection, report
from tests.support import contents, shared

LIST = "download/stationlist.json"
REPORTS = [report(22.1, 39, 7), report(22.4, 39.2, 5), report(21.7, 38.8, 6, network="INTENSITY")]
FAULT = b"22 39 1\n22.1 39 1\n22.1 39.05 9\n22 39.05 9\n22 39 1\n"
SEARCH = ["usgs", "--from", "7d", "--min-magnitude", 5]


@pytest.fixture
def events(tmp_path):
    return tmp_path / "events"


@pytest.fixture
def fetch(cli, service, events):
    return lambda *words: cli("fetch", *words, "-o", events, "--service", service.address)


@pytest.fixture
def fetched(service, fetch, events):
    """The folder of us1, with a station list and a fault."""
    service.add("us1")
    service.publish("us1", "shakemap", {LIST: collection(*REPORTS), "download/a_fault.txt": FAULT})
    assert fetch("usgs:us1").status == 0
    service.downloads()
    return events / "us1"


def record_of(folder):
    return json.loads((folder / "fetch.json").read_text())


def stamps(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.iterdir()}


def test_a_folder_is_mapped_like_any_other_and_credits_the_agency(fetched, service, cli, tmp_path):
    files = record_of(fetched)["files"]
    assert set(files) == {"event.xml", "stationlist.json", "shakemap_fault.txt"}
    for name, file in files.items():
        assert file["sha256"] == hashlib.sha256((fetched / name).read_bytes()).hexdigest()
        assert file["url"].startswith(service.address)
        assert datetime.now(UTC) - datetime.fromisoformat(file["fetched"]) < timedelta(minutes=5)
    assert all(agent.startswith(f"isomap/{isomap.__version__}") for agent in service.agents)
    finished = cli("map", fetched, "--resolution", 8, "--no-pictures", "--format", "svg", "-o", tmp_path / "out")
    record = json.loads((tmp_path / "out/run.json").read_text())
    assert finished.status == 0 and "warning" not in finished.err
    assert (record["sites"]["used"], record["summary"]["source_name"]) == (3, "5 km N of <Lamía>")
    assert (
        "fault.geojson" in record["outputs"]
        and "Data: U.S. Geological Survey" in (tmp_path / "out/map.svg").read_text()
    )
    assert "would be lost" in cli("map", fetched, "-o", fetched).err


def test_an_unchanged_event_downloads_and_writes_nothing(fetched, fetch, service):
    before = stamps(fetched)
    assert "unchanged" in fetch("usgs:us1").out and service.downloads() == []
    assert "unchanged" in fetch(*SEARCH).out and len(service.asked) == 1
    assert stamps(fetched) == before


def test_a_revision_replaces_what_it_offers_and_spares_the_user_s_files(fetched, fetch, service):
    (fetched / "notes.md").write_text("mine")
    before = set(contents(fetched))
    service.publish("us1", "shakemap", {LIST: collection(*REPORTS, report(22, 39.3, 6)), "download/b_fault.txt": FAULT})
    finished = fetch(*SEARCH)
    assert "revised" in finished.out and "warning" not in finished.err
    assert set(contents(fetched)) == before and len(isomap.read_sites(fetched)) == 4


def test_a_damaged_file_is_fetched_again(fetched, fetch, service):
    (fetched / "stationlist.json").write_text("{")
    assert fetch(*SEARCH).status == 0 and service.downloads() == ["stationlist.json"]
    assert len(isomap.read_sites(fetched)) == 3


def test_newer_dyfi_cells_replace_the_list_s_own_and_no_other_row(fetched, fetch, service):
    def intensities():
        assert fetch("usgs:us1").status == 0
        return sorted(isomap.read_sites(fetched).intensity)

    cells = collection(cell(22.1, 39.01, 7.2), cell(22.4, 39.21, 5.1))
    service.publish("us1", "dyfi", {"dyfi_zip.geojson": cells, "dyfi_geo_1km.geojson": cells}, responses=6)
    assert intensities() == [5.1, 6, 7.2] and service.downloads() == ["dyfi_geo_1km.geojson"]
    assert "2 rows from DYFI" in record_of(fetched)["files"]["stationlist.json"]["note"]
    assert intensities() == [5.1, 6, 7.2] and service.downloads() == []
    service.publish("us1", "shakemap", {LIST: collection(*REPORTS)})
    assert intensities() == [5, 6, 7]
    service.publish("us1", "shakemap", {LIST: collection()})
    assert intensities() == [5.1, 6, 7.2]


def test_so_they_do_in_a_list_that_is_only_in_xml(fetch, service, events):
    rows = [f'<station code="{net}" lon="22.1" lat="39" netid="{net}" intensity="6"/>' for net in ("CIIM", "INTENSITY")]
    service.add("us1")
    service.publish("us1", "shakemap", {LIST[:-4] + "xml": f"<stationlist>{''.join(rows)}</stationlist>".encode()})
    service.publish("us1", "dyfi", {"dyfi_geo_10km.geojson": collection(cell(22.1, 39.01, 7.2))})
    assert fetch("usgs:us1").status == 0 and sorted(isomap.read_sites(events / "us1").intensity) == [6, 7.2]


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ("silence", "did not answer within 0.1 s"),
        ((503, b"", {"Retry-After": "0"}), "503"),
        ((429, b""), "429"),
        ((200, b'{"features": [', {"Content-Length": 99}), "cut short"),
        ((200, b'{"features": [', {"Content-Length": None}), "cut short or damaged"),
        ((200, b'{"error": "none"}'), "damaged"),
        ((200, b""), "damaged"),
        ((200, b"\n<!DOCTYPE html><html>Down for maintenance</html>"), "web page"),
    ],
)
@pytest.mark.parametrize("where", ["eventid", "stationlist"])
def test_a_passing_failure_is_tried_three_times_and_costs_nothing(fetched, fetch, service, where, answer, said):
    service.publish("us1", "shakemap", {LIST: collection(*REPORTS[1:])})
    before, service.faults[where] = contents(fetched), [answer] * 4
    timeout = ["--timeout", 0.1] * (answer == "silence")
    finished = fetch("usgs:us1", *timeout)
    assert (finished.status, len(service.faults[where])) == (1, 1) and contents(fetched) == before
    assert said in finished.err and "last good folder is kept" in finished.err
    service.faults[where] *= answer != "silence"
    assert fetch("usgs:us1").status == 0 and len(isomap.read_sites(fetched)) == 2


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ((404, b""), "404"),
        ((204, b""), "204"),
        ((403, b""), "403"),
        ((400, b"Error 400\n\nBad <b>limit</b> value.\nUsage details are at..."), "'Error 400 Bad limit value.'"),
        ((503, b"", {"Retry-After": "3600"}), "a pause of 3,600 s"),
        ((200, b"{}", {"Content-Length": 10**10}), "over the limit"),
        ((200, b" " * 20_000, {"Content-Length": None}), "over the limit"),
        ((200, gzip.compress(b" " * 10**6), {"Content-Encoding": "gzip"}), "over the limit"),
        ((302, b"", {"Location": "http://[broken"}), "no address"),
    ],
)
def test_a_lasting_failure_is_tried_once(fetched, fetch, service, monkeypatch, answer, said):
    monkeypatch.setattr("isomap.agencies.service.LARGEST_REPLY_BYTES", 10_000)
    service.publish("us1", "shakemap", {LIST: collection(*REPORTS[1:])})
    before, service.faults["stationlist"] = contents(fetched), [answer] * 2
    finished = fetch("usgs:us1")
    assert (finished.status, len(service.faults["stationlist"])) == (1, 1) and said in finished.err
    assert contents(fetched) == before


def test_retry_after_is_obeyed(fetched, fetch, service, monkeypatch):
    monkeypatch.setattr(time, "sleep", (pauses := []).append)
    service.faults["eventid"] = [(429, b"", {"Retry-After": "7"})]
    assert fetch("usgs:us1").status == 0 and pauses == [7]


def test_a_service_that_keeps_failing_is_left_alone(fetch, service):
    service.faults["eventid"] = [(500, b"")] * 99
    assert fetch(*(f"usgs:us{n}" for n in range(20))).err.count("error:") == 20 and len(service.asked) == 9


def test_a_missing_or_unreadable_rupture_costs_only_itself(fetch, service, events):
    service.add("us1")
    service.publish("us1", "shakemap", {LIST: collection(*REPORTS), "download/rupture.json": b"{}"})
    service.faults["rupture"] = [(404, b"")]
    finished = fetch(*SEARCH)
    assert finished.status == 0 and "lacks it" in finished.err
    assert "the source is a point" in fetch(*SEARCH).err and not (events / "us1/rupture.json").exists()


def test_links_and_redirects_stay_on_the_service_s_own_host(fetched, fetch, service):
    with Service() as other:
        listing = service.publish("us1", "shakemap", {LIST: collection(*REPORTS[1:])})[LIST]
        path = urlsplit(listing["url"]).path
        tricks = [other.address, f"{service.address}@{other.address[7:]}", f"{other.address}\\@{service.address[7:]}"]
        for home in (*tricks, "file://"):
            listing["url"] = home + path
            assert "not on its own host" in fetch("usgs:us1").err
        listing["url"] = HOME + path
        service.faults["stationlist"] = [(302, b"", {"Location": other.address + path})]
        assert "not on its own host" in fetch("usgs:us1").err and other.asked == []
    service.faults["stationlist"] = [(302, b"", {"Location": path})] * 7
    assert "redirects more than" in fetch("usgs:us1").err
    assert fetch("usgs:us1").status == 0


@pytest.mark.parametrize("name", ["../up", "a/b", "..", "C:\\x", "NUL", ".hidden", "a" * 300])
def test_an_identifier_cannot_leave_the_folder(fetch, service, tmp_path, name):
    service.add(name)
    service.add("us2")
    assert fetch(f"usgs:{name}").status == 2 and service.asked == []
    assert "is no identifier" in fetch(*SEARCH).err
    assert [path.parent.name for path in tmp_path.rglob("event.xml")] == ["us2"]


def test_nor_can_the_name_of_a_file(fetch, service, events):
    service.add("us1")
    service.publish("us1", "shakemap", {"download/..\\.._fault.txt": FAULT, "../stationlist.json": collection()})
    fetch("usgs:us1")
    assert set(record_of(events / "us1")["files"]) == {"event.xml", "shakemap_fault.txt"}


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl, to make a certificate")
def test_tls_is_verified(cli, tmp_path, events, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    line = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test -addext"
    making = [*line.split(), "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run(making, check=True, capture_output=True)
    service, context = Service(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    service.socket = context.wrap_socket(service.socket, server_side=True)
    service.add("us1")
    words = ["fetch", "usgs:us1", "-o", events, "--service", service.address.replace("http", "https")]
    with service:
        assert "TLS was not verified" in cli(*words).err
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
        assert cli(*words).status == 0


def test_the_proxy_variables_are_obeyed(cli, service, events, monkeypatch):
    service.add("us1")
    monkeypatch.setenv("http_proxy", service.address)
    assert cli("fetch", "usgs:us1", "-o", events, "--service", "http://mirror.invalid").status == 0
    assert service.asked[0].startswith("http://mirror.invalid/fdsnws/")


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_proxy_that_wants_a_login_is_named_without_its_password(cli, service, events, monkeypatch, scheme):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name)
    monkeypatch.setenv(f"{scheme}_proxy", service.address.replace("//", "//me:secret@"))
    service.faults["127.0.0.1"] = [(407, b"")] * 3
    said = cli("fetch", "usgs:us1", "-o", events, "--service", service.address.replace("http", scheme)).err
    assert f"the proxy 127.0.0.1:{service.server_port} asks for a login" in said and "secret" not in said
    assert len(service.asked) == 1


@pytest.mark.parametrize(("entry", "sent"), [("default", None), ("machine 127.0.0.1", "Basic bWU6c2VjcmV0")])
def test_only_a_login_meant_for_the_host_is_sent(fetch, service, write, monkeypatch, entry, sent):
    monkeypatch.setenv("NETRC", str(write(f"{entry} login me password secret\n", "netrc")))
    service.add("us1")
    assert fetch("usgs:us1").status == 0 and service.logins == {sent}


def test_a_dropped_tls_handshake_is_tried_three_times(cli, service, events, monkeypatch):
    greetings = []
    monkeypatch.setattr(service, "finish_request", lambda connection, _: greetings.append(connection.recv(10_000)))
    said = cli("fetch", "usgs:us1", "-o", events, "--service", service.address.replace("http", "https")).err
    assert "TLS connection was dropped" in said and len(greetings) == 3


def test_headers_that_trickle_have_a_deadline(fetch, service, monkeypatch):
    monkeypatch.setattr("isomap.agencies.service._TIMEOUTS_A_REPLY", 0.1)
    service.faults["eventid"] = ["trickle"]
    assert "took over 0.2 s" in fetch("usgs:us1", "--timeout", 2).err


def test_the_guard_notices_a_try_at_another_host(cli, closed_proxy, service, events):
    with pytest.raises(OSError, match="may not reach"):
        socket.getaddrinfo("service.invalid", 443)
    assert cli("fetch", "usgs:us1", "-o", events, "--service", "https://service.invalid", "--timeout", 0.05).status == 1
    assert [attempt.split(":")[0] for attempt in loopback.callers(closed_proxy)][:2] == [
        "service.invalid",
        "CONNECT service.invalid",
    ]


def test_a_search_sends_its_limits_and_reads_every_page(fetch, service, events):
    service.page = 2
    for number in range(6):
        service.add(f"us{number}", mag=4 + number)
    words = ["--from", "2017", "--to", "2099-02", "--min-magnitude", 5, "--bounds", 170, -20, -170, 0]
    assert fetch("usgs", *words, "--dry-run").out.count(": new") == 5 and not events.exists()
    sent = dict(parse_qsl(urlsplit(service.asked[0]).query))
    assert [sent[name] for name in ("starttime", "endtime", "minlongitude", "maxlongitude", "maxlatitude")] == [
        *("2017-01-01T00:00:00", "2099-02-28T23:59:59", "170.0", "190.0", "0.0")
    ]
    assert fetch("usgs", *words).status == 0
    assert sorted(path.name for path in events.iterdir()) == [f"us{number}" for number in range(1, 6)]


def test_a_deleted_event_is_marked_and_one_revised_downwards_is_not(fetched, fetch, service, events):
    service.add("us2")
    fetch(*SEARCH)
    service.add("us2", mag=4.5)
    service.deleted.add(service.events.pop("us1")["id"])
    finished = fetch(*SEARCH)
    assert finished.status == 0 and "us1: withdrawn" in finished.out and "us2: revised" in finished.out
    assert "deleted" in record_of(fetched)["withdrawn"] and (fetched / "stationlist.json").exists()
    assert isomap.read_origin(events / "us2").magnitude == 4.5
    assert "has deleted this event" in fetch("usgs:us1").err
    service.add("us1")
    assert "us1: revised" in fetch(*SEARCH).out and not record_of(fetched)["withdrawn"]


def test_an_earthquake_has_one_live_folder_whatever_its_identifiers(fetched, fetch, service, events):
    def live():
        return [path.name for path in sorted(events.iterdir()) if not record_of(path)["withdrawn"]]

    del service.events["us1"]
    service.add("ci7", ids=["us1"])
    assert "is now ci7" in fetch(*SEARCH).out and live() == ["us1"] and record_of(fetched)["preferred_id"] == "ci7"
    assert "us1: withdrawn (it is the same earthquake as ci7)" in fetch("usgs:ci7").out
    assert fetch("usgs:us1", "usgs:ci7").out.count("ci7: unchanged") == 2 and live() == ["ci7"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["ci3144585"], "needs an agency"),
        (["emsc:1"], "usgs, ahead or asmi"),
        (["usgs"], "--min-magnitude"),
        (["usgs:us1", "--from", "7d"], "or else an agency alone"),
        (["usgs", "--from", "last week"], "not a date"),
        (["usgs", "--from", "2020", "--to", "2019"], "lies after"),
        (["usgs:nothing"], "no such event"),
        (["asmi:nothing"], "no such event"),
    ],
)
def test_bad_requests(fetch, events, words, cause):
    finished = fetch(*words)
    assert finished.status == 2 and cause in finished.err and not events.exists()


def test_the_archives(service, events):
    service.archive = [(f"{year}0000_0000_000", f"{year}-01-01T00:00:00", "8") for year in range(1500, 1602)]
    options = {"service": service.address, "from_": 1400}
    folders = isomap.fetch("ahead", events, **options)
    assert len(folders) == 102 and isomap.read_origin(folders[0]).time == "1500"
    assert isomap.read_sites(folders[0]).attrs["scale"] == "mcs"
    before, _ = stamps(folders[0]), service.downloads()
    assert isomap.fetch("ahead", events, **options) == folders and len(service.asked) == 2
    isomap.fetch("ahead:15000000_0000_000", events, service=service.address)
    assert stamps(folders[0])["macroseismic.xml"] == before["macroseismic.xml"]
    service.archive[0] = (*service.archive[0][:2], "9")
    (folder,) = isomap.fetch("ahead:15000000_0000_000", events, service=service.address)
    assert list(isomap.read_sites(folder).intensity) == [9]
    with pytest.raises(isomap.InputError, match="from ahead"):
        isomap.fetch("asmi:15000000_0000_000", events, service=service.address)


def test_the_recorded_reply_of_asmi(fetch, service, events):
    reply = gzip.decompress(shared("data/services/macroseismic/norcia2016.xml.gz").read_bytes())
    service.faults[ARCHIVE_QUERY] = [(200, reply)]
    assert fetch("asmi:20161030_0640_000").status == 0
    sites, origin = (read(events / "20161030_0640_000") for read in (isomap.read_sites, isomap.read_origin))
    assert (len(sites), sites.attrs["scale"], origin.magnitude, origin.depth_km) == (379, "ems98", 6.61, 10)
    assert record_of(events / "20161030_0640_000")["references"][1].startswith("Rossi A.")


def test_the_eight_recorded_revisions_of_one_earthquake(fetch, service, events):
    home = shared("data/services/usgs")
    with (home / "index.csv").open() as index:
        replies = {row["url"]: gzip.decompress((home / row["file"]).read_bytes()) for row in csv.DictReader(index)}
    service.files = {url.removeprefix(HOME): content for url, content in replies.items()}
    event = json.loads(next(content for url, content in replies.items() if "eventid=nc72852151" in url))
    service.events["nc72852151"], versions = event, event["properties"]["products"]["shakemap"]
    states = []
    for version in sorted(versions, key=lambda version: version["updateTime"]):
        event["properties"]["products"] = {"shakemap": [version]}
        finished = fetch("usgs:nc72852151")
        assert "warning" not in finished.err
        assert (events / "nc72852151/stationlist.json").read_bytes() == replies[version["contents"][LIST]["url"]]
        states.append((finished.out.split()[-1], len(service.downloads())))
    assert states == [("new", 1), ("revised", 1), *[("revised", 1), ("unchanged", 0)] * 3]
    assert isomap.read_origin(events / "nc72852151").time.startswith("2017-07-29T00:02:40")
