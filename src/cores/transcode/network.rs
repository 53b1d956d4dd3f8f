//! Reordering a whole group in one clock.

use super::ranks::{Inverse, Ranks};
use super::sorting::{Arrivals, Sorting};
use crate::hdl::parts::PipelinedMux;
use crate::hdl::prelude::*;

block! {
    /// Each output lane takes any input lane.
    /// Each output lane takes the input lane that its part of `select` names.
    pub struct Crossbar(lanes: usize, width: usize) {
        pub rows: Bus<In> = Shape::lanes(lanes, width),
        pub select: Bus<In> = Shape::lanes(lanes, index_bits(lanes)),
        pub moved: Bus<Out> = Shape::lanes(lanes, width),
        lane: Vec<PipelinedMux> = (0..lanes).map(|_| PipelinedMux::new(lanes, width)),
    }
}

impl Crossbar {
    pub fn latency(lanes: usize) -> usize {
        PipelinedMux::latency(lanes)
    }
}

impl Logic for Crossbar {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.lane.len() {
            self.lane[i].choices.next = self.rows.val();
            self.lane[i].select.next = self.select[Lane(i)].val();
            self.moved[Lane(i)].next = self.lane[i].chosen.val();
        }
    }
}

block! {
    /// Reorders a whole group in each clock.
    /// The shuffle for L = N.
    pub struct Network(lanes: usize, width: usize, sorting: Sorting, arrivals: Arrivals) {
        /// The control blocks among the blocks in their natural order.
        pub control: Bus<In> = lanes,
        pub rows: Bus<In> = Shape::lanes(lanes, width),
        pub out_rows: Bus<Out> = Shape::lanes(lanes, width),
        ranks: Ranks = Ranks::new(lanes),
        let is_sorting = sorting == Sorting::ControlFirst;
        let ranked = Ranks::latency(lanes);
        ranked_control: Delay = Clocks(ranked).of(lanes),
        /// Where each block stands once control blocks are first.
        sorted_place: Reg = Shape::lanes(lanes, index_bits(lanes)),
        inverse: Option<Inverse> = is_sorting.then(|| Inverse::new(lanes)),
        let planned = ranked + if is_sorting { 2 } else { arrivals.places + 1 };
        let crossing = planned.max(arrivals.rows);
        select: Delay = Clocks(crossing - planned).of(lanes * index_bits(lanes)),
        waiting_rows: Delay = Clocks(crossing - arrivals.rows).of(lanes * width),
        crossbar: Crossbar = Crossbar::new(lanes, width),
        is_sorting: bool = is_sorting,
        pub latency: usize = crossing + Crossbar::latency(lanes),
    }
}

impl Logic for Network {
    #[hdl_gen]
    fn update(&mut self) {
        self.ranks.flags.next = self.control.val();
        self.ranked_control.next = self.control.val();
        comment!("A control block goes to its rank; a data block moves past the later ones.");
        for i in 0..self.control.width() {
            if self.ranked_control[i].val() {
                self.sorted_place[Lane(i)].next =
                    self.ranks.counts[Lane(i)][..self.sorted_place.lane_width()].val() - 1;
            } else {
                self.sorted_place[Lane(i)].next = self.ranks.counts[Lane(self.control.width() - 1)]
                    [..self.sorted_place.lane_width()]
                    .val()
                    - self.ranks.counts[Lane(i)][..self.sorted_place.lane_width()].val()
                    + i;
            }
        }
        if self.inverse.is_some {
            self.inverse.targets.next = self.sorted_place.val();
            self.inverse.flags.next = 0.into();
            self.select.next = self.inverse.sources.val();
        }
        if !self.is_sorting {
            self.select.next = self.sorted_place.val();
        }
        self.waiting_rows.next = self.rows.val();
        self.crossbar.rows.next = self.waiting_rows.val();
        self.crossbar.select.next = self.select.val();
        self.out_rows.next = self.crossbar.moved.val();
    }
}
