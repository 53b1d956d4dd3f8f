//! From a client's four lanes to the blocks that a line asks for.

use super::levels::Levels;
use super::rate_adapter::RateAdapter;
use crate::cores::lanes::ports::ROW;
use crate::cores::lanes::receiver::LanesReceiver;
use crate::cores::line::scrambler::Descrambler;
use crate::hdl::prelude::*;
use crate::model::lanes::LANES;

block! {
    /// Locks to four lanes of 40GBASE-R, and gives four unscrambled blocks for each `take`. They are
    /// local fault without lock, while the bit error rate is high, and while no words come.
    pub struct LanesToBlocks(marker_period: usize) {
        pub sink: Stream<In> = ROW,
        pub take: Wire<In>,
        pub source: Stream<Out> = ROW,
        /// The lanes bring words and are lined up, and their bit error rate is not high.
        pub locked: Flag<Out>,
        pub rate_error: Wire<Out>,

        receiver: LanesReceiver = LanesReceiver::new(marker_period),
        pub count_bip_errors: Bus<Out> = &receiver.count_bip_errors,
        /// The clocks since the last word. It stops at the buffer's depth, which sets its top bit.
        silence: Reg = index_bits(Levels::for_marker_period(marker_period).depth) + 1,
        has_stopped: Wire,
        descrambler: Descrambler = Descrambler::new(64 * LANES),
        headers: Delay = beside(&descrambler).of(Shape::lanes(LANES, 2)),
        /// The descrambler has had a word since the lock, and so knows the line's last 58 bits.
        is_descrambling: Flag,
        adapter: RateAdapter = RateAdapter::new(marker_period),
        /// Roughly, from the latest lane to the `take` of its block. The line is the faster.
        pub wait: usize = (&receiver, &descrambler, adapter.shortest_stay).latency(),
        /// From `take`.
        pub latency: usize = adapter.latency(),
    }
}

impl Logic for LanesToBlocks {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: line the lanes up.");
        Stream::join(&mut self.sink, &mut self.receiver.sink);
        self.receiver.clear_counts.next = false;
        self.count_bip_errors.next = self.receiver.count_bip_errors.val();
        self.has_stopped.next = self.silence[self.silence.width() - 1].val();
        if self.rst.val() || self.sink.valid.val() {
            self.silence.next = 0.into();
        } else if !self.has_stopped.val() {
            self.silence.next = self.silence.val() + 1;
        }
        self.locked.next = !self.rst.val()
            && self.receiver.locked.val()
            && !self.receiver.high_ber.val()
            && !self.has_stopped.val();

        comment!("Step 2: descramble the payloads.");
        self.descrambler.sink.valid.next = self.receiver.source.valid.val();
        for i in 0..self.headers.lane_count() {
            self.headers[Lane(i)].next = self.receiver.source.data[Lane(i)][..2].val();
            self.descrambler.sink.data[64 * i..][..64].next =
                self.receiver.source.data[Lane(i)][2..].val();
        }
        self.is_descrambling.next = !self.rst.val()
            && self.locked.val()
            && (self.is_descrambling.val() || self.descrambler.source.valid.val());

        comment!("Step 3: fit the blocks to the line's rate.");
        self.adapter.sink.valid.next = self.descrambler.source.valid.val();
        for i in 0..self.headers.lane_count() {
            self.adapter.sink.data[Lane(i)][..2].next = self.headers[Lane(i)].val();
            self.adapter.sink.data[Lane(i)][2..].next =
                self.descrambler.source.data[64 * i..][..64].val();
        }
        self.adapter.is_link_up.next = self.is_descrambling.val();
        self.adapter.take.next = self.take.val();
        Stream::join(&mut self.adapter.source, &mut self.source);
        self.rate_error.next = self.adapter.rate_error.val();
    }
}
