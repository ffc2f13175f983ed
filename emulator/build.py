"""Make a machine that can run, from its specification."""

from pkgutil import resolve_name

from emulator.machine import Machine
from emulator.spec import MachineSpec, TimeTable


def build(spec: MachineSpec, core_words: int | None = None, times: TimeTable | None = None) -> Machine:
    """With empty core. Only its own package is imported; its processor is compiled, or loaded, when it first runs."""
    return resolve_name(f"emulator.{spec.name}.machine:{spec.name.capitalize()}")(spec, core_words, times)
