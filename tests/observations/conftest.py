from pathlib import Path

import pytest

from analysis_lib.observations.inputs import Inputs, load_level


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parent / "samples"


@pytest.fixture
def write(tmp_path):
    def write(content, name="reports.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def load(write):
    """Load a path, or the content of a file."""

    def load(source, loader=load_level, **options):
        path = source if isinstance(source, Path) else write(source)
        return loader(Inputs(obs=(path,), **options), "unused")

    return load
