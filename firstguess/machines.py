"""Assemble and run a program of one's own."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from emulator.machines import machine_spec
from firstguess._errors import as_input_error


@dataclass(frozen=True, eq=False)
class Assembly:
    core: NDArray[np.int64]  # every word of core, as loaded
    symbols: Mapping[str, int]
    start: int
    listing: str


@dataclass(frozen=True, eq=False)
class Run:
    """The machine at its halt. `core`, `integers` and `floats` are three readings of every word."""

    core: NDArray[np.int64]
    integers: NDArray[np.int64]
    floats: NDArray[np.float64]
    symbols: Mapping[str, int]
    registers: Mapping[str, str]
    printed: tuple[str, ...]
    instructions: int
    emulated_seconds: float


@as_input_error()
def assemble(
    path: str | PathLike[str],
    *,
    machine: str = "ibm704",
    core: int | None = None,
    defines: Mapping[str, float] | None = None,
) -> Assembly:
    from emulator.assembler.assemble import assemble
    from emulator.assembler.listing import listing

    program = assemble(Path(path), machine_spec(machine), core, defines)
    words = np.zeros(program.core_words, np.int64)
    words[list(program.words)] = list(program.words.values())
    return Assembly(words, program.public_symbols, program.start, listing(program))


@as_input_error()
def run(
    path: str | PathLike[str],
    *,
    machine: str = "ibm704",
    core: int | None = None,
    defines: Mapping[str, float] | None = None,
    max_instructions: int | None = None,
) -> Run:
    """Assemble a source file and run it to its halt. A fault or a runaway raises MachineFault."""
    from emulator.assembler.assemble import assemble
    from emulator.machine import MAX_INSTRUCTIONS

    spec = machine_spec(machine)
    program, built = assemble(Path(path), spec, core, defines), spec.build(core)
    built.load(program)
    built.run(max_instructions or MAX_INSTRUCTIONS)
    words = built.core.copy()
    readings = spec.words.to_integers(words), spec.words.to_floats(words)
    return Run(
        words,
        *readings,
        program.public_symbols,
        built.registers(),
        tuple(built.printed),
        built.instructions,
        built.seconds,
    )
