//! A serial line on ordinary pins, with the clock recovered from four or more samples a symbol.

use crate::cores::common::{Fifo, FrameCounter};
use crate::hdl::prelude::*;

/// Unless the link sets its own pace.
pub const CLOCKS_A_SYMBOL: usize = 4;
/// The recovered phase moves by one part in this of a clock at each edge.
const PHASE_STEP: usize = 16;

block! {
    /// Serial symbols on pins, some clocks each.
    /// A symbol is one pin, or for a ternary line one pin for each polarity.
    pub struct GpioPhy(width: usize, pins: usize, clocks_a_symbol: usize) {
        // `clocks_a_symbol` is a power of two, and at least four.
        pub has_word: Wire<In>,
        pub takes_word: Wire<Out>,
        /// `Fifo::LATENCY` clocks after `takes_word`.
        pub word: Bus<In> = width,
        pub pins_out: Reg<Out> = pins,
        pub pins_in: Bus<In> = pins,
        pub receives: Flag<Out>,
        pub received: Reg<Out> = width,
        word_timer: FrameCounter = FrameCounter::new(width / pins * clocks_a_symbol),
        loads: FlagDelay = Clocks(Fifo::LATENCY),
        symbol_timer: FrameCounter = FrameCounter::new(clocks_a_symbol),
        shifter: Reg = width,
        /// Two stages against metastability, and the sample before.
        samples: Reg = Shape::lanes(3, pins),
        let phase_bits = index_bits(PHASE_STEP * clocks_a_symbol);
        phase: Reg = phase_bits,
        advanced: Bus = phase_bits + 1,
        is_middle: Flag,
        symbols: FrameCounter = FrameCounter::new(width / pins),
        pins: usize = pins,
        step: usize = PHASE_STEP,
        sign: usize = phase_bits - 1,
    }
}

impl Logic for GpioPhy {
    #[hdl_gen]
    fn update(&mut self) {
        self.word_timer.valid.next = true;
        self.word_timer.restart.next = false;
        self.takes_word.next = self.word_timer.first.val() && self.has_word.val();
        self.loads.next = self.word_timer.first.val();
        self.symbol_timer.rst.next = self.loads.val();
        self.symbol_timer.valid.next = true;
        self.symbol_timer.restart.next = false;
        if self.rst.val() {
            self.shifter.next = 0.into();
        } else if self.loads.val() {
            self.shifter.next = self.word.val();
        } else if self.symbol_timer.last.val() {
            self.shifter.next = self.shifter[self.pins..].val();
        }
        self.pins_out.next = self.shifter[..self.pins].val();

        self.samples[Lane(0)].next = self.pins_in.val();
        self.samples[self.pins..].next = self.samples[..2 * self.pins].val();
        comment!(
            "The phase wraps in the middle of a symbol. Each edge nudges it towards half way."
        );
        self.advanced.next = self.phase.val();
        if self.samples[Lane(1)].val() == self.samples[Lane(2)].val() {
            self.advanced.next = self.advanced.val() + self.step;
        } else if self.phase[self.sign].val() {
            self.advanced.next = self.advanced.val() + (self.step - 1);
        } else {
            self.advanced.next = self.advanced.val() + (self.step + 1);
        }
        self.phase.next = self.advanced[..self.phase.width()].val() * !self.rst.val();
        self.is_middle.next = !self.rst.val() && self.advanced[self.phase.width()].val();
        if self.is_middle.val() {
            self.received[..self.word.width() - self.pins].next = self.received[self.pins..].val();
            self.received[self.word.width() - self.pins..].next = self.samples[Lane(2)].val();
        }
        self.symbols.valid.next = self.is_middle.val();
        self.symbols.restart.next = false;
        self.receives.next = !self.rst.val() && self.is_middle.val() && self.symbols.last.val();
    }
}
