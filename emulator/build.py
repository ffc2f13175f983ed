"""Make a machine that can run, from its specification."""

from collections.abc import Callable

from emulator.cdc3600.machine import Cdc3600
from emulator.ibm704.machine import Ibm704
from emulator.ibm7040.machine import Ibm7040
from emulator.machine import Machine
from emulator.spec import MachineSpec, TimeTable

_KINDS: dict[str, Callable[[MachineSpec, int | None, TimeTable | None], Machine]] = {
    "ibm704": Ibm704,
    "ibm7040": Ibm7040,
    "cdc3600": Cdc3600,
}


def build(spec: MachineSpec, core_words: int | None = None, times: TimeTable | None = None) -> Machine:
    """With empty core. Its processor is compiled, or loaded, when it first runs."""
    return _KINDS[spec.name](spec, core_words, times)
