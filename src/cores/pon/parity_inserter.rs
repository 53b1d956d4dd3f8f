//! Filling in the parity of a PON frame that is otherwise ready for the line.

use super::codeword::{CODEC_BITS, CODEC_WORDS, MESSAGE_WORDS, codec, codec_word_ends};
use super::cutter::{Cuts, FrameCutter};
use crate::cores::common::FrameCounter;
use crate::cores::fec::encoder::FecEncoder;
use crate::hdl::prelude::*;
use crate::model::block34;
use crate::model::pon::{FRAME_WORDS, ZERO_BITS};

/// What the line shows until the first frame.
pub const FILLER: u64 = 0b10_1010_1010;
/// A word of parity lies in at most three line words, so two are held back.
pub const HELD_WORDS: usize = 2;

block! {
    /// Fills in the parity blocks of a frame, which come in as zeros. The encoder is given them like
    /// any other word of the codeword, and what it makes of each is ORed back where that word was cut.
    pub struct ParityInserter() {
        pub sink: Stream<In> = 10,
        /// It moves on by a word for each valid one.
        pub line: Bus<Out> = 10,
        cutter: FrameCutter = FrameCutter::new(&Cuts {
            word_bits: 10,
            frame_words: FRAME_WORDS,
            piece_bits: CODEC_BITS,
            ends: codec_word_ends(block34::BITS),
            blanked: ZERO_BITS,
        }),
        encoder: FecEncoder = FecEncoder::new(&codec()),
        encoded: FrameCounter = FrameCounter::new(CODEC_WORDS),
        is_parity: Flag,
        lag: Delay = beside(&encoder).of(&cutter.out_lag),
        /// A word of parity, at its place among the held line words.
        placed: Reg = 10 * (HELD_WORDS + 1),
        waiting: Stream = sink.layout().delayed(beside((&cutter, &encoder, &placed))),
        held: Reg = &placed,
        filler: Const = Word::from_lanes(10, [FILLER; HELD_WORDS + 1]),
        last_message_word: Const = Word::new(encoded.index.width(), MESSAGE_WORDS as u64 - 1),
        pub latency: usize = (&waiting, &held).latency(),
    }
}

impl Logic for ParityInserter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: cut the line into the words of the codeword, and encode them.");
        Stream::join(&mut self.sink, &mut self.cutter.sink);
        Stream::join(&mut self.cutter.source, &mut self.encoder.sink);
        self.encoder.sink.first.next = false;
        self.lag.next = self.cutter.out_lag.val();

        comment!("Step 2: shift each word of parity back to where it was cut.");
        self.encoded.valid.next = self.encoder.source.valid.val();
        self.encoded.restart.next = false;
        if self.rst.val() {
            self.is_parity.next = false;
        } else if self.encoder.source.valid.val() {
            self.is_parity.next = !self.encoded.last.val()
                && (self.is_parity.val()
                    || self.encoded.index.val() == self.last_message_word.val());
        }
        self.placed.next = 0.into();
        for i in 0..5usize {
            if self.encoder.source.valid.val() && self.is_parity.val() && self.lag.val() == i {
                self.placed[14 - 2 * i..][..16].next = self.encoder.source.data.val();
            }
        }

        comment!("Step 3: merge it into the line.");
        Stream::join(&mut self.sink, &mut self.waiting);
        if self.waiting.valid.val() {
            self.held[..20].next = self.held[10..].val() | self.placed[..20].val();
            self.held[20..].next = self.waiting.data.val() | self.placed[20..].val();
        }
        self.line.next = self.held[..10].val();
        if self.rst.val() {
            self.held.next = self.filler.val();
        }
    }
}
