//! Finding the codewords that open with a marker.

use crate::cores::common::{FrameCounter, Popcount};
use crate::hdl::prelude::*;
use crate::model::rsfec::{COMPARED_NIBBLES, MOST_WRONG_NIBBLES, marker};

block! {
    /// Looks for the marker at the start of each codeword. Two that are a period apart give lock.
    /// It ends if a sound codeword lacks its marker, or if one comes out of turn with no wrong nibble.
    pub struct MarkerLock(period: usize) {
        nibble_low: Vec<usize> = COMPARED_NIBBLES,
        /// The first bits of each codeword, with `in_error` if it has failed.
        pub sink: Stream<In> = Layout::data(nibble_low.iter().fold(0, |end, low| end.max(low + 4))).error(),
        /// The coming codeword should open with a marker.
        pub is_due: Wire<Out>,
        pub locked: Flag<Out>,

        marker: Const = Word::from_bits(marker()).resized(sink.data.width()),
        difference: Bus = &sink.data,
        wrong_nibbles: Reg = nibble_low.len(),
        wrong: Popcount = Popcount::new(nibble_low.len()),
        most_wrong: usize = MOST_WRONG_NIBBLES,
        is_judged: FlagDelay = beside((&wrong_nibbles, &wrong)),
        has_failed: BitDelay = beside(&is_judged),
        is_match: Wire,

        /// A marker has been seen, and `place` counts from it.
        is_tracking: Flag,
        place: FrameCounter = FrameCounter::new(period),
        has_moved: Wire,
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
        self.has_failed.next = self.sink.error.val();
        self.is_match.next = self.wrong.count.val() <= self.most_wrong;

        comment!("Step 2: follow the first match, and expect another after each period.");
        self.place.valid.next = self.is_judged.val();
        self.place.restart.next = !self.is_tracking.val();
        self.is_due.next = self.is_tracking.val() && self.place.first.val();
        if self.place.first.val() {
            self.has_moved.next =
                !(self.is_match.val() || (self.locked.val() && self.has_failed.val()));
        } else {
            self.has_moved.next = self.wrong.count.val() == 0;
        }
        if self.rst.val() || (self.is_judged.val() && self.has_moved.val()) {
            self.is_tracking.next = false;
            self.locked.next = false;
        } else if self.is_judged.val() && self.place.first.val() {
            self.is_tracking.next = true;
            self.locked.next = self.is_tracking.val();
        }
    }
}
