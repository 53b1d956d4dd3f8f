//! `transcode-dec`.

use super::layouts::{RowHeader, kind_table, unpacker};
use super::options::TranscodeOptions;
use super::place_check::PlaceCheck;
use super::shuffle::RowShuffle;
use super::sorting::{Arrivals, Sorting, row_lanes};
use crate::cores::common::{FrameCounter, Recoder};
use crate::hdl::parts::Lookup;
use crate::hdl::prelude::*;
use crate::model::pcs::Block;

block! {
    /// Turns each group of N rows and its flag back into N blocks. The control rows come first, and
    /// each goes back to the place that its header names. A group with a bad place or a reserved
    /// code leaves as N error blocks.
    pub struct TranscodeDecoder(options: TranscodeOptions) {
        let (format, lanes, words) = (options.code.format(), options.lanes, options.group_words());
        pub sink: Stream<In> = Layout::data(row_lanes(lanes)).first().flag(),
        pub source: Stream<Out> =
            Layout::data(Shape::lanes(lanes, options.block_bits())).first().error().registered(),

        counter: FrameCounter = FrameCounter::new(words),
        /// The input, with the first and last word of each group marked.
        framed: Stream = sink.layout().last(),
        place_check: PlaceCheck = PlaceCheck::new(options),

        kind_table: Vec<Lookup> = (0..lanes).map(|_| kind_table(format)),
        /// The block type that each row names, if it is a control row.
        kinds: Reg = Shape::lanes(lanes, 4),
        /// The rows, beside their types.
        typed: Stream = Layout::data(row_lanes(lanes)).first().last().delayed(beside(&kinds)),

        unpacker: Vec<Recoder> = (0..lanes).map(|_| unpacker(format)),
        unpacked: Stream = Layout::marks().first().delayed(beside(&unpacker[0])),
        /// A bit for each row that has a reserved code.
        reserved: Bus = lanes,
        assert_eq!(beside(&place_check), beside((&typed, &unpacked)), "a word's faults meet");
        /// The group so far has a fault.
        has_fault: Flag,

        let arrivals =
            Arrivals { rows: beside(&unpacked), places: beside(&place_check).after(&typed) };
        shuffle: RowShuffle = RowShuffle::new(options, Sorting::BackToPlaces, arrivals),
        let announced = beside((&typed, &shuffle.announce));
        /// The places of the group's control blocks, when the shuffle announces it.
        group_places: Delay = announced.after(&place_check).of(&place_check.places),
        /// That group has a fault.
        group_fault: BitDelay = announced.after((&place_check, &has_fault)),
        /// A 1 for each control block, from this word to the end of the group.
        places_left: Reg = &place_check.places,
        /// The group that is leaving has a fault.
        is_damaged: Flag,
        error_payload: Const = Word::new(64, Block::ERROR.payload),
        type_low: usize = RowHeader::of(format).width,
        sync_bits: usize = options.header.bits(),
        lanes: usize = lanes,
        pub latency: usize = (words - 1, &typed, &shuffle, &source).latency(),
    }
}

impl Logic for TranscodeDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: count the words of a group, and read the headers of its control rows.");
        self.counter.valid.next = self.sink.valid.val();
        self.counter.restart.next = self.sink.first.val();
        Stream::join(&mut self.sink, &mut self.framed);
        self.framed.first.next = self.counter.first.val();
        self.framed.last.next = self.counter.last.val();
        Stream::join(&mut self.framed, &mut self.place_check.sink);

        comment!("Step 2: read each row's type, before it is known to be a control row.");
        for i in 0..self.lanes {
            self.kind_table[i].key.next =
                self.framed.data[Lane(i)][self.type_low..][..self.kind_table[i].key.width()].val();
            self.kinds[Lane(i)].next = self.kind_table[i].value.val();
        }
        Stream::join(&mut self.framed, &mut self.typed);

        comment!("Step 3: unpack each row into a payload.");
        for i in 0..self.lanes {
            self.unpacker[i].source.next = self.typed.data[Lane(i)].val();
            self.unpacker[i].key[..4].next = self.kinds[Lane(i)].val();
            self.unpacker[i].key[4].next = self.place_check.control[i].val();
            self.unpacker[i].replace.next = false;
            self.reserved[i].next = self.unpacker[i].invalid.val();
        }
        Marks::join(&mut self.typed, &mut self.unpacked);

        comment!("Step 4: any fault spoils the whole group.");
        if self.unpacked.valid.val() {
            self.has_fault.next = self.reserved.val().any()
                || self.place_check.fault.val()
                || (self.has_fault.val() && !self.unpacked.first.val());
        }
        self.group_fault.next = self.has_fault.val();

        comment!("Step 5: move the control rows back to their places.");
        Marks::join(&mut self.typed, &mut self.shuffle.sink);
        self.shuffle.sink.ctrl.next = self.place_check.control.val();
        self.shuffle.places.next = self.place_check.places.val();
        for i in 0..self.lanes {
            self.shuffle.rows[Lane(i)].next = self.unpacker[i].target.val();
        }
        self.group_places.next = self.place_check.places.val();

        comment!("Step 6: as the group leaves, add the sync headers.");
        if self.shuffle.announce.val() {
            self.is_damaged.next = self.group_fault.val();
            self.places_left.next = self.group_places.val();
        } else {
            self.places_left.next = self.places_left[self.lanes..].val();
        }
        for i in 0..self.lanes {
            self.source.data[Lane(i)][0].next = self.is_damaged.val() || self.places_left[i].val();
            if self.sync_bits == 2 {
                self.source.data[Lane(i)][1].next =
                    !self.is_damaged.val() && !self.places_left[i].val();
            }
            if self.is_damaged.val() {
                self.source.data[Lane(i)][self.sync_bits..].next = self.error_payload.val();
            } else {
                self.source.data[Lane(i)][self.sync_bits..].next =
                    self.shuffle.source.data[Lane(i)].val();
            }
        }
        Marks::join(&mut self.shuffle.source, &mut self.source);
        self.source.error.next = self.shuffle.source.valid.val() && self.is_damaged.val();
    }
}
