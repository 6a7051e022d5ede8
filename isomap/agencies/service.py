"""Requests to one web service, whose replies are not trusted."""

import re
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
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
                parsed = _parsed(self._body(url), parse)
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

    def _body(self, url: str) -> bytes:
        try:
            for _ in range(_MOST_REDIRECTS + 1):
                with self._session.get(url, stream=True, timeout=self._timeout, allow_redirects=False) as reply:
                    if not reply.is_redirect:
                        _require_success(reply)
                        return self._read(reply)
                    url = self.own(urljoin(url, reply.headers["Location"]))
        except requests.exceptions.SSLError as error:
            cause = re.search(r"certificate verify failed[^(]*", str(error))
            advice = "REQUESTS_CA_BUNDLE can name your own certificates"
            raise ServiceError(
                f"its TLS was not verified ({cause[0].strip() if cause else 'no handshake'}). {advice}"
            ) from None
        except (requests.Timeout, urllib3.exceptions.TimeoutError):
            raise _Passing(f"it did not answer within {self._timeout:g} s") from None
        except requests.exceptions.ProxyError:
            raise _Passing("the proxy did not reach it") from None
        except requests.RequestException:
            raise _Passing("no connection could be made, or it was dropped") from None
        except urllib3.exceptions.HTTPError:
            raise _Passing("its reply was cut short") from None
        except ValueError:
            raise ServiceError("it redirects to what is no address") from None
        raise ServiceError(f"it redirects more than {_MOST_REDIRECTS} times")

    def _read(self, reply: requests.Response) -> bytes:
        """The limit is on what the body unpacks to."""
        too_large = ServiceError(f"its reply is over the limit of {LARGEST_REPLY_BYTES / 1e6:g} MB")
        if (reply.raw.length_remaining or 0) > LARGEST_REPLY_BYTES:
            raise too_large
        body, deadline = bytearray(), time.monotonic() + _TIMEOUTS_A_REPLY * self._timeout
        while piece := reply.raw.read1(_PIECE_BYTES, decode_content=True):
            body += piece
            if len(body) > LARGEST_REPLY_BYTES:
                raise too_large
            if time.monotonic() > deadline:
                raise ServiceError(f"its reply took over {_TIMEOUTS_A_REPLY * self._timeout:g} s")
        return bytes(body)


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
    raise {204: NoContent, 404: Absent, 409: Deleted, 410: Absent}.get(status, ServiceError)(answer)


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
