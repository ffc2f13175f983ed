"""Why a machine stops, or warns. Compiled code gives a number from here and one whole-number detail."""

TEXTS: list[str] = [""]


def _cause(text: str) -> int:
    """In the text, {0} is the detail, {0:o} the same in octal, and {title} the machine."""
    TEXTS.append(text)
    return len(TEXTS) - 1


ILLEGAL = _cause("the word is not an instruction of the {title}")
ILLEGAL_OPCODE = _cause("opcode {0:02o} is not an instruction of the {title}'s 24-bit set")
DIVIDE_CHECK = _cause("divide check: the divisor is zero or too small")
EXPONENT_FAULT = _cause("floating overflow: the exponent is above 1023")
SHIFT_FAULT = _cause("shift fault: the count is above 48, or 96 for AQ")
ENDLESS_CHAIN = _cause("the chain of indirect addresses never ends")
ENDLESS_XEC = _cause("the chain of XEC instructions never ends")
# For these two, the detail is a number as `rounding.sketch` packs it.
RESULT_OVERFLOW = _cause("overflow: the result {value} is beyond {largest}")
OPERAND_OVERFLOW = _cause("overflow: the operand {value}, a constant or an input, is beyond {largest}")

NO_TAPE_UNIT = _cause("there is no tape unit {0}")
OFF_THE_REEL = _cause("runaway: tape {0} has been written far past the end of its reel")
NO_READING_DEVICE = _cause("no device that can read has the octal address {0:03o}")
NO_WRITING_DEVICE = _cause("no device that can write has the octal address {0:03o}")
COPY_UNSELECTED = _cause("read-write check: CPY with no device selected")
LATE_COPY = _cause("read-write check: the CPY came too late, and the device has disconnected")
RECORD_FULL = _cause("read-write check: the record holds only {0} words")
NO_DRUM = _cause("LDA with no drum selected")
CHANNEL_UNSELECTED = _cause("I/O check: RCHA with no device selected")
NO_CHARACTER = _cause("reader check: the holes in column {0} are no character")
NO_COUNT = _cause("A holds {0}, which is no count of words in core")
PARITY_ERROR = _cause("parity error: the record on tape {0} is damaged, or is not binary")
EMPTY_READER = _cause("the card reader is empty, and the program asks for another card")
NEXT_DECK = _cause("the job ended by asking for the next deck, and the card reader is empty")  # with a halt

MQ_WRITING = _cause(
    "the MQ is used while tape {0} is still writing a word from it; a real 704 would probably spoil one or the other. "
    "Give IOD after the last CPY"
)
MQ_READING = _cause(
    "the MQ is used while tape {0} is reading a word into it; a real 704 would probably spoil one or the other. "
    "Leave the MQ alone until the record ends, or give IOD"
)
LONG_TAPE = _cause("tape {0} has passed the end of a 2,400-foot reel; a real job would have needed another")
INTEGER_WORD = _cause(
    "a floating instruction reads {word}, which holds the integer {value}; a floating number needs a decimal point, "
    "or FLOAT"
)
INTEGER_REGISTER = _cause(
    "a floating instruction is given the integer {0} in a register; a floating number needs a decimal point, or FLOAT"
)
STORE_OUTSIDE = _cause("an indexed store goes {side} of {table}, to {word}")
READ_OUTSIDE = _cause("an indexed read goes {side} of {table}, to {word}")
