"""The 7040's processor: fetch, decode, execute, count. `emulator.control` describes the arguments.

Every address is masked to the size of core. An XEC and the instruction that it reaches count as one.
"""

from typing import Any

import numpy as np

from emulator import control
from emulator.control import CLOCK, COUNTER, EXECUTED, LAST, NARROW_BITS, NARROW_ROUNDS, PREVIOUS, Exit
from emulator.ibm import fixed, floating, registers
from emulator.ibm.layout import SENSE_ROWS
from emulator.ibm.registers import DIVIDE_CHECK, INDEX, OVERFLOW, SWITCH_0, load_index
from emulator.ibm.words import AC_MAGNITUDE, AC_P, AC_SIGN, ADDRESS, DECREMENT, MAGNITUDE, SIGN, WORD
from emulator.ibm7040 import arithmetic
from emulator.ibm7040.instructions import (
    DECODING,
    INDIRECT,
    MAY_BE_INDIRECT,
    MINUS_SIGN,
    PLUS_SIGN,
    TRAP_HANDLER,
    Op,
)
from emulator.jit import Processor, jitable
from emulator.spec import Trait, traits_by_number

KEYS, REFERENCE_TIME, TRAPPED_AT = range(INDEX + 8, INDEX + 11)
IN_DIVIDE = 8  # the last bit of the trap's code; the others are the range flags

TRAITS = traits_by_number(Op)
HEEDS_INDIRECT = np.array([False, *(operation in MAY_BE_INDIRECT for operation in Op)])
UNINDEXED, READS, WRITES = int(Trait.UNINDEXED), int(Trait.READS), int(Trait.WRITES)


@jitable
def effective_address(machine: Any, word: int, top: int) -> int:
    return (word - machine["state"][INDEX + (word >> 15 & 7)]) & top


@jitable
def resolve(machine: Any, word: int, top: int) -> tuple[int, int, int, int]:
    """Decode in full: the operation, its word, Y and the time on the way. Endless XECs leave the operation XEC."""
    time = 0
    for _ in range(top + 2):
        op, y = int(DECODING[word >> 24]), effective_address(machine, word, top)
        if op < 0:
            op = int(DECODING[SENSE_ROWS + (word >> 35 << 9 | y & 0o777)])
        if word & INDIRECT == INDIRECT and HEEDS_INDIRECT[op]:
            control.refer(machine, READS, y)
            y = effective_address(machine, machine["core"][y], top)
            time += machine["state"][REFERENCE_TIME]
        if op != Op.XEC:
            return op, word, y, time
        control.refer(machine, READS, y)
        word, time = machine["core"][y] & WORD, time + machine["times"][op]
    return Op.XEC.value, word, 0, 0


@jitable
def transmit(machine: Any, ac: int, count: int, top: int) -> tuple[int, bool]:
    """TMT: the AC with both addresses moved on, and whether a watched word was written."""
    core, source, target, watched = machine["core"], ac >> 18 & top, ac & top, False
    for _ in range(count):
        control.refer(machine, READS, source)
        watched |= control.refer(machine, WRITES, target)
        core[target] = core[source]
        source, target = (source + 1) & top, (target + 1) & top
    return ac & ~(DECREMENT | ADDRESS) | source << 18 | target, watched


@jitable
def skips(excess: int) -> int:
    """How far a three-way comparison skips."""
    return 2 if excess < 0 else 1 if excess == 0 else 0


@Processor
def execute(cells: Any) -> int:
    machine = cells[0]
    core, state, marks, times = machine["core"], machine["state"], machine["marks"], machine["times"]
    counts, spent, spent_by_op = machine["counts"], machine["spent"], machine["spent_by_op"]
    top = state[control.TOP] & ADDRESS
    ic, here, executed, last = state[COUNTER], state[PREVIOUS], state[EXECUTED], state[LAST]
    ac, mq, on = state[registers.AC], state[registers.MQ], state[registers.INDICATORS]
    reason = Exit.COUNTED_OUT

    while executed < last:
        ic &= top
        mark = marks[ic]
        if mark and control.stops_at_mark(mark, executed, state):
            reason = Exit.MARK
            break
        word = core[ic] & WORD
        op, y, time = int(DECODING[word >> 24]), effective_address(machine, word, top), 0
        if op < 0 or op == Op.XEC or (word & INDIRECT == INDIRECT and HEEDS_INDIRECT[op]):
            op, word, y, time = resolve(machine, word, top)
            # Long work ends the slice sooner, so that Ctrl-C is still heard.
            last -= time >> 16
        op, y, tag, address = op & 0o177, y & top, word >> 15 & 7, word & top
        if mark and control.refer(machine, TRAITS[op], address if TRAITS[op] & UNINDEXED else y):
            last = 0
        here, ic, time = ic, ic + 1, time + times[op]

        if op == Op.CLA:
            ac = fixed.to_ac(core[y])
        elif op == Op.STO:
            core[y] = fixed.to_word(ac)
        elif op == Op.LDQ:
            mq = core[y]
        elif Op.TXI <= op <= Op.TXL:
            x, decrement = state[INDEX + tag], word >> 18 & top
            if op == Op.TXI or (x > decrement) == (op == Op.TIX or op == Op.TXH):
                ic = address
            if op == Op.TXI:
                x = (x + decrement) & top
            elif op <= Op.TNX and x > decrement:
                x -= decrement
            # Unlike the 704's, a comparison too writes the OR of the registers back.
            if op <= Op.TNX or tag & (tag - 1):
                load_index(state, tag, x)

        elif Op.FAD <= op <= Op.FDP:
            if op <= Op.UFS:
                addend = core[y] ^ SIGN if op == Op.FSB or op == Op.UFS else core[y]
                ac, mq, flags = arithmetic.floating_add(ac, addend, op <= Op.FSB)
            elif op <= Op.UFM:
                ac, mq, flags = arithmetic.floating_multiply(mq, core[y], op == Op.FMP)
            else:
                on |= DIVIDE_CHECK * floating.divide_checks(ac, core[y])
                ac, mq, flags = arithmetic.floating_divide(ac, core[y])
            if state[NARROW_BITS] and op == Op.FDP:
                mq = floating.narrow(mq, state[NARROW_BITS], state[NARROW_ROUNDS]) & WORD
            elif state[NARROW_BITS] and (op <= Op.FSB or op == Op.FMP):
                ac = floating.narrow(ac, state[NARROW_BITS], state[NARROW_ROUNDS])
            if flags:
                if control.refer(machine, WRITES, 0):
                    last = 0
                code = flags | IN_DIVIDE * (op == Op.FDP)
                core[0] = core[0] & ~(DECREMENT | ADDRESS) | code << 18 | ic & top
                state[TRAPPED_AT], ic, time = here, TRAP_HANDLER, time + state[REFERENCE_TIME]

        elif Op.TRA <= op <= Op.TOV:
            if op == Op.TZE or op == Op.TNZ:
                jumps = (ac & AC_MAGNITUDE == 0) == (op == Op.TZE)
            elif op == Op.TPL or op == Op.TMI:
                jumps = (ac & AC_SIGN == 0) == (op == Op.TPL)
            elif op == Op.TOV:
                jumps, on = on & OVERFLOW != 0, on & ~OVERFLOW
            else:
                jumps = True
            if jumps:
                ic = y
        elif op == Op.TSX:
            ic = address
            load_index(state, tag, -here & top)
        elif op == Op.STL or op == Op.TSL:
            core[y] = core[y] & ~ADDRESS | ic & top
            ic = y + 1 if op == Op.TSL else ic

        elif op == Op.ADD or op == Op.SUB:
            ac, overflow = fixed.add(ac, core[y] if op == Op.ADD else core[y] ^ SIGN)
            on |= OVERFLOW * overflow
        elif op == Op.MPY:
            ac, mq = fixed.multiply(mq, core[y])
        elif op == Op.VLM or op == Op.VMA:
            if word >> 18 & 0o77:
                size = ac & AC_MAGNITUDE if op == Op.VMA else 0
                ac, mq = arithmetic.multiply_steps(size, mq, core[y], word >> 18 & 0o77)
        elif op == Op.DVP or op == Op.VDP:
            steps = 35 if op == Op.DVP else word >> 18 & 0o77
            if steps and core[y] & MAGNITUDE <= ac & AC_MAGNITUDE:
                on |= DIVIDE_CHECK
            elif steps == 35:
                ac, mq, _ = fixed.divide(ac, mq, core[y])
            elif steps:
                ac, mq = arithmetic.divide_steps(ac, mq, core[y], steps)

        elif op == Op.CLS:
            ac = fixed.to_ac(core[y] ^ SIGN)
        elif op == Op.STQ:
            core[y] = mq
        elif op == Op.STZ:
            core[y] = 0
        elif op == Op.STD or op == Op.STA:
            field = DECREMENT if op == Op.STD else ADDRESS
            core[y] = core[y] & ~field | ac & field
        elif op == Op.CHS:
            ac ^= AC_SIGN
        elif op == Op.SSP:
            ac &= AC_MAGNITUDE
        elif op == Op.ENK:
            mq = state[KEYS]
        elif op == Op.CAL:
            ac = core[y]
        elif op == Op.SLW:
            core[y] = ac & WORD
        elif op == Op.ACL:
            ac = fixed.add_logical(ac, core[y])
        elif op == Op.ANA:
            ac &= core[y]
        elif op == Op.ORA:
            ac |= core[y]
        elif op == Op.COM:
            ac ^= AC_MAGNITUDE

        elif op == Op.ARS:
            ac = ac & AC_SIGN | (ac & AC_MAGNITUDE) >> min(y & 0o377, 37)
        elif op == Op.ALS or op == Op.LLS or op == Op.LGL:
            low = mq if op == Op.LGL else mq & MAGNITUDE if op == Op.LLS else 0
            size, low, overflow = fixed.shift_left(ac & AC_MAGNITUDE, low, 35 + (op == Op.LGL), y & 0o377)
            ac, on = ac & AC_SIGN | size, on | OVERFLOW * overflow
            if op == Op.LLS:
                ac, mq = (mq & SIGN) << 2 | size, mq & SIGN | low
            elif op == Op.LGL:
                mq = low
        elif op == Op.LRS:
            size, low = fixed.shift_right(ac & AC_MAGNITUDE, mq & MAGNITUDE, 35, y & 0o377)
            ac, mq = ac & AC_SIGN | size, (ac & AC_SIGN) >> 2 | low
        elif op == Op.LGR:
            size, mq = fixed.shift_right(ac & AC_MAGNITUDE, mq, 36, y & 0o377)
            ac = ac & AC_SIGN | size
        elif op == Op.RQL:
            mq = fixed.rotate_left(mq, y & 0o377)

        elif op == Op.AXT:
            load_index(state, tag, address)
        elif Op.LXA <= op <= Op.PDC:
            # These stand in the table so that the bits of their place say: decrement, complement, from the AC.
            variant = op - Op.LXA.value
            value = (ac if variant & 4 else core[address]) >> 18 * (variant & 1)
            load_index(state, tag, (-value if variant & 2 else value) & top)
        elif Op.SXA <= op <= Op.PXD:
            x, shift = state[INDEX + tag], 18 if op == Op.SXD or op == Op.PXD else 0
            if op <= Op.SXD:
                core[address] = core[address] & ~(ADDRESS << shift) | x << shift
            else:
                ac = x << shift
            load_index(state, tag, x)

        elif op == Op.CAS:
            ic += skips(fixed.rank(ac) - fixed.rank(fixed.to_ac(core[y])))
        elif op == Op.LAS:
            ic += skips((ac & AC_MAGNITUDE) - core[y])
        elif op == Op.PBT:
            ic += ac & AC_P != 0
        elif op == Op.LBT:
            ic += ac & 1
        elif op == Op.DCT:
            ic, on = ic + (on & DIVIDE_CHECK == 0), on & ~DIVIDE_CHECK
        elif op == Op.SWT:
            ic += on & SWITCH_0 << (y & 7) != 0

        elif op == Op.PCS or op == Op.SAC or op == Op.CCS:
            character = word >> 18 & 7
            shift = 30 - 6 * character
            if character >= MINUS_SIGN:
                sign = SIGN * (character != PLUS_SIGN)
                if op == Op.SAC:
                    core[y] = core[y] & MAGNITUDE | sign
                elif op == Op.CCS:
                    ic += core[y] & SIGN == sign
                else:
                    reason, last = Exit.ILLEGAL, 0
            elif op == Op.PCS:
                ac = ac & ~0o77 | core[y] >> shift & 0o77
            elif op == Op.SAC:
                core[y] = core[y] & ~(0o77 << shift) | (ac & 0o77) << shift
            else:
                ic += skips((ac & 0o77) - (core[y] >> shift & 0o77))
        elif op == Op.TMT:
            ac, watched = transmit(machine, ac, y & 0o377, top)
            time += 2 * (y & 0o377) * state[REFERENCE_TIME]
            last = 0 if watched else last - (y & 0o377)
        elif op >= Op.RDS:
            state[control.OPERATION], state[control.OPERAND] = op, y
            reason, last = Exit.DEVICE, 0
        else:
            reason, last = Exit.HALT if op == Op.HPR else Exit.FAULT if op == Op.XEC else Exit.ILLEGAL, 0

        executed += 1
        counts[here] += 1
        spent[here] += time
        spent_by_op[op] += time

    state[COUNTER], state[PREVIOUS], state[EXECUTED] = ic & top, here, executed
    state[CLOCK] = state[control.WAITED] + spent_by_op.sum()
    state[registers.AC], state[registers.MQ], state[registers.INDICATORS] = ac, mq, on
    return reason.value
