//! The models and stimuli of the 8b/10b cores.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::designs::{Decoder8b10bCore, Encoder8b10bCore, Receiver8b10bCore};
use super::options::{Code8b10bOptions, CommaSync};
use super::ports;
use crate::cores::common::traffic::{Fault, line_words};
use crate::cores::contract::{Beat, Core, Length, Reference, Schedule, Stimulus};
use crate::cores::pcs::ports::{INPUT, OUTPUT};
use crate::hdl::Word;
use crate::model::code8b10b::receiver::{self, Received};
use crate::model::code8b10b::{self as model, Character};

impl Code8b10bOptions {
    fn line(self, length: Length, faults: &[Fault], mut rng: ChaCha8Rng) -> Stimulus {
        let mut encoder = model::Encoder::default();
        let mut line = Vec::new();
        for fault in faults.repeat(length.pick(1, 6)) {
            let characters = ports::idles_and_data(40 + 20 * self.characters, &mut rng);
            let words = characters.into_iter().map(|character| encoder.encode(character).into());
            line.extend(fault.applied(Word::from_lanes(10, words).bits(), &mut rng));
        }
        line_words(line, 10 * self.characters)
    }

    /// Commas alone, then ever further apart, with a slip at each change. D21.5 between them is
    /// valid at any offset.
    fn sparse_commas(self, rng: &mut impl Rng) -> Stimulus {
        let mut encoder = model::Encoder::default();
        let mut line = Vec::new();
        for distance in [1, 5, 12] {
            let characters = (0..100 + 20 * self.characters).map(|place| match place % distance {
                0 => Character::COMMA,
                _ => Character::data(0xb5),
            });
            let words = Word::from_lanes(10, characters.map(|sent| encoder.encode(sent).into()));
            line.extend(words.bits().skip(rng.random_range(1..10)));
        }
        line_words(line, 10 * self.characters)
    }
}

fn output(received: &Received) -> Beat {
    let violations = Word::from_bits(received.meanings.iter().map(Option::is_none));
    ports::beat(OUTPUT, &Vec::from_iter(received.characters()))
        .with("out_error", violations.any() || !received.is_trusted)
        .with("out_violations", violations)
}

impl Core for Encoder8b10bCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let mut encoder = model::Encoder::default();
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            let words = ports::characters(input).map(|character| encoder.encode(character).into());
            let has_unknown = ports::characters(input).any(|character| !character.exists());
            let word = Beat::output(Word::from_lanes(10, words));
            schedule.word(latency, word.with("out_error", has_unknown));
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let count = self.0.characters;
        Box::new((0..length.pick(200, 6000 / count)).map(move |_| {
            ports::beat(INPUT, &Vec::from_iter((0..count).map(|_| ports::any_character(&mut rng))))
        }))
    }
}

impl Core for Decoder8b10bCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let (mut decoder, count) = (model::Decoder::default(), self.0.characters);
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            let words = (0..count).map(|place| input.data().field(10 * place, 10) as u16);
            let meanings = words.map(|word| decoder.decode(word)).collect();
            schedule.word(latency, output(&Received { meanings, is_trusted: true }));
        })
    }

    fn stimulus(&self, length: Length, rng: ChaCha8Rng) -> Stimulus {
        self.0.line(length, &[Fault::None, Fault::Noise(0.02), Fault::Noise(0.5)], rng)
    }
}

impl Core for Receiver8b10bCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let receiver = receiver::Receiver::new(self.rule(), self.0.characters);
        Box::new(Receiver8b10bModel { receiver, latency })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let slip = Fault::Slip(rng.random_range(1..20));
        let faults = [
            slip,
            Fault::Noise(0.01),
            Fault::Noise(0.5),
            Fault::None,
            Fault::Dead,
            Fault::Slip(3),
            Fault::Noise(0.03),
        ];
        let sparse = (self.1 == CommaSync::AnyComma).then(|| self.0.sparse_commas(&mut rng));
        Box::new(sparse.into_iter().flatten().chain(self.0.line(length, &faults, rng)))
    }
}

struct Receiver8b10bModel {
    receiver: receiver::Receiver,
    latency: usize,
}

impl Reference for Receiver8b10bModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        if let Some(received) = self.receiver.clock(input.map(|beat| beat.data().field(0, 64))) {
            schedule.word(self.latency, output(&received));
            schedule.level(self.latency, "locked", self.receiver.is_locked());
        }
    }
}
