//! The line tester: traffic through any link or a raw sequence, counters, and a UART.

use super::commands::CommandParser;
use super::counters::TesterCounters;
use super::injector::ErrorInjector;
use super::leds::{LEDS, StatusLeds};
use super::raw_sequences::RawSequences;
use super::reporter::Reporter;
use super::uart::UartReceiver;
use crate::cores::common::Popcount;
use crate::hdl::Socket;
use crate::hdl::prelude::*;
use crate::links::Line;
use crate::tester::socket::{Load, LoadPorts};

/// The receiver starts again if the PHY gives it nothing for two to this many clocks.
const SILENCE_BITS: usize = 16;
/// Long enough for every pipeline without a reset to empty.
const RESTART_CLOCKS: usize = 16;
/// Of what a counter gains in a clock. A wide codec corrects many bits in one.
const AMOUNT_BITS: usize = 14;

#[derive(Clone, Copy)]
pub struct ClockRates {
    pub clock_hz: u64,
    pub clocks_a_uart_bit: usize,
}

block! {
    /// Sends a known pattern through a link, or a raw PRBS, and counts what goes wrong with it.
    /// A host gives commands and reads the counts over a UART.
    pub struct Tester(load: Load, line: Line, identity: &str, rates: ClockRates) {
        let Load { hardware, bits_a_check } = load;
        let load = Socket::new(hardware, LoadPorts::new);
        let width = load.line_source.data.width();
        pub uart_rx: Wire<In>,
        /// The PHY can still take all that the link may have in flight.
        pub has_room: Wire<In>,
        pub line_sink: Stream<In> = width,
        pub uart_tx: Wire<Out>,
        /// From bit 0 up: heartbeat, lock, errors.
        pub leds: Bus<Out> = LEDS,
        /// What is waiting for the PHY is stale, and would give the receiver a false lock.
        pub restarts: Wire<Out>,
        pub line_source: Stream<Out> = width,

        uart: UartReceiver = UartReceiver::new(rates.clocks_a_uart_bit),
        commands: CommandParser = CommandParser::new(),
        uses_link: Flag,
        silence: Reg = SILENCE_BITS + 1,
        /// One bit for each clock of the restart that is left.
        restart_left: Reg = RESTART_CLOCKS,
        whole_restart: Const = Word::ones(RESTART_CLOCKS),

        load: Socket<LoadPorts> = load,
        raw: RawSequences = RawSequences::new(width),
        injector: ErrorInjector = ErrorInjector::new(width),
        locked: Flag,
        was_locked: Flag,
        has_locked: Flag,
        errors: Reg = width.max(load.errors.data.width()),
        error_count: Popcount = Popcount::new(errors.width()),
        counted: FlagDelay = beside((&errors, &error_count)),

        let amount = |bits: usize| Word::new(AMOUNT_BITS, bits as u64);
        line_word_bits: Const = amount(width),
        /// Those of a line word before it is mapped to ternary symbols.
        coded_bits: Const = amount(if line.is_ternary { width / 6 * 4 } else { width }),
        payload_bits: Const = amount(bits_a_check),
        /// What each counter gains in this clock.
        new_bits: Bus = AMOUNT_BITS,
        new_checked_bits: Bus = AMOUNT_BITS,
        new_errors_before: Bus = AMOUNT_BITS,
        new_errors_after: Bus = AMOUNT_BITS,
        new_uncorrectable: Bus = index_bits(line.interleave + 1),
        let has_fec = line.counter_delay.is_some();
        /// The low bits of the link's own counts, a clock ago.
        corrected_so_far: Option<Reg> = has_fec.then_some(AMOUNT_BITS),
        uncorrectable_so_far: Option<Reg> = has_fec.then_some(&new_uncorrectable),
        clearing: Flag,
        counters: TesterCounters = TesterCounters::new(AMOUNT_BITS),
        /// It tells the host that the counters have been cleared.
        epoch: Reg = 8,

        reporter: Reporter = Reporter::new(identity, rates.clocks_a_uart_bit),
        counter_bits: usize = counters.totals.width(),
        status: StatusLeds = StatusLeds::new(rates.clock_hz),
    }
}

impl Logic for Tester {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Read the host's commands.");
        self.uart.pin.next = self.uart_rx.val();
        Stream::join(&mut self.uart.source, &mut self.commands.sink);
        self.uses_link.next = !self.commands.prbs.val().any();

        comment!("Restart on a command, or on silence, in which a receiver would keep its lock.");
        self.restarts.next = self.restart_left[0].val();
        if self.commands.restart.val() || self.silence[self.silence.width() - 1].val() {
            self.restart_left.next = self.whole_restart.val();
        } else {
            self.restart_left.next = self.restart_left[1..].val();
        }
        if self.restarts.val() || self.line_sink.valid.val() {
            self.silence.next = 0.into();
        } else {
            self.silence.next = self.silence.val() + 1;
        }
        self.load.rst.next = self.restarts.val();
        self.raw.rst.next = self.restarts.val();
        self.injector.rst.next = self.restarts.val();
        self.counted.rst.next = self.restarts.val();

        comment!("Send the link's words or a raw sequence, with the errors that were asked for.");
        self.load.is_on.next = self.uses_link.val();
        self.load.has_room.next = self.has_room.val();
        self.raw.chosen.next = self.commands.prbs.val();
        self.raw.has_room.next = self.has_room.val();
        self.injector.rate.next = self.commands.inject.val();
        self.injector.sink.valid.next =
            self.load.line_source.valid.val() || self.raw.line_source.valid.val();
        if self.uses_link.val() {
            self.injector.sink.data.next = self.load.line_source.data.val();
        } else {
            self.injector.sink.data.next = self.raw.line_source.data.val();
        }
        Stream::join(&mut self.injector.source, &mut self.line_source);

        comment!("Check what comes back, and count the wrong bits of each word.");
        self.load.line_sink.valid.next = self.line_sink.valid.val() && self.uses_link.val();
        self.load.line_sink.data.next = self.line_sink.data.val();
        Stream::join(&mut self.line_sink, &mut self.raw.line_sink);
        self.locked.next = self.load.locked.val() || self.raw.locked.val();
        self.was_locked.next = self.locked.val();
        self.has_locked.next = !self.restarts.val() && (self.has_locked.val() || self.locked.val());
        if self.uses_link.val() {
            self.errors.next = self.load.errors.data.val();
        } else {
            self.errors.next = self.raw.errors.data.val();
        }
        self.error_count.bits.next = self.errors.val();
        self.counted.next = self.load.errors.valid.val() || self.raw.errors.valid.val();

        comment!(
            "Work out what this clock adds. With FEC, the errors before it are those it corrects."
        );
        self.new_bits.next = 0.into();
        self.new_checked_bits.next = 0.into();
        self.new_errors_after.next = 0.into();
        if self.locked.val() && self.line_sink.valid.val() && self.uses_link.val() {
            self.new_bits.next = self.coded_bits.val();
        }
        if self.counted.val() {
            self.new_errors_after.next = self.error_count.count.val();
            if self.uses_link.val() {
                self.new_checked_bits.next = self.payload_bits.val();
            } else {
                self.new_bits.next = self.line_word_bits.val();
                self.new_checked_bits.next = self.line_word_bits.val();
            }
        }
        self.new_errors_before.next = self.new_errors_after.val();
        self.new_uncorrectable.next = 0.into();
        if self.corrected_so_far.is_some {
            self.corrected_so_far.next =
                self.load.count_corrected_bits[..self.new_bits.width()].val();
            self.uncorrectable_so_far.next =
                self.load.count_uncorrectable[..self.new_uncorrectable.width()].val();
            if self.uses_link.val() && !self.restarts.val() {
                self.new_errors_before.next =
                    self.load.count_corrected_bits[..self.new_bits.width()].val()
                        - self.corrected_so_far.val();
                self.new_uncorrectable.next =
                    self.load.count_uncorrectable[..self.new_uncorrectable.width()].val()
                        - self.uncorrectable_so_far.val();
            }
        }

        comment!(
            "Count. The last four counters are of injected errors, lock losses, clocks, and clocks until lock."
        );
        self.counters.amounts.next = 0.into();
        self.counters.amounts[Lane(0)].next = self.new_bits.val();
        self.counters.amounts[Lane(1)].next = self.new_checked_bits.val();
        self.counters.amounts[Lane(2)].next = self.new_errors_before.val();
        self.counters.amounts[Lane(3)].next = self.new_errors_after.val();
        self.counters.amounts[Lane(4)].next = self.new_uncorrectable.val();
        self.counters.amounts[Lane(5)][0].next = self.injector.injected.val();
        self.counters.amounts[Lane(6)][0].next = self.was_locked.val() && !self.locked.val();
        self.counters.amounts[Lane(7)][0].next = true;
        self.counters.amounts[Lane(8)][0].next = !self.has_locked.val();
        self.clearing.next =
            self.commands.restart.val() || (self.clearing.val() && self.restarts.val());
        for i in 0..8usize {
            self.counters.clear[i].next = self.clearing.val() || self.commands.clear.val();
        }
        self.counters.clear[8].next = self.clearing.val();
        if self.rst.val() {
            self.epoch.next = 0.into();
        } else if self.commands.restart.val() || self.commands.clear.val() {
            self.epoch.next = self.epoch.val() + 1;
        }

        comment!("Report to the host, and on the LEDs.");
        self.reporter.identify.next = self.commands.identify.val();
        self.reporter.snapshot.next = self.commands.snapshot.val();
        self.reporter.values[..self.counter_bits].next = self.counters.totals.val();
        self.reporter.values[self.counter_bits..][..8].next = self.epoch.val();
        self.reporter.values[self.counter_bits..][8..40].next = self.commands.inject.val();
        self.reporter.values[self.counter_bits..][40..48].next = self.commands.mode.val();
        self.reporter.values[self.counter_bits..][48..].next = self.locked.val().into();
        self.uart_tx.next = self.reporter.pin.val();
        self.status.restarts.next = self.restarts.val();
        self.status.locked.next = self.locked.val();
        self.status.error.next =
            self.new_errors_before.val().any() || self.new_errors_after.val().any();
        self.leds.next = self.status.leds.val();
    }
}
