//! 256B/257B of IEEE 802.3: four blocks in order, with one header bit for all.

use super::pcs::Block;
use super::pcs::tables::BLOCK_TYPES;
use super::scrambler::Scrambler;
use crate::error::named_choices;

/// The two forms of the code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Clause {
    /// Takes scrambled blocks, and scrambles the five header bits.
    #[default]
    Ieee91,
    /// Takes unscrambled blocks.
    Ieee119,
}

named_choices!(Clause, "--clause", { Ieee91 => "91", Ieee119 => "119" });

/// The sync headers of a group that cannot be decoded.
pub(crate) const BAD_HEADERS: [u8; 4] = [0b00, 0b11, 0b00, 0b11];

/// The high nibble of the type whose low nibble is `low`.
pub(crate) fn high_nibble(low: u8) -> Option<u8> {
    BLOCK_TYPES.iter().find(|known| known.code & 0xf == low).map(|known| known.code >> 4)
}

impl Clause {
    /// The 257 bits, in sending order.
    pub fn encode(self, blocks: &[Block; 4]) -> [bool; 257] {
        let is_data = blocks.map(|block| block.sync == Block::DATA);
        let has_bad_header =
            blocks.iter().any(|block| ![Block::DATA, Block::CONTROL].contains(&block.sync));
        let payloads =
            blocks.iter().flat_map(|block| (0..64).map(|bit| block.payload >> bit & 1 == 1));
        let mut bits: Vec<_> = [!is_data.contains(&false)].into_iter().chain(payloads).collect();
        if let Some(first_control) = is_data.iter().position(|&is_data| !is_data) {
            let (map, shortened) =
                if has_bad_header { ([true; 4], 0) } else { (is_data, first_control) };
            bits.drain(64 * shortened + 5..64 * shortened + 9);
            bits.splice(1..1, map);
        }
        self.scramble_header(std::array::from_fn(|index| bits[index]))
    }

    /// It is its own inverse.
    pub(crate) fn scramble_header(self, bits: [bool; 257]) -> [bool; 257] {
        std::array::from_fn(|index| {
            bits[index] ^ (self == Self::Ieee91 && index < 5 && bits[index + 8])
        })
    }
}

/// Rebuilds blocks. For Clause 91 it follows the scrambler from one group to the next.
#[derive(Clone, Debug)]
pub struct Decoder {
    clause: Clause,
    scrambler: Scrambler,
    /// Otherwise an unknown type spoils only its own block.
    spoils_whole_groups: bool,
}

impl Decoder {
    /// A decoder whose scrambler is all ones.
    pub fn new(clause: Clause) -> Self {
        Self { clause, scrambler: Scrambler::default(), spoils_whole_groups: true }
    }

    pub(crate) fn in_rs_fec() -> Self {
        Self { spoils_whole_groups: false, ..Self::new(Clause::Ieee91) }
    }

    /// Four blocks. If the group is invalid, all four have bad sync headers.
    pub fn decode(&mut self, bits: &[bool; 257]) -> [Block; 4] {
        let bits = self.clause.scramble_header(*bits);
        let is_data: [bool; 4] = std::array::from_fn(|block| bits[0] || bits[1 + block]);
        let first_control = is_data.iter().position(|&is_data| !is_data);
        let mut is_sound = bits[0] || first_control.is_some();
        let mut unknown_type = None;
        let shortened = (!bits[0]).then_some(first_control.unwrap_or(0));
        let mut rest = bits[if bits[0] { 1 } else { 5 }..].iter();
        let mut take = |count| {
            rest.by_ref()
                .take(count)
                .zip(0..)
                .map(|(&bit, place)| u64::from(bit) << place)
                .sum::<u64>()
        };
        let payloads = [0, 1, 2, 3].map(|block| {
            let payload = if shortened == Some(block) {
                let low = take(4);
                // What the scrambler adds to a type byte depends on earlier blocks alone.
                let key = if self.clause == Clause::Ieee91 {
                    self.scrambler.clone().descramble_word(0)
                } else {
                    0
                };
                let high = high_nibble((low ^ key) as u8 & 0xf);
                is_sound &= high.is_some() || !self.spoils_whole_groups;
                unknown_type = high.is_none().then_some(block);
                low | (u64::from(high.unwrap_or(0)) << 4 ^ key & 0xf0) | take(56) << 8
            } else {
                take(64)
            };
            self.scrambler.descramble_word(payload);
            payload
        });
        std::array::from_fn(|block| match (is_sound, is_data[block]) {
            (false, _) => Block { sync: BAD_HEADERS[block], payload: payloads[block] },
            _ if unknown_type == Some(block) => Block { sync: 0b11, payload: payloads[block] },
            (true, true) => Block::data(payloads[block]),
            (true, false) => Block::control(payloads[block]),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fec::Code;
    use crate::testing::{hex, line_bits, vectors};

    #[test]
    fn the_rebuilt_clause_91_stream_is_reproduced() {
        let block = |line: &Vec<String>| Block::control(hex(&line[1]).reverse_bits());
        let blocks: Vec<_> = vectors("cl91_rebuilt_in_66b").iter().map(block).collect();
        let (mut decoder, mut message) = (Decoder::new(Clause::Ieee91), Vec::new());
        for (index, (group, line)) in
            blocks.as_chunks().0.iter().zip(vectors("cl91_rebuilt_257b")).enumerate()
        {
            let bits = Clause::Ieee91.encode(group);
            let expected: Vec<_> =
                line[0].chars().map(|bit| bit == '1').chain(line_bits(&line[1])).collect();
            assert_eq!(bits[..], expected);
            // The scrambler's state before the first group is not known.
            assert!(decoder.decode(&bits) == *group || index == 0);
            message.extend(bits);
        }
        let code: Code = "rs528".parse().unwrap();
        let codeword: Vec<u16> =
            vectors("cl91_rebuilt_rs528_symbols")[0].iter().map(|n| n.parse().unwrap()).collect();
        assert_eq!(code.encode(&code.to_symbols(&message)), codeword);
    }

    #[test]
    fn clause_119_drops_the_first_control_blocks_high_nibble() {
        let blocks = [Block::data(!0), Block::control(0x1e), Block::data(0), Block::control(0x87)];
        let bits = Clause::Ieee119.encode(&blocks);
        assert_eq!(bits[..5], [false, true, false, true, false]);
        assert_eq!(bits[69..77], line_bits("70"));
        assert_eq!(Decoder::new(Clause::Ieee119).decode(&bits), blocks);
    }

    #[test]
    fn a_bad_header_or_an_unknown_type_gives_bad_headers() {
        for bad in [Block { sync: 0, payload: 0x1e }, Block::control(0x10)] {
            let bits =
                Clause::Ieee119.encode(&[Block::data(0x1e), Block::data(0), bad, Block::data(0)]);
            assert_eq!(
                Decoder::new(Clause::Ieee119).decode(&bits).map(|block| block.sync),
                BAD_HEADERS
            );
        }
    }
}
