//! Bringing a DCU channel up. The sender is left running while the receiver tries again.

use crate::hdl::prelude::*;

block! {
    /// Releases the DCU's PLL, sender, CDR and receiver in turn.
    /// Each step ends when its condition has held for a whole period of the timer.
    ///
    /// | Step | Released on entry | Waits for |
    /// | --- | --- | --- |
    /// | 0 | nothing | |
    /// | 1 | the PLL | its lock |
    /// | 2 | the sender's lane, and the CDR | |
    /// | 3 | (the sender is ready) | a signal |
    /// | 4 | (the CDR is reset again) | |
    /// | 5 | the CDR | its lock, or after eight periods goes back to 3 |
    /// | 6 | the receiver's lane | |
    /// | 7 | (the receiver is ready) | |
    pub struct ResetSequencer(period_bits: usize) {
        // A period is two to the `period_bits` clocks.
        /// From bit 0 up, each 1 if lost and from any clock: PLL lock, signal, CDR lock.
        pub losses: Bus<In> = 3,
        pub pll_reset: Flag<Out>,
        pub tx_lane_reset: Flag<Out>,
        pub cdr_reset: Flag<Out>,
        pub rx_lane_reset: Flag<Out>,
        pub tx_ready: Flag<Out>,
        pub rx_ready: Flag<Out>,
        lost: Delay = Clocks(2).of(3),
        step: Reg = 3,
        next_step: Bus = 3,
        is_unmet: Wire,
        steady: Reg = period_bits + 1,
        waited: Reg = period_bits + 4,
        period_bits: usize = period_bits,
    }
}

impl Logic for ResetSequencer {
    #[hdl_gen]
    fn update(&mut self) {
        self.lost.next = self.losses.val();
        self.is_unmet.next = (self.step.val() == 1 && self.lost[0].val())
            || (self.step.val() == 3 && self.lost[1].val())
            || (self.step.val() == 5 && self.lost[1..].val().any());
        if self.rst.val() || (self.step.val() > 1 && self.lost[0].val()) {
            self.next_step.next = 0.into();
        } else if (self.step.val() > 5 && self.lost[1..].val().any())
            || (self.step.val() == 5 && self.waited[self.period_bits + 3].val())
        {
            self.next_step.next = 3.into();
        } else if self.step.val() != 7 && self.steady[self.period_bits].val() {
            self.next_step.next = self.step.val() + 1;
        } else {
            self.next_step.next = self.step.val();
        }
        self.step.next = self.next_step.val();
        if self.rst.val() || self.next_step.val() != self.step.val() {
            self.steady.next = 0.into();
            self.waited.next = 0.into();
        } else {
            self.steady.next = (self.steady.val() + 1) * !self.is_unmet.val();
            self.waited.next = self.waited.val() + 1;
        }
        self.pll_reset.next = self.step.val() == 0;
        self.tx_lane_reset.next = self.step.val() < 2;
        self.cdr_reset.next = self.step.val() < 2 || self.step.val() == 4;
        self.rx_lane_reset.next = self.step.val() < 6;
        self.tx_ready.next = self.step.val() > 2;
        self.rx_ready.next = self.step.val() == 7;
    }
}
