//! The line tester: traffic through any link or a raw sequence, counters, and a UART.

use super::commands::Commands;
use super::counters::Counters;
use super::raw::{Injector, RawSequences};
use super::reporter::Reporter;
use super::uart::UartReceiver;
use crate::cores::common::Popcount;
use crate::hdl::parts::FlagDelay;
use crate::hdl::prelude::*;
use crate::links::Line;
use crate::tester::protocol;
use crate::tester::socket::{Load, LoadSocket};

/// The receiver starts again if the PHY gives it nothing for two to this many clocks.
const SILENCE_BITS: usize = 16;
/// Long enough for every pipeline without a reset to empty.
const RESTART_CLOCKS: usize = 16;

#[derive(Clone, Copy)]
pub struct Timing {
    pub clock_hz: u64,
    pub clocks_a_uart_bit: usize,
}

#[derive(LogicBlock)]
pub struct Tester {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub uart_rx: Wire<In>,
    pub uart_tx: Wire<Out>,
    /// From bit 0 up: heartbeat, lock, errors.
    pub leds: Reg<Out>,
    /// The PHY can still take all that the link may have in flight.
    pub has_room: Wire<In>,
    /// What is waiting for the PHY is stale, and would give the receiver a false lock.
    pub restarts: Wire<Out>,
    pub sends: Wire<Out>,
    pub sent: Bus<Out>,
    pub receives: Wire<In>,
    pub received: Bus<In>,
    uart: UartReceiver,
    commands: Commands,
    /// One bit for each clock of the restart that is left.
    restarting: Reg,
    silence: Reg,
    uses_link: Flag,
    load: LoadSocket,
    raw: RawSequences,
    injector: Injector,
    locked: Flag,
    was_locked: Flag,
    has_locked: Flag,
    errors: Reg,
    error_count: Popcount,
    counted: FlagDelay,
    corrected_so_far: Reg,
    uncorrectable_so_far: Reg,
    counters: Counters,
    epoch: Reg,
    reporter: Reporter,
    heartbeat: Reg,
    error_glow: Reg,
    clearing: Flag,
    has_error: Flag,
    full_restart: Const,
    glow_over: Const,
    has_fec: Switch,
    line_width: Size,
    coded_bits: Size,
    bits_a_check: Size,
    counter_bits: Size,
}

impl Tester {
    /// `identity` is the line that tells which design this is.
    pub fn new(load: Load, line: Line, identity: &str, timing: Timing) -> Self {
        let socket = LoadSocket::new(load.hardware);
        let width = socket.line_out_data.width();
        let error_bits = width.max(socket.errors.width());
        // A wide codec corrects many bits in one clock.
        let amount_bits = 14;
        let second_bits = timing.clock_hz.ilog2() as usize;
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            uart_rx: Wire::new(),
            uart_tx: Wire::new(),
            leds: Reg::new(3),
            has_room: Wire::new(),
            restarts: Wire::new(),
            sends: Wire::new(),
            sent: Bus::new(width),
            receives: Wire::new(),
            received: Bus::new(width),
            uart: UartReceiver::new(timing.clocks_a_uart_bit),
            commands: Commands::new(),
            restarting: Reg::new(RESTART_CLOCKS),
            silence: Reg::new(SILENCE_BITS + 1),
            uses_link: Flag::new(),
            load: socket,
            raw: RawSequences::new(width),
            injector: Injector::new(width),
            locked: Flag::new(),
            was_locked: Flag::new(),
            has_locked: Flag::new(),
            errors: Reg::new(error_bits),
            error_count: Popcount::new(error_bits),
            counted: FlagDelay::new(1 + Popcount::latency(error_bits)),
            corrected_so_far: Reg::new(amount_bits),
            uncorrectable_so_far: Reg::new(1),
            counters: Counters::new(amount_bits),
            epoch: Reg::new(8),
            reporter: Reporter::new(identity, timing.clocks_a_uart_bit),
            heartbeat: Reg::new(second_bits + 1),
            error_glow: Reg::new(second_bits - 1),
            clearing: Flag::new(),
            has_error: Flag::new(),
            full_restart: Const::new(Word::ones(RESTART_CLOCKS)),
            glow_over: Const::new(Word::ones(second_bits - 1)),
            has_fec: Switch::new(line.counter_delay.is_some()),
            line_width: Size::new(width),
            coded_bits: Size::new(if line.is_ternary { width / 6 * 4 } else { width }),
            bits_a_check: Size::new(load.bits_a_check),
            counter_bits: Size::new(64 * protocol::COUNTERS.len()),
        }
    }
}

impl Logic for Tester {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("tester: Sends a known pattern, and counts what goes wrong with it.");
        clock!(self, clock, leds, uart, commands, restarting, silence, uses_link);
        clock!(self, clock, load, raw, injector, locked, was_locked, has_locked);
        clock!(
            self,
            clock,
            errors,
            error_count,
            counted,
            corrected_so_far,
            uncorrectable_so_far,
            counters
        );
        clock!(self, clock, epoch, reporter, heartbeat, error_glow, clearing, has_error);
        self.uart.rst.next = self.rst.val();
        self.uart.pin.next = self.uart_rx.val();
        self.commands.rst.next = self.rst.val();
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
        self.injector.valid.next = self.load.line_out_valid.val() || self.raw.sends.val();
        if self.uses_link.val() {
            self.injector.word.next = self.load.line_out_data.val();
        } else {
            self.injector.word.next = self.raw.sent.val();
        }
        self.sends.next = self.injector.out_valid.val();
        self.sent.next = self.injector.out_data.val();

        comment!("The receiving side.");
        self.load.line_in_valid.next = self.receives.val() && self.uses_link.val();
        self.load.line_in_data.next = self.received.val();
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
        self.counted.d.next = self.load.checked.val() || self.raw.checked.val();

        self.counters.amounts.next = 0.into();
        if self.locked.val() && self.receives.val() && self.uses_link.val() {
            self.counters.amounts[Lane(0)].next = self.coded_bits.val().into();
        }
        if self.counted.q.val() {
            self.counters.amounts[Lane(3)].next = self.error_count.count.val();
            if self.uses_link.val() {
                self.counters.amounts[Lane(1)].next = self.bits_a_check.val().into();
            } else {
                self.counters.amounts[Lane(0)].next = self.line_width.val().into();
                self.counters.amounts[Lane(1)].next = self.line_width.val().into();
            }
        }
        self.counters.amounts[Lane(2)].next = self.counters.amounts[Lane(3)].val();
        if self.has_fec.val() {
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

        self.reporter.rst.next = self.rst.val();
        self.reporter.identify.next = self.commands.identify.val();
        self.reporter.snapshot.next = self.commands.snapshot.val();
        self.reporter.values[..self.counter_bits.val()].next = self.counters.totals.val();
        self.reporter.values[self.counter_bits.val()..][..8].next = self.epoch.val();
        self.reporter.values[self.counter_bits.val()..][8..40].next = self.commands.inject.val();
        self.reporter.values[self.counter_bits.val()..][40..48].next = self.commands.mode.val();
        self.reporter.values[self.counter_bits.val()..][48..].next = self.locked.val().into();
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
