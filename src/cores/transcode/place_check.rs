//! Reading the headers of a group's control rows.

use super::layouts::RowHeader;
use super::options::TranscodeOptions;
use super::sorting::row_lanes;
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;

block! {
    /// Finds a group's control rows and gathers the places that they name. The places must rise
    /// and lie within the group, and one of the rows must be marked as the last.
    pub struct PlaceCheck(options: TranscodeOptions) {
        let (blocks, lanes) = (options.code.blocks(), options.lanes);
        pub sink: Stream<In> = Layout::data(row_lanes(lanes)).first().last().flag(),
        /// A 1 for each control row, one clock after a word.
        pub control: Reg<Out> = lanes,
        /// A 1 for each place that the group has named so far, three clocks after a word.
        pub places: Reg<Out> = blocks,
        /// The word of three clocks ago breaks a rule.
        pub fault: Flag<Out>,

        let header = RowHeader::of(options.code.format());
        /// Bit i is 1 if lane i is a control row; the top bit, if the next word starts with one.
        expected: Bus = lanes + 1,
        /// The word before ended with a control row that was not the last.
        more_to_come: Flag,
        place_table: Vec<Lookup> = (0..lanes).map(|_| place_table(header, blocks)),
        place_width: usize = index_bits(blocks),
        /// The place that each lane's row names.
        place: Reg = Shape::lanes(lanes, place_width),
        /// A 1 for each lane whose place is past the end of the group.
        outside: Reg = lanes,
        parsed: Stream = Layout::marks().first().delayed(beside(&place)),

        /// The place in the last lane of the word before.
        previous_place: Reg = place_width,
        misplaced: Reg = lanes,
        /// For each place, the lanes that name it.
        naming: Vec<Bus> = (0..blocks).map(|_| lanes),
        /// The places that the word's control rows name.
        named: Reg = blocks,
        checked: Stream = parsed.layout().delayed(beside(&named)),
        /// The group ended before its last control row.
        unfinished: BitDelay = beside((&parsed, &checked)),
        place_low: usize = header.place_low,
        last_bit: usize = header.last_bit,
        not_last: bool = header.not_last,
        lanes: usize = lanes,
        latency: usize = (&parsed, &checked, &places).latency(),
    }
}

impl Logic for PlaceCheck {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: after a flag, rows are control rows up to the one marked as the last.");
        if self.sink.first.val() {
            self.expected[0].next = self.sink.flag.val();
        } else {
            self.expected[0].next = self.more_to_come.val();
        }
        for i in 0..self.lanes {
            self.expected[i + 1].next = self.expected[i].val()
                && self.sink.data[Lane(i)][self.last_bit].val() == self.not_last;
        }
        self.control.next = self.expected[..self.lanes].val();
        if self.sink.valid.val() {
            self.more_to_come.next = self.expected[self.lanes].val();
        }
        self.unfinished.next = self.sink.last.val() && self.expected[self.lanes].val();

        comment!("Step 2: read each row's place, before it is known to be a control row.");
        for i in 0..self.lanes {
            self.place_table[i].key.next =
                self.sink.data[Lane(i)][self.place_low..][..self.place_table[i].key.width()].val();
            self.place[Lane(i)].next = self.place_table[i].value[..self.place_width].val();
            self.outside[i].next = self.place_table[i].value[self.place_width].val();
        }
        Marks::join(&mut self.sink, &mut self.parsed);

        comment!("Step 3: each place must be within the group and after the one before.");
        if self.parsed.valid.val() {
            self.previous_place.next = self.place[Lane(self.lanes - 1)].val();
        }
        self.misplaced[0].next = self.control[0].val()
            && (self.outside[0].val()
                || (!self.parsed.first.val()
                    && self.place[Lane(0)].val() <= self.previous_place.val()));
        for i in 1..self.lanes {
            self.misplaced[i].next = self.control[i].val()
                && (self.outside[i].val()
                    || self.place[Lane(i)].val() <= self.place[Lane(i - 1)].val());
        }
        self.fault.next = self.misplaced.val().any() || self.unfinished.val();

        comment!("Step 4: gather the places of the word, and then of the whole group.");
        for p in 0..self.places.width() {
            for i in 0..self.lanes {
                self.naming[p][i].next = self.place[Lane(i)].val() == p;
            }
            self.named[p].next = (self.naming[p].val() & self.control.val()).any();
        }
        Marks::join(&mut self.parsed, &mut self.checked);
        if self.checked.valid.val() {
            if self.checked.first.val() {
                self.places.next = self.named.val();
            } else {
                self.places.next = self.places.val() | self.named.val();
            }
        }
    }
}

fn place_table(header: RowHeader, blocks: usize) -> Lookup {
    let title = Title::new(
        "place_table",
        "The place, from 0, that a control row's header names. The top bit is 1 if the group has \
         no such place.",
    );
    let width = index_bits(blocks);
    Lookup::new(title, header.place_width, width + 1, |field| match header.place(field) {
        place if place < blocks => place as u64,
        _ => 1 << width,
    })
}
