//! `pon-rx`.

use super::codeword::{CODEC_BITS, CODEC_WORDS, codec, codec_word_ends};
use super::cutter::{Cuts, Cutter};
use super::delimiter_search::DelimiterSearch;
use super::player::Player;
use crate::cores::fec::counters::{COUNTER_BITS, FecCounters};
use crate::cores::fec::decoder::{Extras, FecDecoder};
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

block! {
    pub struct PonReceiver() {
        pub sink: Stream<In> = 10,
        pub source: Stream<Out> = 10,
        pub locked: Wire<Out>,
        pub count_frames: Bus<Out> = COUNTER_BITS,
        pub count_corrected_symbols: Bus<Out> = COUNTER_BITS,
        pub count_corrected_bits: Bus<Out> = COUNTER_BITS,
        pub count_uncorrectable: Bus<Out> = COUNTER_BITS,
        pub count_missed_delimiters: Reg<Out> = COUNTER_BITS,
        search: DelimiterSearch = DelimiterSearch::new(),
        codeword: Cutter = Cutter::new(&Cuts {
            word_bits: 10,
            frame_words: FRAME_WORDS,
            piece_bits: CODEC_BITS,
            ends: codec_word_ends(0),
            blanked: ZERO_BITS,
        }),
        let codec = codec();
        let extras = Extras {
            shows_flips: true,
            spare_clocks: FRAME_WORDS - CODEC_WORDS,
            ..Extras::default()
        };
        decoder: FecDecoder =
            FecDecoder::new(&codec, codec.code.roots().expect("an RS code has roots"), extras),
        is_sound: Flag,
        has_flips: Flag,
        flips: Reg = CODEC_BITS,
        frame_ends: Flag,
        corrected: Reg = decoder.out_corrected.width(),
        counters: FecCounters = FecCounters::new(CODEC_BITS, decoder.out_corrected.width()),
        blocks: Cutter = Cutter::new(&Cuts {
            word_bits: CODEC_BITS,
            frame_words: CODEC_WORDS,
            piece_bits: BITS,
            ends: (1..=PAYLOAD_BLOCKS).map(|blocks| ZERO_BITS + blocks * BITS).collect(),
            blanked: 0,
        }),
        let decoding =
            DelimiterSearch::latency() + codeword.latency() + decoder.latency() - (CODEC_WORDS - 1);
        let first_block = decoding + (ZERO_BITS + BITS) / CODEC_BITS + blocks.latency();
        timing: Plain<Timing> =
            Timing { decoding, delay: BODY_WORDS + first_block - DelimiterSearch::JUDGING },
        player: Player = Player::new(timing.delay),
        zero_bits: usize = ZERO_BITS,
    }
}

impl PonReceiver {
    /// Clocks from `in_valid` to `out_valid`.
    pub const PIPELINE: usize = DelimiterSearch::JUDGING + Player::LATENCY;

    pub fn timing(&self) -> Timing {
        *self.timing
    }
}

impl Logic for PonReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        self.search.valid.next = self.sink.valid.val();
        self.search.bits.next = self.sink.data.val();
        self.locked.next = self.search.locked.val();
        self.codeword.valid.next = self.search.source.valid.val();
        self.codeword.word.next = self.search.words.val();
        self.decoder.sink.valid.next = self.codeword.source.valid.val();
        self.decoder.sink.data.next = self.codeword.piece.val();
        self.decoder.sink.first.next = false;
        comment!("The zeros were never sent, so a correction among them is a wrong one.");
        if self.decoder.source.first.val() {
            self.is_sound.next = !self.decoder.source.error.val()
                && !self.decoder.source.data[..self.zero_bits].val().any();
        }
        self.blocks.valid.next = self.decoder.source.valid.val();
        self.blocks.word.next = self.decoder.source.data.val();
        self.player.tick.next = self.search.judged.val();
        self.player.frame_follows.next = self.search.frame_follows.val();
        self.player.push.next = self.blocks.source.valid.val();
        self.player.block.next = self.blocks.piece.val();
        self.player.is_sound.next = self.is_sound.val();
        self.source.valid.next = self.player.source.valid.val();
        self.source.data.next = self.player.source.data.val();

        self.has_flips.next = !self.rst.val() && self.decoder.source.valid.val();
        self.flips.next = self.decoder.flips.val();
        self.frame_ends.next = !self.rst.val() && self.decoder.source.last.val();
        self.corrected.next = self.decoder.out_corrected.val() * self.is_sound.val();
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
