"""A stand-in for the agencies' services on loopback, with synthetic earthquakes."""

import base64
import hashlib
import json
import threading
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit

HOME = "https://earthquake.usgs.gov"
USGS_QUERY = "/fdsnws/event/1/query"
ARCHIVE_QUERY = "/services/macroseismic/query"


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": list(features)}).encode()


def _point(lon, lat, **properties):
    return {"type": "Feature", "geometry": {"type": "Point", "coordinates": [lon, lat]}, "properties": properties}


def report(lon, lat, intensity, network="DYFI"):
    return _point(lon, lat, network=network, station_type="macroseismic", intensity=intensity, channels=[])


def instrument(lon, lat, code):
    channel = {"name": "HNE", "amplitudes": [{"name": "pga", "value": 5.0, "units": "%g", "flag": "0"}]}
    return _point(lon, lat, code=code, network="XX", station_type="seismic", channels=[channel])


def cell(lon, lat, cdi):
    return _point(lon, lat, cdi=cdi, nresp=3, name="UTM")


def archive_reply(*events, with_points=True, made="2021-11-30T00:50:19"):
    """Of events that are each an identifier, a time and a degree."""
    listed = "".join(
        f'<event publicID="quakeml:test/event/{name}"><description><text>Lefkada</text></description><origin>'
        f"<time><value>{time}</value></time><latitude><value>38.8</value></latitude><longitude><value>20.7</value>"
        "</longitude></origin><magnitude><mag><value>6.2</value></mag></magnitude></event>"
        for name, time, _ in events
    )
    points = "".join(
        f'<mdp publicID="m{name}"><eventReference>quakeml:test/event/{name}</eventReference><placeReference>p'
        f"</placeReference><intensity><macroseismicScale>MCS</macroseismicScale><expectedIntensity><class>{degree}"
        "</class></expectedIntensity></intensity></mdp>"
        for name, _, degree in (events if with_points else ())
    )
    place = (
        '<place publicID="p"><preferredName><name>Lefkada</name></preferredName><referenceLatitude><value>38.83'
        "</value></referenceLatitude><referenceLongitude><value>20.71</value></referenceLongitude></place>"
    )
    return f"<quakeml><creationTime>{made}</creationTime>{listed}{points}{place}</quakeml>".encode()


class Service(ThreadingHTTPServer):
    """`faults` has, by a part of an address, the answers that come in place of the next right ones."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.events, self.archive, self.files, self.faults, self.asked, self.agents = {}, [], {}, {}, [], set()
        self.logins, self.has_ended = set(), threading.Event()
        self.deleted, self.page, self._clock = set(), 20_000, 1_700_000_000_000

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.has_ended.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """isomap hangs up on some answers."""

    def add(self, name, mag=6.0, lon=22.0, ids=()):
        hour_ago = round(datetime.now(UTC).timestamp() - 3600) * 1000
        properties = {"mag": mag, "place": "5 km N of <Lamía>", "time": hour_ago, "updated": self._tick()}
        properties |= {"ids": ",".join(["", name, *ids, ""]), "products": {}}
        self.events[name] = {"id": name, "geometry": {"coordinates": [lon, 39, 10]}, "properties": properties}
        return self.events[name]

    def publish(self, name, kind, files, responses=None):
        """A new version of an event's product."""
        time, contents = self._tick(), {}
        for file, content in files.items():
            self.files[path := f"/product/{kind}/{name}/{time}/{file}"] = content
            contents[file] = {"url": HOME + path, "sha256": base64.b64encode(hashlib.sha256(content).digest()).decode()}
        product = {"updateTime": time, "contents": contents, "properties": {"num-responses": str(responses)}}
        self.events[name]["properties"]["updated"] = time
        self.events[name]["properties"]["products"][kind] = [product]
        return contents

    def downloads(self):
        """The names of the files asked for since the last call."""
        names = [url.rpartition("/")[2] for url in self.asked if "/product/" in url]
        self.asked.clear()
        return names

    def answer(self, url):
        path, query = unquote(urlsplit(url).path), dict(parse_qsl(urlsplit(url).query))
        first, limit = int(query.get("offset", 1)) - 1, min(int(query.get("limit", 1)), self.page)
        if path == ARCHIVE_QUERY:
            found = [each for each in self.archive if query.get("eventid", each[0]) == each[0]][first : first + limit]
            reply = archive_reply(*found, with_points="includemdps" in query, made=self._tick())
            return (200, reply) if found else (204, b"")
        if path != USGS_QUERY:
            return (200, self.files[path]) if path in self.files else (404, b"")
        if wanted := query.get("eventid"):
            found = [each for each in self.events.values() if f",{wanted}," in each["properties"]["ids"]]
            return (200, json.dumps(found[0]).encode()) if found else (409 if wanted in self.deleted else 404, b"")
        found = [
            each for each in self.events.values() if each["properties"]["mag"] >= float(query.get("minmagnitude", 0))
        ]
        return 200, json.dumps({"metadata": {"limit": limit}, "features": found[first : first + limit]}).encode()

    def _tick(self):
        self._clock += 1000
        return self._clock


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.server.agents.add(self.headers["User-Agent"])
        self.server.logins.add(self.headers["Authorization"])
        waiting = next((answers for part, answers in self.server.faults.items() if part in self.path and answers), None)
        answer = waiting.pop(0) if waiting else self.server.answer(self.path)
        if answer == "silence":
            self.rfile.read()
            return
        if answer == "trickle":
            self.wfile.write(b"HTTP/1.0 404 Not Found\r\nX-Padding: ")
            while not self.server.has_ended.wait(0.005):
                self.wfile.write(b"a")
            return
        status, body, *headers = answer
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | dict(*headers)).items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def do_CONNECT(self):
        self.do_GET()

    def log_message(self, *_):
        pass
