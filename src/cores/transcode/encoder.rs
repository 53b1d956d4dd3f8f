//! `transcode-enc`.

use super::layouts::{RowHeader, error_row, packer};
use super::options::TranscodeOptions;
use super::ranks::Ranks;
use super::shuffle::Shuffle;
use super::sorting::{Arrivals, Sorting};
use crate::cores::common::{FrameCounter, Recoder};
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;

/// Clocks from a block to its row.
const PACKING: usize = Recoder::LATENCY + 1;

block! {
    pub struct TranscodeEncoder(options: TranscodeOptions) {
        let (blocks, lanes, words) = (options.code.blocks(), options.lanes, options.group_words());
        pub sink: Stream<In> = Shape::lanes(lanes, options.block_bits()),
        pub source: Stream<Out> =
            Layout::data(Shape::lanes(lanes, 64)).first().flag().error().registered(),
        counter: FrameCounter = FrameCounter::new(words),
        packed_index: Delay = Clocks(Recoder::LATENCY - 1).of(index_bits(words)),
        let row_header = RowHeader::of(options.code.format());
        let header = |lane: usize| {
            let title =
                Title::new("row_header", "One lane's place field, for each word of a group.");
            Lookup::new(title, index_bits(words), row_header.width, |word| {
                row_header.bits(word % words * lanes + lane)
            })
        };
        header: Vec<Lookup> = (0..lanes).map(header),
        lane: Vec<RowPacker> = (0..lanes).map(|_| RowPacker::new(options)),
        control: Bus = lanes,
        replaced: Bus = lanes,
        let arrivals = Arrivals { rows: PACKING, places: Tally::counting(lanes) };
        shuffle: Shuffle = Shuffle::new(options, 64, Sorting::ControlFirst, arrivals),
        let count_width = index_bits(blocks + 1);
        tally: Tally = Tally::new(lanes, count_width, shuffle.latency() - 1),
        let top_places = |count: usize| (1 << count.min(blocks)) - 1;
        top_places: Lookup = Lookup::new(
            Title::new("top_places", "That many ones."),
            count_width,
            blocks,
            top_places,
        ),
        controls_left: Reg = count_width,
        has_control: Flag,
        has_error: Flag,
        last_bit: usize = row_header.last_bit,
        lanes: usize = lanes,
        pub latency: usize = words + shuffle.latency(),
    }
}

impl Logic for TranscodeEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.counter.valid.next = self.sink.valid.val();
        self.counter.restart.next = false;
        self.packed_index.next = self.counter.index.val();

        for i in 0..self.lane.len() {
            self.header[i].key.next = self.packed_index.val();
            self.lane[i].block.next = self.sink.data[Lane(i)].val();
            self.lane[i].header.next = self.header[i].value.val();
            self.control[i].next = self.lane[i].is_control.val();
            self.replaced[i].next = self.lane[i].is_replaced.val();
            self.shuffle.rows[Lane(i)].next = self.lane[i].row.val();
        }

        self.tally.valid.next = self.sink.valid.val();
        self.tally.first.next = self.counter.first.val();
        self.tally.control.next = self.control.val();
        self.tally.replaced.next = self.replaced.val();
        self.top_places.key.next = self.tally.controls.val();

        comment!("The control rows go to the top of the group.");
        self.shuffle.valid.next = self.sink.valid.val();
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
            self.controls_left.next = self.controls_left.val() - self.lanes;
        }
        self.source.data.next = self.shuffle.out_rows.val();
        for i in 0..self.lane.len() {
            self.source.data[Lane(i)][self.last_bit].next =
                self.shuffle.out_rows[Lane(i)][self.last_bit].val()
                    ^ (self.controls_left.val() == i + 1);
        }
        self.source.valid.next = self.shuffle.source.valid.val();
        self.source.first.next = self.shuffle.source.first.val();
        self.source.flag.next = self.shuffle.source.valid.val() && self.has_control.val();
        self.source.error.next = self.shuffle.source.valid.val() && self.has_error.val();
        if self.rst.val() {
            self.source.valid.next = false;
            self.source.first.next = false;
            self.source.flag.next = false;
            self.source.error.next = false;
        }
    }
}

block! {
    /// One block as a row; a block that cannot be sent as the error row.
    /// One block to one row, as if it were not the last control row.
    struct RowPacker(options: TranscodeOptions) {
        block: Bus<In> = options.block_bits(),
        let format = options.code.format();
        /// Comes a clock before it is needed, and so `Recoder::LATENCY - 1` after the block.
        header: Bus<In> = RowHeader::of(format).width,
        /// At once.
        is_control: Wire<Out>,
        /// A clock before the row.
        is_replaced: Wire<Out>,
        row: Reg<Out> = 64,
        recoder: Recoder = packer(format),
        /// Whether the block is a control block, and whether its sync header is bad.
        marks: Delay = Clocks(Recoder::LATENCY).of(2),
        held_header: Reg = RowHeader::of(format).width,
        error_row: Const = Word::new(64, error_row(format)),
        sync_bits: usize = options.header.bits(),
    }
}

impl Logic for RowPacker {
    #[hdl_gen]
    fn update(&mut self) {
        if self.sync_bits == 2 {
            self.is_control.next = self.block[..2].val() != 2;
            self.marks[1].next = !self.block[..2].val().xor();
        } else {
            self.is_control.next = self.block[0].val();
            self.marks[1].next = false;
        }
        self.marks[0].next = self.is_control.val();
        self.recoder.source.next = self.block[self.sync_bits..].val();
        self.recoder.key[..4].next = self.block[self.sync_bits..][4..8].val();
        self.recoder.replace.next = false;
        self.recoder.key[4].next = self.is_control.val();
        self.held_header.next = self.header.val();

        self.is_replaced.next = self.recoder.invalid.val() || self.marks[1].val();
        if self.is_replaced.val() {
            self.row.next = self.error_row.val();
        } else {
            self.row.next = self.recoder.target.val();
        }
        if self.marks[0].val() {
            self.row[..self.header.width()].next = self.held_header.val();
        }
    }
}

block! {
    /// How many control blocks a group has, and whether one was replaced.
    /// Sums a group's control blocks and errors.
    struct Tally(lanes: usize, count_width: usize, late: usize) {
        // The late outputs are the sums as they stand `late` clocks after a word.
        valid: Wire<In>,
        first: Wire<In>,
        control: Bus<In> = lanes,
        /// Comes `Recoder::LATENCY` clocks after the other inputs.
        replaced: Bus<In> = lanes,
        /// The count so far, [`Tally::counting`] clocks after a word.
        controls: Reg<Out> = count_width,
        late_controls: Bus<Out> = count_width,
        late_error: Wire<Out>,
        ranks: Ranks = Ranks::new(lanes),
        counted_valid: FlagDelay = Clocks(Ranks::latency(lanes)),
        counted_first: FlagDelay = Clocks(Ranks::latency(lanes)),
        packed_valid: FlagDelay = Clocks(Recoder::LATENCY),
        packed_first: FlagDelay = Clocks(Recoder::LATENCY),
        error: Flag,
        waiting_controls: Delay = Clocks(late - Self::counting(lanes)).of(count_width),
        waiting_error: BitDelay = Clocks(late - PACKING),
    }
}

impl Tally {
    fn counting(lanes: usize) -> usize {
        Ranks::latency(lanes) + 1
    }
}

impl Logic for Tally {
    #[hdl_gen]
    fn update(&mut self) {
        self.ranks.flags.next = self.control.val();
        self.counted_valid.next = self.valid.val();
        self.counted_first.next = self.first.val();
        if self.counted_first.val() {
            self.controls.next = self.ranks.counts[Lane(self.control.width() - 1)].val();
        } else if self.counted_valid.val() {
            self.controls.next =
                self.controls.val() + self.ranks.counts[Lane(self.control.width() - 1)].val();
        }
        self.waiting_controls.next = self.controls.val();
        self.late_controls.next = self.waiting_controls.val();

        self.packed_valid.next = self.valid.val();
        self.packed_first.next = self.first.val();
        if self.packed_valid.val() {
            self.error.next =
                self.replaced.val().any() || (self.error.val() && !self.packed_first.val());
        }
        self.waiting_error.next = self.error.val();
        self.late_error.next = self.waiting_error.val();
    }
}
