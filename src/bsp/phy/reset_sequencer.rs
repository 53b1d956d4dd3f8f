//! Bringing a DCU channel up. The sender is left running while the receiver tries again.

use crate::cores::common::SYNCHRONISER;
use crate::hdl::prelude::*;

block! {
    /// Releases the DCU's PLL, sender, CDR and receiver in turn. A step ends when what it waits for
    /// has held for a whole period of the timer.
    pub struct ResetSequencer(period_bits: usize) {
        /// From bit 0 up, each 1 if lost and from any clock: PLL lock, signal, CDR lock.
        pub losses: Bus<In> = 3,
        pub pll_reset: Flag<Out>,
        pub tx_lane_reset: Flag<Out>,
        pub cdr_reset: Flag<Out>,
        pub rx_lane_reset: Flag<Out>,
        pub tx_ready: Flag<Out>,
        pub rx_ready: Flag<Out>,
        lost: Delay = SYNCHRONISER.of(&losses),
        pll_is_lost: Wire,
        signal_is_lost: Wire,
        /// The signal, or the CDR's lock.
        rx_is_lost: Wire,
        reset_all: Const = Word::new(3, 0),
        await_pll: Const = Word::new(3, 1),
        start_tx: Const = Word::new(3, 2),
        await_signal: Const = Word::new(3, 3),
        reset_cdr: Const = Word::new(3, 4),
        /// It gives up after eight periods.
        await_cdr: Const = Word::new(3, 5),
        start_rx: Const = Word::new(3, 6),
        running: Const = Word::new(3, 7),
        step: Reg = 3,
        next_step: Bus = 3,
        is_waiting: Wire,
        /// The clocks since the step last had to wait. Its top bit ends a period.
        steady: Reg = period_bits + 1,
        /// The clocks of this step.
        waited: Reg = period_bits + 4,
    }
}

impl Logic for ResetSequencer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Choose the next step. A loss sends it back.");
        self.lost.next = self.losses.val();
        self.pll_is_lost.next = self.lost[0].val();
        self.signal_is_lost.next = self.lost[1].val();
        self.rx_is_lost.next = self.lost[1..].val().any();
        if self.rst.val() || (self.step.val() > self.await_pll.val() && self.pll_is_lost.val()) {
            self.next_step.next = self.reset_all.val();
        } else if (self.step.val() > self.await_cdr.val() && self.rx_is_lost.val())
            || (self.step.val() == self.await_cdr.val()
                && self.waited[self.waited.width() - 1].val())
        {
            self.next_step.next = self.await_signal.val();
        } else if self.step.val() != self.running.val()
            && self.steady[self.steady.width() - 1].val()
        {
            self.next_step.next = self.step.val() + 1;
        } else {
            self.next_step.next = self.step.val();
        }
        self.step.next = self.next_step.val();

        comment!("Time the step.");
        self.is_waiting.next = (self.step.val() == self.await_pll.val() && self.pll_is_lost.val())
            || (self.step.val() == self.await_signal.val() && self.signal_is_lost.val())
            || (self.step.val() == self.await_cdr.val() && self.rx_is_lost.val());
        if self.rst.val() || self.next_step.val() != self.step.val() {
            self.steady.next = 0.into();
            self.waited.next = 0.into();
        } else {
            self.steady.next = (self.steady.val() + 1) * !self.is_waiting.val();
            self.waited.next = self.waited.val() + 1;
        }

        comment!("Release what the step allows.");
        self.pll_reset.next = self.step.val() == self.reset_all.val();
        self.tx_lane_reset.next = self.step.val() < self.start_tx.val();
        self.cdr_reset.next =
            self.step.val() < self.start_tx.val() || self.step.val() == self.reset_cdr.val();
        self.rx_lane_reset.next = self.step.val() < self.start_rx.val();
        self.tx_ready.next = self.step.val() > self.start_tx.val();
        self.rx_ready.next = self.step.val() == self.running.val();
    }
}
