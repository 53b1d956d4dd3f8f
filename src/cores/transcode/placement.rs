//! Which memory bank holds each row of a word.

use super::crossbar::{InversePermutation, permutation};
use super::prefix_count::PrefixCount;
use super::sorting::control_marks;
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;

/// Up to this many lanes, one table gives the whole answer in a clock.
const MOST_LANES_BY_TABLE: usize = 4;

block! {
    /// Chooses a bank for each row of a word. A group's control rows fill the banks upwards from
    /// the first, and its data rows downwards from the last. The two fronts are always a whole
    /// number of words apart, so the rows of any word fall in different banks, and nothing depends
    /// on how many control rows are still to come.
    pub struct BankPlacement(lanes: usize) {
        pub sink: Stream<In> = control_marks(lanes),
        pub bank_of_lane: Bus<Out> = permutation(lanes),
        pub lane_of_bank: Bus<Out> = permutation(lanes),
        /// A 1 for each bank whose row is a control row.
        pub bank_has_control: Bus<Out> = lanes,
        let is_small = lanes <= MOST_LANES_BY_TABLE;
        by_table: Option<PlacementByTable> = is_small.then(|| PlacementByTable::new(lanes)),
        by_count: Option<PlacementByCount> = (!is_small).then(|| PlacementByCount::new(lanes)),
        latency: usize = (&by_table, &by_count).latency(),
    }
}

impl Logic for BankPlacement {
    #[hdl_gen]
    fn update(&mut self) {
        if self.by_table.is_some {
            Stream::join(&mut self.sink, &mut self.by_table.sink);
            self.bank_of_lane.next = self.by_table.bank_of_lane.val();
            self.lane_of_bank.next = self.by_table.lane_of_bank.val();
            self.bank_has_control.next = self.by_table.bank_has_control.val();
        } else {
            Stream::join(&mut self.sink, &mut self.by_count.sink);
            self.bank_of_lane.next = self.by_count.bank_of_lane.val();
            self.lane_of_bank.next = self.by_count.lane_of_bank.val();
            self.bank_has_control.next = self.by_count.bank_has_control.val();
        }
    }
}

block! {
    /// The banks of a few lanes, looked up in one clock.
    struct PlacementByTable(lanes: usize) {
        sink: Stream<In> = control_marks(lanes),
        bank_of_lane: Reg<Out> = permutation(lanes),
        lane_of_bank: Reg<Out> = permutation(lanes),
        bank_has_control: Reg<Out> = lanes,
        /// The bank that the next control row takes.
        front: Reg = index_bits(lanes),
        table: Lookup = placement_table(lanes),
        part: usize = bank_of_lane.width(),
        lanes: usize = lanes,
        latency: usize = bank_of_lane.latency(),
    }
}

impl Logic for PlacementByTable {
    #[hdl_gen]
    fn update(&mut self) {
        self.table.key[..self.lanes].next = self.sink.ctrl.val();
        if self.sink.first.val() {
            self.table.key[self.lanes..].next = 0.into();
        } else {
            self.table.key[self.lanes..].next = self.front.val();
        }
        self.bank_of_lane.next = self.table.value[..self.part].val();
        self.lane_of_bank.next = self.table.value[self.part..][..self.part].val();
        self.bank_has_control.next = self.table.value[2 * self.part..][..self.lanes].val();
        if self.sink.valid.val() {
            self.front.next = self.table.value[2 * self.part + self.lanes..].val();
        }
    }
}

block! {
    /// The banks of many lanes, from a running count of control rows.
    struct PlacementByCount(lanes: usize) {
        sink: Stream<In> = control_marks(lanes),
        bank_of_lane: Reg<Out> = permutation(lanes),
        lane_of_bank: Bus<Out> = permutation(lanes),
        bank_has_control: Bus<Out> = lanes,

        count: PrefixCount = PrefixCount::new(lanes),
        counted: FlagDelay = beside(&count),
        /// A group's first word is counted in the next clock.
        starting: FlagDelay = beside(&count).after(1),
        /// The bank that the next control row takes, with a spare bit so that sums do not wrap.
        front: Reg = index_bits(lanes) + 1,
        next_front: Lookup = modulo_table(lanes),
        /// For each lane, the front plus the word's control rows up to and including it.
        sums: Reg = Shape::lanes(lanes, front.width()),
        summed_control: Delay = beside((&count, &sums)).of(lanes),
        bank_table: Vec<Lookup> = (0..lanes).map(|lane| bank_table(lanes, lane)),
        banks: Reg = permutation(lanes),
        banked_control: Delay = beside(&banks).of(lanes),
        inverse: InversePermutation = InversePermutation::new(lanes),
        latency: usize = (&count, &sums, &banks, &inverse).latency(),
    }
}

impl Logic for PlacementByCount {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: count the word's control rows.");
        self.count.flags.next = self.sink.ctrl.val();
        self.counted.next = self.sink.valid.val();
        self.starting.next = self.sink.valid.val() && self.sink.first.val();

        comment!("Step 2: add those of the words before.");
        self.next_front.key.next = self.front.val() + self.count.total.val();
        if self.starting.val() {
            self.front.next = 0.into();
        } else if self.counted.val() {
            self.front.next = self.next_front.value.val();
        }
        for i in 0..self.bank_table.len() {
            self.sums[Lane(i)].next = self.front.val() + self.count.counts[Lane(i)].val();
        }
        self.summed_control.next = self.sink.ctrl.val();

        comment!("Step 3: look up each lane's bank.");
        for i in 0..self.bank_table.len() {
            self.bank_table[i].key[0].next = self.summed_control[i].val();
            self.bank_table[i].key[1..].next = self.sums[Lane(i)].val();
            self.banks[Lane(i)].next = self.bank_table[i].value.val();
        }
        self.banked_control.next = self.summed_control.val();

        comment!("Step 4: find each bank's lane.");
        self.inverse.targets.next = self.banks.val();
        self.inverse.flags.next = self.banked_control.val();
        self.bank_of_lane.next = self.banks.val();
        self.lane_of_bank.next = self.inverse.origins.val();
        self.bank_has_control.next = self.inverse.moved_flags.val();
    }
}

/// The bank of a row, when `controls` control rows of the group have come up to and including it.
fn bank_of(lanes: usize, lane: usize, is_control: bool, controls: usize) -> usize {
    (controls + lanes - 1 - if is_control { 0 } else { lane }) % lanes
}

fn placement_table(lanes: usize) -> Lookup {
    let title = Title::new(
        "placement_table",
        "The key is {front, control rows}. The value is {next front, banks that get a control \
         row, lane of each bank, bank of each lane}.",
    );
    let (bank_bits, part) = (index_bits(lanes), permutation(lanes).width());
    let front_low = 2 * part + lanes;
    Lookup::new(title, lanes + bank_bits, front_low + bank_bits, |key| {
        let (mut controls, mut entry) = (key >> lanes, 0);
        for lane in 0..lanes {
            let is_control = key >> lane & 1;
            controls += is_control;
            let bank = bank_of(lanes, lane, is_control == 1, controls);
            entry |= bank << (lane * bank_bits) | lane << (part + bank * bank_bits);
            entry |= is_control << (2 * part + bank);
        }
        (entry | (controls % lanes) << front_low) as u64
    })
}

fn modulo_table(lanes: usize) -> Lookup {
    let title = Title::new(format!("modulo_{lanes}"), "The key modulo the number of banks.");
    Lookup::new(title, index_bits(lanes) + 1, index_bits(lanes), |sum| (sum % lanes) as u64)
}

fn bank_table(lanes: usize, lane: usize) -> Lookup {
    let title = Title::new(
        format!("bank_of_lane_{lane}"),
        format!(
            "The bank of the row in lane {lane}. Bit 0 of the key is 1 for a control row, and the \
             rest counts the group's control rows up to and including this lane."
        ),
    );
    Lookup::new(title, index_bits(lanes) + 2, index_bits(lanes), |key| {
        bank_of(lanes, lane, key & 1 == 1, key >> 1) as u64
    })
}
