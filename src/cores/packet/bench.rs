//! The model of a packet codec at its ports. It knows what must come out, but not when.

use super::options::{Job, PacketCodec};
use crate::hdl::Word;
use crate::model::fec::DecodedBlock;

/// At a decoder's input.
const MOST_QUEUED_BEATS: usize = 34;

/// One beat of AXI4-Stream.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transfer {
    pub data: Word,
    pub keep: Word,
    pub last: bool,
    pub user: Word,
}

impl PacketCodec {
    /// A packet's beats, with `user` on the last. Unused lanes are zero.
    pub fn beats(&self, symbols: &[u16], user: Word) -> Vec<Transfer> {
        let beat = |symbols: &[u16]| Transfer {
            data: Word::from_lanes(self.format.symbol_bits(), symbols.iter().map(|&it| it.into()))
                .resized(self.word_bits()),
            keep: Word::ones(symbols.len()).resized(self.lanes),
            last: false,
            user: Word::zero(user.width()),
        };
        let mut beats = Vec::from_iter(symbols.chunks(self.lanes).map(beat));
        if let Some(last) = beats.last_mut() {
            (last.last, last.user) = (true, user);
        }
        beats
    }

    /// A core that has moved no beat for this many clocks will move no more. What is left of a beat
    /// may take a clock for each of its lanes, and so may the erasures of each beat that is queued.
    pub fn patience(&self, latency: usize) -> usize {
        let slow_beats = if self.takes_erasures { MOST_QUEUED_BEATS } else { 1 };
        latency + self.block_words() + slow_beats * self.lanes + 8
    }

    /// The bits of `data` that these `keep` bits cover.
    pub fn kept(&self, data: &Word, keep: &Word) -> Word {
        data.slice(0..keep.count_ones() * self.format.symbol_bits()).resized(data.width())
    }
}

pub struct PacketModel<'a> {
    codec: &'a PacketCodec,
    /// The block so far.
    symbols: Vec<u16>,
    erased: Vec<usize>,
}

impl<'a> PacketModel<'a> {
    /// As after a reset.
    pub fn new(codec: &'a PacketCodec) -> Self {
        Self { codec, symbols: Vec::new(), erased: Vec::new() }
    }

    /// The beats of the blocks that this one completes.
    pub fn take(&mut self, beat: &Transfer) -> Vec<Transfer> {
        let (codec, bits) = (self.codec, self.codec.format.symbol_bits());
        let mut output = Vec::new();
        for lane in (0..codec.lanes).take_while(|&lane| !beat.last || beat.keep.get_bit(lane)) {
            if codec.takes_erasures && beat.user.get_bit(lane) {
                self.erased.push(self.symbols.len());
            }
            self.symbols.push(beat.data.field(lane * bits, bits) as u16);
            if self.symbols.len() == codec.longest_input() {
                output.extend(self.end_block());
            }
        }
        if beat.last && !self.symbols.is_empty() {
            output.extend(self.end_block());
        }
        output
    }

    fn end_block(&mut self) -> Vec<Transfer> {
        let (codec, format) = (self.codec, &self.codec.format);
        let (block, erased) = (std::mem::take(&mut self.symbols), std::mem::take(&mut self.erased));
        if codec.job == Job::Encode {
            let is_uneven = !block.len().is_multiple_of(format.interleave());
            return codec.beats(&format.encode(&block), is_uneven.into());
        }
        let DecodedBlock { symbols, corrected } = format.decode(&block, &erased);
        let verdict =
            Word::new(codec.verdict_bits(), corrected.map_or(1, |count| 2 * count as u64));
        codec
            .beats(if codec.keeps_parity { &symbols } else { format.message_of(&symbols) }, verdict)
    }
}
