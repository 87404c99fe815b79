"""Standard output and error, which may lead to a full disk."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

from crewroute.files.disk import blaming


class _Stream:
    """Keeps its failure for later, as a line that is not printed must not cost the files."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._keeping_failure():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._keeping_failure():
            self._stream.flush()

    @contextmanager
    def _keeping_failure(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise
        except OSError as error:
            self.failure = error
            # What is left in the buffer would fail again as Python exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())


@contextmanager
def outlasting_standard_error() -> Iterator[None]:
    """There is nowhere left to tell of its failure."""
    with redirect_stderr(sys.stderr and cast(TextIO, _Stream(sys.stderr))):
        yield


@contextmanager
def outlasting_standard_output() -> Iterator[None]:
    """Its failure is raised when the work is done."""
    if sys.stdout is None:  # it was closed, and Python then prints nothing
        yield
        return
    output = _Stream(sys.stdout)
    try:
        with redirect_stdout(cast(TextIO, output)):
            yield
    except SystemExit:
        _raise_failure(output)
        raise
    finally:
        output.flush()
    _raise_failure(output)


def _raise_failure(output: _Stream) -> None:
    output.flush()
    if output.failure:
        with blaming("standard output"):
            raise output.failure
