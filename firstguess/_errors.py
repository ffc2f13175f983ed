"""Give callers one exception for bad input, whichever layer found it."""

from collections.abc import Iterator
from contextlib import contextmanager

from analysis_lib.errors import InputError
from emulator.errors import BadInput


@contextmanager
def as_input_error() -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise InputError(str(error)) from None
