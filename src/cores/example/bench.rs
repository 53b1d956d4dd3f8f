//! The model and the stimulus of `parity-enc`.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::designs::ParityCore;
use crate::cores::contract::{Beat, Core, Length, Reference, Schedule, Stimulus};
use crate::hdl::Word;

impl Core for ParityCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let reverses_bits = self.0.reverses_bits;
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            let mut bits = Vec::from_iter(input.data().bits());
            if reverses_bits {
                bits.reverse();
            }
            bits.push(input.data().count_ones() % 2 == 1);
            let output = Beat::output(Word::from_bits(bits));
            schedule.word(latency, output.with("out_first", input.flag("in_first")));
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let width = self.0.width;
        Box::new((0..length.pick(50, 500)).map(move |_| {
            Beat::input(Word::random(width, &mut rng)).with("in_first", rng.random_bool(0.1))
        }))
    }
}
