"""Compile processors with Numba, and keep the result without ever running stale code.

Numba's cache notices an edit only in the file of the cached function itself. So each processor is cached
in a folder named by a digest of all the source that it can call. The folder is the user's own, which also
serves an installation that is read-only.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
ENABLED = os.environ.get("NUMBA_DISABLE_JIT", "0") in ("", "0")
# A processor allocates nothing and checks its divisors itself, so it needs neither reference counts nor tests.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_unregistered: list[Callable[..., Any]] = []


def jitable(function: Function) -> Function:
    """Let processors call a function that stays plain Python for everyone else."""
    _unregistered.append(function)
    return function


def bit_length(value: int) -> int:
    """Of a number that is not negative. Compiled, it is one host instruction."""
    return int(value).bit_length()


class Processor:
    """A processor's `execute`. It is compiled on its first call, or loaded from the cache."""

    def __init__(self, function: Callable[[Any], int]) -> None:
        self.function = function

    def __call__(self, cells: Any) -> int:
        return self._compiled(cells)

    def needs_compiling(self) -> bool:
        if not ENABLED or self._compiled.signatures:
            return False
        folder = self._compiled.stats.cache_path
        return folder is None or not any(Path(folder).glob("*.nbc"))

    @cached_property
    def _compiled(self) -> Any:
        numba = _numba()
        while _unregistered:
            numba.extending.register_jitable(forceinline=True, **_OPTIONS)(_unregistered.pop())
        folder = _cache_folder(self.function)
        if folder is None:
            return numba.njit(**_OPTIONS)(self.function)
        usual_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            return numba.njit(cache=True, **_OPTIONS)(self.function)
        finally:
            numba.config.CACHE_DIR = usual_folder


def source_digest(function: Callable[..., Any]) -> str:
    """A digest of the function's module and of each emulator module that it reaches by import."""
    pending, seen = [function.__module__], set()
    while pending:
        name = pending.pop()
        if name in seen:
            continue
        seen.add(name)
        for line in Path(str(sys.modules[name].__file__)).read_text(encoding="utf-8").splitlines():
            if line.startswith("from emulator"):
                package, names = line.split()[1], line.replace(",", " ").split()[3:]
                candidates = [package, *(f"{package}.{member}" for member in names)]
                pending += [module for module in candidates if module in sys.modules]
    # Numba compiles afresh when any of these changes; a new folder then lets `needs_compiling` foresee it.
    modified = Path(function.__code__.co_filename).stat().st_mtime
    digest = hashlib.sha256(f"{sys.version} {_numba().__version__} {modified}".encode())
    for name in sorted(seen):
        digest.update(Path(str(sys.modules[name].__file__)).read_bytes())
    return digest.hexdigest()[:16]


@cache
def _numba() -> Any:
    """Imported no sooner than a processor is wanted."""
    import numba.extending
    from numba.cpython.unsafe.numbers import leading_zeros

    numba.extending.overload(bit_length, strict=False, inline="always")(
        lambda value: lambda value: 64 - leading_zeros(value)
    )
    return numba


def _cache_folder(function: Callable[..., Any]) -> Path | None:
    root = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    try:
        folder = Path(root or Path.home() / ".cache") / "firstguess"
        folder /= f"{function.__module__}-{source_digest(function)}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder
