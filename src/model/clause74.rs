//! The BASE-R FEC of IEEE 802.3 Clause 74: 32 scrambled blocks in a frame of 2,112 bits.

use super::fec::{Code, Mask};
use super::pcs::Block;

pub const BLOCKS: usize = 32;
/// A block without the first bit of its header.
pub const ROW_BITS: usize = 65;
pub const FRAME_BITS: usize = 2112;
pub const LONGEST_BURST: usize = 11;
/// The bit of the payload that is XORed onto the header bit that is kept.
pub const MIXED_BIT: usize = 8;
/// Those that get a bad header in a frame that cannot be corrected. No Ethernet frame fits between them.
pub const MARKED_BLOCKS: [usize; 5] = [0, 8, 16, 24, 31];
const BAD_HEADER: u8 = 0b11;

/// The generator, without its term x^32.
const GENERATOR: u32 = 0x00a0_0805;
/// x^-2080 modulo the generator, which moves a frame's first bit to the top of the syndrome.
const TO_FIRST_BIT: u32 = 0xd610_06b0;

pub fn code() -> Code {
    "baser".parse().expect("it is a preset")
}

/// Makes the line of a stream of blocks.
pub struct Sender {
    code: Code,
    mask: Vec<bool>,
    message: Vec<u16>,
}

impl Default for Sender {
    fn default() -> Self {
        Self { code: code(), mask: Mask::Pn.bits(FRAME_BITS), message: Vec::new() }
    }
}

impl Sender {
    /// The block's 65 bits on the line, and after a frame's last the parity.
    pub fn send(&mut self, block: Block) -> Vec<bool> {
        let (start, payload) = (self.message.len(), |bit: usize| (block.payload >> bit & 1) as u16);
        self.message.push(u16::from(block.sync >> 1) ^ payload(MIXED_BIT));
        self.message.extend((0..64).map(payload));
        let bits = match self.message.len() == BLOCKS * ROW_BITS {
            true => self.code.encode(&std::mem::take(&mut self.message)).split_off(start),
            false => self.message[start..].to_vec(),
        };
        bits.iter().zip(&self.mask[start..]).map(|(&bit, mask)| (bit == 1) ^ mask).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Clean,
    Corrected,
    Uncorrectable,
}

/// The blocks of a frame as it came off the line. `marks` spoils some headers if it is uncorrectable.
pub fn receive(mut frame: Vec<bool>, marks: bool) -> (Vec<Block>, Verdict) {
    Mask::Pn.apply(&mut frame);
    let verdict = correct(&mut frame);
    let block = |(index, row): (usize, &[bool])| {
        let payload = row[1..].iter().rfold(0, |sum, &bit| sum << 1 | u64::from(bit));
        if marks && verdict == Verdict::Uncorrectable && MARKED_BLOCKS.contains(&index) {
            Block { sync: BAD_HEADER, payload }
        } else if row[0] ^ row[1 + MIXED_BIT] {
            Block::data(payload)
        } else {
            Block::control(payload)
        }
    };
    (frame.chunks_exact(ROW_BITS).enumerate().map(block).collect(), verdict)
}

fn times_x(value: u32) -> u32 {
    (value << 1) ^ ((value >> 31) * GENERATOR)
}

fn syndrome(frame: &[bool]) -> u32 {
    frame.iter().fold(0, |rest, &bit| times_x(rest) ^ u32::from(bit))
}

/// By error trapping: the syndrome is stepped along the frame until it is a burst itself.
fn correct(frame: &mut [bool]) -> Verdict {
    let syndrome = syndrome(frame);
    if syndrome == 0 {
        return Verdict::Clean;
    }
    let term = |bit: u32| (TO_FIRST_BIT >> bit & 1) * syndrome;
    let mut trap = (0..32).rfold(0, |product, bit| times_x(product) ^ term(bit));
    for first in 0..=FRAME_BITS - LONGEST_BURST {
        if trap << LONGEST_BURST == 0 {
            (0..LONGEST_BURST).for_each(|bit| frame[first + bit] ^= trap << bit >> 31 == 1);
            return Verdict::Corrected;
        }
        trap = times_x(trap);
    }
    Verdict::Uncorrectable
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{hex, vectors};

    #[test]
    fn the_listed_errors_have_their_syndromes_and_verdicts() {
        for line in vectors("cl74_errors") {
            let (first, mut frame) = (line[0].parse::<usize>().unwrap(), vec![false; FRAME_BITS]);
            frame[first..]
                .iter_mut()
                .zip(line[1].chars())
                .for_each(|(bit, digit)| *bit = digit == '1');
            assert_eq!(u64::from(syndrome(&frame)), hex(&line[2]));
            let before = frame.clone();
            match correct(&mut frame) {
                Verdict::Corrected => assert!(line[3] == "corrected" && !frame.contains(&true)),
                verdict => assert_eq!(
                    (verdict, &*line[3], frame),
                    (Verdict::Uncorrectable, "uncorrectable", before)
                ),
            }
        }
    }
}
