"""The 7040's processor: fetch, decode, execute, count. `emulator.control` describes the cells.

Every address is masked to the size of core. An XEC and the instruction that it reaches count as one.
"""

import numpy as np

from emulator import causes, control, probes
from emulator.control import CHECK, CORE_REFERENCE, FAULT, HALT, MARK, Cells
from emulator.ibm import fixed, floating, formatted
from emulator.ibm.layout import SENSE_ROWS
from emulator.ibm.registers import DIVIDE_CHECK, OVERFLOW, SWITCH_0, load_index
from emulator.ibm.words import AC_MAGNITUDE, AC_P, AC_SIGN, ADDRESS, DECREMENT, MAGNITUDE, SIGN, WORD
from emulator.ibm7040 import arithmetic, devices
from emulator.ibm7040.instructions import (
    DECODING,
    INDIRECT,
    MAY_BE_INDIRECT,
    MINUS_SIGN,
    PLUS_SIGN,
    TRAP_HANDLER,
    Op,
)
from emulator.jit import jitable, outlined, rarely
from emulator.rounding import ADD, DIVIDE, MULTIPLY
from emulator.spec import Trait, traits_by_number

IN_DIVIDE = 8  # the last bit of the trap's code; the others are the range flags

TRAITS = traits_by_number(Op)
HEEDS_INDIRECT = np.array([False, *(operation in MAY_BE_INDIRECT for operation in Op)])
UNINDEXED, READS, WRITES = int(Trait.UNINDEXED), int(Trait.READS), int(Trait.WRITES)


@jitable
def effective_address(machine: Cells, word: int, top: int) -> int:
    return (word - machine["index"][word >> 15 & 7]) & top


@outlined
def resolve(machine: Cells, word: int, top: int) -> tuple[int, int, int, int]:
    """Decode in full: the operation, its word, Y and the time on the way. Endless XECs leave the operation XEC."""
    time = 0
    for _ in range(top + 2):
        op, y = int(DECODING[word >> 24]), effective_address(machine, word, top)
        if op < 0:
            op = int(DECODING[SENSE_ROWS + (word >> 35 << 9 | y & 0o777)])
        if word & INDIRECT == INDIRECT and HEEDS_INDIRECT[op]:
            probes.refer(machine, READS, y)
            y = effective_address(machine, machine["core"][y], top)
            time += machine["device_times"][CORE_REFERENCE]
        if op != Op.XEC:
            return op, word, y, time
        probes.refer(machine, READS, y)
        word, time = machine["core"][y] & WORD, time + machine["times"][op]
    return Op.XEC.value, word, 0, 0


@outlined
def transmit(machine: Cells, ac: int, count: int, top: int) -> tuple[int, bool]:
    """TMT: the AC with both addresses moved on, and whether a watched word was written."""
    core, source, target, watched = machine["core"], ac >> 18 & top, ac & top, False
    for _ in range(count):
        probes.refer(machine, READS, source)
        watched |= probes.refer(machine, WRITES, target)
        core[target] = core[source]
        source, target = (source + 1) & top, (target + 1) & top
    return ac & ~(DECREMENT | ADDRESS) | source << 18 | target, watched


@outlined
def trap(machine: Cells, here: int, op: int, flags: int, last: int) -> tuple[int, int]:
    """Spring the floating trap. Gives the next address, and `last` or, if a watched word is written, 0."""
    last *= not probes.refer(machine, WRITES, 0)
    code, core = flags | IN_DIVIDE * (op == Op.FDP), machine["core"]
    core[0] = core[0] & ~(DECREMENT | ADDRESS) | code << 18 | here + 1 & machine["top"]
    machine["trapped_at"] = here
    control.charge(machine, here, op, 1)
    return TRAP_HANDLER, last


@jitable
def skips(excess: int) -> int:
    """How far a three-way comparison skips."""
    return 2 if excess < 0 else 1 if excess == 0 else 0


def execute(machine: Cells, last: int) -> int:
    core, index, marks, times = machine["core"], machine["index"], machine["marks"], machine["times"]
    top = machine["top"] & ADDRESS
    ic, here, executed = machine["counter"], machine["previous"], machine["executed"]
    ac, mq, on = machine["ac"], machine["mq"], machine["indicators"]
    reason = 0

    while executed < last:
        ic &= top
        mark = marks[ic]
        if rarely(mark) and probes.stops_at_mark(machine, ic, executed):
            reason = MARK
            break
        word = core[ic] & WORD
        op, y = int(DECODING[word >> 24]), effective_address(machine, word, top)
        if rarely(op < 0 or op == Op.XEC or (word & INDIRECT == INDIRECT and HEEDS_INDIRECT[op & 0o177])):
            op, word, y, on_the_way = resolve(machine, word, top)
            machine["spent_by_op"][op] += on_the_way
            machine["spent"][ic] += on_the_way
            last -= on_the_way >> 16
        op, y, tag, address = op & 0o177, y & top, word >> 15 & 7, word & top
        if rarely(mark):
            if probes.refer(machine, TRAITS[op], address if TRAITS[op] & UNINDEXED else y):
                last = 0
            if mark & CHECK:
                other = formatted.as_integer(mq if op == Op.FMP else fixed.to_word(ac))
                probes.check(machine, 2 * ic, TRAITS[op], y, formatted.as_integer(core[y]), other)
        here, ic, time = ic, ic + 1, times[op]

        if op == Op.CLA:
            ac = fixed.to_ac(core[y])
        elif op == Op.STO:
            core[y] = fixed.to_word(ac)
        elif op == Op.LDQ:
            mq = core[y]
        elif op == Op.TXI:
            load_index(index, tag, (index[tag] + (word >> 18)) & top)
            ic = address
        elif op == Op.TIX or op == Op.TNX:
            x, decrement = index[tag], word >> 18 & top
            load_index(index, tag, x - decrement if x > decrement else x)
            if (x > decrement) == (op == Op.TIX):
                ic = address
        elif op == Op.TXH or op == Op.TXL:
            if (index[tag] > word >> 18 & top) == (op == Op.TXH):
                ic = address
            # Unlike the 704's, a comparison too writes the OR of the registers back.
            if rarely(tag & (tag - 1)):
                load_index(index, tag, index[tag])

        elif op == Op.FAD or op == Op.FSB:
            addend, flags = core[y] ^ SIGN * (op == Op.FSB), 0
            shaped = formatted.result(machine, here, ADD, fixed.to_word(ac), addend)
            if shaped >= 0:
                ac, mq, last = fixed.to_ac(shaped), shaped & SIGN, last * (not machine["stopping"])
            else:
                ac, mq, flags = arithmetic.floating_add(ac, addend, True)
            if rarely(flags):
                ic, last = trap(machine, here, op, flags, last)
        elif op == Op.FMP:
            flags = 0
            shaped = formatted.result(machine, here, MULTIPLY, mq, core[y])
            if shaped >= 0:
                ac, mq, last = fixed.to_ac(shaped), shaped & SIGN, last * (not machine["stopping"])
            else:
                ac, mq, flags = arithmetic.floating_multiply(mq, core[y], True)
            if rarely(flags):
                ic, last = trap(machine, here, op, flags, last)
        elif op == Op.FDP or op == Op.UFA or op == Op.UFS or op == Op.UFM:
            flags = 0
            shaped = (
                formatted.result(machine, here, DIVIDE, fixed.to_word(ac), core[y]) if op == Op.FDP else -1
            )
            if op == Op.UFM:
                ac, mq, flags = arithmetic.floating_multiply(mq, core[y], False)
            elif op != Op.FDP:
                ac, mq, flags = arithmetic.floating_add(ac, core[y] ^ SIGN * (op == Op.UFS), False)
            elif shaped >= 0:
                ac, mq, last = ac & AC_SIGN, shaped, last * (not machine["stopping"])
            else:
                on |= DIVIDE_CHECK * floating.divide_checks(ac, core[y])
                ac, mq, flags = arithmetic.floating_divide(ac, core[y])
            if flags:
                ic, last = trap(machine, here, op, flags, last)

        elif op == Op.TRA:
            ic = y
        elif op == Op.TZE or op == Op.TNZ:
            ic = y if (ac & AC_MAGNITUDE == 0) == (op == Op.TZE) else ic
        elif op == Op.TPL or op == Op.TMI:
            ic = y if (ac & AC_SIGN == 0) == (op == Op.TPL) else ic
        elif op == Op.TOV:
            ic, on = y if on & OVERFLOW else ic, on & ~OVERFLOW
        elif op == Op.TSX:
            ic = address
            load_index(index, tag, -here & top)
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
            mq = machine["keys"]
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
            load_index(index, tag, address)
        elif Op.LXA <= op <= Op.PDC:
            # These stand in the table so that the bits of their place say: decrement, complement, from the AC.
            variant = op - Op.LXA.value
            value = (ac if variant & 4 else core[address]) >> 18 * (variant & 1)
            load_index(index, tag, (-value if variant & 2 else value) & top)
        elif Op.SXA <= op <= Op.PXD:
            x, shift = index[tag], 18 if op == Op.SXD or op == Op.PXD else 0
            if op <= Op.SXD:
                core[address] = core[address] & ~(ADDRESS << shift) | x << shift
            else:
                ac = x << shift
            load_index(index, tag, x)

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
                    last = control.stop(machine, FAULT, causes.ILLEGAL, 0)
            elif op == Op.PCS:
                ac = ac & ~0o77 | core[y] >> shift & 0o77
            elif op == Op.SAC:
                core[y] = core[y] & ~(0o77 << shift) | (ac & 0o77) << shift
            else:
                ic += skips((ac & 0o77) - (core[y] >> shift & 0o77))
        elif op == Op.TMT:
            ac, watched = transmit(machine, ac, y & 0o377, top)
            control.charge(machine, here, op, 2 * (y & 0o377))
            last = 0 if watched else last - (y & 0o377)
        elif op >= Op.RDS:
            machine["operation"], machine["operand"], last = op, y, 0
        elif op == Op.HPR:
            last = control.stop(machine, HALT, 0, 0)
        else:
            last = control.stop(machine, FAULT, causes.ENDLESS_XEC if op == Op.XEC else causes.ILLEGAL, 0)

        executed += 1
        control.count(machine, here, op, time)

    machine["counter"], machine["previous"], machine["executed"] = ic & top, here, executed
    machine["ac"], machine["mq"], machine["indicators"] = ac, mq, on
    return reason


run = control.driver("ibm7040", execute, devices.finish, control.full_pace)
