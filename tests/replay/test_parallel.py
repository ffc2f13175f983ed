"""Work on the second core gives what it would on the first, and leaves no process behind."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) == 1,
    reason="the work would not leave the process",
)
SCRIPT = """
import os, time
from analysis_lib.replay.parallel import beside
parent = os.getpid()
with beside(os.getpid) as result:
    print(result() != parent)
with beside(lambda: "done here" if os.getpid() == parent else os._exit(9)) as result:
    print(result())
with beside(lambda: 1 / 0) as result:
    try:
        result()
    except ZeroDivisionError:
        print("raised")
with beside(lambda: time.sleep(1000)):
    pass
try:
    os.wait()
except ChildProcessError:
    print("none left")
"""


def test_results_errors_and_deaths():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, timeout=100)
    assert (done.stdout.splitlines(), done.stderr) == (["True", "done here", "raised", "none left"], "")
