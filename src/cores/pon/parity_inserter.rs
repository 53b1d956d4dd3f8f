//! Filling in the parity of a PON frame that is otherwise ready for the line.

use super::codeword::{CODEC_BITS, CODEC_WORDS, MESSAGE_WORDS, codec, codec_word_ends};
use super::cutter::{Cuts, Cutter};
use crate::cores::common::FrameCounter;
use crate::cores::fec::encoder::Encoder;
use crate::hdl::parts::{Delay, FlagDelay};
use crate::hdl::prelude::*;
use crate::model::block34;
use crate::model::pon::{FRAME_WORDS, ZERO_BITS};

/// What the line shows until the first frame.
pub const FILLER: u64 = 0b10_1010_1010;
/// A word of parity lies in at most three line words, so two are held back.
pub const HELD_WORDS: usize = 2;

/// The parity places come in as zeros. The encoder is given them like any other word of the
/// codeword, and what it makes of each is ORed back where that word was cut.
#[derive(LogicBlock)]
pub struct ParityInserter {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub word: Bus<In>,
    pub line: Bus<Out>,
    cutter: Cutter,
    encoder: Encoder,
    encoded: FrameCounter,
    is_parity: Flag,
    lag: Delay,
    placed: Reg,
    waiting: Delay,
    waited: FlagDelay,
    held: Reg,
    filler: Const,
    last_message_word: Size,
    _latency: usize,
}

impl ParityInserter {
    pub fn new() -> Self {
        let cutter = Cutter::new(&Cuts {
            word_bits: 10,
            frame_words: FRAME_WORDS,
            piece_bits: CODEC_BITS,
            ends: codec_word_ends(block34::BITS),
            blanked: ZERO_BITS,
        });
        let encoder = Encoder::new(&codec());
        let placing = cutter.latency() + encoder.latency() + 1;
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            word: Bus::new(10),
            line: Bus::new(10),
            lag: Delay::new(cutter.out_lag.width(), encoder.latency()),
            cutter,
            encoder,
            encoded: FrameCounter::new(CODEC_WORDS),
            is_parity: Flag::new(),
            placed: Reg::new(30),
            waiting: Delay::new(10, placing),
            waited: FlagDelay::new(placing),
            held: Reg::new(30),
            filler: Const::new(Word::from_lanes(10, [FILLER; HELD_WORDS + 1])),
            last_message_word: Size::new(MESSAGE_WORDS - 1),
            _latency: placing + 1,
        }
    }

    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for ParityInserter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("parity_inserter: Fills in the parity blocks of a frame.");
        clock!(
            self, clock, cutter, encoder, encoded, is_parity, lag, placed, waiting, waited, held
        );
        self.cutter.rst.next = self.rst.val();
        self.cutter.valid.next = self.valid.val();
        self.cutter.word.next = self.word.val();
        self.encoder.rst.next = self.rst.val();
        self.encoder.in_valid.next = self.cutter.out_valid.val();
        self.encoder.in_data.next = self.cutter.piece.val();
        self.encoder.in_first.next = false;
        self.lag.d.next = self.cutter.out_lag.val();
        self.encoded.rst.next = self.rst.val();
        self.encoded.valid.next = self.encoder.out_valid.val();
        self.encoded.restart.next = false;
        if self.encoder.out_valid.val() {
            self.is_parity.next = !self.encoded.last.val()
                && (self.is_parity.val()
                    || self.encoded.index.val() == self.last_message_word.val());
        }
        self.placed.next = 0.into();
        for i in 0..5usize {
            if self.encoder.out_valid.val() && self.is_parity.val() && self.lag.q.val() == i {
                self.placed[14 - 2 * i..][..16].next = self.encoder.out_data.val();
            }
        }
        self.waiting.d.next = self.word.val();
        self.waited.rst.next = self.rst.val();
        self.waited.d.next = self.valid.val();
        if self.waited.q.val() {
            self.held[..20].next = self.held[10..].val() | self.placed[..20].val();
            self.held[20..].next = self.waiting.q.val() | self.placed[20..].val();
        }
        self.line.next = self.held[..10].val();
        if self.rst.val() {
            self.is_parity.next = false;
            self.held.next = self.filler.val();
        }
    }
}
