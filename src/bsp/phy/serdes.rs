//! The SERDES PHY: a DCU channel, its resets, and the crossings to its two word clocks.

use super::async_fifo::AsyncFifo;
use super::dcu::{Dcu, DcuSite, WORD_BITS};
use super::reset_sequencer::ResetSequencer;
use crate::cores::common::Fifo;
use crate::hdl::prelude::*;

/// About a millisecond on a board.
const REAL_PERIOD_BITS: usize = 17;
const MODEL_PERIOD_BITS: usize = 7;

block! {
    /// Words to a DCU channel and back, across its two clocks.
    /// Its clock must be faster than the word clocks.
    pub struct SerdesPhy(site: Option<DcuSite>) {
        // Without a site the DCU is a model.
        pub reference: ClockIn,
        /// For the DCU's model only.
        pub has_cable: Wire<In>,
        pub has_word: Wire<In>,
        pub takes_word: Wire<Out>,
        /// `Fifo::LATENCY` clocks after `takes_word`.
        pub word: Bus<In> = WORD_BITS,
        pub receives: Wire<Out>,
        pub received: Bus<Out> = WORD_BITS,
        tx_clock: ClockIn = ClockIn::local(),
        rx_clock: ClockIn = ClockIn::local(),
        dcu: Dcu = Dcu::new(site),
        sequencer: ResetSequencer =
            ResetSequencer::new(if site.is_some() { REAL_PERIOD_BITS } else { MODEL_PERIOD_BITS }),
        taken: FlagDelay = Clocks(Fifo::LATENCY),
        tx_ready: BitDelay = Clocks(2),
        tx_queue: AsyncFifo = AsyncFifo::new(WORD_BITS),
        tx_word: Reg = WORD_BITS,
        rx_ready: BitDelay = Clocks(2),
        rx_word: Reg = WORD_BITS,
        rx_queue: AsyncFifo = AsyncFifo::new(WORD_BITS),
    }
}

impl Logic for SerdesPhy {
    #[hdl_gen]
    fn update(&mut self) {
        self.tx_clock.next = self.dcu.tx_clock.val();
        self.rx_clock.next = self.dcu.rx_clock.val();
        clock!(self, reference, dcu);
        clock!(self, tx_clock, tx_ready, tx_word);
        clock!(self, rx_clock, rx_ready, rx_word, rx_queue);
        self.sequencer.losses.next = self.dcu.losses.val();
        self.dcu.has_cable.next = self.has_cable.val();
        self.dcu.pll_reset.next = self.sequencer.pll_reset.val();
        self.dcu.tx_lane_reset.next = self.sequencer.tx_lane_reset.val();
        self.dcu.cdr_reset.next = self.sequencer.cdr_reset.val();
        self.dcu.rx_lane_reset.next = self.sequencer.rx_lane_reset.val();

        comment!(
            "A lane is ready only after its clock has run for a while, which resets its queue."
        );
        self.tx_ready.next = self.sequencer.tx_ready.val();
        self.takes_word.next = self.has_word.val() && self.tx_queue.has_room.val();
        self.taken.next = self.takes_word.val();
        self.tx_queue.rst.next = !self.sequencer.tx_ready.val();
        self.tx_queue.push.next = self.taken.val();
        self.tx_queue.pushed.next = self.word.val();
        self.tx_queue.read_clock.next = self.tx_clock.val();
        self.tx_queue.read_rst.next = !self.tx_ready.val();
        self.tx_word.next = self.tx_queue.popped.val() * self.tx_queue.has_popped.val();
        self.dcu.tx_word.next = self.tx_word.val();

        self.rx_ready.next = self.sequencer.rx_ready.val();
        self.rx_word.next = self.dcu.rx_word.val();
        self.rx_queue.rst.next = !self.rx_ready.val();
        self.rx_queue.push.next = true;
        self.rx_queue.pushed.next = self.rx_word.val();
        self.rx_queue.read_clock.next = self.clock.val();
        self.rx_queue.read_rst.next = !self.sequencer.rx_ready.val();
        self.receives.next = self.rx_queue.has_popped.val();
        self.received.next = self.rx_queue.popped.val();
    }
}
