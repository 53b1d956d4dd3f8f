//! Finding the codewords that open with a marker.

use crate::cores::common::{FrameCounter, Popcount};
use crate::hdl::prelude::*;
use crate::model::rsfec::{COMPARED_NIBBLES, MISSED_MARKERS_TO_UNLOCK, MOST_WRONG_NIBBLES, marker};

block! {
    /// Looks for the marker at the start of each codeword. Two that are a period apart give lock,
    /// and three that are missing in a row end it.
    pub struct MarkerLock(period: usize) {
        nibble_low: Vec<usize> = COMPARED_NIBBLES,
        /// The first bits of each codeword.
        pub sink: Stream<In> = nibble_low.iter().fold(0, |end, low| end.max(low + 4)),
        /// The coming codeword should open with a marker.
        pub is_due: Wire<Out>,
        pub locked: Flag<Out>,

        marker: Const = Word::from_bits(marker()).resized(sink.data.width()),
        difference: Bus = &sink.data,
        wrong_nibbles: Reg = nibble_low.len(),
        wrong: Popcount = Popcount::new(nibble_low.len()),
        most_wrong: usize = MOST_WRONG_NIBBLES,
        is_judged: FlagDelay = beside((&wrong_nibbles, &wrong)),
        is_match: Wire,

        /// A marker has been seen, and `place` counts from it.
        is_tracking: Flag,
        place: FrameCounter = FrameCounter::new(period),
        misses: Reg = index_bits(MISSED_MARKERS_TO_UNLOCK),
        misses_tolerated: usize = MISSED_MARKERS_TO_UNLOCK - 1,
        /// To `locked`.
        pub latency: usize = (&is_judged, &locked).latency(),
    }
}

impl Logic for MarkerLock {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: count the nibbles that differ from the marker's.");
        self.difference.next = self.sink.data.val() ^ self.marker.val();
        for i in 0..self.nibble_low.len() {
            self.wrong_nibbles[i].next = self.difference[self.nibble_low[i]..][..4].val().any();
        }
        self.wrong.bits.next = self.wrong_nibbles.val();
        self.is_judged.next = self.sink.valid.val();
        self.is_match.next = self.wrong.count.val() <= self.most_wrong;

        comment!("Step 2: follow the first match, and expect another after each period.");
        self.place.valid.next = self.is_judged.val();
        self.place.restart.next = !self.is_tracking.val();
        self.is_due.next = self.is_tracking.val() && self.place.first.val();
        if self.rst.val() {
            self.is_tracking.next = false;
            self.locked.next = false;
        } else if self.is_judged.val() && self.place.first.val() {
            if self.is_match.val() {
                self.is_tracking.next = true;
                self.locked.next = self.is_tracking.val();
                self.misses.next = 0.into();
            } else if self.locked.val() && self.misses.val() != self.misses_tolerated {
                self.misses.next = self.misses.val() + 1;
            } else {
                self.is_tracking.next = false;
                self.locked.next = false;
            }
        }
    }
}
