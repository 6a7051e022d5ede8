"""Requests to one web service, whose replies are not trusted."""

import netrc
import os
import re
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import partial
from pathlib import Path
from typing import TypeVar
from urllib.parse import urlencode, urljoin

import requests
import urllib3

from isomap.errors import InputError, IsomapError
from isomap.version import __version__

T = TypeVar("T")
LARGEST_REPLY_BYTES = 100_000_000
# In seconds, before each further try.
PAUSES = (1, 3)
_LONGEST_PAUSE_SECONDS = 60
# A reply may take this many timeouts to arrive whole.
_TIMEOUTS_A_REPLY = 15
_MOST_REDIRECTS = 5
# After so many requests in a row have used up their tries, the service is left in peace.
_MOST_FAILURES_IN_A_ROW = 3
_PIECE_BYTES = 1 << 16
_PASSING = (408, 429, 500, 502, 503, 504)
_EXPLANATION_BYTES = 4000
_EXPLANATION_LETTERS = 300
_WEB_PAGE = re.compile(rb"\W*<(!doctype\s+)?(html|head|body)", re.IGNORECASE)
_PORTS = {"http": 80, "https": 443}


class ServiceError(IsomapError):
    """The service did not give what was asked for."""


class Absent(ServiceError):
    """It has no such thing."""


class NoContent(Absent):
    """So it answers a search that finds nothing."""


class Deleted(ServiceError):
    """It had the event, and has deleted it."""


class _Passing(ServiceError):
    """Another try may do better."""

    def __init__(self, message: str, pause: float = 0) -> None:
        super().__init__(message)
        self.pause = pause


class _Session(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> None:
        """Even when told not to follow a redirect, requests would read its body, however large."""


class Service:
    def __init__(self, home: str, address: str | None, timeout: float) -> None:
        """`address` stands in for the agency's own `home`, also in the links of its replies."""
        self._home, self.address, self._timeout = home, (address or home).rstrip("/"), timeout
        if _origin(self.address) is None or re.search("[?#]", self.address):
            raise InputError("--service takes an address such as http://127.0.0.1:8000, with no query or password.")
        self._session = _Session()
        self._session.headers["User-Agent"] = f"isomap/{__version__} {requests.utils.default_user_agent()}"
        self._session.auth = _own_login
        self._failures = 0

    def close(self) -> None:
        self._session.close()

    def url(self, path: str, query: Mapping[str, object]) -> str:
        return f"{self.address}{path}?{urlencode({name: value for name, value in query.items() if value is not None})}"

    def own(self, link: str) -> str:
        """A link as it may be followed. It is built anew, so that no parser can find another host in it."""
        scheme, host, port = _origin(self.address) or ("", "", 0)
        if origin := _origin(link):
            path = urllib3.util.parse_url(link).request_uri
            if origin in ((scheme, host, port), ("https", host, _PORTS["https"])):
                return f"{origin[0]}://{host}{f':{port}' * (origin[2] != _PORTS[origin[0]])}{path}"
            if origin == _origin(self._home):
                return self.address + path
        raise ServiceError(f"it points to {link[:200]!r}, which is not on its own host, so that was not followed")

    def get(self, url: str, parse: Callable[[bytes], T]) -> T:
        """`parse` raises ValueError or the like for a body that is not what it should be."""
        if self._failures >= _MOST_FAILURES_IN_A_ROW:
            raise ServiceError(f"{self.address} keeps failing, so it was not asked again")
        pauses = iter(PAUSES)
        while True:
            try:
                parsed = _parsed(self._body_in_time(url), parse)
            except _Passing as error:
                if error.pause > _LONGEST_PAUSE_SECONDS:
                    self._failures = _MOST_FAILURES_IN_A_ROW
                    raise ServiceError(f"{url}: {error}, and asks for a pause of {error.pause:,.0f} s") from None
                if (pause := next(pauses, None)) is None:
                    self._failures += 1
                    raise ServiceError(f"{url}: {error}, in {len(PAUSES) + 1} tries") from None
                time.sleep(max(pause, error.pause))
            except ServiceError as error:
                raise type(error)(f"{url}: {error}") from None
            else:
                self._failures = 0
                return parsed

    def _body_in_time(self, url: str) -> bytes:
        """requests limits each wait and not their sum, so headers that trickle can only be timed from outside."""
        seconds = _TIMEOUTS_A_REPLY * self._timeout
        try:
            return _in_background(partial(self._body, url, time.monotonic() + seconds)).result(seconds)
        except TimeoutError:
            raise ServiceError(f"its reply took over {seconds:g} s") from None

    def _body(self, url: str, deadline: float) -> bytes:
        try:
            for _ in range(_MOST_REDIRECTS + 1):
                with self._session.get(url, stream=True, timeout=self._timeout, allow_redirects=False) as reply:
                    if not reply.is_redirect:
                        _require_success(reply)
                        return _read(reply, deadline)
                    url = self.own(urljoin(url, reply.headers["Location"]))
        except requests.exceptions.SSLError as error:
            if not (cause := re.search(r"certificate verify failed[^(]*|hostname .* doesn't match", str(error))):
                raise _Passing("its TLS connection was dropped, or could not be made") from None
            advice = "REQUESTS_CA_BUNDLE can name your own certificates"
            raise ServiceError(f"its TLS was not verified ({cause[0].strip()}). {advice}") from None
        except (requests.Timeout, urllib3.exceptions.TimeoutError):
            raise _Passing(f"it did not answer within {self._timeout:g} s") from None
        except requests.exceptions.ProxyError as error:
            if f"Tunnel connection failed: {requests.codes.proxy_authentication_required}" in str(error):
                raise _proxy_wants_a_login(url) from None
            raise _Passing(f"{_proxy_for(url)} did not reach it") from None
        except requests.RequestException:
            raise _Passing("no connection could be made, or it was dropped") from None
        except urllib3.exceptions.HTTPError:
            raise _Passing("its reply was cut short") from None
        except ValueError:
            raise ServiceError("it redirects to what is no address") from None
        raise ServiceError(f"it redirects more than {_MOST_REDIRECTS} times")


def _in_background(work: Callable[[], T]) -> Future[T]:
    """Unlike an executor's, this thread does not hold up the end of the program if it is given up."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome


def _read(reply: requests.Response, deadline: float) -> bytes:
    """The limit is on what the body unpacks to."""
    too_large = ServiceError(f"its reply is over the limit of {LARGEST_REPLY_BYTES / 1e6:g} MB")
    if (reply.raw.length_remaining or 0) > LARGEST_REPLY_BYTES:
        raise too_large
    body = bytearray()
    while piece := reply.raw.read1(_PIECE_BYTES, decode_content=True):
        body += piece
        if len(body) > LARGEST_REPLY_BYTES:
            raise too_large
        if time.monotonic() > deadline:
            raise TimeoutError
    return bytes(body)


def _own_login(request: requests.PreparedRequest) -> requests.PreparedRequest:
    """Only one that .netrc gives for this very host. requests would send its `default` login to any."""
    named = os.environ.get("NETRC")
    for path in [named] if named else [f"~/{name}" for name in requests.utils.NETRC_FILES]:
        with suppress(OSError, ValueError, RuntimeError, netrc.NetrcParseError):
            host = urllib3.util.parse_url(str(request.url)).host
            if entry := netrc.netrc(Path(path).expanduser()).hosts.get(str(host)):
                login, account, password = entry
                request.prepare_auth((login or account or "", password or ""))
            break
    return request


def _proxy_for(url: str) -> str:
    """In words, and without its password."""
    proxy = requests.utils.select_proxy(url, requests.utils.get_environ_proxies(url))
    return "the proxy" + (f" {proxy.rpartition('@')[2].rpartition('://')[2].rstrip('/')}" if proxy else "")


def _proxy_wants_a_login(url: str) -> ServiceError:
    variable = f"{url.partition(':')[0].upper()}_PROXY"
    return ServiceError(
        f"{_proxy_for(url)} asks for a login (407). Give it in {variable}, as http://user:password@host:port"
    )


def _origin(url: str) -> tuple[str, str, int] | None:
    with suppress(ValueError):
        parts = urllib3.util.parse_url(url)
        if parts.scheme in _PORTS and parts.host and parts.auth is None:
            return parts.scheme, parts.host, parts.port or _PORTS[parts.scheme]
    return None


def _require_success(reply: requests.Response) -> None:
    status = reply.status_code
    if status == requests.codes.ok:
        return
    answer = f"it answered {status} {(reply.reason or '')[:60]}".strip()
    if status in _PASSING:
        raise _Passing(answer, _pause_asked(reply.headers.get("Retry-After", "")))
    if status == requests.codes.proxy_authentication_required:
        raise _proxy_wants_a_login(reply.url)
    if kind := {204: NoContent, 404: Absent, 409: Deleted, 410: Absent}.get(status):
        raise kind(answer)
    raise ServiceError(f"{answer}, and said {words!r}" if (words := _explanation(reply)) else answer)


def _explanation(reply: requests.Response) -> str:
    """An FDSN service says there which parameter it could not take, and goes on to how it is used."""
    try:
        text = reply.raw.read(_EXPLANATION_BYTES, decode_content=True).decode(errors="replace")
    except urllib3.exceptions.HTTPError:
        return ""
    without_markup = re.sub(r"(?is)<(style|script)\b.*?(</\1>|$)|</?[a-z!?][^>]*>", " ", text)
    return " ".join(without_markup.partition("Usage details")[0].split())[:_EXPLANATION_LETTERS]


def _pause_asked(retry_after: str) -> float:
    """
    >>> _pause_asked("120"), _pause_asked("Wed, 21 Oct 2015 07:28:00 GMT") < 0, _pause_asked("soon")
    (120.0, True, 0)
    """
    if retry_after.strip().isdecimal():
        return float(retry_after)
    with suppress(ValueError, TypeError, OverflowError):
        return (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds()
    return 0


def _parsed(body: bytes, parse: Callable[[bytes], T]) -> T:
    if _WEB_PAGE.match(body):
        raise _Passing("it sent a web page in place of data")
    try:
        return parse(body)
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise _Passing(f"its reply is cut short or damaged ({type(error).__name__}: {str(error)[:120]})") from None
