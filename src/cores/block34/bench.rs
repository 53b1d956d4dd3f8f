//! The models and stimuli of the 32b/34b cores.

use rand_chacha::ChaCha8Rng;

use super::designs::{Block34DecoderCore, Block34EncoderCore};
use crate::cores::code8b10b::ports::{self, any_character};
use crate::cores::contract::{Beat, Core, Length, Reference, Schedule, Stimulus};
use crate::cores::pcs::ports::{INPUT, OUTPUT};
use crate::hdl::Word;
use crate::model::block34::{self as model, BITS};
use crate::model::code8b10b::Character;

impl Core for Block34EncoderCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            let characters = Vec::from_iter(ports::characters(input));
            let block = model::encode(std::array::from_fn(|place| characters[place]));
            schedule.word(latency, Beat::output(Word::new(BITS, block)));
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let beat = move |_| ports::beat(INPUT, &[(); 4].map(|()| any_character(&mut rng)));
        Box::new((0..length.pick(200, 2000)).map(beat))
    }
}

impl Core for Block34DecoderCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            let characters = model::decode(input.data().field(0, BITS));
            let word = ports::beat(OUTPUT, &characters.unwrap_or([Character::ERROR; 4]));
            schedule.word(latency, word.with("out_error", characters.is_none()));
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        Box::new((0..length.pick(200, 2000)).map(move |index| {
            let sound = model::encode([(); 4].map(|()| any_character(&mut rng)));
            Beat::input(if index % 2 == 0 {
                Word::new(BITS, sound)
            } else {
                Word::random(BITS, &mut rng)
            })
        }))
    }
}
