//! Reordering a whole group in one clock.

use super::ranks::{Inverse, Ranks};
use super::sorting::{Arrivals, Sorting};
use crate::hdl::parts::{Delay, PipelinedMux};
use crate::hdl::prelude::*;

/// Each output lane takes the input lane that its part of `select` names.
#[derive(LogicBlock)]
pub struct Crossbar {
    pub clock: ClockIn,
    pub rows: Bus<In>,
    pub select: Bus<In>,
    pub moved: Bus<Out>,
    lane: Vec<PipelinedMux>,
}

impl Crossbar {
    pub fn new(lanes: usize, width: usize) -> Self {
        Self {
            clock: ClockIn::new(),
            rows: Bus::lanes(lanes, width),
            select: Bus::lanes(lanes, index_bits(lanes)),
            moved: Bus::lanes(lanes, width),
            lane: (0..lanes).map(|_| PipelinedMux::new(lanes, width)).collect(),
        }
    }

    pub fn latency(lanes: usize) -> usize {
        PipelinedMux::latency(lanes)
    }
}

impl Logic for Crossbar {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("crossbar: Each output lane takes any input lane.");
        for i in 0..self.lane.len() {
            clock!(self, clock, lane[i]);
            self.lane[i].choices.next = self.rows.val();
            self.lane[i].select.next = self.select[Lane(i)].val();
            self.moved[Lane(i)].next = self.lane[i].chosen.val();
        }
    }
}

/// The shuffle for L = N.
#[derive(LogicBlock)]
pub struct Network {
    pub clock: ClockIn,
    /// The control blocks among the blocks in their natural order.
    pub control: Bus<In>,
    pub rows: Bus<In>,
    pub out_rows: Bus<Out>,
    ranks: Ranks,
    ranked_control: Delay,
    /// Where each block stands once control blocks are first.
    sorted_place: Reg,
    inverse: Vec<Inverse>,
    select: Delay,
    waiting_rows: Delay,
    crossbar: Crossbar,
    is_sorting: Switch,
    _latency: usize,
}

impl Network {
    pub fn new(lanes: usize, width: usize, sorting: Sorting, arrivals: Arrivals) -> Self {
        let is_sorting = sorting == Sorting::ControlFirst;
        let ranked = Ranks::latency(lanes);
        let planned = ranked + if is_sorting { 2 } else { arrivals.places + 1 };
        let crossing = planned.max(arrivals.rows);
        Self {
            clock: ClockIn::new(),
            control: Bus::new(lanes),
            rows: Bus::lanes(lanes, width),
            out_rows: Bus::lanes(lanes, width),
            ranks: Ranks::new(lanes),
            ranked_control: Delay::new(lanes, ranked),
            sorted_place: Reg::lanes(lanes, index_bits(lanes)),
            inverse: Vec::from_iter(is_sorting.then(|| Inverse::new(lanes))),
            select: Delay::new(lanes * index_bits(lanes), crossing - planned),
            waiting_rows: Delay::new(lanes * width, crossing - arrivals.rows),
            crossbar: Crossbar::new(lanes, width),
            is_sorting: Switch::new(is_sorting),
            _latency: crossing + Crossbar::latency(lanes),
        }
    }

    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Network {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("network: Reorders a whole group in each clock.");
        clock!(self, clock, ranks, ranked_control, sorted_place, select, waiting_rows, crossbar);
        self.ranks.flags.next = self.control.val();
        self.ranked_control.d.next = self.control.val();
        comment!("A control block goes to its rank; a data block moves past the later ones.");
        for i in 0..self.control.width() {
            if self.ranked_control.q[i].val() {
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
        for k in 0..self.inverse.len() {
            clock!(self, clock, inverse[k]);
            self.inverse[k].targets.next = self.sorted_place.val();
            self.inverse[k].flags.next = 0.into();
            self.select.d.next = self.inverse[k].sources.val();
        }
        if !self.is_sorting.val() {
            self.select.d.next = self.sorted_place.val();
        }
        self.waiting_rows.d.next = self.rows.val();
        self.crossbar.rows.next = self.waiting_rows.q.val();
        self.crossbar.select.next = self.select.q.val();
        self.out_rows.next = self.crossbar.moved.val();
    }
}
