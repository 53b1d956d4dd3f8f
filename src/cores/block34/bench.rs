//! The 32b/34b cores' data sheets, models and stimuli.

use rand_chacha::ChaCha8Rng;

use super::decoder::Decoder;
use super::encoder::Encoder;
use crate::cores::code8b10b::ports::{self, any_character};
use crate::cores::contract::{
    Beat, Circuit, Core, Datasheet, Length, Reference, Role, Schedule, Stimulus,
};
use crate::cores::pcs::ports::{INPUT, OUTPUT};
use crate::hdl::{Hardware, Word};
use crate::model::block34::{self as model, BITS};
use crate::model::code8b10b::Character;

const BLOCK_NOTE: &str = "a block: the header in bits 0 and 1, not scrambled";

pub struct EncoderCore;

impl Circuit for EncoderCore {
    fn datasheet(&self) -> Datasheet {
        let mut sheet = Datasheet::new("block34-enc", "block34_enc", "32b/34b encoder", 32);
        sheet.ports.extend(ports::notes(INPUT, 4));
        sheet.ports.push(Role::Data.port("out_data", BLOCK_NOTE));
        sheet
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        (Box::new(Encoder::new()), Encoder::LATENCY)
    }
}

impl Core for EncoderCore {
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

pub struct DecoderCore;

impl Circuit for DecoderCore {
    fn datasheet(&self) -> Datasheet {
        let mut sheet = Datasheet::new("block34-dec", "block34_dec", "32b/34b decoder", 32);
        sheet.ports.extend(ports::notes(OUTPUT, 4));
        sheet.ports.extend([
            Role::Data.port("in_data", BLOCK_NOTE),
            Role::Strobe.port("out_error", "the block is bad, and has become four K30.7"),
        ]);
        sheet
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        (Box::new(Decoder::new()), Decoder::LATENCY)
    }
}

impl Core for DecoderCore {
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
