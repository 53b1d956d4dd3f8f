//! The golden model of the `fec` link's sender.

use super::options::FecLink;
use crate::model::bit_queue::BitQueue;
use crate::model::fec::Code;
use crate::model::pcs::sequence::Sequence;
use crate::model::pcs::{Block, Xgmii};
use crate::model::scrambler::Scrambler;
use crate::model::ternary;
use crate::model::transcode::Transcoder;

pub struct FecSenderModel {
    sequence: Sequence,
    /// Those of the group that is not yet full.
    blocks: Vec<Block>,
    transcoder: Transcoder,
    scrambler: Scrambler,
    /// The bits of this codeword so far.
    message: BitQueue,
    /// The bits at the start of a message that its groups fill.
    group_bits: usize,
    code: Code,
    line_coder: LineCoder,
}

impl FecSenderModel {
    pub fn new(link: &FecLink) -> Self {
        let code = link.codec.code.clone();
        Self {
            sequence: Sequence::default(),
            blocks: Vec::new(),
            transcoder: link.transcode.code,
            scrambler: Scrambler::default(),
            message: BitQueue::default(),
            group_bits: link.group_bits(),
            line_coder: LineCoder {
                mask: link.codec.mask.bits(code.frame_bits()).into_iter().collect(),
                mapper: link.ternary.map(|options| ternary::Encoder::new(options.table)),
                unmapped: BitQueue::default(),
            },
            code,
        }
    }

    /// Adds to `line` all that this word settles.
    pub fn send(&mut self, word: Xgmii, line: &mut BitQueue) {
        self.blocks.push(self.sequence.send(word));
        if self.blocks.len() < self.transcoder.blocks() {
            return;
        }
        let group = self.transcoder.encode(&self.blocks);
        self.blocks.clear();
        self.send_message_bits(1, group.flag.into(), line);
        for row in group.rows {
            let row = self.scrambler.scramble_word(row);
            self.send_message_bits(64, row, line);
        }
        if self.message.len() == self.group_bits {
            self.end_codeword(line);
        }
    }

    fn send_message_bits(&mut self, count: usize, bits: u64, line: &mut BitQueue) {
        self.message.push(count, bits);
        self.line_coder.send(count, bits, line);
    }

    /// Zeros fill the message, and its parity follows.
    fn end_codeword(&mut self, line: &mut BitQueue) {
        let (length, symbol_bits) = (self.code.message_length(), self.code.symbol_bits());
        while let spare @ 1.. = length * symbol_bits - self.message.len() {
            self.send_message_bits(spare.min(64), 0, line);
        }
        let mut symbols = Vec::with_capacity(length);
        while let Some(bits) = self.message.pop(symbol_bits) {
            symbols.push(self.code.in_line_order(bits as u16));
        }
        for &parity in &self.code.encode(&symbols)[length..] {
            self.line_coder.send(symbol_bits, self.code.in_line_order(parity).into(), line);
        }
    }
}

/// From the bits of codewords to those of the line's port.
struct LineCoder {
    /// It goes round once in each codeword.
    mask: BitQueue,
    mapper: Option<ternary::Encoder>,
    /// Fewer than the four bits of a 4B3T word.
    unmapped: BitQueue,
}

impl LineCoder {
    fn send(&mut self, count: usize, bits: u64, line: &mut BitQueue) {
        let mask = self.mask.pop(count).expect("a codeword is longer than a row");
        self.mask.push(count, mask);
        let Some(mapper) = &mut self.mapper else { return line.push(count, bits ^ mask) };
        self.unmapped.push(count, bits ^ mask);
        while let Some(nibble) = self.unmapped.pop(4) {
            line.push(6, mapper.encode(nibble as u8).0.into());
        }
    }
}
