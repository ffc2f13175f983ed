"""The 704's processor: fetch, decode, execute, count. `emulator.control` describes the arguments.

It is one long function so that the registers stay in the host's registers. Every address is masked to the
size of core, which is how the 704 wraps and also why no word can make this code leave its arrays.
"""

from typing import Any

from emulator import control
from emulator.control import CLOCK, COUNTER, EXECUTED, LAST, NARROW_BITS, NARROW_ROUNDS, PREVIOUS, Exit
from emulator.ibm import fixed, floating, registers
from emulator.ibm.layout import SENSE_ROWS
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
from emulator.ibm704.floating import add as floating_add
from emulator.ibm704.instructions import CYCLE_MICROSECONDS, DECODING, Op
from emulator.jit import Processor, jitable
from emulator.spec import Trait, traits_by_number

CYCLE = CYCLE_MICROSECONDS * 1000
TRAITS = traits_by_number(Op)
UNINDEXED = int(Trait.UNINDEXED)
PREFIX, LEFT_HALF = 0o7 << 33, 0o777777 << 18


@jitable
def range_indicators(flags: int) -> int:
    return OVERFLOW * (flags & floating.AC_RANGE != 0) | MQ_OVERFLOW * (flags & floating.MQ_RANGE != 0)


@jitable
def shift_time(address: int) -> int:
    return ((address & 0o377) + 2) // 12 * CYCLE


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
        word = core[ic] & WORD
        op, tag, address = DECODING[word >> 24], word >> 15 & 7, word & top
        x = state[registers.INDEX + tag]
        y = (address - x) & top
        if op < 0:
            op = DECODING[SENSE_ROWS + (word >> 35 << 9 | y & 0o777)]
        op = int(op) & 0o177  # uncompiled, a NumPy integer compared with an Op swallows Ctrl-C
        if marks[ic]:
            if control.stops_at_mark(marks[ic], executed, state):
                reason = Exit.MARK
                break
            if control.refer(machine, TRAITS[op], address if TRAITS[op] & UNINDEXED else y):
                last = executed + 1
        here, ic = ic, ic + 1
        time = times[op]

        if op == Op.CLA:
            ac = fixed.to_ac(core[y])
        elif op == Op.STO:
            core[y] = fixed.to_word(ac)
        elif op == Op.LDQ:
            mq = core[y]
        elif op == Op.FMP:
            ac, mq, flags = floating.multiply(mq, core[y], True)
            if flags:
                on |= range_indicators(flags)
            if state[NARROW_BITS]:
                ac = floating.narrow(ac, state[NARROW_BITS], state[NARROW_ROUNDS])
        elif Op.HTR <= op <= Op.TXL:
            decrement, jumps = word >> 18 & top, True
            if op == Op.TXI:
                y = address
                load_index(state, tag, (x + decrement) & top)
            elif op == Op.TXH:
                y, jumps = address, x > decrement
            elif op == Op.TXL:
                y, jumps = address, x <= decrement
            elif op == Op.TIX or op == Op.TNX:
                y, jumps = address, (x > decrement) == (op == Op.TIX)
                if x > decrement:
                    load_index(state, tag, x - decrement)
            elif op == Op.TSX:
                y = address
                load_index(state, tag, -here & top)
            elif op == Op.TZE:
                jumps = ac & AC_MAGNITUDE == 0
            elif op == Op.TNZ:
                jumps = ac & AC_MAGNITUDE != 0
            elif op == Op.TPL:
                jumps = ac & AC_SIGN == 0
            elif op == Op.TMI:
                jumps = ac & AC_SIGN != 0
            elif op == Op.TOV or op == Op.TNO:
                jumps = (on & OVERFLOW != 0) == (op == Op.TOV)
                on &= ~OVERFLOW
            elif op == Op.TQO:
                jumps = on & MQ_OVERFLOW != 0
                on &= ~MQ_OVERFLOW
            elif op == Op.TQP:
                jumps = mq & SIGN == 0
            elif op == Op.TLQ:
                jumps = fixed.rank(fixed.to_ac(mq)) < fixed.rank(ac)
            elif op == Op.HTR:
                reason, last = Exit.HALT, 0
            if on & TRAPPING:
                core[0] = core[0] & ~ADDRESS | here
                y = 1
                time += CYCLE
            if jumps:
                ic = y

        elif Op.FAD <= op <= Op.UFS:
            addend = core[y] ^ SIGN if op == Op.FSB or op == Op.UFS else core[y]
            ac, mq, flags, extra_cycles = floating_add(ac, addend, op <= Op.FSB)
            time += extra_cycles * CYCLE
            if flags:
                on |= range_indicators(flags)
            if state[NARROW_BITS] and op <= Op.FSB:
                ac = floating.narrow(ac, state[NARROW_BITS], state[NARROW_ROUNDS])
        elif op == Op.UFM:
            ac, mq, flags = floating.multiply(mq, core[y], False)
            on |= range_indicators(flags)
        elif op == Op.FDH or op == Op.FDP:
            checks = floating.divide_checks(ac, core[y])
            if checks or ac & FRACTION == 0:
                time = 3 * CYCLE
            ac, mq, flags = floating.divide(ac, core[y])
            on |= range_indicators(flags) | DIVIDE_CHECK * checks
            if checks and op == Op.FDH:
                reason, last = Exit.DIVIDE_CHECK, 0
            if state[NARROW_BITS]:
                mq = floating.narrow(mq, state[NARROW_BITS], state[NARROW_ROUNDS]) & WORD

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
                    reason, last = Exit.DIVIDE_CHECK, 0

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
            load_index(state, tag, core[address] & top)
        elif op == Op.LXD:
            load_index(state, tag, core[address] >> 18 & top)
        elif op == Op.PAX:
            load_index(state, tag, ac & top)
        elif op == Op.PDX:
            load_index(state, tag, ac >> 18 & top)
        elif op == Op.SXD:
            core[address] = core[address] & ~DECREMENT | x << 18
            load_index(state, tag, x)
        elif op == Op.PXD:
            ac = x << 18
            load_index(state, tag, x)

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
            reason, last = Exit.HALT, 0
        elif op >= Op.RDS:
            state[control.OPERATION], state[control.OPERAND] = op, y
            reason, last = Exit.DEVICE, 0
        elif op != Op.NOP:
            reason, last = Exit.ILLEGAL, 0

        executed += 1
        counts[here] += 1
        spent[here] += time
        spent_by_op[op] += time

    state[COUNTER], state[PREVIOUS], state[EXECUTED] = ic & top, here, executed
    state[CLOCK] = state[control.WAITED] + spent_by_op.sum()
    state[registers.AC], state[registers.MQ], state[registers.INDICATORS] = ac, mq, on
    return reason.value
