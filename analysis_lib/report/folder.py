"""Write a set of result files whole or not at all."""

import os
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from analysis_lib.errors import InputError


def check_writable(folder: Path) -> None:
    """Fail before a long run, and without making anything."""
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        tempfile.TemporaryFile(dir=existing).close()
    except (OSError, ValueError) as error:
        raise _cannot_write(folder, error) from None


def write_files(folder: Path, files: Mapping[str, bytes | str], outdated: Iterable[str] = ()) -> None:
    """Nothing in the folder changes until every file is on disk. `outdated` files are then removed."""
    try:
        for name in files:
            if (folder / name).is_dir():
                raise IsADirectoryError(0, f"{name} is a folder")
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as staging:
            for name, content in files.items():
                with (Path(staging) / name).open("wb") as file:
                    file.write(content.encode(errors="replace") if isinstance(content, str) else content)
                    file.flush()
                    os.fsync(file.fileno())
            with _interrupts_deferred():
                for name in files:
                    (Path(staging) / name).replace(folder / name)
                for name in outdated:
                    (folder / name).unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        raise _cannot_write(folder, error) from None


def _cannot_write(folder: Path, error: Exception) -> InputError:
    return InputError(f"{folder}: cannot be written: {getattr(error, 'strerror', None) or error}")


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pending: list[int] = []
    kinds = (signal.SIGINT, signal.SIGTERM)
    handlers = {kind: signal.signal(kind, lambda number, _: pending.append(number)) for kind in kinds}
    try:
        yield
    finally:
        for kind, handler in handlers.items():
            signal.signal(kind, handler)
    for number in pending:
        signal.raise_signal(number)
