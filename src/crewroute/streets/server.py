"""The user's own OSRM server."""

import ipaddress
import json
import re
import time
from contextlib import closing
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any
from urllib.parse import SplitResult, quote, urlsplit

from crewroute.model.streets import Degrees
from crewroute.streets.router import Profile, RefusalError, Router, Service
from crewroute.support.errors import InputError

TIMEOUT_SECONDS = 30
#: `osrm-routed` allows tables of so many by so many, unless it is told otherwise.
DEFAULT_TABLE_SIZE = 100
#: A full page is less than a hundredth of this.
MAX_REPLY_BYTES = 2**26
_TOO_LONG = (
    HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    HTTPStatus.REQUEST_URI_TOO_LONG,
    HTTPStatus.REQUEST_HEADER_FIELDS_TOO_LARGE,
)
#: The end of a sample request, which users paste along with the address.
_REQUEST = re.compile(r"/(?:table|route|nearest)/v1(?:/([^/]+).*)?/?$")


class Server(Router):
    """Asks this address and no other: it follows no redirect, and uses no proxy."""

    def __init__(self, address: str, profile: Profile) -> None:
        self.name, self.page, self._url = address, DEFAULT_TABLE_SIZE, _split(address)
        pasted = _REQUEST.search(self._url.path)
        self._root = _REQUEST.sub("", self._url.path).rstrip("/")
        self._profile = (pasted and pasted[1]) or {"car": "driving", "foot": "foot"}[profile]

    def ask(self, service: Service, points: Degrees, **options: Any) -> Any:
        path = quote(f"{self._root}/{service}/v1/{self._profile}/", safe="/%")
        path += ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
        options["generate_hints"] = False
        query = "&".join(f"{key}={_spelt(value)}" for key, value in options.items())
        status, body = self._get(f"{path}?{query}")
        if status in _TOO_LONG:
            raise RefusalError("TooBig", "the request is too long")
        try:
            reply = json.loads(body)
            code = str(reply["code"])
        except (ValueError, LookupError, TypeError, RecursionError):
            hint = ": give the address that it redirects to" * (300 <= status < 400)
            raise InputError(f"it answered HTTP {status}, and not as OSRM does{hint}") from None
        if code != "Ok":
            raise RefusalError(code, str(reply.get("message", "")))
        return reply

    def _get(self, target: str) -> tuple[int, bytes]:
        connect = HTTPSConnection if self._url.scheme == "https" else HTTPConnection
        deadline, body = time.monotonic() + TIMEOUT_SECONDS, bytearray()
        try:
            with closing(connect(self._url.netloc, timeout=TIMEOUT_SECONDS)) as connection:
                connection.request("GET", target, headers={"User-Agent": "crewroute"})
                with connection.getresponse() as response:
                    while chunk := response.read1(2**20):
                        body += chunk
                        if time.monotonic() > deadline:
                            raise TimeoutError
                        if len(body) > MAX_REPLY_BYTES:
                            raise InputError("its reply is far longer than any of OSRM's")
                    return response.status, bytes(body)
        except TimeoutError:
            raise InputError(f"the server did not answer within {TIMEOUT_SECONDS:g} s") from None
        except (OSError, HTTPException, UnicodeError) as error:
            cause = (getattr(error, "strerror", None) or str(error)).strip().lower()
            raise InputError(f"no OSRM server answers there ({cause:.100})") from None


def is_on_this_machine(address: str) -> bool:
    try:
        host = _split(address).hostname or ""
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _split(address: str) -> SplitResult:
    if "@" in address:  # it is not repeated here, and no plan should record it
        raise InputError("the address of an OSRM server cannot hold a name or a password")
    try:
        url = urlsplit(address.strip() if "://" in address else f"http://{address.strip()}")
        if url.scheme in ("http", "https") and url.hostname and url.port != 0:
            return url
    except ValueError:
        pass
    raise InputError(f"{address}: the address of an OSRM server is such as http://localhost:5000")


def _spelt(value: object) -> str:
    if isinstance(value, list):
        return ("," if isinstance(value[0], str) else ";").join(map(str, value))
    return str(value).lower()
