//! The SERDES PHY: a DCU channel, its resets, and the crossings to its two word clocks.

use super::async_fifo::AsyncFifo;
use super::dcu::{Dcu, DcuSite, WORD_BITS};
use super::reset_sequencer::ResetSequencer;
use crate::cores::common::Fifo;
use crate::cores::common::SYNCHRONISER;
use crate::hdl::prelude::*;

/// A step of the reset takes two to this many clocks: about a millisecond on a board.
const REAL_PERIOD_BITS: usize = 17;
const MODEL_PERIOD_BITS: usize = 7;

block! {
    /// Takes words to a DCU channel and back, across its two word clocks. Its own clock must be
    /// faster than those.
    pub struct SerdesPhy(site: Option<DcuSite>) {
        pub reference: ClockIn,
        /// Only the model of a DCU reads it.
        pub has_cable: Wire<In>,
        pub has_word: Wire<In>,
        /// From a queue, as late after takes_word as that gives it.
        pub word: Bus<In> = WORD_BITS,
        pub takes_word: Wire<Out>,
        pub source: Stream<Out> = WORD_BITS,
        sequencer: ResetSequencer =
            ResetSequencer::new(if site.is_some() { REAL_PERIOD_BITS } else { MODEL_PERIOD_BITS }),
        taken: FlagDelay = beside(Fifo::LATENCY),
        tx_queue: AsyncFifo = AsyncFifo::new(WORD_BITS),
        tx_clock: ClockIn = ClockIn::local(),
        tx_ready: BitDelay = SYNCHRONISER,
        tx_word: Reg = WORD_BITS,
        dcu: Dcu = Dcu::new(site),
        rx_clock: ClockIn = ClockIn::local(),
        rx_ready: BitDelay = SYNCHRONISER,
        rx_word: Reg = WORD_BITS,
        rx_queue: AsyncFifo = AsyncFifo::new(WORD_BITS),
    }
}

impl Logic for SerdesPhy {
    #[hdl_gen]
    fn update(&mut self) {
        comment!(
            "Bring the channel up. A lane's clock runs for a while before it is ready, which resets its queue."
        );
        clock!(self, reference, dcu);
        self.tx_clock.next = self.dcu.tx_clock.val();
        self.rx_clock.next = self.dcu.rx_clock.val();
        self.sequencer.losses.next = self.dcu.losses.val();
        self.dcu.has_cable.next = self.has_cable.val();
        self.dcu.pll_reset.next = self.sequencer.pll_reset.val();
        self.dcu.tx_lane_reset.next = self.sequencer.tx_lane_reset.val();
        self.dcu.cdr_reset.next = self.sequencer.cdr_reset.val();
        self.dcu.rx_lane_reset.next = self.sequencer.rx_lane_reset.val();

        comment!("Cross to the sender's clock. It sends zeros when it has no word.");
        clock!(self, tx_clock, tx_ready, tx_word);
        self.tx_ready.next = self.sequencer.tx_ready.val();
        self.takes_word.next = self.has_word.val() && self.tx_queue.has_room.val();
        self.taken.next = self.takes_word.val();
        self.tx_queue.rst.next = !self.sequencer.tx_ready.val();
        self.tx_queue.sink.valid.next = self.taken.val();
        self.tx_queue.sink.data.next = self.word.val();
        self.tx_queue.read_clock.next = self.tx_clock.val();
        self.tx_queue.read_rst.next = !self.tx_ready.val();
        self.tx_word.next = self.tx_queue.source.data.val() * self.tx_queue.source.valid.val();
        self.dcu.tx_word.next = self.tx_word.val();

        comment!("Cross back from the recovered clock.");
        clock!(self, rx_clock, rx_ready, rx_word, rx_queue);
        self.rx_ready.next = self.sequencer.rx_ready.val();
        self.rx_word.next = self.dcu.rx_word.val();
        self.rx_queue.rst.next = !self.rx_ready.val();
        self.rx_queue.sink.valid.next = true;
        self.rx_queue.sink.data.next = self.rx_word.val();
        self.rx_queue.read_clock.next = self.clock.val();
        self.rx_queue.read_rst.next = !self.sequencer.rx_ready.val();
        Stream::join(&mut self.rx_queue.source, &mut self.source);
    }
}
