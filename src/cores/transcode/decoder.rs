//! `transcode-dec`.

use super::layouts::{RowHeader, kind_table, unpacker};
use super::options::TranscodeOptions;
use super::place_check::PlaceCheck;
use super::shuffle::Shuffle;
use super::sorting::{Arrivals, Sorting};
use crate::cores::common::{FrameCounter, Recoder};
use crate::hdl::parts::{Delay, FlagDelay, Lookup};
use crate::hdl::prelude::*;
use crate::model::pcs::Block;

/// Clocks from a word to its payloads, which is also when its faults are known.
const UNPACKING: usize = 1 + Recoder::LATENCY;
const _: () = assert!(UNPACKING == PlaceCheck::LATENCY);

#[derive(LogicBlock)]
pub struct Decoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub in_first: Wire<In>,
    pub in_flag: Wire<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    pub out_first: Flag<Out>,
    pub out_error: Flag<Out>,
    counter: FrameCounter,
    place_check: PlaceCheck,
    kind_table: Vec<Lookup>,
    kind: Reg,
    rows: Reg,
    valid: Flag,
    first: Flag,
    last: Flag,
    lane: Vec<Recoder>,
    reserved: Bus,
    unpacked_valid: FlagDelay,
    unpacked_first: FlagDelay,
    damaged: Flag,
    waiting_damaged: Delay,
    waiting_places: Delay,
    shuffle: Shuffle,
    is_damaged: Flag,
    places_left: Reg,
    error_payload: Const,
    type_low: Size,
    sync_bits: Size,
    _latency: usize,
}

top_level!(Decoder: rst, in_valid, in_data, in_first, in_flag => out_valid, out_data, out_first, out_error);

impl Decoder {
    pub fn new(options: TranscodeOptions) -> Self {
        let (format, lanes, blocks) = (options.code.format(), options.lanes, options.code.blocks());
        let arrivals = Arrivals { rows: UNPACKING - 1, places: PlaceCheck::LATENCY - 1 };
        let shuffle = Shuffle::new(options, 64, Sorting::BackToPlaces, arrivals);
        // The shuffle starts a clock after the input, and announces a group a clock early.
        let announced = shuffle.latency();
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::lanes(lanes, 64),
            in_first: Wire::new(),
            in_flag: Wire::new(),
            out_valid: Flag::new(),
            out_data: Reg::lanes(lanes, options.block_bits()),
            out_first: Flag::new(),
            out_error: Flag::new(),
            counter: FrameCounter::new(options.group_words()),
            place_check: PlaceCheck::new(options),
            kind_table: (0..lanes).map(|_| kind_table(format)).collect(),
            kind: Reg::lanes(lanes, 4),
            rows: Reg::lanes(lanes, 64),
            valid: Flag::new(),
            first: Flag::new(),
            last: Flag::new(),
            lane: (0..lanes).map(|_| unpacker(format)).collect(),
            reserved: Bus::new(lanes),
            unpacked_valid: FlagDelay::new(UNPACKING - 1),
            unpacked_first: FlagDelay::new(UNPACKING - 1),
            damaged: Flag::new(),
            waiting_damaged: Delay::new(1, announced - UNPACKING - 1),
            waiting_places: Delay::new(blocks, announced - PlaceCheck::LATENCY),
            shuffle,
            is_damaged: Flag::new(),
            places_left: Reg::new(blocks),
            error_payload: Const::new(Word::new(64, Block::ERROR.payload)),
            type_low: Size::new(RowHeader::of(format).width),
            sync_bits: Size::new(options.header.bits()),
            _latency: options.group_words() + announced + 1,
        }
    }

    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, out_valid, out_data, out_first, out_error, counter, place_check, kind);
        clock!(self, clock, rows, valid, first, last, unpacked_valid, unpacked_first, damaged);
        clock!(self, clock, waiting_damaged, waiting_places, shuffle, is_damaged, places_left);
        self.counter.rst.next = self.rst.val();
        self.counter.valid.next = self.in_valid.val();
        self.counter.restart.next = self.in_first.val();
        self.place_check.valid.next = self.in_valid.val();
        self.place_check.first.next = self.counter.first.val();
        self.place_check.last.next = self.counter.last.val();
        self.place_check.flag.next = self.in_flag.val();
        self.place_check.rows.next = self.in_data.val();

        comment!("Step 1: read each row's type, before it is known to be a control row.");
        self.rows.next = self.in_data.val();
        self.valid.next = self.in_valid.val();
        self.first.next = self.counter.first.val();
        self.last.next = self.counter.last.val();
        for i in 0..self.lane.len() {
            self.kind_table[i].key.next = self.in_data[Lane(i)][self.type_low.val()..]
                [..self.kind_table[i].key.width()]
                .val();
            self.kind[Lane(i)].next = self.kind_table[i].value.val();
        }

        for i in 0..self.lane.len() {
            clock!(self, clock, lane[i]);
            self.lane[i].key[..4].next = self.kind[Lane(i)].val();
            self.lane[i].key[4].next = self.place_check.control[i].val();
            self.lane[i].replace.next = false;
            self.lane[i].source.next = self.rows[Lane(i)].val();
            self.reserved[i].next = self.lane[i].invalid.val();
            self.shuffle.rows[Lane(i)].next = self.lane[i].target.val();
        }
        self.unpacked_valid.rst.next = self.rst.val();
        self.unpacked_valid.d.next = self.valid.val();
        self.unpacked_first.rst.next = self.rst.val();
        self.unpacked_first.d.next = self.first.val();
        comment!("Step 2: any fault spoils the whole group.");
        if self.unpacked_valid.q.val() {
            self.damaged.next = self.reserved.val().any()
                || self.place_check.fault.val()
                || (self.damaged.val() && !self.unpacked_first.q.val());
        }
        self.waiting_damaged.d[0].next = self.damaged.val();
        self.waiting_places.d.next = self.place_check.places.val();

        comment!("The control rows go back to their places.");
        self.shuffle.rst.next = self.rst.val();
        self.shuffle.valid.next = self.valid.val();
        self.shuffle.first.next = self.first.val();
        self.shuffle.last.next = self.last.val();
        self.shuffle.control.next = self.place_check.control.val();
        self.shuffle.places.next = self.place_check.places.val();

        comment!("Step 3: add the sync headers.");
        if self.shuffle.announce.val() {
            self.is_damaged.next = self.waiting_damaged.q[0].val();
            self.places_left.next = self.waiting_places.q.val();
        } else {
            self.places_left.next = self.places_left[self.reserved.width()..].val();
        }
        for i in 0..self.lane.len() {
            self.out_data[Lane(i)][0].next = self.is_damaged.val() || self.places_left[i].val();
            if self.sync_bits.val() == 2 {
                self.out_data[Lane(i)][1].next =
                    !self.is_damaged.val() && !self.places_left[i].val();
            }
            if self.is_damaged.val() {
                self.out_data[Lane(i)][self.sync_bits.val()..].next = self.error_payload.val();
            } else {
                self.out_data[Lane(i)][self.sync_bits.val()..].next =
                    self.shuffle.out_rows[Lane(i)].val();
            }
        }
        self.out_valid.next = self.shuffle.out_valid.val();
        self.out_first.next = self.shuffle.out_first.val();
        self.out_error.next = self.shuffle.out_valid.val() && self.is_damaged.val();
        if self.rst.val() {
            self.valid.next = false;
            self.out_valid.next = false;
            self.out_first.next = false;
            self.out_error.next = false;
        }
    }
}
