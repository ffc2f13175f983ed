"""The 704's processor: fetch, decode, execute, count. `emulator.control` describes the cells.

It is one long function so that the registers stay in the host's registers. Every address is masked to the
size of core, which is how the 704 wraps and also why no word can make this code leave its arrays.
"""

from emulator import causes, control, probes
from emulator.control import CHECK, FAULT, HALT, MARK, Cells
from emulator.ibm import fixed, floating, formatted
from emulator.ibm.registers import (
    DIVIDE_CHECK,
    LIGHT_0,
    LIGHTS,
    MQ_OVERFLOW,
    OVERFLOW,
    SWITCH_0,
    TRAPPING,
    load_index,
)
from emulator.ibm.words import (
    AC_MAGNITUDE,
    AC_P,
    AC_SIGN,
    ADDRESS,
    DECREMENT,
    FRACTION,
    MAGNITUDE,
    SIGN,
    WORD,
)
from emulator.ibm704 import devices
from emulator.ibm704.floating import add as floating_add
from emulator.ibm704.instructions import CYCLE_MICROSECONDS, TRAITS, Op, operation_of
from emulator.jit import jitable, rarely
from emulator.rounding import ADD, DIVIDE, MULTIPLY
from emulator.spec import Trait

CYCLE = CYCLE_MICROSECONDS * 1000
UNINDEXED = int(Trait.UNINDEXED)
PREFIX, LEFT_HALF = 0o7 << 33, 0o777777 << 18


@jitable
def range_indicators(flags: int) -> int:
    return OVERFLOW * (flags & floating.AC_RANGE != 0) | MQ_OVERFLOW * (flags & floating.MQ_RANGE != 0)


@jitable
def shift_time(address: int) -> int:
    return ((address & 0o377) + 2) // 12 * CYCLE


@jitable
def transfer(machine: Cells, on: int, here: int, target: int, jumps: bool, time: int) -> tuple[int, int]:
    """The next address, and the time. Trapping mode catches every transfer but TTR."""
    if rarely(on & TRAPPING):
        machine["core"][0] = machine["core"][0] & ~ADDRESS | here
        target, time = 1, time + CYCLE
    return (target if jumps else here + 1), time


def execute(machine: Cells, last: int) -> int:
    core, index, marks, times = machine["core"], machine["index"], machine["marks"], machine["times"]
    top = machine["top"] & ADDRESS
    ic, here, executed = machine["counter"], machine["previous"], machine["executed"]
    ac, mq, on = machine["ac"], machine["mq"], machine["indicators"]
    reason = 0

    while executed < last:
        ic &= top
        word = core[ic] & WORD
        tag, address = word >> 15 & 7, word & top
        x = index[tag]
        y = (address - x) & top
        op = operation_of(word, y)
        if rarely(marks[ic]):
            if probes.stops_at_mark(machine, ic, executed):
                reason = MARK
                break
            if probes.refer(machine, TRAITS[op], address if TRAITS[op] & UNINDEXED else y):
                last = 0
            if marks[ic] & CHECK:
                other = formatted.as_integer(mq if op == Op.FMP else fixed.to_word(ac))
                probes.check(machine, 2 * ic, TRAITS[op], y, formatted.as_integer(core[y]), other)
        here, ic, time = ic, ic + 1, times[op]

        if op == Op.CLA:
            ac = fixed.to_ac(core[y])
        elif op == Op.STO:
            core[y] = fixed.to_word(ac)
        elif op == Op.LDQ:
            mq = core[y]
        elif op == Op.FMP:
            shaped = formatted.result(machine, here, MULTIPLY, mq, core[y])
            if shaped >= 0:
                ac, mq, last = fixed.to_ac(shaped), shaped & SIGN, last * (not machine["stopping"])
            else:
                ac, mq, flags = floating.multiply(mq, core[y], True)
                if rarely(flags):
                    on |= range_indicators(flags)
        elif op == Op.FAD or op == Op.FSB:
            augend, addend = fixed.to_word(ac), core[y] ^ SIGN * (op == Op.FSB)
            ac, mq, flags, extra_cycles = floating_add(ac, addend, True)
            time += extra_cycles * CYCLE
            shaped = formatted.result(machine, here, ADD, augend, addend)
            if shaped >= 0:
                ac, mq, last = fixed.to_ac(shaped), shaped & SIGN, last * (not machine["stopping"])
            elif rarely(flags):
                on |= range_indicators(flags)
        elif op == Op.UFA or op == Op.UFS:
            ac, mq, flags, extra_cycles = floating_add(ac, core[y] ^ SIGN * (op == Op.UFS), False)
            on, time = on | range_indicators(flags), time + extra_cycles * CYCLE
        elif op == Op.UFM:
            ac, mq, flags = floating.multiply(mq, core[y], False)
            on |= range_indicators(flags)
        elif op == Op.FDH or op == Op.FDP:
            dividend, checks = fixed.to_word(ac), floating.divide_checks(ac, core[y])
            if checks or ac & FRACTION == 0:
                time = 3 * CYCLE
            shaped = formatted.result(machine, here, DIVIDE, dividend, core[y])
            if shaped >= 0:
                ac, mq, last = ac & AC_SIGN, shaped, last * (not machine["stopping"])
            else:
                ac, mq, flags = floating.divide(ac, core[y])
                on |= range_indicators(flags) | DIVIDE_CHECK * checks
                if checks and op == Op.FDH:
                    last = control.stop(machine, FAULT, causes.DIVIDE_CHECK, 0)

        elif op == Op.TRA:
            ic, time = transfer(machine, on, here, y, True, time)
        elif op == Op.TXI:
            load_index(index, tag, (x + (word >> 18)) & top)
            ic, time = transfer(machine, on, here, address, True, time)
        elif op == Op.TIX or op == Op.TNX:
            is_above = x > word >> 18 & top
            if is_above:
                load_index(index, tag, x - (word >> 18 & top))
            ic, time = transfer(machine, on, here, address, is_above == (op == Op.TIX), time)
        elif op == Op.TXH or op == Op.TXL:
            ic, time = transfer(machine, on, here, address, (x > word >> 18 & top) == (op == Op.TXH), time)
        elif op == Op.TSX:
            load_index(index, tag, -here & top)
            ic, time = transfer(machine, on, here, address, True, time)
        elif op == Op.TZE or op == Op.TNZ:
            ic, time = transfer(machine, on, here, y, (ac & AC_MAGNITUDE == 0) == (op == Op.TZE), time)
        elif op == Op.TPL or op == Op.TMI:
            ic, time = transfer(machine, on, here, y, (ac & AC_SIGN == 0) == (op == Op.TPL), time)
        elif op == Op.TOV or op == Op.TNO:
            ic, time = transfer(machine, on, here, y, (on & OVERFLOW != 0) == (op == Op.TOV), time)
            on &= ~OVERFLOW
        elif op == Op.TQO:
            ic, time = transfer(machine, on, here, y, on & MQ_OVERFLOW != 0, time)
            on &= ~MQ_OVERFLOW
        elif op == Op.TQP:
            ic, time = transfer(machine, on, here, y, mq & SIGN == 0, time)
        elif op == Op.TLQ:
            ic, time = transfer(machine, on, here, y, fixed.rank(fixed.to_ac(mq)) < fixed.rank(ac), time)
        elif op == Op.HTR:
            ic, time = transfer(machine, on, here, y, True, time)
            last = control.stop(machine, HALT, 0, 0)

        elif op == Op.ADD:
            ac, overflow = fixed.add(ac, core[y])
            on |= OVERFLOW * overflow
        elif op == Op.SUB:
            ac, overflow = fixed.add(ac, core[y] ^ SIGN)
            on |= OVERFLOW * overflow
        elif op == Op.ADM or op == Op.SBM:
            ac, overflow = fixed.add(ac, core[y] & MAGNITUDE | SIGN * (op == Op.SBM))
            on |= OVERFLOW * overflow
        elif op == Op.MPY:
            ac, mq = fixed.multiply(mq, core[y])
        elif op == Op.MPR or op == Op.RND:
            if op == Op.MPR:
                ac, mq = fixed.multiply(mq, core[y])
            ac, overflow = fixed.round_ac(ac, mq)
            on |= OVERFLOW * overflow
        elif op == Op.DVH or op == Op.DVP:
            ac, mq, checks = fixed.divide(ac, mq, core[y])
            if checks:
                on |= DIVIDE_CHECK
                time = 3 * CYCLE
                if op == Op.DVH:
                    last = control.stop(machine, FAULT, causes.DIVIDE_CHECK, 0)

        elif op == Op.CLS:
            ac = fixed.to_ac(core[y] ^ SIGN)
        elif op == Op.STQ:
            core[y] = mq
        elif op == Op.STZ:
            core[y] = 0
        elif op == Op.SLQ:
            core[y] = core[y] & ~LEFT_HALF | mq & LEFT_HALF
        elif op == Op.STP:
            core[y] = core[y] & ~PREFIX | ac & PREFIX
        elif op == Op.STD:
            core[y] = core[y] & ~DECREMENT | ac & DECREMENT
        elif op == Op.STA:
            core[y] = core[y] & ~ADDRESS | ac & ADDRESS
        elif op == Op.CLM:
            ac &= AC_SIGN
        elif op == Op.CHS:
            ac ^= AC_SIGN
        elif op == Op.SSP:
            ac &= AC_MAGNITUDE
        elif op == Op.SSM:
            ac |= AC_SIGN

        elif op == Op.CAL:
            ac = core[y]
        elif op == Op.SLW:
            core[y] = ac & WORD
        elif op == Op.ACL:
            ac = fixed.add_logical(ac, core[y])
        elif op == Op.ANA:
            ac &= core[y]
        elif op == Op.ANS:
            core[y] &= ac
        elif op == Op.ORA:
            ac |= core[y]
        elif op == Op.ORS:
            core[y] |= ac & WORD
        elif op == Op.COM:
            ac ^= AC_MAGNITUDE

        elif op == Op.ARS:
            ac = ac & AC_SIGN | (ac & AC_MAGNITUDE) >> min(y & 0o377, 37)
            time += shift_time(y)
        elif op == Op.ALS:
            size, _, overflow = fixed.shift_left(ac & AC_MAGNITUDE, 0, 35, y & 0o377)
            ac, on, time = ac & AC_SIGN | size, on | OVERFLOW * overflow, time + shift_time(y)
        elif op == Op.LLS:
            size, low, overflow = fixed.shift_left(ac & AC_MAGNITUDE, mq & MAGNITUDE, 35, y & 0o377)
            ac, mq = (mq & SIGN) << 2 | size, mq & SIGN | low
            on, time = on | OVERFLOW * overflow, time + shift_time(y)
        elif op == Op.LGL:
            size, mq, overflow = fixed.shift_left(ac & AC_MAGNITUDE, mq, 36, y & 0o377)
            ac, on, time = ac & AC_SIGN | size, on | OVERFLOW * overflow, time + shift_time(y)
        elif op == Op.LRS:
            size, low = fixed.shift_right(ac & AC_MAGNITUDE, mq & MAGNITUDE, 35, y & 0o377)
            ac, mq, time = ac & AC_SIGN | size, (ac & AC_SIGN) >> 2 | low, time + shift_time(y)
        elif op == Op.RQL:
            mq, time = fixed.rotate_left(mq, y & 0o377), time + shift_time(y)

        elif op == Op.LXA:
            load_index(index, tag, core[address] & top)
        elif op == Op.LXD:
            load_index(index, tag, core[address] >> 18 & top)
        elif op == Op.PAX:
            load_index(index, tag, ac & top)
        elif op == Op.PDX:
            load_index(index, tag, ac >> 18 & top)
        elif op == Op.SXD:
            core[address] = core[address] & ~DECREMENT | x << 18
            load_index(index, tag, x)
        elif op == Op.PXD:
            ac = x << 18
            load_index(index, tag, x)

        elif op == Op.CAS:
            difference = fixed.rank(ac) - fixed.rank(fixed.to_ac(core[y]))
            ic += 2 if difference < 0 else 1 if difference == 0 else 0
        elif op == Op.PBT:
            ic += ac & AC_P != 0
        elif op == Op.LBT:
            ic += ac & 1
        elif op == Op.DCT:
            ic += on & DIVIDE_CHECK == 0
            on &= ~DIVIDE_CHECK
        elif op == Op.SWT:
            ic += on & SWITCH_0 << (y & 7) != 0
        elif op == Op.SLT:
            ic += on & LIGHT_0 << (y & 7) != 0
            on &= ~(LIGHT_0 << (y & 7))
        elif op == Op.SLN:
            on |= LIGHT_0 << (y & 7)
        elif op == Op.SLF:
            on &= ~LIGHTS
        elif op == Op.ETM:
            on |= TRAPPING
        elif op == Op.LTM:
            on &= ~TRAPPING
        elif op == Op.TTR:
            ic = y
        elif op == Op.HPR:
            last = control.stop(machine, HALT, 0, 0)
        elif op >= Op.RDS:
            machine["operation"], machine["operand"], last = op, y, 0
        elif op != Op.NOP:
            last = control.stop(machine, FAULT, causes.ILLEGAL, 0)

        executed += 1
        control.count(machine, here, op, time)

    machine["counter"], machine["previous"], machine["executed"] = ic & top, here, executed
    machine["ac"], machine["mq"], machine["indicators"] = ac, mq, on
    return reason


run = control.driver("ibm704", execute, devices.finish, devices.pace)
