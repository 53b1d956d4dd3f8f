//! The line tester: traffic through any link or a raw sequence, counters, and a UART.

use super::commands::Commands;
use super::counters::Counters;
use super::raw::{Injector, RawSequences};
use super::reporter::Reporter;
use super::uart::UartReceiver;
use crate::cores::common::Popcount;
use crate::hdl::Socket;
use crate::hdl::prelude::*;
use crate::links::Line;
use crate::tester::protocol;
use crate::tester::socket::{Load, LoadPorts};

/// The receiver starts again if the PHY gives it nothing for two to this many clocks.
const SILENCE_BITS: usize = 16;
/// Long enough for every pipeline without a reset to empty.
const RESTART_CLOCKS: usize = 16;

#[derive(Clone, Copy)]
pub struct Timing {
    pub clock_hz: u64,
    pub clocks_a_uart_bit: usize,
}

block! {
    /// Sends a known pattern, and counts what goes wrong with it.
    pub struct Tester(load: Load, line: Line, identity: &str, timing: Timing) {
        // `identity` is the line that tells which design this is.
        pub uart_rx: Wire<In>,
        pub uart_tx: Wire<Out>,
        /// From bit 0 up: heartbeat, lock, errors.
        pub leds: Reg<Out> = 3,
        /// The PHY can still take all that the link may have in flight.
        pub has_room: Wire<In>,
        /// What is waiting for the PHY is stale, and would give the receiver a false lock.
        pub restarts: Wire<Out>,
        pub sends: Wire<Out>,
        bits_a_check: usize = load.bits_a_check,
        load: Socket<LoadPorts> = Socket::new(load.hardware, LoadPorts::new),
        let width = load.line_source.data.width();
        pub sent: Bus<Out> = width,
        pub receives: Wire<In>,
        pub received: Bus<In> = width,
        uart: UartReceiver = UartReceiver::new(timing.clocks_a_uart_bit),
        commands: Commands = Commands::new(),
        /// One bit for each clock of the restart that is left.
        restarting: Reg = RESTART_CLOCKS,
        silence: Reg = SILENCE_BITS + 1,
        uses_link: Flag,
        raw: RawSequences = RawSequences::new(width),
        injector: Injector = Injector::new(width),
        locked: Flag,
        was_locked: Flag,
        has_locked: Flag,
        let error_bits = width.max(load.errors.width());
        errors: Reg = error_bits,
        error_count: Popcount = Popcount::new(error_bits),
        counted: FlagDelay = Clocks(1 + Popcount::latency(error_bits)),
        // A wide codec corrects many bits in one clock.
        let amount_bits = 14;
        corrected_so_far: Reg = amount_bits,
        uncorrectable_so_far: Reg = 1,
        counters: Counters = Counters::new(amount_bits),
        epoch: Reg = 8,
        reporter: Reporter = Reporter::new(identity, timing.clocks_a_uart_bit),
        let second_bits = timing.clock_hz.ilog2() as usize;
        heartbeat: Reg = second_bits + 1,
        error_glow: Reg = second_bits - 1,
        clearing: Flag,
        has_error: Flag,
        full_restart: Const = Word::ones(RESTART_CLOCKS),
        glow_over: Const = Word::ones(second_bits - 1),
        has_fec: bool = line.counter_delay.is_some(),
        line_width: usize = width,
        coded_bits: usize = if line.is_ternary { width / 6 * 4 } else { width },
        counter_bits: usize = 64 * protocol::COUNTERS.len(),
    }
}

impl Logic for Tester {
    #[hdl_gen]
    fn update(&mut self) {
        self.uart.pin.next = self.uart_rx.val();
        self.commands.valid.next = self.uart.valid.val();
        self.commands.byte.next = self.uart.byte.val();
        comment!("A receiver that gets no words would keep its lock, so silence restarts it.");
        if self.commands.restart.val() || self.silence[self.silence.width() - 1].val() {
            self.restarting.next = self.full_restart.val();
        } else {
            self.restarting.next = self.restarting[1..].val();
        }
        if self.restarting[0].val() || self.receives.val() {
            self.silence.next = 0.into();
        } else {
            self.silence.next = self.silence.val() + 1;
        }
        self.uses_link.next = !self.commands.prbs.val().any();

        comment!("The sending side.");
        self.restarts.next = self.restarting[0].val();
        self.load.rst.next = self.restarting[0].val();
        self.load.is_on.next = self.uses_link.val();
        self.load.has_room.next = self.has_room.val();
        self.raw.rst.next = self.restarting[0].val();
        self.raw.chosen.next = self.commands.prbs.val();
        self.raw.has_room.next = self.has_room.val();
        self.injector.rst.next = self.restarting[0].val();
        self.injector.rate.next = self.commands.inject.val();
        self.injector.valid.next = self.load.line_source.valid.val() || self.raw.sends.val();
        if self.uses_link.val() {
            self.injector.word.next = self.load.line_source.data.val();
        } else {
            self.injector.word.next = self.raw.sent.val();
        }
        self.sends.next = self.injector.source.valid.val();
        self.sent.next = self.injector.source.data.val();

        comment!("The receiving side.");
        self.load.line_sink.valid.next = self.receives.val() && self.uses_link.val();
        self.load.line_sink.data.next = self.received.val();
        self.raw.receives.next = self.receives.val();
        self.raw.received.next = self.received.val();
        self.locked.next = self.load.locked.val() || self.raw.locked.val();
        self.was_locked.next = self.locked.val();
        self.has_locked.next =
            !self.restarting[0].val() && (self.has_locked.val() || self.locked.val());
        if self.uses_link.val() {
            self.errors.next = self.load.errors.val();
        } else {
            self.errors.next = self.raw.errors.val();
        }
        self.error_count.bits.next = self.errors.val();
        self.counted.rst.next = self.restarting[0].val();
        self.counted.next = self.load.checked.val() || self.raw.checked.val();

        self.counters.amounts.next = 0.into();
        if self.locked.val() && self.receives.val() && self.uses_link.val() {
            self.counters.amounts[Lane(0)].next = self.coded_bits.into();
        }
        if self.counted.val() {
            self.counters.amounts[Lane(3)].next = self.error_count.count.val();
            if self.uses_link.val() {
                self.counters.amounts[Lane(1)].next = self.bits_a_check.into();
            } else {
                self.counters.amounts[Lane(0)].next = self.line_width.into();
                self.counters.amounts[Lane(1)].next = self.line_width.into();
            }
        }
        self.counters.amounts[Lane(2)].next = self.counters.amounts[Lane(3)].val();
        if self.has_fec {
            self.corrected_so_far.next =
                self.load.count_corrected_bits[..self.corrected_so_far.width()].val();
            self.uncorrectable_so_far.next = self.load.count_uncorrectable[..1].val();
            if self.uses_link.val() && !self.restarting[0].val() {
                self.counters.amounts[Lane(2)].next =
                    self.load.count_corrected_bits[..self.corrected_so_far.width()].val()
                        - self.corrected_so_far.val();
                self.counters.amounts[Lane(4)].next =
                    self.load.count_uncorrectable[..1].val() ^ self.uncorrectable_so_far.val();
            }
        }
        self.counters.amounts[Lane(5)][0].next = self.injector.injected.val();
        self.counters.amounts[Lane(6)][0].next = self.was_locked.val() && !self.locked.val();
        self.counters.amounts[Lane(7)][0].next = true;
        self.counters.amounts[Lane(8)][0].next = !self.has_locked.val();
        self.clearing.next =
            self.commands.restart.val() || (self.clearing.val() && self.restarting[0].val());
        for i in 0..8usize {
            self.counters.clear[i].next = self.clearing.val() || self.commands.clear.val();
        }
        self.counters.clear[8].next = self.clearing.val();
        if self.rst.val() {
            self.epoch.next = 0.into();
        } else if self.commands.restart.val() || self.commands.clear.val() {
            self.epoch.next = self.epoch.val() + 1;
        }

        self.reporter.identify.next = self.commands.identify.val();
        self.reporter.snapshot.next = self.commands.snapshot.val();
        self.reporter.values[..self.counter_bits].next = self.counters.totals.val();
        self.reporter.values[self.counter_bits..][..8].next = self.epoch.val();
        self.reporter.values[self.counter_bits..][8..40].next = self.commands.inject.val();
        self.reporter.values[self.counter_bits..][40..48].next = self.commands.mode.val();
        self.reporter.values[self.counter_bits..][48..].next = self.locked.val().into();
        self.uart_tx.next = self.reporter.pin.val();

        self.heartbeat.next = self.heartbeat.val() + 1;
        self.has_error.next = self.counters.amounts[Lane(2)].val().any()
            || self.counters.amounts[Lane(3)].val().any();
        comment!("An error, corrected or not, lights its LED for long enough to be seen.");
        if self.has_error.val() {
            self.error_glow.next = 0.into();
        } else if !self.error_glow[self.error_glow.width() - 1].val() {
            self.error_glow.next = self.error_glow.val() + 1;
        }
        self.leds[0].next = self.heartbeat[self.heartbeat.width() - 1].val();
        self.leds[1].next = self.locked.val();
        self.leds[2].next = !self.error_glow[self.error_glow.width() - 1].val();
        if self.restarting[0].val() {
            self.error_glow.next = self.glow_over.val();
        }
        if self.rst.val() {
            self.heartbeat.next = 0.into();
        }
    }
}
