"""The machines by name."""

from importlib import import_module

from emulator.errors import BadInput
from emulator.spec import MachineSpec

MACHINE_NAMES = ("ibm704", "ibm7040", "cdc3600")


def machine_spec(name: str) -> MachineSpec:
    if name not in MACHINE_NAMES:
        raise BadInput(f"no machine is named {name!r}; choose from {', '.join(MACHINE_NAMES)}")
    return import_module(f"emulator.{name}.spec").SPEC
