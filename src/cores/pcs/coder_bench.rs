//! The data sheets, models and stimuli of `pcs-enc` and `pcs-dec`.

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use serde_json::json;

use super::Width;
use super::decoder::Decoder;
use super::encoder::{Encoder, Order};
use super::ports::{INPUT, Joiner, OUTPUT, block_of};
use crate::cores::common::traffic;
use crate::cores::contract::{
    Beat, Circuit, Core, Datasheet, Length, Reference, Role, Schedule, Stimulus,
};
use crate::hdl::Hardware;

const BLOCK_NOTE: &str = "64 payload bits above 2'b10 for data or 2'b01 for control";

impl Width {
    pub(super) fn datasheet(
        self,
        kind: &'static str,
        name: &'static str,
        summary: &str,
    ) -> Datasheet {
        let bits = 8 * self.characters();
        Datasheet {
            options: vec![("width", json!(bits))],
            ..Datasheet::new(kind, name, summary, bits)
        }
    }
}

pub struct EncoderCore(pub Width);

impl Circuit for EncoderCore {
    fn datasheet(&self) -> Datasheet {
        Datasheet {
            ports: self
                .0
                .notes(INPUT)
                .into_iter()
                .chain([Role::Data.port("out_data", BLOCK_NOTE)])
                .collect(),
            latency_between: "from a block's first word in to the block out",
            ..self.0.datasheet("pcs-enc", "pcs_enc", "64b/66b encoder")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        (
            Box::new(Encoder::new(self.0, Order::Unchecked)),
            Encoder::LATENCY + self.0.clocks_a_block() - 1,
        )
    }
}

impl Core for EncoderCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let (mut joiner, after_last) = (Joiner::default(), latency + 1 - self.0.clocks_a_block());
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            if let Some(word) = joiner.take(input) {
                schedule.word(after_last, Beat::output(word.encode().into()));
            }
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let width = self.0;
        Box::new(
            (0..length.pick(200, 3000))
                .flat_map(move |_| width.beats(INPUT, traffic::any_characters(&mut rng))),
        )
    }
}

pub struct DecoderCore(pub Width);

impl Circuit for DecoderCore {
    fn datasheet(&self) -> Datasheet {
        Datasheet {
            ports: self
                .0
                .notes(OUTPUT)
                .into_iter()
                .chain([Role::Data.port("in_data", BLOCK_NOTE)])
                .collect(),
            latency_between: "from a block in to its first word out",
            ..self.0.datasheet("pcs-dec", "pcs_dec", "64b/66b decoder")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        (Box::new(Decoder::new(self.0)), Decoder::LATENCY)
    }
}

impl Core for DecoderCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(DecoderModel { width: self.0, latency, is_busy: false })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        Box::new((0..length.pick(200, 3000)).map(move |_| {
            let block = traffic::any_characters(&mut rng).encode();
            Beat::input(
                if rng.random_bool(0.3) { traffic::damaged(block, &mut rng) } else { block }.into(),
            )
        }))
    }
}

struct DecoderModel {
    width: Width,
    latency: usize,
    is_busy: bool,
}

impl Reference for DecoderModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        self.is_busy = input.is_some() && self.width == Width::Bits32;
        if let Some(beat) = input {
            self.width.expect(block_of(beat.data()).decode(), self.latency, schedule);
        }
    }

    fn is_ready(&self) -> bool {
        !self.is_busy
    }
}
