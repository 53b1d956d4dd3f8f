"""The packet codecs against other libraries. tests/cli/packets.rs makes them."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import cocotb
from cocotb.triggers import ClockCycles
from cocotbext.axi import AxiStreamFrame  # type: ignore[import-untyped]

from libraries import Bchlib, Code, Galois, Libfec, Library, Reedsolo, Symbols
from streams import Streams, pauses

FAILED = 1


@dataclass
class Block:
    symbols: Symbols
    erased: list[int]
    expected: Symbols
    verdict: int


class Blocks:
    """Makes random blocks for a design, and works out with a library what must become of each."""

    def __init__(self, manifest: dict[str, Any], library: Library) -> None:
        code, options, block = manifest["code"], manifest["options"], manifest["block"]
        self.library, self.is_binary = library, code["family"] == "bch"
        self.depth = options.get("interleave", 1)
        self.takes_erasures = options.get("erasures", False)
        self.keeps_parity = options.get("keep-parity", False)
        self.symbol_bits = block["symbol_bits"]
        self.longest = block["message_symbols"] // self.depth
        self.parity = block["parity_symbols"] // self.depth
        self.limit = 2 * code["t"] if self.is_binary else self.parity
        self.padding = 8 * self.parity - (code["n"] - code["k"]) if self.is_binary else 0

    def codeword(self, length: int) -> Symbols:
        message = [random.getrandbits(self.symbol_bits) for _ in range(length)]
        return message + self.library.parity(message)

    def for_encoder(self, length: int, _number: int) -> Block:
        block = interleaved([self.codeword(length) for _ in range(self.depth)])
        return Block(block[: length * self.depth], [], block, 0)

    def for_decoder(self, length: int, number: int) -> Block:
        """One codeword has from no error to two past the limit, by its `number`."""
        worst = random.randrange(self.depth)
        words, results, erased = [], [], []
        for index in range(self.depth):
            sent = self.codeword(length)
            most_erasures = self.limit + int(index == worst) if self.takes_erasures else 0
            erasures = random.choice([0, random.randint(0, most_erasures)])
            most = max(self.limit - erasures, 0) // 2
            errors = (most + 2 - number) % (most + 3) if index == worst else random.randint(0, most)
            word, places = self.damaged(sent, errors, erasures)
            result = self.near_codeword(word, places)
            assert result == sent or 2 * errors + erasures > self.limit, "the library is wrong"
            words.append(word)
            results.append(result)
            erased += [place * self.depth + index for place in places]
        block, good = interleaved(words), [result for result in results if result is not None]
        output = interleaved(good) if len(good) == self.depth else block
        verdict = 2 * self.distance(block, output, []) if len(good) == self.depth else FAILED
        kept = len(output) if self.keeps_parity else length * self.depth
        return Block(block, erased, output[:kept], verdict)

    def damaged(self, sent: Symbols, errors: int, erasures: int) -> tuple[Symbols, list[int]]:
        word, length = sent.copy(), 8 * len(sent) - self.padding if self.is_binary else len(sent)
        places = random.sample(range(length), min(errors + erasures, length))
        for index, place in enumerate(places):
            if self.is_binary:
                word[place // 8] ^= 0x80 >> place % 8
            else:
                word[place] ^= random.randrange(int(index >= erasures), 2**self.symbol_bits)
        return word, places[:erasures]

    def near_codeword(self, word: Symbols, erased: list[int]) -> Symbols | None:
        """What the library decodes, if that really is a codeword within the limit."""
        guess = self.library.decode(word.copy(), erased.copy())
        if guess is None or self.library.parity(guess[: -self.parity]) != guess[-self.parity :]:
            return None
        return guess if 2 * self.distance(word, guess, erased) + len(erased) <= self.limit else None

    def distance(self, first: Symbols, second: Symbols, ignored: list[int]) -> int:
        pairs = enumerate(zip(first, second, strict=True))
        changes = [a ^ b for place, (a, b) in pairs if a != b and place not in ignored]
        return sum(change.bit_count() for change in changes) if self.is_binary else len(changes)


def interleaved(words: list[Symbols]) -> Symbols:
    return [symbol for row in zip(*words, strict=True) for symbol in row]


def frame(blocks: list[Block], lanes: int) -> Any:
    symbols = [symbol for block in blocks for symbol in block.symbols]
    flags = [place in block.erased for block in blocks for place in range(len(block.symbols))]
    beats = [flags[start : start + lanes] for start in range(0, len(flags), lanes)]
    users = [sum(flag << lane for lane, flag in enumerate(beat)) for beat in beats]
    return AxiStreamFrame(symbols, tuser=[users[place // lanes] for place in range(len(symbols))])


async def check(dut: Any, library: Callable[[Code], Library]) -> None:
    streams = Streams(dut)
    manifest, lanes = streams.manifest, streams.source.byte_lanes
    maker = Blocks(manifest, library(manifest["code"]))
    is_decoder = manifest["core"].endswith("dec")
    make = maker.for_decoder if is_decoder else maker.for_encoder
    packets: list[list[Block]] = [[]]
    for number in range(min(max(4000 // manifest["block"]["clocks"], 8), 40)):
        length = random.choice([maker.longest, random.randint(1, maker.longest)])
        packets[-1].append(make(length, number))
        if length < maker.longest or random.getrandbits(1):
            packets.append([])
    packets = [packet for packet in packets if packet]
    if is_decoder:
        stub = [0] * random.randint(1, maker.depth * maker.parity)
        packets.insert(1, [Block(stub, [], stub, FAILED)])

    streams.source.set_pause_generator(pauses())
    streams.sink.set_pause_generator(pauses())
    for clocks in [manifest["latency"] + random.randrange(20), 1]:
        await streams.reset()
        for packet in packets:
            streams.source.send_nowait(frame(packet, lanes))
        await ClockCycles(dut.clk, clocks)
    for block in (block for packet in packets for block in packet):
        got = await streams.sink.recv(compact=False)
        length = len(block.expected)
        assert list(got.tkeep) == [1] * length + [0] * (-length % lanes)
        assert list(got.tdata)[:length] == block.expected
        assert (got.tuser[-1] if got.tuser else 0) == block.verdict
    await ClockCycles(dut.clk, 50)
    assert streams.sink.empty() and streams.source.idle() and dut.m_axis_tvalid.value == 0


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def reedsolo(dut: Any) -> None:
    await check(dut, Reedsolo)


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def galois(dut: Any) -> None:
    await check(dut, Galois)


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def libfec(dut: Any) -> None:
    await check(dut, Libfec)


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def bchlib(dut: Any) -> None:
    await check(dut, Bchlib)
