//! The models and stimuli of the 4B3T cores.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::designs::{AlignerCore, TernaryDecoderCore, TernaryEncoderCore};
use super::options::TernaryOptions;
use crate::cores::contract::{Beat, Core, Length, Reference, Schedule, Stimulus};
use crate::hdl::Word;
use crate::model::ternary::{self as model, Triplet};

impl TernaryOptions {
    /// The symbols of `words` random words, of which `error_rate` are then made anything at all.
    fn line(
        self,
        encoder: &mut model::Encoder,
        words: usize,
        error_rate: f64,
        rng: &mut impl Rng,
    ) -> Vec<u64> {
        let triplets: Vec<_> = (0..words).map(|_| encoder.encode(rng.random())).collect();
        let symbols =
            triplets.iter().flat_map(|word| [0, 2, 4].map(|shift| u64::from(word.0 >> shift & 3)));
        symbols
            .map(|symbol| if rng.random_bool(error_rate) { rng.random_range(0..4) } else { symbol })
            .collect()
    }

    fn symbol_beats(self, symbols: Vec<u64>) -> Stimulus {
        let words = symbols
            .chunks_exact(3 * self.words)
            .map(|word| Word::from_lanes(2, word.iter().copied()));
        Box::new(words.map(Beat::input).collect::<Vec<_>>().into_iter())
    }
}

fn triplets(word: &Word) -> impl Iterator<Item = Triplet> {
    (0..word.width()).step_by(6).map(|low| Triplet(word.field(low, 6) as u8))
}

fn word_of(triplets: impl IntoIterator<Item = Triplet>) -> Word {
    Word::from_lanes(6, triplets.into_iter().map(|triplet| triplet.0.into()))
}

impl Core for TernaryEncoderCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let mut encoder = model::Encoder::new(self.0.table);
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            let nibbles =
                (0..input.data().width()).step_by(4).map(|low| input.data().field(low, 4));
            schedule.word(
                latency,
                Beat::output(word_of(nibbles.map(|bits| encoder.encode(bits as u8)))),
            );
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let width = 4 * self.0.words;
        Box::new(
            (0..length.pick(200, 3000)).map(move |_| Beat::input(Word::random(width, &mut rng))),
        )
    }
}

impl Core for TernaryDecoderCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let mut decoder = model::Decoder::new(self.0.table);
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            let decoded: Vec<_> = triplets(input.data()).map(|word| decoder.decode(word)).collect();
            let violations = Word::from_bits(decoded.iter().map(|word| word.violation));
            let nibbles = Word::from_lanes(4, decoded.iter().map(|word| word.nibble.into()));
            let word = Beat::output(nibbles).with("out_error", violations.any());
            schedule.word(latency, word.with("out_violations", violations));
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let mut encoder = model::Encoder::new(self.0.table);
        let words = length.pick(50, 750) * self.0.words;
        let stretches =
            [0.0, 0.02, 0.5, 0.0].map(|rate| self.0.line(&mut encoder, words, rate, &mut rng));
        self.0.symbol_beats(stretches.concat())
    }
}

impl Core for AlignerCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let mut aligner = model::align::Aligner::new(self.0.table);
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            let aligned = aligner.clock(&triplets(input.data()).collect::<Vec<_>>());
            schedule.level(latency, "locked", aligned.is_some());
            if let Some(words) = aligned {
                schedule.word(latency, Beat::output(word_of(words)));
            }
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let mut encoder = model::Encoder::new(self.0.table);
        let words = 200 + 20 * self.0.words;
        let mut symbols = Vec::new();
        for error_rate in [0.0, 0.005, 1.0, 0.0, 0.05].repeat(length.pick(1, 4)) {
            let slip = rng.random_range(0..3);
            symbols.extend(&self.0.line(&mut encoder, words, error_rate, &mut rng)[slip..]);
            if rng.random_bool(0.2) {
                symbols.resize(symbols.len() + 36 * self.0.words, 0);
            }
        }
        self.0.symbol_beats(symbols)
    }
}
