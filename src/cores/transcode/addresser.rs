//! Where each row of a group is kept.

use super::crossbar::permutation;
use super::placement::BankPlacement;
use super::sorting::control_marks;
use crate::hdl::prelude::*;

block! {
    /// Gives the bank of each row of a word and, a clock later, its address in that bank. Groups
    /// take the two pages of the banks in turn.
    pub struct BankAddresser(lanes: usize, words: usize) {
        /// in_last must not come without in_valid.
        pub sink: Stream<In> = control_marks(lanes).last(),
        pub bank_of_lane: Bus<Out> = permutation(lanes),
        pub lane_of_bank: Bus<Out> = permutation(lanes),
        page_bit: usize = index_bits(words),
        /// An address for each bank, whose top bit is the page.
        pub addresses: Reg<Out> = Shape::lanes(lanes, page_bit + 1),

        placement: BankPlacement = BankPlacement::new(lanes),
        placed: Stream = Layout::marks().last().delayed(beside(&placement)),
        /// A group's first word is placed in the next clock.
        starting: FlagDelay = beside(&placement).after(1),
        /// How many control rows of the group each bank holds.
        control_rows: Reg = Shape::lanes(lanes, page_bit),
        /// How many data rows of the group each bank holds.
        data_rows: Reg = &control_rows,
        page: Flag,
        /// To the banks, not the addresses.
        latency: usize = placement.latency(),
    }
}

impl Logic for BankAddresser {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: choose the banks.");
        Stream::join(&mut self.sink, &mut self.placement.sink);
        self.bank_of_lane.next = self.placement.bank_of_lane.val();
        self.lane_of_bank.next = self.placement.lane_of_bank.val();
        Marks::join(&mut self.sink, &mut self.placed);
        self.starting.next = self.sink.valid.val() && self.sink.first.val();

        comment!("Step 2: control rows fill a page from the bottom, and data rows from the top.");
        for i in 0..self.addresses.lane_count() {
            self.addresses[Lane(i)][self.page_bit].next = self.page.val();
            if self.placement.bank_has_control[i].val() {
                self.addresses[Lane(i)][..self.page_bit].next = self.control_rows[Lane(i)].val();
                if self.placed.valid.val() {
                    self.control_rows[Lane(i)].next = self.control_rows[Lane(i)].val() + 1;
                }
            } else {
                self.addresses[Lane(i)][..self.page_bit].next = !self.data_rows[Lane(i)].val();
                if self.placed.valid.val() {
                    self.data_rows[Lane(i)].next = self.data_rows[Lane(i)].val() + 1;
                }
            }
        }
        if self.starting.val() {
            self.control_rows.next = 0.into();
            self.data_rows.next = 0.into();
        }
        self.page.next = !self.rst.val() && (self.page.val() ^ self.placed.last.val());
    }
}
