//! Moving rows between the lanes of a word.

use super::sorting::{ROW_BITS, row_lanes};
use crate::hdl::parts::PipelinedMux;
use crate::hdl::prelude::*;

/// A lane's number for each lane.
pub fn permutation(lanes: usize) -> Shape {
    Shape::lanes(lanes, index_bits(lanes))
}

block! {
    /// Each output lane takes the row of the input lane that its part of select names.
    pub struct RowCrossbar(lanes: usize) {
        pub rows: Bus<In> = row_lanes(lanes),
        pub select: Bus<In> = permutation(lanes),
        pub moved: Bus<Out> = &rows,
        lane: Vec<PipelinedMux> = (0..lanes).map(|_| PipelinedMux::new(lanes, ROW_BITS)),
        latency: usize = lane[0].latency(),
    }
}

impl Logic for RowCrossbar {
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
    /// From the lane that each lane goes to, finds the lane that each lane comes from, as a
    /// crossbar needs it. A flag travels with each lane.
    pub struct InversePermutation(lanes: usize) {
        pub targets: Bus<In> = permutation(lanes),
        pub flags: Bus<In> = lanes,
        pub origins: Reg<Out> = &targets,
        pub moved_flags: Reg<Out> = lanes,
        /// For each lane, a 1 for the lane that goes to it.
        arriving: Vec<Bus> = (0..lanes).map(|_| lanes),
        /// The number of that lane.
        origin: Vec<Bus> = (0..lanes).map(|_| index_bits(lanes)),
        latency: usize = origins.latency(),
    }
}

impl Logic for InversePermutation {
    #[hdl_gen]
    fn update(&mut self) {
        for j in 0..self.flags.width() {
            self.origin[j].next = 0.into();
            for i in 0..self.flags.width() {
                self.arriving[j][i].next = self.targets[Lane(i)].val() == j;
                if i > 0 && self.arriving[j][i].val() {
                    self.origin[j].next = self.origin[j].val() | i;
                }
            }
            self.origins[Lane(j)].next = self.origin[j].val();
            self.moved_flags[j].next = (self.arriving[j].val() & self.flags.val()).any();
        }
    }
}
