"""One program of seeded cases runs on our 7040 and on SIMH's 7094, and must leave the same words."""

import random
import re
import shutil
import subprocess

import pytest

from tests.support import loaded, words_at

pytestmark = pytest.mark.skipif(not shutil.which("i7094"), reason="SIMH's i7094 is not installed")

CASES = 3000
# A case is the AC, the MQ and the operand. Its results are the MQ, the AC, Q and P, the trap's word and the check.
PROGRAM = f"""
        ORG     8
        TRA*    0
        ORG     64
GO      AXT     {8 * CASES},1
CASE    STZ     0
        CLA     LAST,1
        LDQ     LAST+1,1
        {{instruction}}
        STQ     LAST+3,1
        STO     LAST+4,1
        ARS     35
        STO     LAST+5,1
        CLA     0
        STO     LAST+6,1
        DCT
        STL     LAST+7,1
        TIX     CASE,1,8
        HPR
CASES   BSS     {8 * CASES}
LAST    BSS     1
        END     GO
"""


def floating_word(chance, near):
    """Mostly normal and of like size, with zeros, unnormal numbers and both ends of the range."""
    power = chance.choice([near, near + chance.randint(-3, 3), near + chance.randint(-60, 60)]) % 256
    edge = chance.choice(
        [0, 1, 1 << 26, (1 << 26) + 1, (1 << 27) - 1, chance.getrandbits(chance.randint(1, 27))]
    )
    fraction = edge if chance.random() < 0.3 else 1 << 26 | chance.getrandbits(26)
    return chance.getrandbits(1) << 35 | (0 if chance.random() < 0.03 else power << 27 | fraction)


def simh_words(machine, folder):
    first = machine.program.address_of("CASES")
    deposits = [f"d {address:o} {machine.core[address]:o}" for address in machine.core.nonzero()[0]]
    script = folder / "cases.ini"
    script.write_text("\n".join([*deposits, "go 100", f"e {first:o}-{first + 8 * CASES - 1:o}", "quit", ""]))
    output = subprocess.check_output(["i7094", script], stdin=subprocess.DEVNULL, text=True, timeout=60)
    return re.findall(r"^[0-7]+:\s+([0-7]{12})$", output, re.MULTILINE)


@pytest.mark.parametrize(
    "instruction",
    [
        *(f"{name} LAST+2,1" for name in ("FAD", "FSB", "UFA", "UFS", "FMP", "UFM", "FDP")),
        *("VLM LAST+2,1,17", "VLM LAST+2,1,0", "VDP LAST+2,1,12", "VDP LAST+2,1,40", "LGR 41"),
        "LAS LAST+2,1\n COM\n CHS",
    ],
)
def test_results_and_traps_are_those_of_the_7094(instruction, tmp_path):
    machine, chance = loaded(PROGRAM.format(instruction=instruction), "ibm7040"), random.Random(instruction)
    cases = words_at(machine, "CASES", 8 * CASES).reshape(CASES, 8)
    for case in cases:
        near = chance.choice([0, 20, 128, 128, 255, chance.randrange(256)])
        case[:3] = [floating_word(chance, near) for _ in range(3)]
    expected = simh_words(machine, tmp_path)
    machine.run()
    assert len(expected) == cases.size
    for number, case in enumerate(cases):
        assert [f"{word:012o}" for word in case] == expected[8 * number : 8 * number + 8]
    assert cases[:, 6].any() == (instruction[0] in "FU")
