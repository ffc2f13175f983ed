"""The 3600's processor: fetch, decode, execute, count. `emulator.control` describes the arguments.

It counts half words: `place` is twice the word's address, and one more for the lower instruction. Where the
result of a fault is not known, it stops.
"""

from typing import Any

from emulator import control
from emulator.cdc3600 import fixed, floating
from emulator.cdc3600.instructions import DECODING, INDIRECT, RETURNING, Op
from emulator.cdc3600.words import ADDRESS, HALF, SIGN, UPPER_ADDRESS, WORD
from emulator.control import CLOCK, COUNTER, EXECUTED, LAST, NARROW_BITS, NARROW_ROUNDS, PREVIOUS, Exit
from emulator.jit import Processor, jitable
from emulator.spec import Trait, Words, traits_by_number

(
    A,
    Q,
    INDICATORS,
    IN_LOWER,
    FETCHED,  # both halves are fetched at once, so a store does not change the lower instruction about to run
    NORMALISE_FIRST,
    REFERENCE_TIME,
    CAUSE,  # of Exit.FAULT
    B0,  # always 0; B1 to B6 follow
) = range(control.FIRST_REGISTER, control.FIRST_REGISTER + 9)

# Bits of INDICATORS. The console's keys are numbered from 1.
OVERFLOW, UNDERFLOW, JUMP_KEY_0, STOP_KEY_0 = 1, 2, 1 << 2, 1 << 6
EXPONENT_FAULT, SHIFT_FAULT, ENDLESS_CHAIN = range(3)
# A bit of `marks`. A routine begins in the lower half of its first word, so a mark there belongs to that half.
ENTERED_BELOW = 16

TRAITS = traits_by_number(Op)
UNINDEXED, READS, WRITES = int(Trait.UNINDEXED), int(Trait.READS), int(Trait.WRITES)


@jitable
def follow(machine: Any, address: int) -> tuple[int, int, int]:
    """The b and m at the end of a chain of indirect words, and its length. An endless chain leaves b = 7."""
    b, length = INDIRECT, 0
    while b == INDIRECT and length <= ADDRESS:
        control.refer(machine, READS, address)
        word = machine["core"][address]
        b, address, length = word >> 15 & 7, word & ADDRESS, length + 1
    return b, address, length


@jitable
def set_index(state: Words, b: int, value: int) -> None:
    if b:
        state[B0 + b] = value


@jitable
def search(machine: Any, op: int, first: int, b: int, a: int, q: int) -> tuple[bool, int]:
    """Whether a word was found, and how many were examined. The two zeros count as equal."""
    state, mask = machine["state"], q if op >= Op.MEQ else WORD
    count = state[B0 + b] if b else 1
    for offset in range(count - 1, -1, -1):
        set_index(state, b, offset)
        address = fixed.add(first, offset, ADDRESS) if b else first
        control.refer(machine, READS, address)
        excess = fixed.value_of(machine["core"][address] & mask) - fixed.value_of(a)
        if (excess == 0) if op == Op.EQS or op == Op.MEQ else (excess > 0):
            return True, count - offset
    return False, count


@jitable
def passes(register: int, j: int) -> bool:
    """The test of AJP and QJP."""
    is_plain = register & SIGN == 0 if j & 2 else register == 0 or register == WORD
    return is_plain != (j & 1 == 1)


@Processor
def execute(cells: Any) -> int:
    machine = cells[0]
    core, state, marks, times = machine["core"], machine["state"], machine["marks"], machine["times"]
    counts, spent, spent_by_op = machine["counts"], machine["spent"], machine["spent_by_op"]
    place, word = 2 * state[COUNTER] + state[IN_LOWER], state[FETCHED]
    here, executed, last = state[PREVIOUS], state[EXECUTED], state[LAST]
    a, q = state[A], state[Q]
    reason = Exit.COUNTED_OUT

    while executed < last:
        p = place >> 1 & ADDRESS
        mark = marks[p]
        if mark and place & 1 == mark // ENTERED_BELOW and control.stops_at_mark(mark, executed, state):
            reason = Exit.MARK
            break
        if place & 1:
            instruction = word & HALF
        else:
            word = core[p] & WORD
            instruction = word >> 24
        op, b, y = int(DECODING[instruction >> 15]) & 0o177, instruction >> 15 & 7, instruction & ADDRESS
        here, place, time = p, place + 1, times[op]
        if b and 0 < op < Op.AJP:
            if b == INDIRECT:
                b, y, length = follow(machine, y)
                # Long work ends the slice sooner, so that Ctrl-C is still heard.
                time, last = time + length * state[REFERENCE_TIME], last - length
                if b == INDIRECT:
                    op, state[CAUSE], reason, last = 0, ENDLESS_CHAIN, Exit.FAULT, 0
                    b = time = 0
            if b and not TRAITS[op] & UNINDEXED:
                y = fixed.add(y, state[B0 + b], ADDRESS) & ADDRESS
        if mark and op < Op.EQS and control.refer(machine, TRAITS[op], y):
            last = 0

        if op == Op.LDA:
            a = core[y]
        elif op == Op.STA:
            core[y] = a

        elif Op.FAD <= op <= Op.FDV:
            order = state[NORMALISE_FIRST]
            if op <= Op.FSB:
                fill, exponent, long = floating.add(a, core[y] if op == Op.FAD else core[y] ^ WORD, order)
            elif op == Op.FMU:
                fill, exponent, long = floating.multiply(a, core[y], order)
            elif floating.can_divide(a, core[y]):
                fill, exponent, long = floating.divide(a, core[y], order)
            else:
                fill = exponent = long = 0
                reason, last = Exit.DIVIDE_CHECK, 0
            result, excess = floating.pack(
                fill, exponent, long, order, state[NARROW_BITS], state[NARROW_ROUNDS]
            )
            if excess > 0:
                state[CAUSE], reason, last = EXPONENT_FAULT, Exit.FAULT, 0
            elif excess < 0:
                state[INDICATORS] |= UNDERFLOW
            if reason == Exit.COUNTED_OUT:
                a, q = result, floating.residue(long)

        elif Op.AJP <= op <= Op.SLS:
            key = b & 3
            if op == Op.SLJ:
                jumps = key == 0 or state[INDICATORS] & JUMP_KEY_0 << key != 0
            elif op == Op.SLS:
                jumps = True
                if key == 0 or state[INDICATORS] & STOP_KEY_0 << key:
                    reason, last = Exit.HALT, 0
            else:
                jumps = passes(a if op == Op.AJP else q, b)
            if jumps and b & RETURNING:
                if marks[y]:
                    marks[y] |= ENTERED_BELOW
                    if control.refer(machine, WRITES, y):
                        last = 0
                word = core[y] = core[y] & ~UPPER_ADDRESS | (here + 1 & ADDRESS) << 24
                place, time = 2 * y + 1, time + state[REFERENCE_TIME]
            elif jumps:
                place = 2 * y

        elif op == Op.ADD or op == Op.SUB:
            a, overflow = fixed.add_words(a, core[y] if op == Op.ADD else core[y] ^ WORD)
            if overflow:
                state[INDICATORS] |= OVERFLOW
        elif op == Op.ENI:
            set_index(state, b, y)
        elif op == Op.INI:
            set_index(state, b, fixed.add(state[B0 + b], y, ADDRESS))
        elif op == Op.IJP:
            if state[B0 + b]:
                state[B0 + b] -= 1
                place = 2 * y

        elif Op.ISK <= op <= Op.MTH:
            if op == Op.ISK:
                skips = state[B0 + b] == y
                set_index(state, b, 0 if skips else state[B0 + b] + 1 & ADDRESS)
            elif op <= Op.SSH:
                skips = core[y] & SIGN != 0
                if op == Op.SSH:
                    core[y] = fixed.funnel(core[y], core[y], 47)
            else:
                skips, examined = search(machine, op, y, b, a, q)
                time, last = time + examined * state[REFERENCE_TIME], last - examined
            # One that fails in a lower half thus repeats itself.
            place = 2 * here + 1 + skips

        elif Op.ARS <= op <= Op.LLS:
            if y > (96 if op >= Op.LRS else 48):
                state[CAUSE], reason, last = SHIFT_FAULT, Exit.FAULT, 0
            elif op == Op.ARS:
                a = fixed.funnel(fixed.sign_fill(a), a, y)
            elif op == Op.QRS:
                q = fixed.funnel(fixed.sign_fill(q), q, y)
            elif op == Op.ALS:
                a = fixed.funnel(a, a, 48 - y)
            elif op == Op.QLS:
                q = fixed.funnel(q, q, 48 - y)
            elif op == Op.LRS:
                a, q = fixed.shift_pair_right(a, q, y)
            else:
                a, q = fixed.rotate_pair_left(a, q, y)

        elif Op.INA <= op <= Op.RSO:
            if op == Op.INA:
                a, overflow = fixed.add_words(a, fixed.extend(y))
            elif op == Op.ADL or op == Op.SBL:
                a, overflow = fixed.add_words(a, q & core[y] ^ WORD * (op == Op.SBL))
            else:
                addend = (a if op <= Op.RSB else 1) ^ WORD * (op == Op.RSB or op == Op.RSO)
                a, overflow = fixed.add_words(core[y], addend)
                core[y] = a
            if overflow:
                state[INDICATORS] |= OVERFLOW
        elif op == Op.MUI:
            q, a = fixed.multiply(a, core[y], 0)
        elif op == Op.MUF:
            a, q = fixed.multiply(a, core[y], 1)
        elif op == Op.DVI or op == Op.DVF:
            high, low = (q, a) if op == Op.DVI else fixed.shift_pair_right(a, q, 1)
            quotient, remainder, fits = fixed.divide(high, low, core[y])
            if fits:
                a, q = quotient, remainder
            else:
                reason, last = Exit.DIVIDE_CHECK, 0

        elif op == Op.LAC:
            a = core[y] ^ WORD
        elif op == Op.LDQ:
            q = core[y]
        elif op == Op.LQC:
            q = core[y] ^ WORD
        elif op == Op.STQ:
            core[y] = q
        elif op == Op.ENA:
            a = fixed.extend(y)
        elif op == Op.ENQ:
            q = fixed.extend(y)
        elif op == Op.SAU:
            core[y] = core[y] & ~UPPER_ADDRESS | (a & ADDRESS) << 24
        elif op == Op.SAL:
            core[y] = core[y] & ~ADDRESS | a & ADDRESS
        elif op == Op.SST:
            a |= core[y]
        elif op == Op.SCL:
            a &= ~core[y]
        elif op == Op.SCM:
            a ^= core[y]
        elif op == Op.SSU:
            a = a & ~q | core[y] & q
        elif op == Op.LDL:
            a = q & core[y]
        elif op == Op.STL:
            core[y] = q & a

        elif op == Op.LIU:
            set_index(state, b, core[y] >> 24 & ADDRESS)
        elif op == Op.LIL:
            set_index(state, b, core[y] & ADDRESS)
        elif op == Op.SIU:
            core[y] = core[y] & ~UPPER_ADDRESS | state[B0 + b] << 24
        elif op == Op.SIL:
            core[y] = core[y] & ~ADDRESS | state[B0 + b]
        elif op == Op.SCA or op == Op.SCQ:
            a, low, left = fixed.scale(a, q if op == Op.SCQ else a, y)
            q = low if op == Op.SCQ else q
            set_index(state, b, left)
        elif op >= Op.RDT:
            state[control.OPERATION], state[control.OPERAND] = op, y
            reason, last = Exit.DEVICE, 0
        elif reason != Exit.FAULT:
            state[control.OPERAND] = instruction
            reason, last = Exit.ILLEGAL, 0

        executed += 1
        counts[here] += 1
        spent[here] += time
        spent_by_op[op] += time

    state[COUNTER], state[IN_LOWER], state[FETCHED] = place >> 1 & ADDRESS, place & 1, word
    state[PREVIOUS], state[EXECUTED], state[A], state[Q] = here, executed, a, q
    state[CLOCK] = state[control.WAITED] + spent_by_op.sum()
    return reason.value
