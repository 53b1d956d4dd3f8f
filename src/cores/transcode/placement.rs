//! Which memory bank holds each row of a word.
//!
//! A group's control rows fill the banks upwards from the first, and its data rows downwards from
//! the last. The two fronts are always a whole number of words apart, so the L rows of any word
//! fall in L different banks, and nothing depends on how many control rows are still to come.

use super::ranks::{Inverse, Ranks};
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;

/// Up to this many lanes, one table gives the whole answer in a clock.
const MOST_LANES_BY_TABLE: usize = 4;

/// The bank of a row, when `controls` control rows of the group have come up to and including it.
fn bank_of(lanes: usize, lane: usize, is_control: bool, controls: usize) -> usize {
    (controls + lanes - 1 - if is_control { 0 } else { lane }) % lanes
}

block! {
    /// Control rows fill the banks upwards, and data rows downwards.
    pub struct Placement(lanes: usize) {
        pub valid: Wire<In>,
        pub first: Wire<In>,
        pub control: Bus<In> = lanes,
        pub bank_of_lane: Bus<Out> = Shape::lanes(lanes, index_bits(lanes)),
        pub lane_of_bank: Bus<Out> = Shape::lanes(lanes, index_bits(lanes)),
        pub bank_has_control: Bus<Out> = lanes,
        let is_small = lanes <= MOST_LANES_BY_TABLE;
        by_table: Option<TablePlacement> = is_small.then(|| TablePlacement::new(lanes)),
        by_count: Option<CountedPlacement> = (!is_small).then(|| CountedPlacement::new(lanes)),
    }
}

impl Placement {
    pub fn latency(lanes: usize) -> usize {
        if lanes <= MOST_LANES_BY_TABLE { 1 } else { Ranks::latency(lanes) + 3 }
    }
}

impl Logic for Placement {
    #[hdl_gen]
    fn update(&mut self) {
        if self.by_table.is_some {
            self.by_table.valid.next = self.valid.val();
            self.by_table.first.next = self.first.val();
            self.by_table.control.next = self.control.val();
            self.bank_of_lane.next = self.by_table.plan[Lane(0)].val();
            self.lane_of_bank.next = self.by_table.plan[Lane(1)].val();
            self.bank_has_control.next = self.by_table.plan[Lane(2)][..self.control.width()].val();
        }
        if self.by_count.is_some {
            self.by_count.valid.next = self.valid.val();
            self.by_count.first.next = self.first.val();
            self.by_count.control.next = self.control.val();
            self.bank_of_lane.next = self.by_count.bank_of_lane.val();
            self.lane_of_bank.next = self.by_count.lane_of_bank.val();
            self.bank_has_control.next = self.by_count.bank_has_control.val();
        }
    }
}

block! {
    /// The banks of a few lanes, looked up in one clock.
    struct TablePlacement(lanes: usize) {
        valid: Wire<In>,
        first: Wire<In>,
        control: Bus<In> = lanes,
        let bank_bits = index_bits(lanes);
        let part = lanes * bank_bits;
        /// The three outputs of [`Placement`], a lane each.
        plan: Reg<Out> = Shape::lanes(3, part),
        /// The bank that the next control row takes.
        front: Reg = bank_bits,
        let entry = |key: usize| {
            let mut controls = key >> lanes;
            let mut entry = 0;
            for lane in 0..lanes {
                let is_control = key >> lane & 1;
                controls += is_control;
                let bank = bank_of(lanes, lane, is_control == 1, controls);
                entry |= bank << (lane * bank_bits) | lane << (part + bank * bank_bits);
                entry |= is_control << (2 * part + bank);
            }
            (entry | (controls % lanes) << (3 * part)) as u64
        };
        let title =
            Title::new("placement_table", "Banks, lanes, control marks and the next front.");
        table: Lookup = Lookup::new(title, lanes + bank_bits, 3 * part + bank_bits, entry),
    }
}

impl Logic for TablePlacement {
    #[hdl_gen]
    fn update(&mut self) {
        self.table.key[..self.control.width()].next = self.control.val();
        if self.first.val() {
            self.table.key[self.control.width()..].next = 0.into();
        } else {
            self.table.key[self.control.width()..].next = self.front.val();
        }
        self.plan.next = self.table.value[..self.plan.width()].val();
        if self.valid.val() {
            self.front.next = self.table.value[self.plan.width()..].val();
        }
    }
}

block! {
    /// The banks of many lanes, from a running count.
    struct CountedPlacement(lanes: usize) {
        valid: Wire<In>,
        first: Wire<In>,
        control: Bus<In> = lanes,
        let (bank_bits, counting) = (index_bits(lanes), Ranks::latency(lanes));
        bank_of_lane: Reg<Out> = Shape::lanes(lanes, bank_bits),
        lane_of_bank: Bus<Out> = Shape::lanes(lanes, bank_bits),
        bank_has_control: Bus<Out> = lanes,
        ranks: Ranks = Ranks::new(lanes),
        counted: FlagDelay = Clocks(counting),
        starting: FlagDelay = Clocks(counting - 1),
        summed_control: Delay = Clocks(counting + 1).of(lanes),
        /// One bit wider than a bank number, so that its sums do not wrap.
        front: Reg = bank_bits + 1,
        let bank_table = |lane| {
            Lookup::new(
                Title::new("bank_table", "The bank of one lane's row."),
                bank_bits + 2,
                bank_bits,
                |key| bank_of(lanes, lane, key & 1 == 1, key >> 1) as u64,
            )
        };
        let wrap = |sum| (sum % lanes) as u64;
        next_front: Lookup = Lookup::new(
            Title::new("wrap", "A sum modulo the lanes."),
            bank_bits + 1,
            bank_bits,
            wrap,
        ),
        controls: Reg = Shape::lanes(lanes, bank_bits + 1),
        bank_table: Vec<Lookup> = (0..lanes).map(bank_table),
        bank: Reg = Shape::lanes(lanes, bank_bits),
        banked_control: Reg = lanes,
        inverse: Inverse = Inverse::new(lanes),
    }
}

impl Logic for CountedPlacement {
    #[hdl_gen]
    fn update(&mut self) {
        self.ranks.flags.next = self.control.val();
        self.summed_control.next = self.control.val();
        self.counted.next = self.valid.val();
        self.starting.next = self.valid.val() && self.first.val();

        self.next_front.key.next =
            self.front.val() + self.ranks.counts[Lane(self.control.width() - 1)].val();
        comment!("The front is cleared a clock before a group's first word is counted.");
        if self.starting.val() {
            self.front.next = 0.into();
        } else if self.counted.val() {
            self.front.next = self.next_front.value.val();
        }
        for i in 0..self.control.width() {
            self.controls[Lane(i)].next = self.front.val() + self.ranks.counts[Lane(i)].val();
            self.bank_table[i].key[0].next = self.summed_control[i].val();
            self.bank_table[i].key[1..].next = self.controls[Lane(i)].val();
            self.bank[Lane(i)].next = self.bank_table[i].value.val();
        }
        self.banked_control.next = self.summed_control.val();

        self.inverse.targets.next = self.bank.val();
        self.inverse.flags.next = self.banked_control.val();
        self.bank_of_lane.next = self.bank.val();
        self.lane_of_bank.next = self.inverse.sources.val();
        self.bank_has_control.next = self.inverse.moved_flags.val();
    }
}
