//! `pon-rx`.

use super::codeword::{CODEC_BITS, CODEC_WORDS, codec, codec_word_ends};
use super::cutter::{Cuts, FrameCutter};
use super::delimiter_search::DelimiterSearch;
use super::options::PonOptions;
use super::player::FramePlayer;
use super::timing::{CORRECTION_CLOCKS, DELIMITER_WORDS, PonTiming};
use crate::cores::fec::counters::{COUNTER_BITS, FecCounters};
use crate::cores::fec::decoder::{Extras, FecDecoder};
use crate::hdl::prelude::*;
use crate::model::block34::BITS;
use crate::model::pon::{FRAME_WORDS, PAYLOAD_BLOCKS, ZERO_BITS};

block! {
    /// Finds PON frames, corrects them, and plays their characters out as 8b/10b at a fixed delay.
    pub struct PonReceiver(options: PonOptions) {
        pub sink: Stream<In> = 10,
        pub source: Stream<Out> = 10,
        pub locked: Wire<Out>,
        pub count_frames: Bus<Out> = COUNTER_BITS,
        pub count_corrected_symbols: Bus<Out> = COUNTER_BITS,
        pub count_corrected_bits: Bus<Out> = COUNTER_BITS,
        pub count_uncorrectable: Bus<Out> = COUNTER_BITS,
        pub count_missed_delimiters: Reg<Out> = COUNTER_BITS,
        search: DelimiterSearch = DelimiterSearch::new(),
        codeword: FrameCutter = FrameCutter::new(&Cuts {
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
        assert_eq!(decoder.latency(), CODEC_WORDS - 1 + CORRECTION_CLOCKS);
        is_sound: Flag,
        /// The bits that were corrected.
        flips: Stream = Layout::data(CODEC_BITS).last().delayed(beside(&is_sound)),
        corrected: Reg = &decoder.out_corrected,
        counters: FecCounters = FecCounters::new(CODEC_BITS, decoder.out_corrected.width()),
        blocks: FrameCutter = FrameCutter::new(&Cuts {
            word_bits: CODEC_BITS,
            frame_words: CODEC_WORDS,
            piece_bits: BITS,
            ends: (1..=PAYLOAD_BLOCKS).map(|blocks| ZERO_BITS + blocks * BITS).collect(),
            blanked: 0,
        }),
        let PonTiming { delay, pipeline, .. } = PonTiming::new(options);
        player: FramePlayer = FramePlayer::new(delay, options.scrambles()),
        assert_eq!(DelimiterSearch::JUDGING + player.latency, pipeline);
        zero_bits: usize = ZERO_BITS,
        /// From a frame's first word in to its first character out.
        pub latency: usize = DELIMITER_WORDS + delay + pipeline,
    }
}

impl Logic for PonReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: find the frames.");
        Stream::join(&mut self.sink, &mut self.search.sink);
        self.locked.next = self.search.locked.val();
        comment!(
            "Step 2: correct the codeword. A correction among the unsent zeros is a wrong one."
        );
        Stream::join(&mut self.search.source, &mut self.codeword.sink);
        Stream::join(&mut self.codeword.source, &mut self.decoder.sink);
        self.decoder.sink.first.next = false;
        if self.decoder.source.first.val() {
            self.is_sound.next = !self.decoder.source.error.val()
                && !self.decoder.source.data[..self.zero_bits].val().any();
        }

        comment!("Step 3: cut out its blocks, and play them.");
        Stream::join(&mut self.decoder.source, &mut self.blocks.sink);
        self.player.tick.next = self.search.judged.val();
        self.player.frame_follows.next = self.search.frame_follows.val();
        Stream::join(&mut self.blocks.source, &mut self.player.sink);
        self.player.is_sound.next = self.is_sound.val();
        Stream::join(&mut self.player.source, &mut self.source);

        comment!("Step 4: count.");
        Marks::join(&mut self.decoder.source, &mut self.flips);
        self.flips.data.next = self.decoder.flips.val();
        self.corrected.next = self.decoder.out_corrected.val() * self.is_sound.val();
        self.counters.has_flips.next = self.flips.valid.val() && self.is_sound.val();
        self.counters.flips.next = self.flips.data.val();
        self.counters.frame_ends.next = self.flips.last.val();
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
