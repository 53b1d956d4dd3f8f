//! The XAUI cores' data sheets, models and stimuli.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::receiver::Receiver;
use super::transmitter::Transmitter;
use crate::cores::Width;
use crate::cores::common::traffic::{self, Fault};
use crate::cores::contract::{
    Beat, Circuit, Core, Datasheet, Length, Reference, Role, Schedule, Stimulus,
};
use crate::cores::pcs::ports::{INPUT, Joiner, OUTPUT};
use crate::hdl::{Hardware, Word};
use crate::model::pcs::Xgmii;
use crate::model::xaui::{self as model, LANE_BITS, LANES, Lanes, MOST_SKEW};

pub const LANES_IN: &str =
    "20 bits of each lane, lane 0 lowest, at any offsets up to 60 bits apart";
pub const LANES_OUT: &str = "two words of 8b/10b for each lane, lane 0 lowest";
pub const LOCK: &str =
    "all lanes are synchronised and deskewed; otherwise local fault is passed on";

pub fn lanes_of(word: &Word) -> Lanes {
    std::array::from_fn(|lane| word.field(LANE_BITS * lane, LANE_BITS))
}

/// Idles, local faults and frames, of which `disorder` of the words are then anything.
fn client_words(count: usize, disorder: f64, rng: &mut impl Rng) -> Vec<Xgmii> {
    let mut words = [vec![Xgmii::IDLE; 70], vec![Xgmii::LOCAL_FAULT; 20]].concat();
    words.extend(traffic::framed_characters(count, disorder, rng));
    words
}

pub struct TransmitterCore;

impl Circuit for TransmitterCore {
    fn datasheet(&self) -> Datasheet {
        let mut sheet = Datasheet::new("xaui-tx", "xaui_tx", "XGMII to four XAUI lanes", 64);
        sheet.ports.extend(Width::Bits64.notes(INPUT));
        sheet.ports.push(Role::Data.port("out_data", LANES_OUT));
        sheet
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        (Box::new(Transmitter::new()), Transmitter::LATENCY)
    }
}

impl Core for TransmitterCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let (mut sender, mut joiner) = (model::Sender::new(), Joiner::default());
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            if let Some(word) = joiner.take(input) {
                schedule
                    .word(latency, Beat::output(Word::from_lanes(LANE_BITS, sender.send(word))));
            }
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let words =
            [0.02, 0.5].map(|disorder| client_words(length.pick(40, 600), disorder, &mut rng));
        Box::new(words.concat().into_iter().flat_map(|word| Width::Bits64.beats(INPUT, word)))
    }
}

pub struct ReceiverCore;

impl Circuit for ReceiverCore {
    fn datasheet(&self) -> Datasheet {
        let mut sheet = Datasheet::new("xaui-rx", "xaui_rx", "Four XAUI lanes to XGMII", 64);
        sheet.ports.extend(Width::Bits64.notes(OUTPUT));
        sheet
            .ports
            .extend([Role::Data.port("in_data", LANES_IN), Role::Level.port("locked", LOCK)]);
        Datasheet { latency_between: "from a word of the latest lane in to that word out", ..sheet }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        (Box::new(Receiver::new()), Receiver::pipeline() + 1)
    }
}

impl Core for ReceiverCore {
    fn reference(&self, _: usize) -> Box<dyn Reference> {
        Box::new(model::Receiver::new())
    }

    /// Each lane has its own skew. Then one after another is noisy, dead or slips.
    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let mut sender = model::Sender::new();
        let mut lanes = [(); LANES].map(|()| vec![false; rng.random_range(10..=10 * MOST_SKEW)]);
        let faults = [
            Fault::Noise(0.005),
            Fault::Slip(10),
            Fault::Dead,
            Fault::Noise(0.03),
            Fault::Slip(3),
            Fault::None,
        ];
        for &fault in &faults[..length.pick(1, faults.len())] {
            let words = Vec::from_iter(
                client_words(100, 0.02, &mut rng).into_iter().map(|word| sender.send(word)),
            );
            let victim = rng.random_range(0..LANES);
            for (index, lane) in lanes.iter_mut().enumerate() {
                let bits = Word::from_lanes(LANE_BITS, words.iter().map(|word| word[index]));
                lane.extend(
                    if index == victim { fault } else { Fault::None }
                        .applied(bits.bits(), &mut rng),
                );
            }
        }
        let words = lanes.iter().map(|lane| lane.len() / LANE_BITS).min().unwrap_or(0);
        Box::new((0..words).map(move |word| {
            let bits = lanes.iter().flat_map(|lane| &lane[LANE_BITS * word..][..LANE_BITS]);
            Beat::input(Word::from_bits(bits.copied()))
        }))
    }
}

impl Reference for model::Receiver {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        if let Some(word) = model::Receiver::clock(self, input.map(|beat| lanes_of(beat.data()))) {
            Width::Bits64.expect(word, Receiver::pipeline(), schedule);
            schedule.level(Receiver::pipeline(), "locked", self.is_aligned);
        }
    }
}
