//! The models and stimuli of the XAUI cores.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::designs::{XauiReceiverCore, XauiTransmitterCore};
use super::receiver::HELD_WORDS;
use crate::cores::Width;
use crate::cores::common::traffic::{self, Fault};
use crate::cores::contract::{Beat, Core, Length, Reference, Schedule, Stimulus};
use crate::cores::pcs::ports::{INPUT, Joiner};
use crate::hdl::Word;
use crate::model::pcs::Xgmii;
use crate::model::xaui::{self as model, LANE_BITS, LANES, Lanes, MOST_SKEW};

pub fn lanes_of(word: &Word) -> Lanes {
    std::array::from_fn(|lane| word.field(LANE_BITS * lane, LANE_BITS))
}

/// Idles, local faults and frames, of which `disorder` of the words are then anything.
fn client_words(count: usize, disorder: f64, rng: &mut impl Rng) -> Vec<Xgmii> {
    let mut words = [vec![Xgmii::IDLE; 70], vec![Xgmii::LOCAL_FAULT; 20]].concat();
    words.extend(traffic::framed_characters(count, disorder, rng));
    words
}

impl Core for XauiTransmitterCore {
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

impl Core for XauiReceiverCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(XauiReceiverModel {
            receiver: model::Receiver::new(),
            pipeline: latency - HELD_WORDS,
        })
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

struct XauiReceiverModel {
    receiver: model::Receiver,
    pipeline: usize,
}

impl Reference for XauiReceiverModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        if let Some(word) = self.receiver.clock(input.map(|beat| lanes_of(beat.data()))) {
            Width::Bits64.expect(word, self.pipeline, schedule);
            schedule.level(self.pipeline, "locked", self.receiver.is_aligned);
        }
    }
}
