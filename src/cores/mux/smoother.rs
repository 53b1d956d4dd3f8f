//! An even clock for a tributary whose bits come with gaps.

use super::elastic_store::ElasticStore;
use crate::hdl::prelude::*;

const DEPTH: usize = 32;
/// The phase moves by at least this in a clock, so one more bit in the store speeds it up by 244
/// to 488 ppm. That follows the frame's whole range within ten bits of half full.
const LEAST_STEP: f64 = 2048.0;

block! {
    /// One tributary on an even clock; all ones while it has no bits.
    /// A first-order loop: an oscillator whose frequency follows the fill of an elastic store.
    pub struct Smoother(bits_a_clock: f64) {
        pub is_locked: Wire<In>,
        pub write: Wire<In>,
        pub written: Wire<In>,
        pub tributary_clock: Flag<Out>,
        /// These two change as that clock falls.
        pub tributary_data: Flag<Out>,
        pub is_live: Flag<Out>,
        store: ElasticStore = ElasticStore::new(DEPTH),
        let phase_bits = (LEAST_STEP / bits_a_clock).log2().ceil() as usize;
        let nominal_step = (bits_a_clock * (1u64 << phase_bits) as f64).round() as u64;
        let step_bits = index_bits(nominal_step as usize + DEPTH);
        step: Reg = step_bits,
        phase: Reg = phase_bits,
        falls: Wire,
        nominal: Const = Word::new(step_bits, nominal_step),
        slowest: Const = Word::new(step_bits, nominal_step - DEPTH as u64 / 2),
    }
}

impl Logic for Smoother {
    #[hdl_gen]
    fn update(&mut self) {
        self.tributary_clock.next = self.phase[self.phase.width() - 1].val();
        self.falls.next = self.tributary_clock.val() && !self.phase[self.phase.width() - 1].val();
        self.store.rst.next = self.rst.val() || !self.is_locked.val();
        self.store.write.next = self.write.val();
        self.store.written.next = self.written.val();
        self.store.read.next = self.falls.val();
        if self.store.is_running.val() && !self.rst.val() {
            self.step.next = self.slowest.val() + self.store.fill.val();
        } else {
            self.step.next = self.nominal.val();
        }
        self.phase.next = self.phase.val() + self.step.val();
        if self.falls.val() {
            self.tributary_data.next = self.store.oldest.val();
            self.is_live.next = self.store.is_running.val() && self.store.fill.val().any();
        }
        if self.rst.val() {
            self.phase.next = 0.into();
            self.tributary_clock.next = false;
            self.tributary_data.next = true;
            self.is_live.next = false;
        }
    }
}
