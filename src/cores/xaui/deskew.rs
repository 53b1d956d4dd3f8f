//! Measuring the skew between the lanes, from the alignment columns alone.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::xaui::{LANES, MOST_SKEW};

const WINDOW: usize = MOST_SKEW + 2;
const DELAY_BITS: usize = 3;

block! {
    /// Measures by how many columns each lane must wait for the latest. Four ||A|| columns that
    /// agree lock. Then one that does not counts up, one that does counts down, and a count of four
    /// unlocks.
    pub struct LaneDeskew() {
        /// For each lane, which of its two characters are K28.3.
        pub sink: Stream<In> = Shape::lanes(LANES, 2),
        pub lanes_are_locked: Wire<In>,
        pub source: Stream<Out> = Layout::marks().delayed(Clocks(2)),
        pub is_aligned: Flag<Out>,
        /// In columns. They change only without alignment.
        pub delays: Reg<Out> = Shape::lanes(LANES, DELAY_BITS),
        /// For each lane, the K28.3 that are not yet judged, the latest lowest.
        marks: Reg = Shape::lanes(LANES, WINDOW),
        has_shifted: FlagDelay = beside(&marks),
        present: Bus = LANES,
        overdue: Bus = LANES,
        newest: Bus = LANES,
        judges: Wire,
        age_table: Vec<Lookup> = (0..LANES).map(|_| age_table()),
        measured: Reg = &delays,
        is_judged: FlagDelay = beside(&measured),
        /// Every lane had its K28.3.
        is_whole: BitDelay = beside(&measured),
        may_align: FlagDelay = beside((&marks, &measured)),
        agrees: Wire,
        votes: Reg = 2,
        most_skew: usize = MOST_SKEW,
        pub latency: usize = (&has_shifted, &source).latency(),
    }
}

fn age_table() -> Lookup {
    let title = Title::new("align_age", "How many columns ago a lane's latest K28.3 came.");
    Lookup::new(title, WINDOW - 1, DELAY_BITS, |marks| {
        (marks | 1 << (WINDOW - 1)).trailing_zeros().into()
    })
}

impl Logic for LaneDeskew {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: keep each K28.3 until all lanes have one, or one is overdue.");
        for i in 0..self.age_table.len() {
            self.present[i].next = self.marks[Lane(i)].val().any();
            self.overdue[i].next = self.marks[Lane(i)][self.most_skew..].val().any();
            self.newest[i].next = self.marks[Lane(i)][0].val();
        }
        self.judges.next = self.present.val().all() || self.overdue.val().any();
        for i in 0..self.age_table.len() {
            if self.sink.valid.val() {
                self.marks[Lane(i)][0].next = self.sink.data[Lane(i)][1].val();
                self.marks[Lane(i)][1].next = self.sink.data[Lane(i)][0].val();
                self.marks[Lane(i)][2..].next =
                    self.marks[Lane(i)][..self.most_skew].val() * !self.judges.val();
            }
        }
        if self.rst.val() {
            self.marks.next = 0.into();
        }
        self.has_shifted.next = self.sink.valid.val();

        comment!("Step 2: measure the age of each lane's mark.");
        for i in 0..self.age_table.len() {
            if self.newest.val().any() {
                self.age_table[i].key.next = self.marks[Lane(i)][..self.most_skew + 1].val();
            } else {
                self.age_table[i].key.next = self.marks[Lane(i)][1..].val();
            }
            self.measured[Lane(i)].next = self.age_table[i].value.val();
        }
        self.source.valid.next = self.has_shifted.val();
        self.may_align.next = self.lanes_are_locked.val();
        self.is_judged.next = self.has_shifted.val() && self.judges.val();
        self.is_whole.next = self.present.val().all();

        comment!("Step 3: vote on whether the skew is the known one.");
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
        if self.rst.val() || !self.may_align.val() {
            self.is_aligned.next = false;
            self.votes.next = 0.into();
        }
        if self.rst.val() {
            self.delays.next = 0.into();
        }
    }
}
