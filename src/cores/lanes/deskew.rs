//! Lining the lanes up, and putting them in order.

use super::marker_lock::{AGE_BITS, LANE_BITS};
use super::ports::ROW;
use crate::cores::pcs::options::BLOCK_BITS;
use crate::hdl::parts::{Mux, Ram, Reading};
use crate::hdl::prelude::*;
use crate::model::lanes::LANES;

/// Half would do, but would be built of a thousand LUTs and not of block RAM.
const DEPTH: usize = 64;

block! {
    /// Delays each input until the latest has come, and gives it to its lane. Delays and order come
    /// from the markers before those that give lock, so the blocks never wait for a decision.
    pub struct LaneDeskew() {
        pub sink: Stream<In> = ROW,
        /// The latest input has just had its marker.
        pub measures: Wire<In>,
        /// How many blocks each input has then had, from its marker on.
        pub blocks: Bus<In> = Shape::lanes(LANES, AGE_BITS),
        /// The lane of each input.
        pub lanes: Bus<In> = Shape::lanes(LANES, LANE_BITS),
        /// Markers included.
        pub row: Reg<Out> = ROW,
        /// Two clocks after `lanes`: no lane is there twice.
        pub has_all_lanes: Flag<Out>,

        /// It is one ahead of the write address, as the latest input has a distance of one.
        count: Reg = index_bits(DEPTH),
        write_address: Reg = &count,
        /// How far each input is read behind `count`.
        distance: Reg = &blocks,
        read_address: Reg = Shape::lanes(LANES, write_address.width()),
        memory: Vec<Ram> = (0..LANES).map(|_| Ram::new(DEPTH, BLOCK_BITS, Reading::TwoClocks)),
        is_present: Reg = LANES,
        /// The input of each lane.
        carrier: Reg = &lanes,
        choice: Vec<Mux> = (0..LANES).map(|_| Mux::one_of(LANES, BLOCK_BITS)),
        /// For the latest input. A block is read in the clock after it is written.
        pub latency: usize = (&read_address, &memory[0], &row).latency(),
    }
}

impl Logic for LaneDeskew {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: delay each input.");
        if self.measures.val() {
            self.distance.next = self.blocks.val();
        }
        if self.sink.valid.val() {
            self.count.next = self.count.val() + 1;
            self.write_address.next = self.count.val();
        }
        if self.rst.val() {
            self.count.next = 1.into();
            self.write_address.next = 0.into();
        }
        for i in 0..self.memory.len() {
            self.memory[i].write.next = self.sink.valid.val();
            self.memory[i].write_address.next = self.write_address.val();
            self.memory[i].write_data.next = self.sink.data[Lane(i)].val();
            self.read_address[Lane(i)].next = self.count.val() - self.distance[Lane(i)].val();
            self.memory[i].read.next = true;
            self.memory[i].read_address.next = self.read_address[Lane(i)].val();
        }

        comment!("Step 2: find the input of each lane, and take its block.");
        self.is_present.next = 0.into();
        self.carrier.next = 0.into();
        for k in 0..self.choice.len() {
            for i in 0..self.memory.len() {
                if self.lanes[Lane(i)].val() == k {
                    self.is_present[k].next = true;
                    self.carrier[Lane(k)].next = i.into();
                }
                self.choice[k].choices[Lane(i)].next = self.memory[i].read_data.val();
            }
            self.choice[k].select.next = self.carrier[Lane(k)].val();
            self.row[Lane(k)].next = self.choice[k].chosen.val();
        }
        self.has_all_lanes.next = self.is_present.val().all();
    }
}
