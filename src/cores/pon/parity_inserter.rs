//! Filling in the parity of a PON frame that is otherwise ready for the line.

use super::codeword::{CODEC_BITS, CODEC_WORDS, MESSAGE_WORDS, codec, codec_word_ends};
use super::cutter::{Cuts, Cutter};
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
    /// Fills in the parity blocks of a frame.
    /// The parity places come in as zeros. The encoder is given them like any other word of the
    /// codeword, and what it makes of each is ORed back where that word was cut.
    pub struct ParityInserter() {
        pub valid: Wire<In>,
        pub word: Bus<In> = 10,
        pub line: Bus<Out> = 10,
        cutter: Cutter = Cutter::new(&Cuts {
            word_bits: 10,
            frame_words: FRAME_WORDS,
            piece_bits: CODEC_BITS,
            ends: codec_word_ends(block34::BITS),
            blanked: ZERO_BITS,
        }),
        encoder: FecEncoder = FecEncoder::new(&codec()),
        encoded: FrameCounter = FrameCounter::new(CODEC_WORDS),
        is_parity: Flag,
        lag: Delay = Clocks(encoder.latency()).of(cutter.out_lag.width()),
        placed: Reg = 30,
        let placing = cutter.latency() + encoder.latency() + 1;
        waiting: Delay = Clocks(placing).of(10),
        waited: FlagDelay = Clocks(placing),
        held: Reg = 30,
        filler: Const = Word::from_lanes(10, [FILLER; HELD_WORDS + 1]),
        last_message_word: usize = MESSAGE_WORDS - 1,
        pub latency: usize = placing + 1,
    }
}

impl Logic for ParityInserter {
    #[hdl_gen]
    fn update(&mut self) {
        self.cutter.valid.next = self.valid.val();
        self.cutter.word.next = self.word.val();
        self.encoder.sink.valid.next = self.cutter.source.valid.val();
        self.encoder.sink.data.next = self.cutter.piece.val();
        self.encoder.sink.first.next = false;
        self.lag.next = self.cutter.out_lag.val();
        self.encoded.valid.next = self.encoder.source.valid.val();
        self.encoded.restart.next = false;
        if self.encoder.source.valid.val() {
            self.is_parity.next = !self.encoded.last.val()
                && (self.is_parity.val() || self.encoded.index.val() == self.last_message_word);
        }
        self.placed.next = 0.into();
        for i in 0..5usize {
            if self.encoder.source.valid.val() && self.is_parity.val() && self.lag.val() == i {
                self.placed[14 - 2 * i..][..16].next = self.encoder.source.data.val();
            }
        }
        self.waiting.next = self.word.val();
        self.waited.next = self.valid.val();
        if self.waited.val() {
            self.held[..20].next = self.held[10..].val() | self.placed[..20].val();
            self.held[20..].next = self.waiting.val() | self.placed[20..].val();
        }
        self.line.next = self.held[..10].val();
        if self.rst.val() {
            self.is_parity.next = false;
            self.held.next = self.filler.val();
        }
    }
}
