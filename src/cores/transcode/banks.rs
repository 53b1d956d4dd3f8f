//! Reordering a group that takes several clocks, through L small memories.

use super::network::Crossbar;
use super::placement::Placement;
use super::sorting::Arrivals;
use crate::cores::common::Burst;
use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;

block! {
    /// Reorders a group through one small memory for each lane.
    /// The shuffle for L < N. One group is written while the one before is read.
    pub struct Banks(lanes: usize, words: usize, width: usize, arrivals: Arrivals) {
        pub valid: Wire<In>,
        let (placing, crossing) = (Placement::latency(lanes), Crossbar::latency(lanes));
        // From a word's placement to its write; the address takes a clock.
        let storing = crossing.max(1);
        // The first read must follow the last write at once: there is no third group of room.
        let written = (placing.max(arrivals.rows) + storing).max(arrivals.places + placing + 1);
        pub first: Wire<In>,
        pub last: Wire<In>,
        pub control: Bus<In> = lanes,
        pub rows: Bus<In> = Shape::lanes(lanes, width),
        pub places: Bus<In> = lanes * words,
        pub out_rows: Bus<Out> = Shape::lanes(lanes, width),
        let places_due = written - placing - 1;
        writer: Addresser = Addresser::new(lanes, words, written - storing - placing),
        waiting_rows: Delay = Clocks(written - storing - arrivals.rows).of(lanes * width),
        write_crossbar: Crossbar = Crossbar::new(lanes, width),
        crossed_rows: Delay = Clocks(storing - crossing).of(Shape::lanes(lanes, width)),
        write_addresses: Delay =
            Clocks(storing - 1).of(Shape::lanes(lanes, writer.addresses.lane_width())),
        write: FlagDelay = Clocks(written),
        let bank = |_| Ram::new(1 << writer.addresses.lane_width(), width, Reading::OneClock);
        bank: Vec<Ram> = (0..lanes).map(bank),
        complete: FlagDelay = Clocks(places_due),
        waiting_places: Delay = Clocks(places_due - arrivals.places).of(lanes * words),
        unread_places: Reg = lanes * words,
        reading: Burst = Burst::new(words),
        reader: Addresser = Addresser::new(lanes, words, 0),
        read_select: Delay = Clocks(2).of(lanes * index_bits(lanes)),
        read_crossbar: Crossbar = Crossbar::new(lanes, width),
        pub latency: usize = written + 2 + crossing,
    }
}

impl Logic for Banks {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Writing: every row of a word goes to another bank.");
        self.writer.valid.next = self.valid.val();
        self.writer.first.next = self.first.val();
        self.writer.last.next = self.last.val();
        self.writer.control.next = self.control.val();
        self.waiting_rows.next = self.rows.val();
        self.write_crossbar.rows.next = self.waiting_rows.val();
        self.write_crossbar.select.next = self.writer.lane_of_bank.val();
        self.crossed_rows.next = self.write_crossbar.moved.val();
        self.write_addresses.next = self.writer.addresses.val();
        self.write.next = self.valid.val();

        self.complete.next = self.valid.val() && self.last.val();
        self.waiting_places.next = self.places.val();
        comment!("Reading: a complete group leaves in consecutive clocks.");
        if self.complete.val() {
            self.unread_places.next = self.waiting_places.val();
        } else {
            self.unread_places.next = self.unread_places[self.control.width()..].val();
        }
        self.reading.start.next = self.complete.val();
        self.reader.valid.next = self.reading.valid.val();
        self.reader.first.next = self.reading.first.val();
        self.reader.last.next = self.reading.last.val();
        self.reader.control.next = self.unread_places[..self.control.width()].val();

        for i in 0..self.bank.len() {
            self.bank[i].write.next = self.write.val();
            self.bank[i].write_address.next = self.write_addresses[Lane(i)].val();
            self.bank[i].write_data.next = self.crossed_rows[Lane(i)].val();
            self.bank[i].read_address.next = self.reader.addresses[Lane(i)].val();
            self.read_crossbar.rows[Lane(i)].next = self.bank[i].read_data.val();
        }
        self.read_select.next = self.reader.bank_of_lane.val();
        self.read_crossbar.select.next = self.read_select.val();
        self.out_rows.next = self.read_crossbar.moved.val();
    }
}

block! {
    /// The bank and the address of every row of a word.
    /// The [`Placement`] of each word, and a clock later its address in every bank.
    /// Writing and reading use the same rule, so the nth control row written is the nth read.
    struct Addresser(lanes: usize, words: usize, wait: usize) {
        // It starts on a word `wait` clocks after its arrival.
        valid: Wire<In>,
        first: Wire<In>,
        last: Wire<In>,
        control: Bus<In> = lanes,
        bank_of_lane: Bus<Out> = Shape::lanes(lanes, index_bits(lanes)),
        lane_of_bank: Bus<Out> = Shape::lanes(lanes, index_bits(lanes)),
        addresses: Reg<Out> = Shape::lanes(lanes, index_bits(words) + 1),
        waiting_valid: FlagDelay = Clocks(wait),
        waiting_first: FlagDelay = Clocks(wait),
        let placed = wait + Placement::latency(lanes);
        waiting_last: FlagDelay = Clocks(placed),
        waiting_control: Delay = Clocks(wait).of(lanes),
        placement: Placement = Placement::new(lanes),
        placed_valid: Flag,
        placed_early: FlagDelay = Clocks(placed - wait - 1),
        starting: FlagDelay = Clocks(placed - wait - 1),
        page: Flag,
        next_control: Reg = Shape::lanes(lanes, index_bits(words)),
        next_data: Reg = Shape::lanes(lanes, index_bits(words)),
        top: usize = index_bits(words),
    }
}

impl Logic for Addresser {
    #[hdl_gen]
    fn update(&mut self) {
        self.waiting_valid.next = self.valid.val();
        self.waiting_first.next = self.first.val();
        self.waiting_last.next = self.valid.val() && self.last.val();
        self.waiting_control.next = self.control.val();

        self.placement.valid.next = self.waiting_valid.val();
        self.placement.first.next = self.waiting_first.val();
        self.placement.control.next = self.waiting_control.val();
        self.bank_of_lane.next = self.placement.bank_of_lane.val();
        self.lane_of_bank.next = self.placement.lane_of_bank.val();
        self.placed_early.next = self.waiting_valid.val();
        self.placed_valid.next = self.placed_early.val();
        self.starting.next = self.waiting_valid.val() && self.waiting_first.val();

        comment!("In each bank, control rows count up from the bottom and data rows down.");
        for i in 0..self.control.width() {
            self.addresses[Lane(i)][self.top].next = self.page.val();
            if self.placement.bank_has_control[i].val() {
                self.addresses[Lane(i)][..self.top].next = self.next_control[Lane(i)].val();
                if self.placed_valid.val() {
                    self.next_control[Lane(i)].next = self.next_control[Lane(i)].val() + 1;
                }
            } else {
                self.addresses[Lane(i)][..self.top].next = !self.next_data[Lane(i)].val();
                if self.placed_valid.val() {
                    self.next_data[Lane(i)].next = self.next_data[Lane(i)].val() + 1;
                }
            }
        }
        comment!("The counts are cleared a clock before a group's first word is placed.");
        if self.starting.val() {
            self.next_control.next = 0.into();
            self.next_data.next = 0.into();
        }
        self.page.next = !self.rst.val() && (self.page.val() ^ self.waiting_last.val());
    }
}
