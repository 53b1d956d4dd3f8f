//! Reordering a group that takes several clocks, through L small memories.

use super::network::Crossbar;
use super::placement::Placement;
use super::sorting::Arrivals;
use crate::cores::common::Burst;
use crate::hdl::parts::{Delay, FlagDelay, LutRam};
use crate::hdl::prelude::*;

/// The shuffle for L < N. One group is written while the one before is read.
#[derive(LogicBlock)]
pub struct Banks {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub first: Wire<In>,
    pub last: Wire<In>,
    pub control: Bus<In>,
    pub rows: Bus<In>,
    pub places: Bus<In>,
    pub out_rows: Bus<Out>,
    writer: Addresser,
    waiting_rows: Delay,
    write_crossbar: Crossbar,
    crossed_rows: Delay,
    write_addresses: Delay,
    write: FlagDelay,
    bank: Vec<LutRam>,
    complete: FlagDelay,
    waiting_places: Delay,

    unread_places: Reg,
    reading: Burst,
    reader: Addresser,
    read_select: Delay,
    read_crossbar: Crossbar,
    _latency: usize,
}

impl Banks {
    pub fn new(lanes: usize, words: usize, width: usize, arrivals: Arrivals) -> Self {
        let (placing, crossing) = (Placement::latency(lanes), Crossbar::latency(lanes));
        // From a word's placement to its write; the address takes a clock.
        let storing = crossing.max(1);
        // The first read must follow the last write at once: there is no third group of room.
        let written = (placing.max(arrivals.rows) + storing).max(arrivals.places + placing + 1);
        let places_due = written - placing - 1;
        let writer = Addresser::new(lanes, words, written - storing - placing);
        let bank = |_| LutRam::new(1 << writer.addresses.lane_width(), width);
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            first: Wire::new(),
            last: Wire::new(),
            control: Bus::new(lanes),
            rows: Bus::lanes(lanes, width),
            places: Bus::new(lanes * words),
            out_rows: Bus::lanes(lanes, width),
            waiting_rows: Delay::new(lanes * width, written - storing - arrivals.rows),
            write_crossbar: Crossbar::new(lanes, width),
            crossed_rows: Delay::lanes(lanes, width, storing - crossing),
            write_addresses: Delay::lanes(lanes, writer.addresses.lane_width(), storing - 1),
            write: FlagDelay::new(written),
            bank: (0..lanes).map(bank).collect(),
            writer,
            complete: FlagDelay::new(places_due),
            waiting_places: Delay::new(lanes * words, places_due - arrivals.places),

            unread_places: Reg::new(lanes * words),
            reading: Burst::new(words),
            reader: Addresser::new(lanes, words, 0),
            read_select: Delay::new(lanes * index_bits(lanes), 2),
            read_crossbar: Crossbar::new(lanes, width),
            _latency: written + 2 + crossing,
        }
    }

    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Banks {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("banks: Reorders a group through one small memory for each lane.");
        clock!(self, clock, writer, waiting_rows, write_crossbar, crossed_rows, write_addresses);
        clock!(self, clock, write, complete, waiting_places, unread_places);
        clock!(self, clock, reading, reader, read_select, read_crossbar);

        comment!("Writing: every row of a word goes to another bank.");
        self.writer.rst.next = self.rst.val();
        self.writer.valid.next = self.valid.val();
        self.writer.first.next = self.first.val();
        self.writer.last.next = self.last.val();
        self.writer.control.next = self.control.val();
        self.waiting_rows.d.next = self.rows.val();
        self.write_crossbar.rows.next = self.waiting_rows.q.val();
        self.write_crossbar.select.next = self.writer.lane_of_bank.val();
        self.crossed_rows.d.next = self.write_crossbar.moved.val();
        self.write_addresses.d.next = self.writer.addresses.val();
        self.write.rst.next = self.rst.val();
        self.write.d.next = self.valid.val();

        self.complete.rst.next = self.rst.val();
        self.complete.d.next = self.valid.val() && self.last.val();
        self.waiting_places.d.next = self.places.val();
        comment!("Reading: a complete group leaves in consecutive clocks.");
        if self.complete.q.val() {
            self.unread_places.next = self.waiting_places.q.val();
        } else {
            self.unread_places.next = self.unread_places[self.control.width()..].val();
        }
        self.reading.rst.next = self.rst.val();
        self.reading.start.next = self.complete.q.val();
        self.reader.rst.next = self.rst.val();
        self.reader.valid.next = self.reading.valid.val();
        self.reader.first.next = self.reading.first.val();
        self.reader.last.next = self.reading.last.val();
        self.reader.control.next = self.unread_places[..self.control.width()].val();

        for i in 0..self.bank.len() {
            clock!(self, clock, bank[i]);
            self.bank[i].write.next = self.write.q.val();
            self.bank[i].write_address.next = self.write_addresses.q[Lane(i)].val();
            self.bank[i].write_data.next = self.crossed_rows.q[Lane(i)].val();
            self.bank[i].read_address.next = self.reader.addresses[Lane(i)].val();
            self.read_crossbar.rows[Lane(i)].next = self.bank[i].read_data.val();
        }
        self.read_select.d.next = self.reader.bank_of_lane.val();
        self.read_crossbar.select.next = self.read_select.q.val();
        self.out_rows.next = self.read_crossbar.moved.val();
    }
}

/// The [`Placement`] of each word, and a clock later its address in every bank.
/// Writing and reading use the same rule, so the nth control row written is the nth read.
#[derive(LogicBlock)]
struct Addresser {
    clock: ClockIn,
    rst: Wire<In>,
    valid: Wire<In>,
    first: Wire<In>,
    last: Wire<In>,
    control: Bus<In>,
    bank_of_lane: Bus<Out>,
    lane_of_bank: Bus<Out>,
    addresses: Reg<Out>,
    waiting_valid: FlagDelay,
    waiting_first: FlagDelay,
    waiting_last: FlagDelay,
    waiting_control: Delay,
    placement: Placement,
    placed_valid: Flag,
    placed_early: FlagDelay,
    starting: FlagDelay,
    page: Flag,
    next_control: Reg,
    next_data: Reg,
    top: Size,
}

impl Addresser {
    /// It starts on a word `wait` clocks after its arrival.
    fn new(lanes: usize, words: usize, wait: usize) -> Self {
        let placed = wait + Placement::latency(lanes);
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            first: Wire::new(),
            last: Wire::new(),
            control: Bus::new(lanes),
            bank_of_lane: Bus::lanes(lanes, index_bits(lanes)),
            lane_of_bank: Bus::lanes(lanes, index_bits(lanes)),
            addresses: Reg::lanes(lanes, index_bits(words) + 1),
            waiting_valid: FlagDelay::new(wait),
            waiting_first: FlagDelay::new(wait),
            waiting_last: FlagDelay::new(placed),
            waiting_control: Delay::new(lanes, wait),
            placement: Placement::new(lanes),
            placed_valid: Flag::new(),
            placed_early: FlagDelay::new(placed - wait - 1),
            starting: FlagDelay::new(placed - wait - 1),
            page: Flag::new(),
            next_control: Reg::lanes(lanes, index_bits(words)),
            next_data: Reg::lanes(lanes, index_bits(words)),
            top: Size::new(index_bits(words)),
        }
    }
}

impl Logic for Addresser {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("addresser: The bank and the address of every row of a word.");
        clock!(self, clock, addresses, waiting_valid, waiting_first, waiting_last, waiting_control);
        clock!(self, clock, placement, placed_valid, placed_early, starting, page);
        clock!(self, clock, next_control, next_data);
        self.waiting_valid.rst.next = self.rst.val();
        self.waiting_valid.d.next = self.valid.val();
        self.waiting_first.rst.next = self.rst.val();
        self.waiting_first.d.next = self.first.val();
        self.waiting_last.rst.next = self.rst.val();
        self.waiting_last.d.next = self.valid.val() && self.last.val();
        self.waiting_control.d.next = self.control.val();

        self.placement.rst.next = self.rst.val();
        self.placement.valid.next = self.waiting_valid.q.val();
        self.placement.first.next = self.waiting_first.q.val();
        self.placement.control.next = self.waiting_control.q.val();
        self.bank_of_lane.next = self.placement.bank_of_lane.val();
        self.lane_of_bank.next = self.placement.lane_of_bank.val();
        self.placed_early.rst.next = self.rst.val();
        self.placed_early.d.next = self.waiting_valid.q.val();
        self.placed_valid.next = self.placed_early.q.val();
        self.starting.rst.next = self.rst.val();
        self.starting.d.next = self.waiting_valid.q.val() && self.waiting_first.q.val();

        comment!("In each bank, control rows count up from the bottom and data rows down.");
        for i in 0..self.control.width() {
            self.addresses[Lane(i)][self.top.val()].next = self.page.val();
            if self.placement.bank_has_control[i].val() {
                self.addresses[Lane(i)][..self.top.val()].next = self.next_control[Lane(i)].val();
                if self.placed_valid.val() {
                    self.next_control[Lane(i)].next = self.next_control[Lane(i)].val() + 1;
                }
            } else {
                self.addresses[Lane(i)][..self.top.val()].next = !self.next_data[Lane(i)].val();
                if self.placed_valid.val() {
                    self.next_data[Lane(i)].next = self.next_data[Lane(i)].val() + 1;
                }
            }
        }
        comment!("The counts are cleared a clock before a group's first word is placed.");
        if self.starting.q.val() {
            self.next_control.next = 0.into();
            self.next_data.next = 0.into();
        }
        self.page.next = !self.rst.val() && (self.page.val() ^ self.waiting_last.q.val());
    }
}
