//! An even clock for a tributary whose bits come with gaps.

use super::elastic_store::ElasticStore;
use crate::hdl::prelude::*;

/// The phase moves by at least this in a clock, so one more bit in the store speeds it up by 244
/// to 488 ppm. That follows the frame's whole range within ten bits of half full.
const LEAST_STEP: f64 = 2048.0;

block! {
    /// Gives one tributary on an even clock, and all ones while it has no bits. It is a first-order
    /// loop: an oscillator whose frequency follows the fill of an elastic store.
    pub struct ClockSmoother(bits_a_clock: f64, turn: usize) {
        // The bits of a turn come in a burst.
        let depth = if turn <= 2 { 32 } else { 64 };
        pub sink: Stream<In> = 1,
        pub is_locked: Wire<In>,
        pub tributary_clock: FlagDelay<Out> = Clocks(1),
        /// These two change as that clock falls.
        pub tributary_data: Flag<Out>,
        pub is_live: Flag<Out>,
        store: ElasticStore = ElasticStore::new(depth),
        let phase_bits = (LEAST_STEP / bits_a_clock).log2().ceil() as usize;
        let nominal = (bits_a_clock * (1u64 << phase_bits) as f64).round() as u64;
        /// What the phase gains in a clock.
        step: Reg = index_bits(nominal as usize + depth),
        nominal_step: Const = Word::new(step.width(), nominal),
        empty_step: Const = Word::new(step.width(), nominal - depth as u64 / 2),
        phase: Reg = phase_bits,
        clock_falls: Wire,
    }
}

impl Logic for ClockSmoother {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: store the bits. The fuller the store, the faster the oscillator.");
        self.store.rst.next = self.rst.val() || !self.is_locked.val();
        Stream::join(&mut self.sink, &mut self.store.sink);
        if self.store.is_running.val() && !self.rst.val() {
            self.step.next = self.empty_step.val() + self.store.fill.val();
        } else {
            self.step.next = self.nominal_step.val();
        }
        self.phase.next = self.phase.val() + self.step.val();
        if self.rst.val() {
            self.phase.next = 0.into();
        }
        self.tributary_clock.next = self.phase[self.phase.width() - 1].val();

        comment!("Step 2: give a bit as the clock falls.");
        self.clock_falls.next =
            self.tributary_clock.val() && !self.phase[self.phase.width() - 1].val();
        self.store.read.next = self.clock_falls.val();
        if self.rst.val() {
            self.tributary_data.next = true;
            self.is_live.next = false;
        } else if self.clock_falls.val() {
            self.tributary_data.next = self.store.oldest.val();
            self.is_live.next = self.store.is_running.val() && self.store.fill.val().any();
        }
    }
}
