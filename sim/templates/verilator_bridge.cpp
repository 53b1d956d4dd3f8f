// Runs the design one clock at a time, as a shared library. Each port takes whole 64-bit words of
// the input or the output array, lowest first.

#include <cstdint>
#include <cstring>
#include <memory>

#include "Vdut.h"
#include "verilated.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

namespace {

struct Bridge {
    VerilatedContext context;
    std::unique_ptr<Vdut> dut;
#if VM_TRACE
    VerilatedVcdC trace;
#endif

    void half_clock() {
        dut->eval();
#if VM_TRACE
        trace.dump(context.time());
#endif
        context.timeInc(5);
    }
};

}  // namespace

#define DRIVE(port, word) std::memcpy(&bridge->dut->port, inputs + (word), sizeof bridge->dut->port);
#define READ(port, word) std::memcpy(outputs + (word), &bridge->dut->port, sizeof bridge->dut->port);

extern "C" Bridge* bridge_open([[maybe_unused]] const char* trace_path) {
    auto* bridge = new Bridge;
    Verilated::threadContextp(&bridge->context);
    bridge->context.threads(1);
    // Registers start at random, so that a missing reset shows.
    bridge->context.randReset(2);
    bridge->context.randSeed(1);
    bridge->context.traceEverOn(VM_TRACE);
    bridge->dut = std::make_unique<Vdut>(&bridge->context);
#if VM_TRACE
    bridge->dut->trace(&bridge->trace, 99);
    bridge->trace.open(trace_path);
#endif
    return bridge;
}

extern "C" void bridge_clock(Bridge* bridge, const uint64_t* inputs, uint64_t* outputs) {
@DRIVES@
    CData* rising = &bridge->dut->clk;
#if @HAS_CLIENT_CLOCK@
    if (bridge->dut->client_clk) rising = &bridge->dut->client_clk;
    bridge->dut->client_clk = 0;
#endif
    bridge->dut->clk = 0;
    bridge->half_clock();
@READS@
    *rising = 1;
    bridge->half_clock();
}

extern "C" void bridge_close(Bridge* bridge) {
    Verilated::threadContextp(&bridge->context);
    bridge->dut->final();
#if VM_TRACE
    bridge->trace.close();
#endif
    delete bridge;
}
