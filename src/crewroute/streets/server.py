"""The user's own OSRM server."""

import ipaddress
import json
import re
import ssl
import time
from http import HTTPStatus
from typing import Any
from urllib.parse import SplitResult, quote, urlsplit

import httpx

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
        # The system's authorities, and not httpx's own, so that a firm's certificate is trusted.
        self._authorities = ssl.create_default_context()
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
            message = f"it answered HTTP {status}, and not as OSRM does"
            if httpx.codes.is_redirect(status):
                message += ": give the address that it redirects to"
            raise InputError(message) from None
        if code != "Ok":
            raise RefusalError(code, str(reply.get("message", "")))
        return reply

    def _get(self, target: str) -> tuple[int, bytes]:
        deadline, body = time.monotonic() + TIMEOUT_SECONDS, bytearray()
        try:
            with httpx.stream(
                "GET",
                f"{self._url.scheme}://{self._url.netloc}{target}",
                # Not compressed, so that the limit on its size is one on memory too.
                headers={"User-Agent": "crewroute", "Accept-Encoding": "identity"},
                timeout=TIMEOUT_SECONDS,
                verify=self._authorities,
                follow_redirects=False,
                trust_env=False,
            ) as response:
                for chunk in response.iter_raw():
                    body += chunk
                    # httpx limits only the wait for each chunk.
                    if time.monotonic() > deadline:
                        raise httpx.ReadTimeout("")
                    if len(body) > MAX_REPLY_BYTES:
                        raise InputError("its reply is far longer than any of OSRM's")
                return response.status_code, bytes(body)
        except httpx.TimeoutException:
            raise InputError(f"the server did not answer within {TIMEOUT_SECONDS:g} s") from None
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            cause = re.sub(r"^\[Errno -?\d+\] ", "", str(error)).lower()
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
