//! The models and stimuli of the 256B/257B cores.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::designs::{Transcode257DecoderCore, Transcode257EncoderCore};
use crate::cores::common::traffic;
use crate::cores::contract::{Beat, Core, Length, Reference, Schedule, Stimulus};
use crate::cores::pcs::ports::block_of;
use crate::hdl::Word;
use crate::model::pcs::Block;
use crate::model::scrambler::Scrambler;
use crate::model::transcode257::{self as model, BAD_HEADERS, Clause};

fn groups(clause: Clause, length: Length, mut rng: ChaCha8Rng) -> impl Iterator<Item = [Block; 4]> {
    let mut scrambler = Scrambler::default();
    (0..length.pick(100, 1000)).map(move |_| {
        let blocks = traffic::sound_blocks(4, &mut rng);
        [0, 1, 2, 3].map(|place| {
            let mut block = if rng.random_bool(0.05) {
                traffic::damaged(blocks[place], &mut rng)
            } else {
                blocks[place]
            };
            if clause == Clause::Ieee91 {
                block.payload = scrambler.scramble_word(block.payload);
            }
            block
        })
    })
}

impl Core for Transcode257EncoderCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let clause = self.0;
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            let blocks = [0, 66, 132, 198].map(|low| block_of(&input.data().slice(low..low + 66)));
            schedule.word(latency, Beat::output(Word::from_bits(clause.encode(&blocks))));
        })
    }

    fn stimulus(&self, length: Length, rng: ChaCha8Rng) -> Stimulus {
        Box::new(
            groups(self.0, length, rng)
                .map(|blocks| Beat::input(Word::concat(&blocks.map(Word::from)))),
        )
    }
}

impl Core for Transcode257DecoderCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let mut decoder = model::Decoder::new(self.0);
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            let blocks = decoder.decode(&std::array::from_fn(|bit| input.data().get_bit(bit)));
            let word = Beat::output(Word::concat(&blocks.map(Word::from)));
            schedule.word(
                latency,
                word.with("out_error", blocks.map(|block| block.sync) == BAD_HEADERS),
            );
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let clause = self.0;
        Box::new(groups(clause, length, rng.clone()).map(move |blocks| {
            let sound = Word::from_bits(clause.encode(&blocks));
            Beat::input(if rng.random_bool(0.2) { Word::random(257, &mut rng) } else { sound })
        }))
    }
}
