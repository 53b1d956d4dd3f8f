//! A serial line on ordinary pins, with the clock recovered from four or more samples a symbol.

use crate::cores::common::{Fifo, FrameCounter};
use crate::hdl::prelude::*;

/// Unless the link sets its own pace.
pub const CLOCKS_A_SYMBOL: usize = 4;
/// The recovered phase moves by one part in this of a clock at each edge.
const PHASE_STEP: usize = 16;

block! {
    /// Sends and receives symbols on pins, each for a power of two of clocks, and at least four.
    /// A symbol is one pin, or on a ternary line one pin for each polarity.
    pub struct GpioPhy(width: usize, pins: usize, clocks_a_symbol: usize) {
        pub has_word: Wire<In>,
        /// From a queue, as late after takes_word as that gives it.
        pub word: Bus<In> = width,
        pub pins_in: Bus<In> = pins,
        pub takes_word: Wire<Out>,
        pub pins_out: Reg<Out> = pins,
        pub source: Stream<Out> = Layout::data(width).registered(),
        pins: usize = pins,
        word_timer: FrameCounter = FrameCounter::new(width / pins * clocks_a_symbol),
        loads: FlagDelay = beside(Fifo::LATENCY),
        symbol_timer: FrameCounter = FrameCounter::new(clocks_a_symbol),
        shifter: Reg = width,
        /// Two stages against metastability, and the sample before.
        samples: Reg = Shape::lanes(3, pins),
        phase: Reg = index_bits(PHASE_STEP * clocks_a_symbol),
        advanced: Bus = phase.width() + 1,
        let step = |parts: usize| Word::new(advanced.width(), parts as u64);
        usual_step: Const = step(PHASE_STEP),
        short_step: Const = step(PHASE_STEP - 1),
        long_step: Const = step(PHASE_STEP + 1),
        is_middle: FlagDelay = beside(&phase),
        symbols: FrameCounter = FrameCounter::new(width / pins),
        older_bits: usize = width - pins,
    }
}

impl Logic for GpioPhy {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Take words at a steady pace, and shift each one out.");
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

        comment!(
            "Recover a phase that wraps in the middle of a symbol. Each edge nudges it towards half way."
        );
        self.samples[Lane(0)].next = self.pins_in.val();
        self.samples[self.pins..].next = self.samples[..2 * self.pins].val();
        self.advanced.next = self.phase.val();
        if self.samples[Lane(1)].val() == self.samples[Lane(2)].val() {
            self.advanced.next = self.advanced.val() + self.usual_step.val();
        } else if self.phase[self.phase.width() - 1].val() {
            self.advanced.next = self.advanced.val() + self.short_step.val();
        } else {
            self.advanced.next = self.advanced.val() + self.long_step.val();
        }
        self.phase.next = self.advanced[..self.phase.width()].val() * !self.rst.val();
        self.is_middle.next = self.advanced[self.phase.width()].val();

        comment!("Gather the samples from the middles into words.");
        self.symbols.valid.next = self.is_middle.val();
        self.symbols.restart.next = false;
        self.source.valid.next = self.is_middle.val() && self.symbols.last.val();
        if self.is_middle.val() {
            self.source.data[..self.older_bits].next = self.source.data[self.pins..].val();
            self.source.data[self.older_bits..].next = self.samples[Lane(2)].val();
        }
    }
}
