"""cocotbext-eth's XGMII source and sink on an elastic link, whose line is looped back."""

import json
import logging
import os
import random
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge
from cocotbext.eth import XgmiiFrame, XgmiiSink, XgmiiSource  # type: ignore[import-untyped]

# Each place of a frame's end in a word comes eight times, and then the longest frames.
LENGTHS = [*range(60, 124), 1514, 9600, 60]
WORDS_TO_SETTLE = 200


def period(mhz: float) -> int:
    """In picoseconds, and a thousand times too long, so that one ppm can be told."""
    return 2 * round(0.5e9 / mhz)


async def loop_back(dut: Any) -> None:
    while True:
        await FallingEdge(dut.clk)
        dut.line_in_valid.value = dut.line_out_valid.value
        dut.line_in_data.value = dut.line_out_data.value


@cocotb.test(timeout_time=1, timeout_unit="sec")
async def frames_cross(dut: Any) -> None:
    manifest = json.loads(Path(os.environ["LINESMITH_MANIFEST"]).read_text())
    logging.getLogger(f"cocotb.{dut._name}").setLevel(logging.WARNING)
    dut.rst.value = dut.client_rst.value = 1
    source = XgmiiSource(dut.in_data, dut.in_ctrl, dut.client_clk, dut.client_rst)
    sink = XgmiiSink(dut.out_data, dut.out_ctrl, dut.client_clk, dut.client_rst)
    Clock(dut.clk, period(manifest["clk_mhz"]), "ps").start()
    cocotb.start_soon(loop_back(dut))
    for ppm in [200, -200]:
        clock = Clock(dut.client_clk, period(manifest["client_clk_mhz"] * (1 + ppm / 1e6)), "ps")
        clock.start()
        await ClockCycles(dut.client_clk, 2)
        dut.rst.value = dut.client_rst.value = 0
        while not dut.locked.value:
            await RisingEdge(dut.client_clk)
        await ClockCycles(dut.client_clk, WORDS_TO_SETTLE)
        frames = [XgmiiFrame.from_payload(random.randbytes(length)) for length in LENGTHS]
        for frame in frames:
            source.send_nowait(frame)
        for frame in frames:
            received = await sink.recv()
            assert received.get_payload() == frame.get_payload()
            assert received.check_fcs() and received.ctrl is None
            assert not dut.tx_rate_error.value and not dut.rx_rate_error.value
        clock.stop()
