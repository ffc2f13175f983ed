"""What a machine did, in words, tables and JSON, whatever program it ran."""

from dataclasses import asdict
from typing import Any

from analysis_lib.replay.displays import Table
from analysis_lib.report.jsontext import FORMAT_VERSION
from analysis_lib.report.terminal import Item, Verbatim, heading
from emulator import profile
from emulator.errors import MachineFault
from emulator.machine import Machine

_ROUTINES_SHOWN = 8


def run_text(machine: Machine, fault: MachineFault | None) -> list[Item]:
    """A fault has its own message, on standard error."""
    before: list[Item] = [Verbatim(machine.printed), *cautions(machine)]
    if fault:
        return before
    entry = machine.entry_at(machine.previous)
    line = f" ({entry.place.outermost})" if entry else ""
    count, why = machine.instructions, f": {machine.cause()}" * bool(machine.cause())
    halted = (
        f"The {machine.spec.title} halted at {machine.previous:05o}{line} after {count:,} "
        f"instruction{'s' * (count != 1)} and {machine.seconds:.6f} s of machine time{why}."
    )
    registers = [[name, value or "none"] for name, value in machine.registers().items()]
    phases = [[name, f"{total.nanoseconds / 1e9:.6g}"] for name, total in machine.phases.items()]
    tables = [Table("Registers", ["Name", "Octal"], registers), profile_table(machine)]
    tables += [Table("Time by phase", ["Phase", "Seconds"], phases)] * (len(phases) > 1)
    return [*before, heading(halted), *tables, time_sources(machine)]


def run_json(machine: Machine, fault: MachineFault | None) -> dict[str, Any]:
    phases = [
        {"name": name, "instructions": total.instructions, "emulated_seconds": total.nanoseconds / 1e9}
        for name, total in machine.phases.items()
    ]
    return {
        "format_version": FORMAT_VERSION,
        **machine_json(machine),
        "registers": machine.registers(),
        "phases": phases,
        "printed": machine.printed,
        "fault": fault and fault.cause,
        "halted_at": f"{machine.previous:05o}",
        "stop": fault.cause if fault else machine.cause() or "halt",
    }


def cautions(machine: Machine) -> list[str]:
    return [*filter(None, [arithmetic_notice(machine)]), *(f"Warning: {each}." for each in machine.warnings)]


def arithmetic_notice(machine: Machine) -> str:
    if (arithmetic := machine.arithmetic).is_own:
        return ""
    seed = f" with seed {arithmetic.seed}" * (arithmetic.manner == "stochastic")
    return (
        f"No real machine did this: every floating result is in {arithmetic.title(machine.spec)}{seed}. "
        f"The times are still those of the {machine.spec.title}."
    )


def time_sources(machine: Machine) -> str:
    shares = ", ".join(f"{share:.1%} {source}" for source, share in profile.by_source(machine).items())
    return f"The times behind the clock are {shares}."


def profile_table(machine: Machine, most: int | None = _ROUTINES_SHOWN) -> Table:
    rows = [
        [
            each.name,
            f"{each.instructions:,}",
            f"{each.seconds:.6g}",
            f"{each.seconds / (machine.seconds or 1):.1%}",
        ]
        for each in profile.by_routine(machine)[:most]
    ]
    return Table("Time by routine", ["Routine", "Instructions", "Seconds", "Share"], rows)


def machine_json(machine: Machine) -> dict[str, Any]:
    return {
        "machine": machine.spec.name,
        "core_words": len(machine.core),
        "instructions": machine.instructions,
        "emulated_seconds": machine.seconds,
        "time_sources": profile.by_source(machine),
        "routines": [asdict(each) for each in profile.by_routine(machine)],
        "arithmetic": _arithmetic_json(machine),
        "warnings": [str(each) for each in machine.warnings],
    }


def _arithmetic_json(machine: Machine) -> dict[str, Any] | None:
    if (arithmetic := machine.arithmetic).is_own:
        return None
    return {
        "number_format": arithmetic.format and arithmetic.format.name,
        "rounding": arithmetic.manner,
        "seed": arithmetic.seed,
        "description": arithmetic_notice(machine),
    }
