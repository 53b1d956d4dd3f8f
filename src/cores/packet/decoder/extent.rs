//! How long each block is, and so which places of the search belong to it.

use crate::cores::axis::options::QueueSize;
use crate::cores::axis::queues::OutputQueue;
use crate::cores::common::Burst;
use crate::cores::packet::end_shift::EndShift;
use crate::cores::packet::length_check::LengthCheck;
use crate::cores::packet::line_order::KeepSpread;
use crate::cores::packet::options::PacketCodec;
use crate::hdl::prelude::*;

/// For a count from 0 to the words of a full block.
fn word_count_bits(codec: &PacketCodec) -> usize {
    index_bits(codec.block_words() + 1)
}

block! {
    /// Measures each block, and keeps the result until that block is searched.
    pub struct BlockMeter(codec: &PacketCodec, most_blocks: usize) {
        let (lanes, interleave, parity) = (codec.lanes, codec.format.interleave(), codec.format.parity_symbols());
        /// The data is the keep bits.
        pub sink: Stream<In> = Layout::data(lanes).first().last(),
        /// The words of the oldest block, with its last keep bits on `out_ctrl`. `out_flag` says that
        /// it has no more than its parity, and `out_error` that its length rules out a correction.
        pub source: Stream<Out> = Layout::data(word_count_bits(codec)).ctrl(lanes).flag().error().ready(),
        words: Reg = &source.data,
        keep: Reg = lanes,
        /// The last word has this lane if the parity leaves a message in it.
        lane_past_parity: usize = parity % lanes,
        parity_words: Const = Word::new(words.width(), (parity / lanes) as u64),
        length: Option<LengthCheck> = (interleave > 1).then(|| LengthCheck::new(lanes, interleave)),
        measured: Stream = Layout::data(&words).ctrl(lanes).registered(),
        has_no_message: Flag,
        is_uneven: Flag,
        has_ended: FlagDelay = Clocks(1),
        marks_low: usize = words.width() + lanes,
        queue: OutputQueue = OutputQueue::new(QueueSize::holding(most_blocks), marks_low + 2),
    }
}

impl Logic for BlockMeter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: count the words.");
        if self.sink.valid.val() && self.sink.first.val() {
            self.words.next = 1.into();
        } else if self.sink.valid.val() {
            self.words.next = self.words.val() + 1;
        }
        self.keep.next = self.sink.data.val();
        self.has_ended.next = self.sink.valid.val() && self.sink.last.val();

        comment!("Step 2: judge the length.");
        self.measured.valid.next = self.has_ended.val();
        self.measured.data.next = self.words.val();
        self.measured.ctrl.next = self.keep.val();
        self.has_no_message.next = self.words.val() <= self.parity_words.val()
            || (self.words.val() == self.parity_words.val() + 1
                && !self.keep[self.lane_past_parity].val());
        if self.length.is_some {
            Stream::join(&mut self.sink, &mut self.length.sink);
            self.is_uneven.next = self.length.is_uneven.val();
        } else {
            self.is_uneven.next = false;
        }

        comment!("Step 3: queue the result.");
        self.queue.sink.valid.next = self.measured.valid.val();
        self.queue.sink.data[..self.words.width()].next = self.measured.data.val();
        self.queue.sink.data[self.words.width()..self.marks_low].next = self.measured.ctrl.val();
        self.queue.sink.data[self.marks_low].next = self.has_no_message.val();
        self.queue.sink.data[self.marks_low + 1].next =
            self.has_no_message.val() || self.is_uneven.val();
        self.queue.source.ready.next = self.source.ready.val();
        self.source.valid.next = self.queue.source.valid.val();
        self.source.data.next = self.queue.source.data[..self.words.width()].val();
        self.source.ctrl.next = self.queue.source.data[self.words.width()..self.marks_low].val();
        self.source.flag.next = self.queue.source.data[self.marks_low].val();
        self.source.error.next = self.queue.source.data[self.marks_low + 1].val();
    }
}

block! {
    /// Runs beside the search, and tells what each word of it is to the block.
    pub struct PlaceMarker(codec: &PacketCodec) {
        let (lanes, places, bits) = (codec.lanes, codec.places(), word_count_bits(codec));
        let (padding, stripped) = (codec.format.padding_bits(), codec.stripped_symbols());
        /// What the meter says of the block whose search starts.
        pub sink: Stream<In> = Layout::data(bits).ctrl(lanes).flag().error(),
        /// The words of the block. `out_flag` marks those that are sent on, and `out_last` the last of
        /// them. `out_ctrl` is the keep bits of that one, and `out_error` is the meter's.
        pub source: Stream<Out> = Layout::data(places).ctrl(lanes).last().flag().error().registered(),
        /// With the block's last word.
        pub block_ends: FlagDelay<Out> = beside(&source),

        searching: Burst = Burst::new(codec.block_words()),
        last_word: Const = Word::new(bits, codec.block_words() as u64 - 1),
        /// The words of the search that follow this one.
        following: Reg = bits,
        words: Reg = bits,
        is_inside: Wire,
        is_misshapen: Flag,

        place_keep: KeepSpread = KeepSpread::new(lanes, codec.format.places_a_symbol()),
        code_end: EndShift = EndShift::new(places, padding % places),
        padding_words: Const = Word::new(bits, (padding / places) as u64),
        /// The words that follow the last with a place of a codeword.
        after_code: Reg = bits,
        code_keep: Reg = places,
        all_places: Const = Word::ones(places),

        message_end: EndShift = EndShift::new(lanes, stripped % lanes),
        /// For a block that is too short to lose its parity. It only loses an empty word.
        block_end: EndShift = EndShift::new(lanes, 0),
        parity_words: Const = Word::new(bits, (stripped / lanes) as u64),
        /// The words that follow the last that is sent on.
        after_sent: Reg = bits,
        sent_keep: Reg = lanes,
        pub latency: usize = (&searching, &source).latency(),
    }
}

impl Logic for PlaceMarker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: as the search starts, work out where the codewords and the message end.");
        self.searching.start.next = self.sink.valid.val();
        self.place_keep.keep.next = self.sink.ctrl.val();
        self.code_end.keep.next = self.place_keep.spread.val();
        self.message_end.keep.next = self.sink.ctrl.val();
        self.block_end.keep.next = self.sink.ctrl.val();
        self.following.next = self.following.val() - 1;
        if self.sink.valid.val() {
            self.following.next = self.last_word.val();
            self.words.next = self.sink.data.val();
            self.is_misshapen.next = self.sink.error.val();
            self.code_keep.next = self.code_end.new_keep.val();
            if self.code_end.stays.val() {
                self.after_code.next = self.padding_words.val();
            } else {
                self.after_code.next = self.padding_words.val() + 1;
            }
            if self.sink.flag.val() {
                self.sent_keep.next = self.block_end.new_keep.val();
                self.after_sent.next = 0.into();
                self.after_sent[0].next = !self.block_end.stays.val();
            } else if self.message_end.stays.val() {
                self.sent_keep.next = self.message_end.new_keep.val();
                self.after_sent.next = self.parity_words.val();
            } else {
                self.sent_keep.next = self.message_end.new_keep.val();
                self.after_sent.next = self.parity_words.val() + 1;
            }
        }

        comment!("Step 2: mark each word. The data is its places that belong to a codeword.");
        self.is_inside.next = self.searching.valid.val() && self.following.val() < self.words.val();
        if !self.is_inside.val() || self.following.val() < self.after_code.val() {
            self.source.data.next = 0.into();
        } else if self.following.val() == self.after_code.val() {
            self.source.data.next = self.code_keep.val();
        } else {
            self.source.data.next = self.all_places.val();
        }
        self.source.valid.next = self.is_inside.val();
        self.source.flag.next = self.following.val() >= self.after_sent.val();
        self.source.last.next = self.following.val() == self.after_sent.val();
        self.source.ctrl.next = self.sent_keep.val();
        self.source.error.next = self.is_misshapen.val();
        self.block_ends.next = self.searching.last.val();
    }
}
