//! `transcode-enc`.

use super::layouts::{RowHeader, error_row, packer};
use super::options::TranscodeOptions;
use super::ranks::Ranks;
use super::shuffle::Shuffle;
use super::sorting::{Arrivals, Sorting};
use crate::cores::common::{FrameCounter, Recoder};
use crate::hdl::parts::{Delay, FlagDelay, Lookup};
use crate::hdl::prelude::*;

/// Clocks from a block to its row.
const PACKING: usize = Recoder::LATENCY + 1;

#[derive(LogicBlock)]
pub struct Encoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    pub out_first: Flag<Out>,
    pub out_flag: Flag<Out>,
    pub out_error: Flag<Out>,
    counter: FrameCounter,
    packed_index: Delay,
    header: Vec<Lookup>,
    lane: Vec<RowPacker>,
    control: Bus,
    replaced: Bus,
    tally: Tally,
    top_places: Lookup,
    shuffle: Shuffle,
    controls_left: Reg,
    has_control: Flag,
    has_error: Flag,
    last_bit: Size,
    lanes: Size,
    _latency: usize,
}

top_level!(Encoder: rst, in_valid, in_data => out_valid, out_data, out_first, out_flag, out_error);

impl Encoder {
    pub fn new(options: TranscodeOptions) -> Self {
        let (blocks, lanes, words) = (options.code.blocks(), options.lanes, options.group_words());
        let row_header = RowHeader::of(options.code.format());
        let header = |lane: usize| {
            let title = "row_header: One lane's place field, for each word of a group.";
            Lookup::new(title, index_bits(words), row_header.width, |word| {
                row_header.bits(word % words * lanes + lane)
            })
        };
        let arrivals = Arrivals { rows: PACKING, places: Tally::counting(lanes) };
        let shuffle = Shuffle::new(options, 64, Sorting::ControlFirst, arrivals);
        let count_width = index_bits(blocks + 1);
        let top_places = |count: usize| (1 << count.min(blocks)) - 1;
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::lanes(lanes, options.block_bits()),
            out_valid: Flag::new(),
            out_data: Reg::lanes(lanes, 64),
            out_first: Flag::new(),
            out_flag: Flag::new(),
            out_error: Flag::new(),
            counter: FrameCounter::new(words),
            packed_index: Delay::new(index_bits(words), Recoder::LATENCY - 1),
            header: (0..lanes).map(header).collect(),
            lane: (0..lanes).map(|_| RowPacker::new(options)).collect(),
            control: Bus::new(lanes),
            replaced: Bus::new(lanes),
            tally: Tally::new(lanes, count_width, shuffle.latency() - 1),
            top_places: Lookup::new("top_places: That many ones.", count_width, blocks, top_places),
            controls_left: Reg::new(count_width),
            has_control: Flag::new(),
            has_error: Flag::new(),
            last_bit: Size::new(row_header.last_bit),
            lanes: Size::new(lanes),
            _latency: words + shuffle.latency(),
            shuffle,
        }
    }

    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, out_valid, out_data, out_first, out_flag, out_error, counter);
        clock!(self, clock, packed_index, tally, shuffle, controls_left, has_control, has_error);
        self.counter.rst.next = self.rst.val();
        self.counter.valid.next = self.in_valid.val();
        self.counter.restart.next = false;
        self.packed_index.d.next = self.counter.index.val();

        for i in 0..self.lane.len() {
            clock!(self, clock, lane[i]);
            self.header[i].key.next = self.packed_index.q.val();
            self.lane[i].block.next = self.in_data[Lane(i)].val();
            self.lane[i].header.next = self.header[i].value.val();
            self.control[i].next = self.lane[i].is_control.val();
            self.replaced[i].next = self.lane[i].is_replaced.val();
            self.shuffle.rows[Lane(i)].next = self.lane[i].row.val();
        }

        self.tally.rst.next = self.rst.val();
        self.tally.valid.next = self.in_valid.val();
        self.tally.first.next = self.counter.first.val();
        self.tally.control.next = self.control.val();
        self.tally.replaced.next = self.replaced.val();
        self.top_places.key.next = self.tally.controls.val();

        comment!("The control rows go to the top of the group.");
        self.shuffle.rst.next = self.rst.val();
        self.shuffle.valid.next = self.in_valid.val();
        self.shuffle.first.next = self.counter.first.val();
        self.shuffle.last.next = self.counter.last.val();
        self.shuffle.control.next = self.control.val();
        self.shuffle.places.next = self.top_places.value.val();

        comment!("Only now is it known which control row is the last.");
        if self.shuffle.announce.val() {
            self.controls_left.next = self.tally.late_controls.val();
            self.has_control.next = self.tally.late_controls.val().any();
            self.has_error.next = self.tally.late_error.val();
        } else {
            self.controls_left.next = self.controls_left.val() - self.lanes.val();
        }
        self.out_data.next = self.shuffle.out_rows.val();
        for i in 0..self.lane.len() {
            self.out_data[Lane(i)][self.last_bit.val()].next =
                self.shuffle.out_rows[Lane(i)][self.last_bit.val()].val()
                    ^ (self.controls_left.val() == i + 1);
        }
        self.out_valid.next = self.shuffle.out_valid.val();
        self.out_first.next = self.shuffle.out_first.val();
        self.out_flag.next = self.shuffle.out_valid.val() && self.has_control.val();
        self.out_error.next = self.shuffle.out_valid.val() && self.has_error.val();
        if self.rst.val() {
            self.out_valid.next = false;
            self.out_first.next = false;
            self.out_flag.next = false;
            self.out_error.next = false;
        }
    }
}

/// One block to one row, as if it were not the last control row.
#[derive(LogicBlock)]
struct RowPacker {
    clock: ClockIn,
    block: Bus<In>,
    /// Comes a clock before it is needed, and so `Recoder::LATENCY - 1` after the block.
    header: Bus<In>,
    /// At once.
    is_control: Wire<Out>,
    /// A clock before the row.
    is_replaced: Wire<Out>,
    row: Reg<Out>,
    recoder: Recoder,
    /// Whether the block is a control block, and whether its sync header is bad.
    marks: Delay,
    held_header: Reg,
    error_row: Const,
    sync_bits: Size,
}

impl RowPacker {
    fn new(options: TranscodeOptions) -> Self {
        let format = options.code.format();
        Self {
            clock: ClockIn::new(),
            block: Bus::new(options.block_bits()),
            header: Bus::new(RowHeader::of(format).width),
            is_control: Wire::new(),
            is_replaced: Wire::new(),
            row: Reg::new(64),
            recoder: packer(format),
            marks: Delay::new(2, Recoder::LATENCY),
            held_header: Reg::new(RowHeader::of(format).width),
            error_row: Const::new(Word::new(64, error_row(format))),
            sync_bits: Size::new(options.header.bits()),
        }
    }
}

impl Logic for RowPacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("row_packer: One block as a row; a block that cannot be sent as the error row.");
        clock!(self, clock, row, recoder, marks, held_header);
        if self.sync_bits.val() == 2 {
            self.is_control.next = self.block[..2].val() != 2;
            self.marks.d[1].next = !self.block[..2].val().xor();
        } else {
            self.is_control.next = self.block[0].val();
            self.marks.d[1].next = false;
        }
        self.marks.d[0].next = self.is_control.val();
        self.recoder.source.next = self.block[self.sync_bits.val()..].val();
        self.recoder.key[..4].next = self.block[self.sync_bits.val()..][4..8].val();
        self.recoder.replace.next = false;
        self.recoder.key[4].next = self.is_control.val();
        self.held_header.next = self.header.val();

        self.is_replaced.next = self.recoder.invalid.val() || self.marks.q[1].val();
        if self.is_replaced.val() {
            self.row.next = self.error_row.val();
        } else {
            self.row.next = self.recoder.target.val();
        }
        if self.marks.q[0].val() {
            self.row[..self.header.width()].next = self.held_header.val();
        }
    }
}

/// Sums a group's control blocks and errors.
#[derive(LogicBlock)]
struct Tally {
    clock: ClockIn,
    rst: Wire<In>,
    valid: Wire<In>,
    first: Wire<In>,
    control: Bus<In>,
    /// Comes `Recoder::LATENCY` clocks after the other inputs.
    replaced: Bus<In>,
    /// The count so far, [`Tally::counting`] clocks after a word.
    controls: Reg<Out>,
    late_controls: Bus<Out>,
    late_error: Wire<Out>,
    ranks: Ranks,
    counted_valid: FlagDelay,
    counted_first: FlagDelay,
    packed_valid: FlagDelay,
    packed_first: FlagDelay,
    error: Flag,
    waiting_controls: Delay,
    waiting_error: Delay,
}

impl Tally {
    /// The late outputs are the sums as they stand `late` clocks after a word.
    fn new(lanes: usize, count_width: usize, late: usize) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            first: Wire::new(),
            control: Bus::new(lanes),
            replaced: Bus::new(lanes),
            controls: Reg::new(count_width),
            late_controls: Bus::new(count_width),
            late_error: Wire::new(),
            ranks: Ranks::new(lanes),
            counted_valid: FlagDelay::new(Ranks::latency(lanes)),
            counted_first: FlagDelay::new(Ranks::latency(lanes)),
            packed_valid: FlagDelay::new(Recoder::LATENCY),
            packed_first: FlagDelay::new(Recoder::LATENCY),
            error: Flag::new(),
            waiting_controls: Delay::new(count_width, late - Self::counting(lanes)),
            waiting_error: Delay::new(1, late - PACKING),
        }
    }

    fn counting(lanes: usize) -> usize {
        Ranks::latency(lanes) + 1
    }
}

impl Logic for Tally {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("tally: How many control blocks a group has, and whether one was replaced.");
        clock!(self, clock, controls, ranks, counted_valid, counted_first, packed_valid);
        clock!(self, clock, packed_first, error, waiting_controls, waiting_error);
        self.ranks.flags.next = self.control.val();
        self.counted_valid.rst.next = self.rst.val();
        self.counted_valid.d.next = self.valid.val();
        self.counted_first.rst.next = self.rst.val();
        self.counted_first.d.next = self.first.val();
        if self.counted_first.q.val() {
            self.controls.next = self.ranks.counts[Lane(self.control.width() - 1)].val();
        } else if self.counted_valid.q.val() {
            self.controls.next =
                self.controls.val() + self.ranks.counts[Lane(self.control.width() - 1)].val();
        }
        self.waiting_controls.d.next = self.controls.val();
        self.late_controls.next = self.waiting_controls.q.val();

        self.packed_valid.rst.next = self.rst.val();
        self.packed_valid.d.next = self.valid.val();
        self.packed_first.rst.next = self.rst.val();
        self.packed_first.d.next = self.first.val();
        if self.packed_valid.q.val() {
            self.error.next =
                self.replaced.val().any() || (self.error.val() && !self.packed_first.q.val());
        }
        self.waiting_error.d[0].next = self.error.val();
        self.late_error.next = self.waiting_error.q[0].val();
    }
}
