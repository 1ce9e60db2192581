"""Patient, bounded HTTP requests to one service."""

import email.utils
import math
import threading
import time
from collections.abc import Callable, Mapping
from typing import TypeVar

import httpx
import tenacity

from sbml_signcond._version import __version__
from sbml_signcond.errors import SigncondError, UsageError

ATTEMPTS = 4
FIRST_PAUSE = 0.5
LONGEST_PAUSE = 300
# A search can take more than 25 seconds to begin its answer.
TIMEOUT = httpx.Timeout(90, connect=15)
_BUSY = (408, 425, 429, 500, 502, 503, 504)

T = TypeVar("T")


class DownloadError(SigncondError):
    """The service did not give what was asked for. `status` is its HTTP status, if any."""

    code = "download_failed"
    status: int | None = None


class PassingError(DownloadError):
    """A failure that another attempt may not meet."""


class Transport:
    """The HTTP connection to BioModels.

    The threads of a download share it, so that all of them heed a request to slow down.

    `check_size` is told the bytes of an answer so far, and raises when they are too many.
    """

    def __init__(self, base_url: str, check_size: Callable[[int], None]) -> None:
        self._check_size = check_size
        self.base_url = base_url
        self._client = httpx.Client(
            base_url=_checked(base_url),
            # The service has refused the default user agents of libraries.
            headers={"User-Agent": f"sbml-signcond/{__version__}"},
            follow_redirects=True,
            timeout=TIMEOUT,
        )
        self._closed = threading.Event()
        self._not_before = 0.0
        self._unreachable = False

    def close(self) -> None:
        self._closed.set()
        self._client.close()

    def get(self, path: str, parameters: Mapping[str, object]) -> bytes:
        return self.ask(path, parameters, bytes)

    def ask(self, path: str, parameters: Mapping[str, object], read: Callable[[bytes], T]) -> T:
        """What `read` makes of the answer. It raises `PassingError` to have it asked again."""
        # Once the host has proved unreachable, a long list is not worth the pauses.
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(PassingError),
            stop=tenacity.stop_after_attempt(1 if self._unreachable else ATTEMPTS),
            wait=tenacity.wait_exponential(FIRST_PAUSE) + tenacity.wait_random(0, FIRST_PAUSE),
            sleep=self._pause,
            reraise=True,
        )
        try:
            return retrying(lambda: read(self._attempt(path, parameters)))
        except PassingError as error:
            self._unreachable = isinstance(
                error.__cause__, httpx.ConnectError | httpx.ConnectTimeout
            )
            raise

    def _pause(self, seconds: float) -> None:
        if self._closed.wait(seconds):
            raise DownloadError("The download was stopped.")

    def _attempt(self, path: str, parameters: Mapping[str, object]) -> bytes:
        self._pause(0)
        while (seconds := self._not_before - time.monotonic()) > 0:
            if seconds > LONGEST_PAUSE:
                raise DownloadError(f"The service asks to wait {seconds:.0f} s. Try again then.")
            self._pause(seconds)
        query = {name: str(value) for name, value in parameters.items()}
        try:
            with self._client.stream("GET", path, params=query) as response:
                self._unreachable = False
                if response.status_code != httpx.codes.OK:
                    raise self._refusal(response)
                return _body(response, self._check_size)
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            passing = isinstance(error, httpx.TransportError | httpx.DecodingError)
            cause = str(error).rstrip(".") or type(error).__name__
            message = f"The request to {self.base_url}{path} failed: {cause}."
            raise (PassingError if passing else DownloadError)(message) from error

    def _refusal(self, response: httpx.Response) -> DownloadError:
        status = response.status_code
        message = f"{response.url} answered {status} {response.reason_phrase}".rstrip()
        error = (PassingError if status in _BUSY else DownloadError)(f"{message}.")
        if status in _BUSY:
            pause = retry_after(response.headers.get("Retry-After", ""))
            self._not_before = max(self._not_before, time.monotonic() + pause)
        error.status = status
        return error


def retry_after(header: str) -> float:
    """The seconds that a Retry-After header asks for, as a number or as a date."""
    try:
        date = email.utils.parsedate_tz(header)
        seconds = email.utils.mktime_tz(date) - time.time() if date else float(header)
    except (OverflowError, ValueError):
        return 0.0
    return max(seconds, 0.0) if math.isfinite(seconds) else 0.0


def _body(response: httpx.Response, check_size: Callable[[int], None]) -> bytes:
    body = bytearray()
    for chunk in response.iter_bytes():
        body += chunk
        check_size(len(body))
    return bytes(body)


def _checked(base_url: str) -> httpx.URL:
    try:
        url = httpx.URL(base_url)
        if url.scheme in ("http", "https") and url.host:
            return url
    except httpx.InvalidURL:
        pass
    raise UsageError(f"The base URL must begin with https:// or http://, unlike {base_url!r}.")
