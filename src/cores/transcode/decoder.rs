//! `transcode-dec`.

use super::layouts::{RowHeader, kind_table, unpacker};
use super::options::TranscodeOptions;
use super::place_check::PlaceCheck;
use super::shuffle::Shuffle;
use super::sorting::{Arrivals, Sorting};
use crate::cores::common::{FrameCounter, Recoder};
use crate::hdl::parts::Lookup;
use crate::hdl::prelude::*;
use crate::model::pcs::Block;

/// Clocks from a word to its payloads, which is also when its faults are known.
const UNPACKING: usize = 1 + Recoder::LATENCY;
const _: () = assert!(UNPACKING == PlaceCheck::LATENCY);

block! {
    pub struct TranscodeDecoder(options: TranscodeOptions) {
        let (format, lanes, blocks) = (options.code.format(), options.lanes, options.code.blocks());
        pub sink: Stream<In> = Layout::data(Shape::lanes(lanes, 64)).first().flag(),
        pub source: Stream<Out> =
            Layout::data(Shape::lanes(lanes, options.block_bits())).first().error().registered(),
        counter: FrameCounter = FrameCounter::new(options.group_words()),
        place_check: PlaceCheck = PlaceCheck::new(options),
        kind_table: Vec<Lookup> = (0..lanes).map(|_| kind_table(format)),
        kind: Reg = Shape::lanes(lanes, 4),
        let arrivals = Arrivals { rows: UNPACKING - 1, places: PlaceCheck::LATENCY - 1 };
        rows: Reg = Shape::lanes(lanes, 64),
        valid: Flag,
        first: Flag,
        last: Flag,
        lane: Vec<Recoder> = (0..lanes).map(|_| unpacker(format)),
        reserved: Bus = lanes,
        unpacked_valid: FlagDelay = Clocks(UNPACKING - 1),
        unpacked_first: FlagDelay = Clocks(UNPACKING - 1),
        damaged: Flag,
        shuffle: Shuffle = Shuffle::new(options, 64, Sorting::BackToPlaces, arrivals),
        // The shuffle starts a clock after the input, and announces a group a clock early.
        let announced = shuffle.latency();
        waiting_damaged: BitDelay = Clocks(announced - UNPACKING - 1),
        waiting_places: Delay = Clocks(announced - PlaceCheck::LATENCY).of(blocks),
        is_damaged: Flag,
        places_left: Reg = blocks,
        error_payload: Const = Word::new(64, Block::ERROR.payload),
        type_low: usize = RowHeader::of(format).width,
        sync_bits: usize = options.header.bits(),
        pub latency: usize = options.group_words() + announced + 1,
    }
}

impl Logic for TranscodeDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.counter.valid.next = self.sink.valid.val();
        self.counter.restart.next = self.sink.first.val();
        self.place_check.valid.next = self.sink.valid.val();
        self.place_check.first.next = self.counter.first.val();
        self.place_check.last.next = self.counter.last.val();
        self.place_check.flag.next = self.sink.flag.val();
        self.place_check.rows.next = self.sink.data.val();

        comment!("Step 1: read each row's type, before it is known to be a control row.");
        self.rows.next = self.sink.data.val();
        self.valid.next = self.sink.valid.val();
        self.first.next = self.counter.first.val();
        self.last.next = self.counter.last.val();
        for i in 0..self.lane.len() {
            self.kind_table[i].key.next =
                self.sink.data[Lane(i)][self.type_low..][..self.kind_table[i].key.width()].val();
            self.kind[Lane(i)].next = self.kind_table[i].value.val();
        }

        for i in 0..self.lane.len() {
            self.lane[i].key[..4].next = self.kind[Lane(i)].val();
            self.lane[i].key[4].next = self.place_check.control[i].val();
            self.lane[i].replace.next = false;
            self.lane[i].source.next = self.rows[Lane(i)].val();
            self.reserved[i].next = self.lane[i].invalid.val();
            self.shuffle.rows[Lane(i)].next = self.lane[i].target.val();
        }
        self.unpacked_valid.next = self.valid.val();
        self.unpacked_first.next = self.first.val();
        comment!("Step 2: any fault spoils the whole group.");
        if self.unpacked_valid.val() {
            self.damaged.next = self.reserved.val().any()
                || self.place_check.fault.val()
                || (self.damaged.val() && !self.unpacked_first.val());
        }
        self.waiting_damaged.next = self.damaged.val();
        self.waiting_places.next = self.place_check.places.val();

        comment!("The control rows go back to their places.");
        self.shuffle.valid.next = self.valid.val();
        self.shuffle.first.next = self.first.val();
        self.shuffle.last.next = self.last.val();
        self.shuffle.control.next = self.place_check.control.val();
        self.shuffle.places.next = self.place_check.places.val();

        comment!("Step 3: add the sync headers.");
        if self.shuffle.announce.val() {
            self.is_damaged.next = self.waiting_damaged.val();
            self.places_left.next = self.waiting_places.val();
        } else {
            self.places_left.next = self.places_left[self.reserved.width()..].val();
        }
        for i in 0..self.lane.len() {
            self.source.data[Lane(i)][0].next = self.is_damaged.val() || self.places_left[i].val();
            if self.sync_bits == 2 {
                self.source.data[Lane(i)][1].next =
                    !self.is_damaged.val() && !self.places_left[i].val();
            }
            if self.is_damaged.val() {
                self.source.data[Lane(i)][self.sync_bits..].next = self.error_payload.val();
            } else {
                self.source.data[Lane(i)][self.sync_bits..].next =
                    self.shuffle.out_rows[Lane(i)].val();
            }
        }
        self.source.valid.next = self.shuffle.source.valid.val();
        self.source.first.next = self.shuffle.source.first.val();
        self.source.error.next = self.shuffle.source.valid.val() && self.is_damaged.val();
        if self.rst.val() {
            self.valid.next = false;
            self.source.valid.next = false;
            self.source.first.next = false;
            self.source.error.next = false;
        }
    }
}
