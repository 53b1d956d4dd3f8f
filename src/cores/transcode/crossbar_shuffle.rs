//! The shuffle for L = N.

use super::crossbar::{InversePermutation, RowCrossbar, permutation};
use super::prefix_count::PrefixCount;
use super::sorting::{Arrivals, Sorting, row_lanes};
use crate::hdl::prelude::*;

block! {
    /// Reorders a whole group in each clock.
    pub struct CrossbarShuffle(lanes: usize, sorting: Sorting, arrivals: Arrivals) {
        /// A 1 for each control block, with the blocks in their natural order.
        pub control: Bus<In> = lanes,
        pub rows: Bus<In> = row_lanes(lanes),
        pub moved: Bus<Out> = &rows,

        let is_sorting = sorting == Sorting::ControlFirst;
        rank: PrefixCount = PrefixCount::new(lanes),
        ranked_control: Delay = beside(&rank).of(lanes),
        /// Where each block stands once the control blocks are first.
        sorted_place: Reg = permutation(lanes),
        inverse: Option<InversePermutation> =
            is_sorting.then(|| InversePermutation::new(lanes)),

        let control_arrival = if is_sorting { Clocks(0) } else { arrivals.places };
        let selected = beside((control_arrival, &rank, &sorted_place, &inverse));
        let crossing = selected.max(arrivals.rows);
        select: Delay = crossing.after(selected).of(&sorted_place),
        waiting_rows: Delay = crossing.after(arrivals.rows).of(&rows),
        crossbar: RowCrossbar = RowCrossbar::new(lanes),
        place_width: usize = sorted_place.lane_width(),
        latency: usize = (crossing, &crossbar).latency(),
    }
}

impl Logic for CrossbarShuffle {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: count the control blocks up to each lane.");
        self.rank.flags.next = self.control.val();
        self.ranked_control.next = self.control.val();

        comment!("Step 2: a control block goes to its rank; a data block moves past later ones.");
        for i in 0..self.control.width() {
            if self.ranked_control[i].val() {
                self.sorted_place[Lane(i)].next =
                    self.rank.counts[Lane(i)][..self.place_width].val() - 1;
            } else {
                self.sorted_place[Lane(i)].next = self.rank.total[..self.place_width].val()
                    - self.rank.counts[Lane(i)][..self.place_width].val()
                    + i;
            }
        }

        comment!("Step 3: each output lane takes its row.");
        if self.inverse.is_some {
            self.inverse.targets.next = self.sorted_place.val();
            self.inverse.flags.next = 0.into();
            self.select.next = self.inverse.origins.val();
        } else {
            self.select.next = self.sorted_place.val();
        }
        self.waiting_rows.next = self.rows.val();
        self.crossbar.rows.next = self.waiting_rows.val();
        self.crossbar.select.next = self.select.val();
        self.moved.next = self.crossbar.moved.val();
    }
}
