"""cocotbext-axi's source and sink on a generated design, with stalls on both sides."""

import json
import logging
import os
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotbext.axi import (  # type: ignore[import-untyped]
    AxiStreamBus,
    AxiStreamFrame,
    AxiStreamSink,
    AxiStreamSource,
)

# One transfer: the values of a core's ports, by name.
Word = dict[str, int]


def pauses() -> Iterator[bool]:
    """Pauses with a chance that changes now and then."""
    while True:
        chance = random.choice([0.0, 0.1, 0.5, 0.8])
        yield from (random.random() < chance for _ in range(random.randint(10, 100)))


class Streams:
    """Finds each port of the core in `tdata`, `tuser` or `tlast` by the design's manifest."""

    def __init__(self, dut: Any) -> None:
        self.dut = dut
        self.manifest = json.loads(Path(os.environ["LINESMITH_MANIFEST"]).read_text())
        logging.getLogger(f"cocotb.{dut._name}").setLevel(logging.WARNING)
        self.source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk, dut.rst)
        self.sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, dut.rst)
        dut.rst.value = 1
        Clock(dut.clk, 10, unit="ns").start(start_high=False)

    async def reset(self) -> None:
        self.dut.rst.value = 1
        await ClockCycles(self.dut.clk, 2)
        assert self.dut.m_axis_tvalid.value == 0 and self.dut.s_axis_tready.value == 0
        self.source.clear()
        self.sink.clear()
        self.dut.rst.value = 0

    def send(self, words: list[Word]) -> None:
        for word in words:
            signals = {"tdata": 0, "tuser": 0}
            for name, place in self.manifest["axis"]["s_axis"].items():
                signals[place["signal"]] |= word.get(name, 0) << place["low"]
            data = signals["tdata"].to_bytes(self.source.byte_lanes, "little")
            self.source.send_nowait(AxiStreamFrame(data, tuser=signals["tuser"]))

    def received(self) -> Iterator[Word]:
        lanes = self.sink.byte_lanes
        while not self.sink.empty():
            frame = self.sink.recv_nowait(compact=False)
            for start in range(0, len(frame), lanes):
                signals = {
                    "tdata": int.from_bytes(frame.tdata[start : start + lanes], "little"),
                    "tuser": frame.tuser[start] if frame.tuser else 0,
                    "tlast": int(start + lanes == len(frame)),
                }
                word = {}
                for name, place in self.manifest["axis"]["m_axis"].items():
                    word[name] = signals[place["signal"]] >> place["low"] & 2 ** place["width"] - 1
                assert word["out_data"] == signals["tdata"], "the padding is not zero"
                yield word

    async def check(self, words: list[Word], expected: list[Word]) -> None:
        """Fills the queue and resets it. Then fills it again, and lets all the words through."""
        time_to_fill = 3 * self.manifest["axis"]["queue_words"] + self.manifest["latency"]
        self.sink.pause = True
        for _ in range(2):
            await self.reset()
            self.send(words)
            await ClockCycles(self.dut.clk, time_to_fill)
            assert self.dut.m_axis_tvalid.value == 1 and self.dut.s_axis_tready.value == 0
        self.source.set_pause_generator(pauses())
        self.sink.set_pause_generator(pauses())
        await self.source.wait()
        await ClockCycles(self.dut.clk, 2 * time_to_fill)
        assert self.dut.m_axis_tvalid.value == 0
        assert list(self.received()) == expected
