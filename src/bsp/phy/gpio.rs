//! A serial line on ordinary pins, with the clock recovered from four or more samples a symbol.

use crate::cores::common::{Fifo, FrameCounter};
use crate::hdl::parts::FlagDelay;
use crate::hdl::prelude::*;

/// Unless the link sets its own pace.
pub const CLOCKS_A_SYMBOL: usize = 4;
/// The recovered phase moves by one part in this of a clock at each edge.
const PHASE_STEP: usize = 16;

/// A symbol is one pin, or for a ternary line one pin for each polarity.
#[derive(LogicBlock)]
pub struct GpioPhy {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub has_word: Wire<In>,
    pub takes_word: Wire<Out>,
    /// `Fifo::LATENCY` clocks after `takes_word`.
    pub word: Bus<In>,
    pub pins_out: Reg<Out>,
    pub pins_in: Bus<In>,
    pub receives: Flag<Out>,
    pub received: Reg<Out>,
    word_timer: FrameCounter,
    loads: FlagDelay,
    symbol_timer: FrameCounter,
    shifter: Reg,
    /// Two stages against metastability, and the sample before.
    samples: Reg,
    phase: Reg,
    advanced: Bus,
    is_middle: Flag,
    symbols: FrameCounter,
    pins: Size,
    step: Size,
    sign: Size,
}

top_level!(GpioPhy: rst, has_word, word, pins_in => takes_word, pins_out, receives, received);

impl GpioPhy {
    /// `clocks_a_symbol` is a power of two, and at least four.
    pub fn new(width: usize, pins: usize, clocks_a_symbol: usize) -> Self {
        let phase_bits = index_bits(PHASE_STEP * clocks_a_symbol);
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            has_word: Wire::new(),
            takes_word: Wire::new(),
            word: Bus::new(width),
            pins_out: Reg::new(pins),
            pins_in: Bus::new(pins),
            receives: Flag::new(),
            received: Reg::new(width),
            word_timer: FrameCounter::new(width / pins * clocks_a_symbol),
            loads: FlagDelay::new(Fifo::LATENCY),
            symbol_timer: FrameCounter::new(clocks_a_symbol),
            shifter: Reg::new(width),
            samples: Reg::lanes(3, pins),
            phase: Reg::new(phase_bits),
            advanced: Bus::new(phase_bits + 1),
            is_middle: Flag::new(),
            symbols: FrameCounter::new(width / pins),
            pins: Size::new(pins),
            step: Size::new(PHASE_STEP),
            sign: Size::new(phase_bits - 1),
        }
    }
}

impl Logic for GpioPhy {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("gpio_phy: Serial symbols on pins, some clocks each.");
        clock!(self, clock, pins_out, receives, received, word_timer, loads, symbol_timer, shifter);
        clock!(self, clock, samples, phase, is_middle, symbols);
        self.word_timer.rst.next = self.rst.val();
        self.word_timer.valid.next = true;
        self.word_timer.restart.next = false;
        self.takes_word.next = self.word_timer.first.val() && self.has_word.val();
        self.loads.rst.next = self.rst.val();
        self.loads.d.next = self.word_timer.first.val();
        self.symbol_timer.rst.next = self.loads.q.val();
        self.symbol_timer.valid.next = true;
        self.symbol_timer.restart.next = false;
        if self.rst.val() {
            self.shifter.next = 0.into();
        } else if self.loads.q.val() {
            self.shifter.next = self.word.val();
        } else if self.symbol_timer.last.val() {
            self.shifter.next = self.shifter[self.pins.val()..].val();
        }
        self.pins_out.next = self.shifter[..self.pins.val()].val();

        self.samples[Lane(0)].next = self.pins_in.val();
        self.samples[self.pins.val()..].next = self.samples[..2 * self.pins.val()].val();
        comment!(
            "The phase wraps in the middle of a symbol. Each edge nudges it towards half way."
        );
        self.advanced.next = self.phase.val();
        if self.samples[Lane(1)].val() == self.samples[Lane(2)].val() {
            self.advanced.next = self.advanced.val() + self.step.val();
        } else if self.phase[self.sign.val()].val() {
            self.advanced.next = self.advanced.val() + (self.step.val() - 1);
        } else {
            self.advanced.next = self.advanced.val() + (self.step.val() + 1);
        }
        self.phase.next = self.advanced[..self.phase.width()].val() * !self.rst.val();
        self.is_middle.next = !self.rst.val() && self.advanced[self.phase.width()].val();
        if self.is_middle.val() {
            self.received[..self.word.width() - self.pins.val()].next =
                self.received[self.pins.val()..].val();
            self.received[self.word.width() - self.pins.val()..].next = self.samples[Lane(2)].val();
        }
        self.symbols.rst.next = self.rst.val();
        self.symbols.valid.next = self.is_middle.val();
        self.symbols.restart.next = false;
        self.receives.next = !self.rst.val() && self.is_middle.val() && self.symbols.last.val();
    }
}
