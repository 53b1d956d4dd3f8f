//! `pon-rx`.

use super::codeword::{CODEC_BITS, CODEC_WORDS, codec, codec_word_ends};
use super::cutter::{Cuts, Cutter};
use super::delimiter_search::DelimiterSearch;
use super::player::Player;
use crate::cores::fec::counters::{COUNTER_BITS, FecCounters};
use crate::cores::fec::decoder::{Decoder, Extras};
use crate::hdl::prelude::*;
use crate::model::block34::BITS;
use crate::model::pon::{BODY_WORDS, FRAME_WORDS, PAYLOAD_BLOCKS, ZERO_BITS};

#[derive(Clone, Copy)]
pub struct Timing {
    /// Clocks from a frame's last word to the first of its corrected codeword.
    pub decoding: usize,
    /// Words between a delimiter's last and its frame's first character.
    pub delay: usize,
}

#[derive(LogicBlock)]
pub struct Receiver {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    pub locked: Wire<Out>,
    pub count_frames: Bus<Out>,
    pub count_corrected_symbols: Bus<Out>,
    pub count_corrected_bits: Bus<Out>,
    pub count_uncorrectable: Bus<Out>,
    pub count_missed_delimiters: Reg<Out>,
    search: DelimiterSearch,
    codeword: Cutter,
    decoder: Decoder,
    is_sound: Flag,
    has_flips: Flag,
    flips: Reg,
    frame_ends: Flag,
    corrected: Reg,
    counters: FecCounters,
    blocks: Cutter,
    player: Player,
    zero_bits: Size,
    _timing: Timing,
}

top_level!(Receiver: rst, in_valid, in_data => out_valid, out_data, locked, count_frames,
    count_corrected_symbols, count_corrected_bits, count_uncorrectable, count_missed_delimiters);

impl Receiver {
    /// Clocks from `in_valid` to `out_valid`.
    pub const PIPELINE: usize = DelimiterSearch::JUDGING + Player::LATENCY;

    pub fn new() -> Self {
        let codeword = Cutter::new(&Cuts {
            word_bits: 10,
            frame_words: FRAME_WORDS,
            piece_bits: CODEC_BITS,
            ends: codec_word_ends(0),
            blanked: ZERO_BITS,
        });
        let codec = codec();
        let extras = Extras {
            shows_flips: true,
            spare_clocks: FRAME_WORDS - CODEC_WORDS,
            ..Extras::default()
        };
        let decoder =
            Decoder::new(&codec, codec.code.roots().expect("an RS code has roots"), extras);
        let blocks = Cutter::new(&Cuts {
            word_bits: CODEC_BITS,
            frame_words: CODEC_WORDS,
            piece_bits: BITS,
            ends: (1..=PAYLOAD_BLOCKS).map(|blocks| ZERO_BITS + blocks * BITS).collect(),
            blanked: 0,
        });
        let decoding =
            DelimiterSearch::latency() + codeword.latency() + decoder.latency() - (CODEC_WORDS - 1);
        let first_block = decoding + (ZERO_BITS + BITS) / CODEC_BITS + blocks.latency();
        let timing =
            Timing { decoding, delay: BODY_WORDS + first_block - DelimiterSearch::JUDGING };
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(10),
            out_valid: Wire::new(),
            out_data: Bus::new(10),
            locked: Wire::new(),
            count_frames: Bus::new(COUNTER_BITS),
            count_corrected_symbols: Bus::new(COUNTER_BITS),
            count_corrected_bits: Bus::new(COUNTER_BITS),
            count_uncorrectable: Bus::new(COUNTER_BITS),
            count_missed_delimiters: Reg::new(COUNTER_BITS),
            search: DelimiterSearch::new(),
            codeword,
            is_sound: Flag::new(),
            has_flips: Flag::new(),
            flips: Reg::new(CODEC_BITS),
            frame_ends: Flag::new(),
            corrected: Reg::new(decoder.out_corrected.width()),
            counters: FecCounters::new(CODEC_BITS, decoder.out_corrected.width()),
            decoder,
            blocks,
            player: Player::new(timing.delay),
            zero_bits: Size::new(ZERO_BITS),
            _timing: timing,
        }
    }

    pub fn timing(&self) -> Timing {
        self._timing
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            count_missed_delimiters,
            search,
            codeword,
            decoder,
            is_sound,
            has_flips
        );
        clock!(self, clock, flips, frame_ends, corrected, counters, blocks, player);
        self.search.rst.next = self.rst.val();
        self.search.valid.next = self.in_valid.val();
        self.search.bits.next = self.in_data.val();
        self.locked.next = self.search.locked.val();
        self.codeword.rst.next = self.rst.val();
        self.codeword.valid.next = self.search.out_valid.val();
        self.codeword.word.next = self.search.words.val();
        self.decoder.rst.next = self.rst.val();
        self.decoder.in_valid.next = self.codeword.out_valid.val();
        self.decoder.in_data.next = self.codeword.piece.val();
        self.decoder.in_first.next = false;
        comment!("The zeros were never sent, so a correction among them is a wrong one.");
        if self.decoder.out_first.val() {
            self.is_sound.next = !self.decoder.out_error.val()
                && !self.decoder.out_data[..self.zero_bits.val()].val().any();
        }
        self.blocks.rst.next = self.rst.val();
        self.blocks.valid.next = self.decoder.out_valid.val();
        self.blocks.word.next = self.decoder.out_data.val();
        self.player.rst.next = self.rst.val();
        self.player.tick.next = self.search.judged.val();
        self.player.frame_follows.next = self.search.frame_follows.val();
        self.player.push.next = self.blocks.out_valid.val();
        self.player.block.next = self.blocks.piece.val();
        self.player.is_sound.next = self.is_sound.val();
        self.out_valid.next = self.player.out_valid.val();
        self.out_data.next = self.player.out_data.val();

        self.has_flips.next = !self.rst.val() && self.decoder.out_valid.val();
        self.flips.next = self.decoder.flips[0].val();
        self.frame_ends.next = !self.rst.val() && self.decoder.out_last.val();
        self.corrected.next = self.decoder.out_corrected.val() * self.is_sound.val();
        self.counters.rst.next = self.rst.val();
        self.counters.has_flips.next = self.has_flips.val() && self.is_sound.val();
        self.counters.flips.next = self.flips.val();
        self.counters.frame_ends.next = self.frame_ends.val();
        self.counters.failed.next = !self.is_sound.val();
        self.counters.corrected.next = self.corrected.val();
        self.count_frames.next = self.counters.frames.val();
        self.count_corrected_symbols.next = self.counters.corrected_symbols.val();
        self.count_corrected_bits.next = self.counters.corrected_bits.val();
        self.count_uncorrectable.next = self.counters.uncorrectable.val();
        if self.rst.val() {
            self.count_missed_delimiters.next = 0.into();
        } else if self.search.missed.val() {
            self.count_missed_delimiters.next = self.count_missed_delimiters.val() + 1;
        }
    }
}
