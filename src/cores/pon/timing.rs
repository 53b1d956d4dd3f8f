//! When the receiver has a frame corrected and plays it out, known without building it.

use super::codeword::CODEC_BITS;
use super::cutter::FrameCutter;
use super::delimiter_search::DelimiterSearch;
use super::options::PonOptions;
use crate::model::block34::BITS;
use crate::model::pon::{BODY_WORDS, ZERO_BITS};

/// Clocks in the FEC decoder from a codeword's last word in to its first word out. The core's
/// latency rests on it, so the receiver checks it against the decoder that it builds.
pub const CORRECTION_CLOCKS: usize = 329;
/// Clocks in the player from a tick to its word, and those that a descrambler adds. They are
/// checked in the same way.
const PLAYING_CLOCKS: usize = 8;
const DESCRAMBLING_CLOCKS: usize = 1;
/// The line words that hold a part of a delimiter.
pub const DELIMITER_WORDS: usize = BITS.div_ceil(10);

#[derive(Clone, Copy)]
pub struct PonTiming {
    /// Clocks from a frame's last word to the first of its corrected codeword.
    pub decoding: usize,
    /// Words between a delimiter's last and its frame's first character.
    pub delay: usize,
    /// Clocks from `in_valid` to `out_valid`.
    pub pipeline: usize,
}

impl PonTiming {
    pub fn new(options: PonOptions) -> Self {
        let decoding = DelimiterSearch::latency() + FrameCutter::latency(10) + CORRECTION_CLOCKS;
        let first_block = (ZERO_BITS + BITS) / CODEC_BITS + FrameCutter::latency(CODEC_BITS);
        Self {
            decoding,
            delay: BODY_WORDS + decoding + first_block - DelimiterSearch::JUDGING,
            pipeline: DelimiterSearch::JUDGING
                + PLAYING_CLOCKS
                + if options.scrambles() { DESCRAMBLING_CLOCKS } else { 0 },
        }
    }
}
