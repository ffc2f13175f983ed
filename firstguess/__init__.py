"""The public Python API. docs/python.md is its manual; whatever is not named here may change."""

from analysis_lib.errors import InputError
from emulator.errors import MachineFault
from firstguess.analyses import Analysis, Memory, Precision, experiment, memory, precision, programs, replay
from firstguess.machines import Assembly, Run, assemble, run

__all__ = [
    "Analysis",
    "Assembly",
    "InputError",
    "MachineFault",
    "Memory",
    "Precision",
    "Run",
    "assemble",
    "experiment",
    "memory",
    "precision",
    "programs",
    "replay",
    "run",
]
