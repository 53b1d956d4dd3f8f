//! The models and stimuli of the gearbox and the scramblers.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::designs::ScramblerCore;
use super::options::GearboxOptions;
use crate::cores::contract::{Beat, Core, Length, Reference, Schedule, Stimulus};
use crate::hdl::Word;
use crate::model::{gearbox, scrambler};

impl Core for GearboxOptions {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(GearboxModel {
            gearbox: gearbox::Gearbox::new(self.out_width),
            slip: false,
            latency,
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let Self { in_width, out_width } = *self;
        let words = (length.pick(200, 3000) / in_width.div_ceil(out_width))
            .max(3 * out_width.div_ceil(in_width));
        Box::new((0..words).map(move |_| {
            Beat::input(Word::random(in_width, &mut rng)).with("slip", rng.random_bool(0.2))
        }))
    }
}

struct GearboxModel {
    gearbox: gearbox::Gearbox,
    slip: bool,
    latency: usize,
}

impl Reference for GearboxModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        self.slip = input.map_or(self.slip, |beat| beat.flag("slip"));
        if let Some(bits) = self.gearbox.clock(input.map(|beat| beat.data().bits()), self.slip) {
            schedule.word(self.latency, Beat::output(Word::from_bits(bits)));
        }
    }

    fn is_ready(&self) -> bool {
        self.gearbox.is_ready()
    }
}

impl Core for ScramblerCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let mut state = scrambler::Scrambler::default();
        let step = if self.descrambles {
            scrambler::Scrambler::descramble
        } else {
            scrambler::Scrambler::scramble
        };
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            let bits = input.data().bits().map(|bit| step(&mut state, bit));
            schedule.word(latency, Beat::output(Word::from_bits(bits)));
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let width = self.width;
        Box::new(
            (0..length.pick(200, 2000)).map(move |_| Beat::input(Word::random(width, &mut rng))),
        )
    }
}
