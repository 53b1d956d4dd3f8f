//! Packets for the benches of the packet codecs.

use rand::Rng;
use rand::seq::index::sample;

use super::bench::Transfer;
use super::options::{Job, PacketCodec};
use crate::cores::contract::Length;
use crate::hdl::Word;

/// How much is wrong with each codeword of a block.
#[derive(Clone, Copy)]
enum Damage {
    /// t errors.
    MostErrors,
    /// All that can be corrected, and one more in one codeword.
    JustTooMuch,
    /// Anything that can be corrected, and mostly as much as can.
    Correctable,
}

const KINDS: usize = 12;
const ANY_BLOCK: usize = 6;

/// Symbols, each with whether it is erased.
type Packet = Vec<(u16, bool)>;

impl PacketCodec {
    /// Packets of every kind, good and bad.
    pub fn mixed_traffic(&self, length: Length, rng: &mut impl Rng) -> Vec<Transfer> {
        let packets = length.pick(8, (4000 / self.block_words()).clamp(16, 200));
        let mut beats = Vec::new();
        for number in 0..packets {
            let packet = self.packet_of_kind(number % KINDS, rng);
            beats.extend(self.untidy_beats(&packet, rng));
        }
        beats
    }

    /// Blocks of any length that can be corrected, each a packet.
    pub fn any_blocks(&self, count: usize, rng: &mut impl Rng) -> Vec<Transfer> {
        let packet = |_| self.input_beats(&self.packet_of_kind(ANY_BLOCK, rng));
        (0..count).flat_map(packet).collect()
    }

    /// Packets so short that a stalled core holds as many as it can.
    pub fn tiny_packets(&self, count: usize, rng: &mut impl Rng) -> Vec<Transfer> {
        let packet = |_| {
            let mut packet = self.block(1, Damage::Correctable, rng);
            if rng.random() {
                packet.truncate(1);
            }
            self.untidy_beats(&packet, rng)
        };
        (0..count).flat_map(packet).collect()
    }

    /// Full blocks with t errors in each codeword, as packets of their own or with no `tlast` at all.
    /// Without `tlast` the count must fill the last beat.
    pub fn full_blocks(&self, count: usize, has_last: bool, rng: &mut impl Rng) -> Vec<Transfer> {
        let blocks =
            (0..count).map(|_| self.block(self.longest_message(), Damage::MostErrors, rng));
        if has_last {
            return blocks.flat_map(|block| self.input_beats(&block)).collect();
        }
        let beats = self.input_beats(&Vec::from_iter(blocks.flatten()));
        beats.into_iter().map(|beat| Transfer { last: false, ..beat }).collect()
    }

    /// For each codeword.
    fn longest_message(&self) -> usize {
        self.format.message_symbols() / self.format.interleave()
    }

    fn packet_of_kind(&self, kind: usize, rng: &mut impl Rng) -> Packet {
        let (full, depth) = (self.longest_message(), self.format.interleave());
        let any = rng.random_range(1..=full);
        let mut packet = match kind {
            0 => self.block(full, Damage::MostErrors, rng),
            1 | 8 => self.block(if kind == 1 { any } else { full }, Damage::JustTooMuch, rng),
            2 | 9 => self.block(full, Damage::Correctable, rng),
            7 => self.block((1 + any % 3).min(full), Damage::Correctable, rng),
            _ => self.block(any, Damage::Correctable, rng),
        };
        match kind {
            // A long packet, which ends with a block of any length or with a few stray symbols.
            2 | 9 => {
                let more = if kind == 2 { 0 } else { rng.random_range(0..4) };
                (0..more).for_each(|_| packet.extend(self.block(full, Damage::Correctable, rng)));
                let mut end =
                    self.block(if rng.random() { any } else { full }, Damage::Correctable, rng);
                if rng.random_ratio(1, 4) {
                    end.truncate(rng.random_range(0..=self.lanes));
                }
                packet.extend(end);
            }
            // No longer than the parity, and all zeros, as a codeword may be.
            3 => {
                let parity = self.format.parity_symbols();
                let length = if rng.random() { parity } else { rng.random_range(0..parity) };
                packet = vec![(0, false); length];
            }
            // The codewords are still sound, but of unequal lengths.
            4 => packet.extend(vec![(0, false); rng.random_range(1..depth.max(2))]),
            // What has been cut off is an error in the shortened part.
            5 => drop(packet.drain(..depth)),
            // Noise, of which any share may be erased.
            10 => {
                let share = [0.0, 0.3, 1.0][rng.random_range(0..3)];
                let values = 1 << self.format.symbol_bits();
                packet.fill_with(|| (rng.random_range(0..values), rng.random_bool(share)));
            }
            _ => {}
        }
        packet
    }

    /// A random message of `length` symbols for each codeword; for a decoder, its damaged block.
    fn block(&self, length: usize, damage: Damage, rng: &mut impl Rng) -> Packet {
        let (format, depth) = (&self.format, self.format.interleave());
        let values = 1 << format.symbol_bits();
        let message = Vec::from_iter((0..length * depth).map(|_| rng.random_range(0..values)));
        let symbols = if self.job == Job::Encode { message } else { format.encode(&message) };
        let mut block = Vec::from_iter(symbols.into_iter().map(|symbol| (symbol, false)));
        if self.job == Job::Decode {
            let worst = rng.random_range(0..depth);
            for codeword in 0..depth {
                let is_spared = matches!(damage, Damage::JustTooMuch) && codeword != worst;
                self.spoil(
                    &mut block,
                    codeword,
                    if is_spared { Damage::Correctable } else { damage },
                    rng,
                );
            }
        }
        block
    }

    fn spoil(&self, block: &mut Packet, codeword: usize, damage: Damage, rng: &mut impl Rng) {
        let (format, syndromes) = (&self.format, self.equations().roots.count);
        let erasures = match damage {
            Damage::JustTooMuch if self.takes_erasures => rng.random_range(0..=syndromes + 1),
            Damage::Correctable if self.takes_erasures => {
                rng.random_range(0..=syndromes + 1).min(syndromes)
            }
            _ => 0,
        };
        let most = syndromes.saturating_sub(erasures) / 2;
        let errors = match damage {
            Damage::JustTooMuch => most + usize::from(erasures <= syndromes),
            Damage::Correctable if rng.random() => rng.random_range(0..=most),
            _ => most,
        };
        let all_places = block.len() * format.places_a_symbol() / format.interleave();
        let (length, count) = (all_places - format.padding_bits(), erasures + errors);
        // Faults hide at the ends of a codeword, and in runs.
        let run = if rng.random() { length } else { (2 * count).min(length) };
        let start = [0, length - run, rng.random_range(0..=length - run)][rng.random_range(0..3)];
        let mut places =
            Vec::from_iter(sample(rng, run, count.min(run)).iter().map(|at| start + at));
        places.extend((length..all_places).filter(|_| rng.random()));
        for (index, place) in places.into_iter().enumerate() {
            if self.code().is_binary() {
                block[place / 8].0 ^= 0x80 >> (place % 8);
                continue;
            }
            let (symbol, is_erased) = &mut block[place * format.interleave() + codeword];
            *is_erased = index < erasures;
            if !*is_erased || rng.random_ratio(3, 4) {
                *symbol ^= rng.random_range(1..1 << format.symbol_bits());
            }
        }
    }

    fn input_beats(&self, packet: &Packet) -> Vec<Transfer> {
        let symbols = Vec::from_iter(packet.iter().map(|(symbol, _)| *symbol));
        let beats = self.beats(&symbols, false.into()).into_iter().zip(packet.chunks(self.lanes));
        let flagged = |(beat, lanes): (Transfer, &[(u16, bool)])| {
            let user = Word::from_bits(lanes.iter().map(|(_, is_erased)| *is_erased));
            Transfer { user: user.resized(self.lanes), ..beat }
        };
        beats.map(flagged).collect()
    }

    /// All that must be ignored is random, and `tlast` may come on an empty beat of its own.
    fn untidy_beats(&self, packet: &Packet, rng: &mut impl Rng) -> Vec<Transfer> {
        let (mut beats, bits) = (self.input_beats(packet), self.format.symbol_bits());
        if packet.is_empty() || (packet.len().is_multiple_of(self.lanes) && rng.random_ratio(1, 3))
        {
            beats.iter_mut().for_each(|beat| beat.last = false);
            let (data, none) = (Word::zero(self.word_bits()), Word::zero(self.lanes));
            beats.push(Transfer { data, keep: none.clone(), last: true, user: none });
        }
        for beat in &mut beats {
            let used = beat.keep.count_ones();
            let first_ignored_keep = if beat.last { (used + 1).min(self.lanes) } else { 0 };
            for (word, low) in [
                (&mut beat.data, used * bits),
                (&mut beat.user, used),
                (&mut beat.keep, first_ignored_keep),
            ] {
                let ignored = low..word.width();
                word.set_slice(ignored.clone(), &Word::random(ignored.len(), rng));
            }
        }
        beats
    }
}
