//! The models and stimuli of `fec-enc` and `fec-dec`.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::decoded::Decoded;
use super::designs::{FecDecoderCore, FecEncoderCore};
use super::options::Codec;
use crate::cores::contract::{Beat, Core, Length, Reference, Schedule, Stimulus};
use crate::hdl::Word;

impl Codec {
    pub fn random_frame(&self, errors: usize, rng: &mut impl Rng) -> Vec<bool> {
        let (code, values) = (&self.code, 1 << self.code.symbol_bits());
        let mut symbols = code.encode(
            &(0..code.message_length()).map(|_| rng.random_range(0..values)).collect::<Vec<_>>(),
        );
        let mut places = Vec::new();
        while places.len() < errors.min(code.length()) {
            // The ends of the frame and of the message are where faults hide.
            let edges = [0, code.message_length() - 1, code.message_length(), code.length() - 1];
            let place = edges
                .get(rng.random_range(0..16))
                .copied()
                .unwrap_or(rng.random_range(0..code.length()));
            if !places.contains(&place) {
                places.push(place);
                symbols[place] ^= rng.random_range(1..values);
            }
        }
        let mut bits = code.to_bits(&symbols);
        self.mask.apply(&mut bits);
        bits
    }

    /// Schedules a decoded frame, whose last word is due `latency` clocks from now.
    pub fn expect(&self, frame: &Decoded, latency: usize, schedule: &mut Schedule) {
        let last = self.frame_words() - 1;
        for (index, bits) in frame.bits.chunks(self.word_bits()).enumerate() {
            let word =
                Beat::output(Word::from_bits(bits.iter().copied())).with("out_first", index == 0);
            let word = word.with("out_last", index == last).with("out_error", frame.failed);
            schedule.word(latency - last + index, word.with("out_corrected", frame.symbols));
        }
    }

    /// Frames from `frame`, now and then cut short or without their mark.
    fn stimulus(
        &self,
        length: Length,
        mut rng: ChaCha8Rng,
        frame: fn(&Self, usize, &mut ChaCha8Rng) -> Vec<bool>,
    ) -> Stimulus {
        let (codec, words) = (self.clone(), self.frame_words());
        let frames = length.pick((300 / words).clamp(2, 12), (4000 / words).clamp(16, 200));
        Box::new((0..frames).flat_map(move |number| {
            let bits = frame(&codec, number, &mut rng);
            let kept = if number % 8 == 5 { rng.random_range(1..=words) } else { words };
            let beat = |(index, bits): (usize, &[bool])| {
                Beat::input(Word::from_bits(bits.iter().copied()))
                    .with("in_first", index == 0 && number % 8 != 3)
            };
            bits.chunks(codec.word_bits()).take(kept).enumerate().map(beat).collect::<Vec<_>>()
        }))
    }

    /// Adds an input word to the frame being gathered.
    fn gather(&self, frame: &mut Vec<bool>, input: &Beat) {
        if input.flag("in_first") || frame.len() == self.code.frame_bits() {
            frame.clear();
        }
        frame.extend(input.data().bits());
    }
}

impl Core for FecEncoderCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let (codec, mut frame, mut codeword) = (self.0.clone(), Vec::new(), Vec::new());
        let mask = codec.mask.bits(codec.code.frame_bits());
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            codec.gather(&mut frame, input);
            let (code, start) = (&codec.code, frame.len() - codec.word_bits());
            let message_bits = code.message_length() * code.symbol_bits();
            if (start..frame.len()).contains(&message_bits) {
                codeword = code.to_bits(&code.encode(&code.to_symbols(&frame[..message_bits])));
            }
            let bit = |place: usize| {
                mask[place] ^ if place < message_bits { frame[place] } else { codeword[place] }
            };
            schedule.word(
                latency,
                Beat::output(Word::from_bits((start..frame.len()).map(bit)))
                    .with("out_first", start == 0),
            );
        })
    }

    fn stimulus(&self, length: Length, rng: ChaCha8Rng) -> Stimulus {
        self.0.stimulus(length, rng, |codec, _, rng| {
            (0..codec.code.frame_bits()).map(|_| rng.random()).collect()
        })
    }
}

impl Core for FecDecoderCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let (codec, mut frame) = (self.0.clone(), Vec::new());
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            codec.gather(&mut frame, input);
            if frame.len() == codec.code.frame_bits() {
                codec.expect(&codec.decode(frame.clone(), false), latency, schedule);
            }
        })
    }

    /// Runs of frames with t errors, between frames with any number up to t + 3.
    fn stimulus(&self, length: Length, rng: ChaCha8Rng) -> Stimulus {
        self.0.stimulus(length, rng, |codec, number, rng| {
            let most = codec.code.correctable();
            let errors = [most, most + 1, most, most]
                .get(number % 9)
                .copied()
                .unwrap_or(rng.random_range(0..=most + 3));
            codec.random_frame(errors, rng)
        })
    }
}
