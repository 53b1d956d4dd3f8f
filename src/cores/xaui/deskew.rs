//! Measuring the skew between the lanes, from the alignment columns alone.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::xaui::{LANES, MOST_SKEW};

const WINDOW: usize = MOST_SKEW + 2;
const DELAY_BITS: usize = 3;

block! {
    /// By how many columns each lane must wait for the latest.
    /// Four alignment columns that agree lock. Then one that does not counts up, one that does counts
    /// down, and a count of four unlocks.
    pub struct Deskew() {
        pub valid: Wire<In>,
        /// For each lane, which of its two characters are K28.3.
        pub found: Bus<In> = Shape::lanes(LANES, 2),
        pub lanes_are_locked: Wire<In>,
        pub source: Stream<Out> = Layout::marks().registered(),
        pub is_aligned: Flag<Out>,
        /// In columns. They change only without alignment.
        pub delays: Reg<Out> = Shape::lanes(LANES, DELAY_BITS),
        let age_table = |_| {
            Lookup::new(
                Title::new("age_table", "The place of the lowest mark."),
                WINDOW - 1,
                DELAY_BITS,
                |marks| (marks | 1 << (WINDOW - 1)).trailing_zeros().into(),
            )
        };
        /// For each lane, the K28.3 that are not yet judged, the latest lowest.
        marks: Reg = Shape::lanes(LANES, WINDOW),
        valids: Reg = 2,
        locks: Reg = 2,
        present: Bus = LANES,
        overdue: Bus = LANES,
        newest: Bus = LANES,
        judges: Wire,
        age_table: Vec<Lookup> = (0..LANES).map(age_table),
        is_judged: Flag,
        is_whole: Flag,
        measured: Reg = Shape::lanes(LANES, DELAY_BITS),
        agrees: Wire,
        votes: Reg = 2,
        most_skew: usize = MOST_SKEW,
    }
}

impl Deskew {
    pub const LATENCY: usize = 3;
}

impl Logic for Deskew {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.age_table.len() {
            self.present[i].next = self.marks[Lane(i)].val().any();
            self.overdue[i].next = self.marks[Lane(i)][self.most_skew..].val().any();
            self.newest[i].next = self.marks[Lane(i)][0].val();
        }
        self.judges.next = self.present.val().all() || self.overdue.val().any();
        for i in 0..self.age_table.len() {
            if self.valid.val() {
                self.marks[Lane(i)][0].next = self.found[Lane(i)][1].val();
                self.marks[Lane(i)][1].next = self.found[Lane(i)][0].val();
                self.marks[Lane(i)][2..].next =
                    self.marks[Lane(i)][..self.most_skew].val() * !self.judges.val();
            }
            if self.newest.val().any() {
                self.age_table[i].key.next = self.marks[Lane(i)][..self.most_skew + 1].val();
            } else {
                self.age_table[i].key.next = self.marks[Lane(i)][1..].val();
            }
            self.measured[Lane(i)].next = self.age_table[i].value.val();
        }
        self.valids[0].next = self.valid.val();
        self.valids[1].next = self.valids[0].val();
        self.source.valid.next = self.valids[1].val();
        self.locks[0].next = self.lanes_are_locked.val();
        self.locks[1].next = self.locks[0].val();
        self.is_judged.next = self.valids[0].val() && self.judges.val();
        self.is_whole.next = self.present.val().all();

        self.agrees.next = self.is_whole.val() && self.measured.val() == self.delays.val();
        if self.is_judged.val() {
            if !self.is_aligned.val() {
                self.delays.next = self.measured.val();
            }
            if self.agrees.val() != self.is_aligned.val() {
                self.votes[0].next = !self.votes[0].val();
                self.votes[1].next = self.votes.val().xor();
                self.is_aligned.next = self.is_aligned.val() != self.votes.val().all();
            } else if self.is_aligned.val() {
                self.votes[0].next = self.votes.val() == 2;
                self.votes[1].next = self.votes.val().all();
            } else {
                self.votes.next = self.is_whole.val().into();
            }
        }
        if self.rst.val() || !self.locks[1].val() {
            self.is_aligned.next = false;
            self.votes.next = 0.into();
        }
        if self.rst.val() {
            self.marks.next = 0.into();
            self.delays.next = 0.into();
            self.valids.next = 0.into();
            self.locks.next = 0.into();
            self.is_judged.next = false;
            self.source.valid.next = false;
        }
    }
}
