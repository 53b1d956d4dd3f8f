//! Following the markers of one lane.

use super::bip::bip_share;
use crate::cores::common::FrameCounter;
use crate::cores::pcs::options::BLOCK_BITS;
use crate::hdl::parts::{Lookup, Title, XorMatrix};
use crate::hdl::prelude::*;
use crate::model::lanes::{LANES, SKEW_WORDS, WRONG_MARKERS_TO_UNLOCK, marker};

// The count of wrong markers ends when all its bits are ones.
const _: () = assert!(WRONG_MARKERS_TO_UNLOCK.is_power_of_two());

pub const LANE_BITS: usize = 2;
pub const AGE_BITS: usize = 5;
/// This bit of M0 and the next tell the four markers apart.
const KEY_BIT: usize = 4;

block! {
    /// Two markers of one lane that are a period apart give lock, and four wrong ones in a row end it.
    pub struct LaneMarkerLock(period: usize) {
        pub sink: Stream<In> = BLOCK_BITS,
        /// It comes as long after its block as the block's lead.
        pub has_block_lock: Wire<In>,
        pub locked: Flag<Out>,
        /// That of the marker which it follows.
        pub lane: Reg<Out> = LANE_BITS,
        /// The block stood in a marker's place.
        pub at_marker: FlagDelay<Out> = Clocks(1),
        /// With `at_marker`.
        pub is_bip_wrong: Flag<Out>,
        /// That place was so few blocks ago that the lane can wait for another.
        pub is_recent: Flag<Out>,
        /// While it was: the blocks since, and the marker.
        pub blocks: Bus<Out> = AGE_BITS,

        key_low: usize = 2 + KEY_BIT,
        marker_table: Lookup = marker_table(),
        /// Whether M0 to M2 are right, then M4 to M6, then the header.
        is_right: Reg = 7,
        is_marker: Flag,
        pub lead: usize = (&is_right, &is_marker).latency(),
        is_judged: FlagDelay = Clocks(lead),
        named_lane: Delay = Clocks(lead).of(LANE_BITS),

        /// A marker has been seen, and `place` counts from it.
        is_following: Flag,
        place: FrameCounter = FrameCounter::new(period),
        is_expected: Wire,
        wrong_markers: Reg = index_bits(WRONG_MARKERS_TO_UNLOCK),
        /// In a marker's place: it begins or goes on to follow.
        follows: Wire,
        too_old: Const = Word::new(AGE_BITS, SKEW_WORDS as u64 + 1),

        bip_share: XorMatrix = bip_share(),
        share: Delay = Clocks(lead).of(8),
        stated_bip: Delay = Clocks(lead).of(8),
        bip: Reg = 8,
        pub latency: usize = (&is_judged, &locked).latency(),
    }
}

fn marker_table() -> Lookup {
    let title = Title::new(
        "marker_table",
        "The lane, above M0 to M2, of the one marker that has these as bits 4 and 5 of M0.",
    );
    Lookup::new(title, LANE_BITS, 24 + LANE_BITS, |key| {
        let entries =
            (0..LANES).map(|lane| (lane << 24) as u64 | marker(lane, 0).payload & 0xff_ffff);
        entries.filter(|entry| entry >> KEY_BIT & 3 == key as u64).sum()
    })
}

impl Logic for LaneMarkerLock {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: compare the block with the only marker that it can be.");
        self.marker_table.key.next = self.sink.data[self.key_low..][..2].val();
        for i in 0..3usize {
            self.is_right[i].next = self.sink.data[2 + 8 * i..][..8].val()
                == self.marker_table.value[8 * i..][..8].val();
            self.is_right[3 + i].next = (self.sink.data[34 + 8 * i..][..8].val()
                ^ self.marker_table.value[8 * i..][..8].val())
            .all();
        }
        self.is_right[6].next = self.sink.data[..2].val() == 1;
        self.is_marker.next = self.is_right.val().all();
        self.named_lane.next = self.marker_table.value[24..].val();
        self.is_judged.next = self.sink.valid.val();

        comment!("Step 2: follow the first marker, and expect the same after each period.");
        self.place.valid.next = self.is_judged.val();
        self.place.restart.next = !self.is_following.val();
        self.blocks.next = self.place.index[..self.blocks.width()].val();
        self.is_expected.next = self.is_marker.val() && self.named_lane.val() == self.lane.val();
        if self.is_following.val() {
            self.follows.next =
                self.is_expected.val() || (self.locked.val() && !self.wrong_markers.val().all());
        } else {
            self.follows.next = self.is_marker.val();
        }
        self.at_marker.next = self.is_judged.val()
            && self.has_block_lock.val()
            && self.place.first.val()
            && self.follows.val();
        if self.rst.val() || !self.has_block_lock.val() {
            self.is_following.next = false;
            self.locked.next = false;
            self.is_recent.next = false;
        } else if self.is_judged.val() && self.place.first.val() {
            self.is_following.next = self.follows.val();
            self.locked.next = self.follows.val() && self.is_following.val();
            self.is_recent.next = self.follows.val();
            if self.is_marker.val() && !self.is_following.val() {
                self.lane.next = self.named_lane.val();
            }
        } else if self.is_judged.val() && self.blocks.val() == self.too_old.val() {
            self.is_recent.next = false;
        }
        if self.rst.val() {
            self.lane.next = 0.into();
        }
        if self.is_judged.val() && self.place.first.val() {
            self.wrong_markers.next = (self.wrong_markers.val() + 1) * !self.is_expected.val();
        }

        comment!("Step 3: sum the blocks from each marker to the next.");
        self.bip_share.x.next = self.sink.data.val();
        self.share.next = self.bip_share.y.val();
        self.stated_bip.next = self.sink.data[26..34].val();
        self.is_bip_wrong.next = self.bip.val() != self.stated_bip.val();
        if self.is_judged.val() {
            self.bip.next = self.share.val() ^ (self.bip.val() * !self.place.first.val());
        }
    }
}
