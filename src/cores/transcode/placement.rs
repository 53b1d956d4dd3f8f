//! Which memory bank holds each row of a word.
//!
//! A group's control rows fill the banks upwards from the first, and its data rows downwards from
//! the last. The two fronts are always a whole number of words apart, so the L rows of any word
//! fall in L different banks, and nothing depends on how many control rows are still to come.

use super::ranks::{Inverse, Ranks};
use crate::hdl::parts::{Delay, FlagDelay, Lookup};
use crate::hdl::prelude::*;

/// Up to this many lanes, one table gives the whole answer in a clock.
const MOST_LANES_BY_TABLE: usize = 4;

/// The bank of a row, when `controls` control rows of the group have come up to and including it.
fn bank_of(lanes: usize, lane: usize, is_control: bool, controls: usize) -> usize {
    (controls + lanes - 1 - if is_control { 0 } else { lane }) % lanes
}

#[derive(LogicBlock)]
pub struct Placement {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub first: Wire<In>,
    pub control: Bus<In>,
    pub bank_of_lane: Bus<Out>,
    pub lane_of_bank: Bus<Out>,
    pub bank_has_control: Bus<Out>,
    by_table: Vec<TablePlacement>,
    by_count: Vec<CountedPlacement>,
}

impl Placement {
    pub fn new(lanes: usize) -> Self {
        let is_small = lanes <= MOST_LANES_BY_TABLE;
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            first: Wire::new(),
            control: Bus::new(lanes),
            bank_of_lane: Bus::lanes(lanes, index_bits(lanes)),
            lane_of_bank: Bus::lanes(lanes, index_bits(lanes)),
            bank_has_control: Bus::new(lanes),
            by_table: Vec::from_iter(is_small.then(|| TablePlacement::new(lanes))),
            by_count: Vec::from_iter((!is_small).then(|| CountedPlacement::new(lanes))),
        }
    }

    pub fn latency(lanes: usize) -> usize {
        if lanes <= MOST_LANES_BY_TABLE { 1 } else { Ranks::latency(lanes) + 3 }
    }
}

impl Logic for Placement {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("placement: Control rows fill the banks upwards, and data rows downwards.");
        for k in 0..self.by_table.len() {
            clock!(self, clock, by_table[k]);
            self.by_table[k].valid.next = self.valid.val();
            self.by_table[k].first.next = self.first.val();
            self.by_table[k].control.next = self.control.val();
            self.bank_of_lane.next = self.by_table[k].plan[Lane(0)].val();
            self.lane_of_bank.next = self.by_table[k].plan[Lane(1)].val();
            self.bank_has_control.next =
                self.by_table[k].plan[Lane(2)][..self.control.width()].val();
        }
        for k in 0..self.by_count.len() {
            clock!(self, clock, by_count[k]);
            self.by_count[k].rst.next = self.rst.val();
            self.by_count[k].valid.next = self.valid.val();
            self.by_count[k].first.next = self.first.val();
            self.by_count[k].control.next = self.control.val();
            self.bank_of_lane.next = self.by_count[k].bank_of_lane.val();
            self.lane_of_bank.next = self.by_count[k].lane_of_bank.val();
            self.bank_has_control.next = self.by_count[k].bank_has_control.val();
        }
    }
}

#[derive(LogicBlock)]
struct TablePlacement {
    clock: ClockIn,
    valid: Wire<In>,
    first: Wire<In>,
    control: Bus<In>,
    /// The three outputs of [`Placement`], a lane each.
    plan: Reg<Out>,
    /// The bank that the next control row takes.
    front: Reg,
    table: Lookup,
}

impl TablePlacement {
    fn new(lanes: usize) -> Self {
        let bank_bits = index_bits(lanes);
        let part = lanes * bank_bits;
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
        let title = "placement_table: Banks, lanes, control marks and the next front.";
        Self {
            clock: ClockIn::new(),
            valid: Wire::new(),
            first: Wire::new(),
            control: Bus::new(lanes),
            plan: Reg::lanes(3, part),
            front: Reg::new(bank_bits),
            table: Lookup::new(title, lanes + bank_bits, 3 * part + bank_bits, entry),
        }
    }
}

impl Logic for TablePlacement {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("placement_by_table: The banks of a few lanes, looked up in one clock.");
        clock!(self, clock, plan, front);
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

#[derive(LogicBlock)]
struct CountedPlacement {
    clock: ClockIn,
    rst: Wire<In>,
    valid: Wire<In>,
    first: Wire<In>,
    control: Bus<In>,
    bank_of_lane: Reg<Out>,
    lane_of_bank: Bus<Out>,
    bank_has_control: Bus<Out>,
    ranks: Ranks,
    counted: FlagDelay,
    starting: FlagDelay,
    summed_control: Delay,
    /// One bit wider than a bank number, so that its sums do not wrap.
    front: Reg,
    next_front: Lookup,
    controls: Reg,
    bank_table: Vec<Lookup>,
    bank: Reg,
    banked_control: Reg,
    inverse: Inverse,
}

impl CountedPlacement {
    fn new(lanes: usize) -> Self {
        let (bank_bits, counted) = (index_bits(lanes), Ranks::latency(lanes));
        let bank_table = |lane| {
            Lookup::new(
                "bank_table: The bank of one lane's row.",
                bank_bits + 2,
                bank_bits,
                |key| bank_of(lanes, lane, key & 1 == 1, key >> 1) as u64,
            )
        };
        let wrap = |sum| (sum % lanes) as u64;
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            first: Wire::new(),
            control: Bus::new(lanes),
            bank_of_lane: Reg::lanes(lanes, bank_bits),
            lane_of_bank: Bus::lanes(lanes, bank_bits),
            bank_has_control: Bus::new(lanes),
            ranks: Ranks::new(lanes),
            counted: FlagDelay::new(counted),
            starting: FlagDelay::new(counted - 1),
            summed_control: Delay::new(lanes, counted + 1),
            front: Reg::new(bank_bits + 1),
            next_front: Lookup::new(
                "wrap: A sum modulo the lanes.",
                bank_bits + 1,
                bank_bits,
                wrap,
            ),
            controls: Reg::lanes(lanes, bank_bits + 1),
            bank_table: (0..lanes).map(bank_table).collect(),
            bank: Reg::lanes(lanes, bank_bits),
            banked_control: Reg::new(lanes),
            inverse: Inverse::new(lanes),
        }
    }
}

impl Logic for CountedPlacement {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("placement_by_count: The banks of many lanes, from a running count.");
        clock!(self, clock, bank_of_lane, ranks, counted, starting, summed_control, front);
        clock!(self, clock, controls, bank, banked_control, inverse);
        self.ranks.flags.next = self.control.val();
        self.summed_control.d.next = self.control.val();
        self.counted.rst.next = self.rst.val();
        self.counted.d.next = self.valid.val();
        self.starting.rst.next = self.rst.val();
        self.starting.d.next = self.valid.val() && self.first.val();

        self.next_front.key.next =
            self.front.val() + self.ranks.counts[Lane(self.control.width() - 1)].val();
        comment!("The front is cleared a clock before a group's first word is counted.");
        if self.starting.q.val() {
            self.front.next = 0.into();
        } else if self.counted.q.val() {
            self.front.next = self.next_front.value.val();
        }
        for i in 0..self.control.width() {
            self.controls[Lane(i)].next = self.front.val() + self.ranks.counts[Lane(i)].val();
            self.bank_table[i].key[0].next = self.summed_control.q[i].val();
            self.bank_table[i].key[1..].next = self.controls[Lane(i)].val();
            self.bank[Lane(i)].next = self.bank_table[i].value.val();
        }
        self.banked_control.next = self.summed_control.q.val();

        self.inverse.targets.next = self.bank.val();
        self.inverse.flags.next = self.banked_control.val();
        self.bank_of_lane.next = self.bank.val();
        self.lane_of_bank.next = self.inverse.sources.val();
        self.bank_has_control.next = self.inverse.moved_flags.val();
    }
}
