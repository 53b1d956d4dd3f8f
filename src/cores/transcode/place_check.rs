//! Reading the headers of a group's control rows.

use super::layouts::RowHeader;
use super::options::TranscodeOptions;
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;

block! {
    /// Finds a group's control rows and checks their places.
    /// Finds the control rows, gathers their places and checks that they rise and end.
    pub struct PlaceCheck(options: TranscodeOptions) {
        pub valid: Wire<In>,
        pub first: Wire<In>,
        pub last: Wire<In>,
        pub flag: Wire<In>,
        let (blocks, lanes) = (options.code.blocks(), options.lanes);
        pub rows: Bus<In> = Shape::lanes(lanes, 64),
        /// One clock after a word.
        pub control: Reg<Out> = lanes,
        /// The places named so far, [`PlaceCheck::LATENCY`] clocks after a word.
        pub places: Reg<Out> = blocks,
        /// Something is wrong with the word that came [`PlaceCheck::LATENCY`] clocks ago.
        pub fault: Flag<Out>,
        /// Bit `i` is 1 if lane `i` is a control row; the top bit, if the next word starts with one.
        expected: Bus = lanes + 1,
        more_to_come: Flag,
        let header = RowHeader::of(options.code.format());
        let width = index_bits(blocks);
        let place_table = |_| {
            let title = Title::new(
                "place_table",
                "The place that a field names, below a bit for one past N.",
            );
            Lookup::new(title, header.place_width, width + 1, |field| match header.place(field) {
                place if place < blocks => place as u64,
                _ => 1 << width,
            })
        };
        place_table: Vec<Lookup> = (0..lanes).map(place_table),
        /// Each lane's place, below a bit that is 1 if it is past N.
        place: Reg = Shape::lanes(lanes, width + 1),
        unfinished: Flag,
        valid_1: Flag,
        first_1: Flag,
        previous_place: Reg = width,
        names: Vec<Bus> = (0..blocks).map(|_| lanes),
        named: Reg = blocks,
        misplaced: Reg = lanes,
        unfinished_2: Flag,
        valid_2: Flag,
        first_2: Flag,
        place_low: usize = header.place_low,
        place_width: usize = width,
        last_bit: usize = header.last_bit,
        not_last: bool = header.not_last,
    }
}

impl PlaceCheck {
    pub const LATENCY: usize = 3;
}

impl Logic for PlaceCheck {
    #[hdl_gen]
    fn update(&mut self) {
        if self.first.val() {
            self.expected[0].next = self.flag.val();
        } else {
            self.expected[0].next = self.more_to_come.val();
        }
        for i in 0..self.control.width() {
            self.expected[i + 1].next =
                self.expected[i].val() && self.rows[Lane(i)][self.last_bit].val() == self.not_last;
            self.place_table[i].key.next =
                self.rows[Lane(i)][self.place_low..][..self.place_table[i].key.width()].val();
        }
        comment!("Step 1: rows are control rows up to the one that is marked as the last.");
        self.control.next = self.expected[..self.control.width()].val();
        if self.valid.val() {
            self.more_to_come.next = self.expected[self.control.width()].val();
        }
        self.unfinished.next = self.last.val() && self.expected[self.control.width()].val();
        for i in 0..self.control.width() {
            self.place[Lane(i)].next = self.place_table[i].value.val();
        }
        self.valid_1.next = self.valid.val();
        self.first_1.next = self.first.val();

        comment!("Step 2: each place must be within the group and after the one before.");
        if self.valid_1.val() {
            self.previous_place.next =
                self.place[Lane(self.control.width() - 1)][..self.place_width].val();
        }
        self.misplaced[0].next = self.control[0].val()
            && (self.place[self.place_width].val()
                || (!self.first_1.val()
                    && self.place[..self.place_width].val() <= self.previous_place.val()));
        for i in 1..self.control.width() {
            self.misplaced[i].next = self.control[i].val()
                && (self.place[Lane(i)][self.place_width].val()
                    || self.place[Lane(i)][..self.place_width].val()
                        <= self.place[Lane(i - 1)][..self.place_width].val());
        }
        for p in 0..self.places.width() {
            for i in 0..self.control.width() {
                self.names[p][i].next = self.place[Lane(i)][..self.place_width].val() == p;
            }
            self.named[p].next = (self.names[p].val() & self.control.val()).any();
        }
        self.unfinished_2.next = self.unfinished.val();
        self.valid_2.next = self.valid_1.val();
        self.first_2.next = self.first_1.val();

        comment!("Step 3: gather the places of the whole group.");
        if self.valid_2.val() {
            if self.first_2.val() {
                self.places.next = self.named.val();
            } else {
                self.places.next = self.places.val() | self.named.val();
            }
        }
        self.fault.next = self.misplaced.val().any() || self.unfinished_2.val();
    }
}
