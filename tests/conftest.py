import os
from pathlib import Path

import pytest
from hypothesis import settings

from emulator.machines import MACHINE_NAMES

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of vectors and data that may not be redistributed."""
    folder = os.environ.get("FIRSTGUESS_SHARED")
    if not folder:
        pytest.skip("FIRSTGUESS_SHARED is not set")
    return Path(folder)


@pytest.fixture(params=MACHINE_NAMES)
def machine_name(request):
    return request.param
