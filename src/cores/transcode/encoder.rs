//! `transcode-enc`.

use super::layouts::RowHeader;
use super::options::TranscodeOptions;
use super::row_packer::RowPacker;
use super::shuffle::RowShuffle;
use super::sorting::{Arrivals, Sorting, control_marks, row_lanes};
use super::tally::GroupTally;
use crate::cores::common::FrameCounter;
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;

block! {
    /// Turns each group of N blocks into N rows of 64 bits and one flag. A data block's row is its
    /// payload. A control block's row starts with a header that gives the block's place in the
    /// group and says whether it is the last control row. The control rows leave first, and the
    /// flag says that there are some.
    pub struct TranscodeEncoder(options: TranscodeOptions) {
        let (blocks, lanes, words) = (options.code.blocks(), options.lanes, options.group_words());
        pub sink: Stream<In> = Shape::lanes(lanes, options.block_bits()),
        pub source: Stream<Out> =
            Layout::data(row_lanes(lanes)).first().flag().error().registered(),

        counter: FrameCounter = FrameCounter::new(words),
        let packer = Vec::from_iter((0..lanes).map(|_| RowPacker::new(options)));
        let (header, recoding) = (RowHeader::of(options.code.format()), beside(&packer[0].recoder));
        /// The word's number in its group, a clock before its headers are needed.
        word_index: Delay = recoding.after(1).of(&counter.index),
        header_table: Vec<Lookup> = (0..lanes).map(|lane| header_table(options, lane)),
        /// The header that each lane's row gets if it is a control row.
        headers: Reg = Shape::lanes(lanes, header.width),
        packer: Vec<RowPacker> = packer,
        /// The input word's marks. Its ctrl has a 1 for each block that is not a data block.
        marked: Stream = control_marks(lanes).last(),

        tally: GroupTally = GroupTally::new(options, recoding),
        top_places: Lookup = top_places(blocks, tally.controls.width()),
        let arrivals = Arrivals { rows: beside(&packer[0]), places: beside(&tally) };
        shuffle: RowShuffle = RowShuffle::new(options, Sorting::ControlFirst, arrivals),

        /// The group's count of control rows, when the shuffle announces it.
        group_controls: Delay = beside(&shuffle.announce).after(&tally).of(&tally.controls),
        /// A block of that group was replaced.
        group_error: BitDelay = beside(&shuffle.announce).after((recoding, &tally.has_error)),
        /// The control rows from this word to the end of the group. It wraps below zero.
        controls_left: Reg = &tally.controls,
        /// The group that is leaving has a control row.
        has_control: Flag,
        /// The group that is leaving has an error row.
        has_error: Flag,
        last_bit: usize = header.last_bit,
        lanes: usize = lanes,
        pub latency: usize = (words - 1, &shuffle, &source).latency(),
    }
}

impl Logic for TranscodeEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: count the words of a group, which gives each block its place.");
        self.counter.valid.next = self.sink.valid.val();
        self.counter.restart.next = false;
        self.marked.valid.next = self.sink.valid.val();
        self.marked.first.next = self.counter.first.val();
        self.marked.last.next = self.counter.last.val();
        self.word_index.next = self.counter.index.val();
        for i in 0..self.lanes {
            self.header_table[i].key.next = self.word_index.val();
            self.headers[Lane(i)].next = self.header_table[i].value.val();
        }

        comment!("Step 2: pack each block into a row.");
        for i in 0..self.lanes {
            self.packer[i].block.next = self.sink.data[Lane(i)].val();
            self.packer[i].header.next = self.headers[Lane(i)].val();
            self.marked.ctrl[i].next = self.packer[i].is_control.val();
        }

        comment!("Step 3: count the group's control rows, and note any block that was replaced.");
        Stream::join(&mut self.marked, &mut self.tally.sink);
        for i in 0..self.lanes {
            self.tally.replaced[i].next = self.packer[i].is_replaced.val();
        }
        self.group_controls.next = self.tally.controls.val();
        self.group_error.next = self.tally.has_error.val();

        comment!("Step 4: move the control rows to the top of the group.");
        self.top_places.key.next = self.tally.controls.val();
        Stream::join(&mut self.marked, &mut self.shuffle.sink);
        self.shuffle.places.next = self.top_places.value.val();
        for i in 0..self.lanes {
            self.shuffle.rows[Lane(i)].next = self.packer[i].row.val();
        }

        comment!("Step 5: as the group leaves, set its flag and mark its last control row.");
        if self.shuffle.announce.val() {
            self.controls_left.next = self.group_controls.val();
            self.has_control.next = self.group_controls.val().any();
            self.has_error.next = self.group_error.val();
        } else {
            self.controls_left.next = self.controls_left.val() - self.lanes;
        }
        Stream::join(&mut self.shuffle.source, &mut self.source);
        self.source.flag.next = self.shuffle.source.valid.val() && self.has_control.val();
        self.source.error.next = self.shuffle.source.valid.val() && self.has_error.val();
        for i in 0..self.lanes {
            self.source.data[Lane(i)][self.last_bit].next =
                self.shuffle.source.data[Lane(i)][self.last_bit].val()
                    ^ (self.controls_left.val() == i + 1);
        }
    }
}

fn header_table(options: TranscodeOptions, lane: usize) -> Lookup {
    let (header, words) = (RowHeader::of(options.code.format()), options.group_words());
    let title = Title::new(
        format!("row_header_lane_{lane}"),
        format!(
            "The header of a control row in lane {lane} that is not the group's last. The key is \
             the word's number in its group."
        ),
    );
    Lookup::new(title, index_bits(words), header.width, |word| {
        header.bits(word % words * options.lanes + lane)
    })
}

fn top_places(blocks: usize, count_width: usize) -> Lookup {
    let title = Title::new(
        "top_places",
        "The places that a count of control rows takes at the top of a group: that many ones.",
    );
    Lookup::new(title, count_width, blocks, |count| (1 << count.min(blocks)) - 1)
}
