//! Ignoring the bits that pad a BCH code's parity to whole bytes.

use crate::cores::packet::end_shift::EndShift;
use crate::cores::packet::line_order::KeepSpread;
use crate::cores::packet::options::PacketCodec;
use crate::hdl::prelude::*;

block! {
    /// Zeroes the last few bits of each block. A word waits until so many more have come, or the
    /// block's last, that it is known which of its bits those are.
    pub struct PaddingBlanker(codec: &PacketCodec) {
        let (width, padding) = (codec.word_bits(), codec.format.padding_bits());
        /// In line order, with the keep bits on `in_ctrl`.
        pub sink: Stream<In> = Layout::data(width).ctrl(codec.lanes).first().last(),
        pub source: Stream<Out> = Layout::data(width).first().last(),
        bit_keep: KeepSpread = KeepSpread::new(codec.lanes, codec.format.symbol_bits()),
        end: EndShift = EndShift::new(width, padding % width),
        /// The words at the end of a block that are always nothing but padding.
        blank_words: usize = padding / width,
        stage: Vec<BlankerStage> =
            (0..blank_words + 2).map(|index| BlankerStage::new(width, index <= blank_words)),
        all_bits: Const = Word::ones(width),
        /// Of a block's last word.
        pub latency: usize = stage.len(),
    }
}

impl Logic for PaddingBlanker {
    #[hdl_gen]
    fn update(&mut self) {
        self.bit_keep.keep.next = self.sink.ctrl.val();
        self.end.keep.next = self.bit_keep.spread.val();
        for i in 0..self.stage.len() {
            self.stage[i].word_comes.next = self.sink.valid.val();
            self.stage[i].block_ends.next = self.sink.valid.val() && self.sink.last.val();
            if i == 0 {
                Stream::join(&mut self.sink, &mut self.stage[i].sink);
                self.stage[i].sink.flag.next = false;
            } else {
                self.stage[i].sink.valid.next = self.stage[i - 1].source.valid.val();
                self.stage[i].sink.data.next = self.stage[i - 1].source.data.val();
                self.stage[i].sink.first.next = self.stage[i - 1].source.first.val();
                self.stage[i].sink.last.next = self.stage[i - 1].source.last.val();
                self.stage[i].sink.flag.next = self.stage[i - 1].source.flag.val();
            }
            if i < self.blank_words {
                self.stage[i].code_bits.next = 0.into();
            } else if i == self.blank_words {
                self.stage[i].code_bits.next = self.end.new_keep.val() * self.end.stays.val();
            } else {
                self.stage[i].code_bits.next =
                    self.end.new_keep.val() | (self.all_bits.val() * self.end.stays.val());
            }
        }
        Stream::join(&mut self.stage[self.blank_words + 1].source, &mut self.source);
    }
}

block! {
    /// One word of a block. It moves on when another comes, or by itself once its block has ended.
    struct BlankerStage(width: usize, waits: bool) {
        /// `in_flag` says that the word's block has ended.
        sink: Stream<In> = Layout::data(width).first().last().flag(),
        word_comes: Wire<In>,
        block_ends: Wire<In>,
        /// What is left of the word that comes here as its block ends.
        code_bits: Bus<In> = width,
        source: Stream<Out> = &sink,
        loads: Wire,
        has_word: Flag,
        word: Reg = width,
        is_first: Flag,
        is_last: Flag,
        has_ended: Flag,
        waits: bool = waits,
    }
}

impl Logic for BlankerStage {
    #[hdl_gen]
    fn update(&mut self) {
        self.loads.next = self.sink.valid.val() && (self.word_comes.val() || self.sink.flag.val());
        if self.loads.val() {
            if self.block_ends.val() && !self.sink.flag.val() {
                self.word.next = self.sink.data.val() & self.code_bits.val();
            } else {
                self.word.next = self.sink.data.val();
            }
            self.is_first.next = self.sink.first.val();
            self.is_last.next = self.sink.last.val();
            self.has_ended.next = self.sink.flag.val() || self.block_ends.val();
            self.has_word.next = true;
        } else if !self.waits || self.word_comes.val() || self.has_ended.val() {
            self.has_word.next = false;
        }
        if self.rst.val() {
            self.has_word.next = false;
        }
        self.source.valid.next = self.has_word.val();
        self.source.data.next = self.word.val();
        self.source.first.next = self.is_first.val();
        self.source.last.next = self.is_last.val();
        self.source.flag.next = self.has_ended.val();
    }
}
