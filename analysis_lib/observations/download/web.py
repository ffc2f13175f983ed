"""Requests that are tried again after a pause, and answers that are read as they arrive."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from email.utils import parsedate_to_datetime
from http.client import HTTPException, HTTPResponse
from itertools import chain
from typing import TypeVar
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

from analysis_lib.observations.readers.files import printable

PAUSES_S = (1.0, 2.0, 4.0)  # before each further try
_LONGEST_PAUSE_S = 120  # that a server may ask for
_CHUNK_BYTES = 8192  # small, for what is read beyond the date is wasted

Result = TypeVar("Result")


class Failure(Exception):
    """A request that came to nothing, and might succeed another time."""


class Refused(Failure):
    """Asking again at once would not help."""


class Missing(Refused):
    """The server has no such file."""


class Unreachable(Failure):
    """No connection could be made."""


class Client:
    """Several threads may share one. A server's wish for a pause then holds them all back."""

    def __init__(self, timeout_s: float) -> None:
        self.timeout_s, self.bytes_read = timeout_s, 0
        self.stopped = threading.Event()
        self._lock, self._quiet_until = threading.Lock(), 0.0

    def get(self, url: str, read: Callable[[Iterator[bytes]], Result]) -> Result:
        """What `read` makes of the answer. It raises Failure for a bad one, and hangs up by returning."""
        for pause_s in PAUSES_S:
            try:
                return self._once(url, read)
            except Refused:
                raise
            except Failure:
                self.stopped.wait(pause_s)
        return self._once(url, read)

    def _once(self, url: str, read: Callable[[Iterator[bytes]], Result]) -> Result:
        if self.stopped.wait(max(self._quiet_until - time.monotonic(), 0)):
            raise Refused("the download was stopped")
        try:
            response = urlopen(Request(url, headers={"User-Agent": "firstguess"}), timeout=self.timeout_s)
        except HTTPError as error:
            with error:
                raise self._failure(error) from None
        except URLError as error:
            raise Unreachable(_cause(error.reason)) from None
        except (OSError, HTTPException, ValueError) as error:
            raise Failure(_cause(error)) from None
        with response:
            chunks = self._chunks(response)
            first = next(chunks, b"")
            if first.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
                raise Failure("the server sent a web page in place of the file")
            return read(chain([first], chunks))

    def _chunks(self, response: HTTPResponse) -> Iterator[bytes]:
        try:
            while chunk := response.read1(_CHUNK_BYTES):
                with self._lock:
                    self.bytes_read += len(chunk)
                if self.stopped.is_set():
                    raise Refused("the download was stopped")
                yield chunk
        except (OSError, HTTPException) as error:
            raise Failure(_cause(error)) from None
        if response.length:  # what was promised and never came
            raise Failure("the connection was cut")

    def _failure(self, error: HTTPError) -> Failure:
        words = f"status {error.code}"
        if error.code in (404, 410):
            return Missing(words)
        if error.code not in (408, 429) and error.code < 500:
            return Refused(words)
        pause_s = _seconds(error.headers.get("Retry-After", "")) or PAUSES_S[0] * (error.code == 429)
        with self._lock:
            self._quiet_until = max(self._quiet_until, time.monotonic() + min(pause_s, _LONGEST_PAUSE_S))
        return Failure(words)


def _seconds(retry_after: str) -> float:
    """The header gives a number of seconds, or a date."""
    with suppress(ValueError, OverflowError):
        return float(int(retry_after))
    with suppress(ValueError, OverflowError):
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    return 0


def _cause(error: object) -> str:
    if isinstance(error, TimeoutError):
        return "the server did not answer in time"
    if isinstance(error, HTTPException | ConnectionResetError):
        return "the connection was cut"
    return printable(str(getattr(error, "strerror", None) or error))
