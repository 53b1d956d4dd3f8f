"""Cores with `--axis`, against the definitions of their codes. tests/cli/axis.rs makes them."""

import random
from pathlib import Path
from typing import Any

import cocotb

from streams import Streams, Word

VECTORS = Path(__file__).parents[2] / "sim" / "vectors"


def bits_of(value: int, width: int) -> list[int]:
    return [value >> place & 1 for place in range(width)]


def value_of(bits: list[int]) -> int:
    return sum(bit << place for place, bit in enumerate(bits))


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def scrambler(dut: Any) -> None:
    streams = Streams(dut)
    width = streams.manifest["options"]["width"]
    words = [random.getrandbits(width) for _ in range(300)]
    line, expected = [1] * 58, []
    for word in words:
        for bit in bits_of(word, width):
            line.append(bit ^ line[-39] ^ line[-58])
        expected.append({"out_data": value_of(line[-width:])})
    await streams.check([{"in_data": word} for word in words], expected)


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def gearbox(dut: Any) -> None:
    """It gives more words than it takes, and a rise of `slip` drops a bit with the next word."""
    streams = Streams(dut)
    wide, narrow = (streams.manifest["options"][side] for side in ["in-width", "out-width"])
    words = [
        {"in_data": random.getrandbits(wide), "slip": random.getrandbits(1)} for _ in range(99)
    ]
    held: list[int] = []
    slips, expected = [0, 0], []
    for word in words:
        held = (held + bits_of(word["in_data"], wide))[int(slips[-2:] == [0, 1]) :]
        slips.append(word["slip"])
        while len(held) >= narrow:
            expected.append({"out_data": value_of(held[:narrow])})
            held = held[narrow:]
    await streams.check(words, expected)


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def encoder_8b10b(dut: Any) -> None:
    rows = [line.split() for line in (VECTORS / "8b10b.txt").read_text().splitlines()]
    disparity, words, expected = "0", [], []
    for _ in range(300):
        ctrl, byte, _, sent, disparity = random.choice([row for row in rows if row[2] == disparity])
        words.append({"in_data": int(byte, 16), "in_ctrl": int(ctrl)})
        expected.append({"out_data": int(sent[::-1], 2), "out_error": 0})
    await Streams(dut).check(words, expected)


def product(left: int, right: int) -> int:
    """In GF(256), with x^8 + x^4 + x^3 + x^2 + 1."""
    result = 0
    for bit in reversed(bits_of(right, 8)):
        result = result << 1 ^ (0x11D if result & 0x80 else 0) ^ left * bit
    return result


def random_codeword(length: int, roots: int) -> list[int]:
    """Any polynomial times x - alpha^i for each root, with its highest term first."""
    terms = list(random.randbytes(length - roots))
    for root in range(roots):
        scaled = [product(term, 1 << root) for term in terms]
        terms = [high ^ low for high, low in zip([*terms, 0], [0, *scaled], strict=True)]
    return terms


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def fec_decoder(dut: Any) -> None:
    """RS(60,54), three symbols a word. It holds whole frames, and marks their ends with `tlast`."""
    words: list[Word] = []
    expected: list[Word] = []
    for frame in range(24):
        codeword, errors = random_codeword(60, 6), frame % 4
        damaged = codeword.copy()
        for place in random.sample(range(60), errors):
            damaged[place] ^= random.randint(1, 255)
        for start in range(0, 60, 3):
            sent, sound = (int.from_bytes(it[start:][:3], "little") for it in [damaged, codeword])
            marks = {"out_first": int(start == 0), "out_last": int(start == 57), "out_error": 0}
            words.append({"in_data": sent, "in_first": int(start == 0)})
            expected.append({"out_data": sound, "out_corrected": errors, **marks})
    await Streams(dut).check(words, expected)
