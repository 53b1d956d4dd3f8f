//! Reading the headers of a group's control rows.

use super::layouts::RowHeader;
use super::options::TranscodeOptions;
use crate::hdl::parts::Lookup;
use crate::hdl::prelude::*;

/// Finds the control rows, gathers their places and checks that they rise and end.
#[derive(LogicBlock)]
pub struct PlaceCheck {
    pub clock: ClockIn,
    pub valid: Wire<In>,
    pub first: Wire<In>,
    pub last: Wire<In>,
    pub flag: Wire<In>,
    pub rows: Bus<In>,
    /// One clock after a word.
    pub control: Reg<Out>,
    /// The places named so far, [`PlaceCheck::LATENCY`] clocks after a word.
    pub places: Reg<Out>,
    /// Something is wrong with the word that came [`PlaceCheck::LATENCY`] clocks ago.
    pub fault: Flag<Out>,
    /// Bit `i` is 1 if lane `i` is a control row; the top bit, if the next word starts with one.
    expected: Bus,
    more_to_come: Flag,
    place_table: Vec<Lookup>,
    /// Each lane's place, below a bit that is 1 if it is past N.
    place: Reg,
    unfinished: Flag,
    valid_1: Flag,
    first_1: Flag,
    previous_place: Reg,
    names: Vec<Bus>,
    named: Reg,
    misplaced: Reg,
    unfinished_2: Flag,
    valid_2: Flag,
    first_2: Flag,
    place_low: Size,
    place_width: Size,
    last_bit: Size,
    not_last: Switch,
}

impl PlaceCheck {
    pub const LATENCY: usize = 3;

    pub fn new(options: TranscodeOptions) -> Self {
        let (blocks, lanes) = (options.code.blocks(), options.lanes);
        let header = RowHeader::of(options.code.format());
        let width = index_bits(blocks);
        let place_table = |_| {
            let title = "place_table: The place that a field names, below a bit for one past N.";
            Lookup::new(title, header.place_width, width + 1, |field| match header.place(field) {
                place if place < blocks => place as u64,
                _ => 1 << width,
            })
        };
        Self {
            clock: ClockIn::new(),
            valid: Wire::new(),
            first: Wire::new(),
            last: Wire::new(),
            flag: Wire::new(),
            rows: Bus::lanes(lanes, 64),
            control: Reg::new(lanes),
            places: Reg::new(blocks),
            fault: Flag::new(),
            expected: Bus::new(lanes + 1),
            more_to_come: Flag::new(),
            place_table: (0..lanes).map(place_table).collect(),
            place: Reg::lanes(lanes, width + 1),
            unfinished: Flag::new(),
            valid_1: Flag::new(),
            first_1: Flag::new(),
            previous_place: Reg::new(width),
            names: (0..blocks).map(|_| Bus::new(lanes)).collect(),
            named: Reg::new(blocks),
            misplaced: Reg::new(lanes),
            unfinished_2: Flag::new(),
            valid_2: Flag::new(),
            first_2: Flag::new(),
            place_low: Size::new(header.place_low),
            place_width: Size::new(width),
            last_bit: Size::new(header.last_bit),
            not_last: Switch::new(header.not_last),
        }
    }
}

impl Logic for PlaceCheck {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("place_check: Finds a group's control rows and checks their places.");
        clock!(
            self,
            clock,
            control,
            places,
            fault,
            more_to_come,
            place,
            unfinished,
            valid_1,
            first_1
        );
        clock!(self, clock, previous_place, named, misplaced, unfinished_2, valid_2, first_2);

        if self.first.val() {
            self.expected[0].next = self.flag.val();
        } else {
            self.expected[0].next = self.more_to_come.val();
        }
        for i in 0..self.control.width() {
            self.expected[i + 1].next = self.expected[i].val()
                && self.rows[Lane(i)][self.last_bit.val()].val() == self.not_last.val();
            self.place_table[i].key.next =
                self.rows[Lane(i)][self.place_low.val()..][..self.place_table[i].key.width()].val();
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
                self.place[Lane(self.control.width() - 1)][..self.place_width.val()].val();
        }
        self.misplaced[0].next = self.control[0].val()
            && (self.place[self.place_width.val()].val()
                || (!self.first_1.val()
                    && self.place[..self.place_width.val()].val() <= self.previous_place.val()));
        for i in 1..self.control.width() {
            self.misplaced[i].next = self.control[i].val()
                && (self.place[Lane(i)][self.place_width.val()].val()
                    || self.place[Lane(i)][..self.place_width.val()].val()
                        <= self.place[Lane(i - 1)][..self.place_width.val()].val());
        }
        for p in 0..self.places.width() {
            for i in 0..self.control.width() {
                self.names[p][i].next = self.place[Lane(i)][..self.place_width.val()].val() == p;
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
