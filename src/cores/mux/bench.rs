//! The models and stimuli of the multiplexer.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::designs::{MuxReceiverCore, MuxTransmitterCore};
use super::options::{MuxPlan, bits_a_symbol};
use super::pacer::WORD_BITS;
use crate::cores::common::traffic::{Fault, line_words};
use crate::cores::contract::{Beat, Core, Flow, Length, Reference, Schedule, Stimulus};
use crate::cores::ternary::aligner::TernaryAligner;
use crate::cores::ternary::decoder::TernaryDecoder;
use crate::hdl::Word;
use crate::model::mux::demultiplexer::Demultiplexer;
use crate::model::mux::multiplexer::Multiplexer;
use crate::model::ternary::{self, Triplet};

/// A tributary's pins. Its data changes as its clock falls.
pub struct Source {
    pub bits_a_clock: f64,
    phase: f64,
    pub data: bool,
}

impl Source {
    pub fn new(bits_a_clock: f64, rng: &mut impl Rng) -> Self {
        Self { bits_a_clock, phase: rng.random(), data: false }
    }

    pub fn is_high(&self) -> bool {
        self.phase >= 0.5
    }

    /// Moves on by a clock, and tells whether a new bit has begun.
    pub fn advance(&mut self, rng: &mut impl Rng) -> bool {
        self.phase += self.bits_a_clock;
        let has_wrapped = self.phase >= 1.0;
        if has_wrapped {
            (self.phase, self.data) = (self.phase - 1.0, rng.random());
        }
        has_wrapped
    }

    /// The clocks and the data of all.
    pub fn pins(sources: &[Self]) -> [u64; 2] {
        let pins = |[clocks, data]: [u64; 2], source: &Self| {
            [clocks << 1 | u64::from(source.is_high()), data << 1 | u64::from(source.data)]
        };
        sources.iter().rev().fold([0; 2], pins)
    }
}

/// The sender's model, clock by clock.
pub struct ClockedSender {
    pub multiplexer: Multiplexer,
    encoder: ternary::Encoder,
    /// The tributaries' clocks and data in the last four clocks, the latest first.
    samples: [[u64; 2]; 4],
    signals: u64,
    bits_due: usize,
    nibble: u8,
}

impl ClockedSender {
    pub fn new(plan: &MuxPlan) -> Self {
        Self {
            multiplexer: Multiplexer::new(&plan.slots, plan.format),
            encoder: ternary::Encoder::new(plan.ternary.table),
            samples: [[!0, 0]; 4],
            signals: 0,
            bits_due: 0,
            nibble: 0,
        }
    }

    /// `request` asks for a word, with these X channels. It comes four clocks later.
    pub fn clock(&mut self, request: Option<u64>, pins: [u64; 2]) -> Option<Triplet> {
        let is_last = self.bits_due == 1;
        if self.bits_due > 0 {
            self.bits_due -= 1;
            self.nibble = self.nibble >> 1 | u8::from(self.multiplexer.next_bit(self.signals)) << 3;
        }
        let (rises, data) = (self.samples[1][0] & !self.samples[2][0], self.samples[3][1]);
        for (index, tributary) in self.multiplexer.tributaries.iter_mut().enumerate() {
            if rises >> index & 1 == 1 {
                tributary.write(data >> index & 1 == 1);
            }
        }
        self.samples = [pins, self.samples[0], self.samples[1], self.samples[2]];
        if let Some(signals) = request {
            (self.signals, self.bits_due) = (signals, WORD_BITS);
        }
        is_last.then(|| self.encoder.encode(self.nibble))
    }
}

impl Core for MuxTransmitterCore {
    fn flow(&self) -> Flow {
        Flow { free_running: &["trib_in_clock", "trib_in_data"], ..Flow::default() }
    }

    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(MuxTransmitterModel {
            sender: ClockedSender::new(&self.0),
            pins: [0; 2],
            alarms: 0,
            latency,
        })
    }

    /// The sender counts words, not clocks, so they come fast here. For a while one tributary is
    /// much too quick, and then lost.
    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        const CLOCKS_A_SYMBOL: usize = 3;
        let (plan, count) = (
            MuxPlan { clocks_a_symbol: CLOCKS_A_SYMBOL, ..self.0.clone() },
            self.0.slots.tributaries(),
        );
        let mut sources =
            Vec::from_iter((0..count).map(|index| Source::new(plan.bits_a_clock(index), &mut rng)));
        let (victim, frame) =
            (rng.random_range(0..count), plan.slots.frame_bits() * plan.clocks_a_word() / 4);
        let speeds = length.pick(vec![1.0, 0.0], vec![1.0, 1.0, 1.0, 1.1, 0.0, 1.0, 1.0]);
        Box::new((0..speeds.len() * frame).map(move |clock| {
            sources[victim].bits_a_clock = plan.bits_a_clock(victim) * speeds[clock / frame];
            sources.iter_mut().for_each(|source| _ = source.advance(&mut rng));
            let [clocks, data] = Source::pins(&sources).map(|pins| Word::new(count, pins));
            Beat::input(Word::random(count, &mut rng))
                .with("in_valid", clock % plan.clocks_a_word() == 0)
                .with("trib_in_clock", clocks)
                .with("trib_in_data", data)
        }))
    }
}

struct MuxTransmitterModel {
    sender: ClockedSender,
    pins: [u64; 2],
    alarms: usize,
    latency: usize,
}

impl Reference for MuxTransmitterModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        if let Some(beat) = input {
            self.pins = ["trib_in_clock", "trib_in_data"]
                .map(|port| beat.find(port).map_or(0, |pins| pins.field(0, 64)));
        }
        let request =
            input.filter(|beat| beat.flag("in_valid")).map(|beat| beat.data().field(0, 64));
        if let Some(triplet) = self.sender.clock(request, self.pins) {
            schedule.word(self.latency - WORD_BITS, Beat::output(Word::new(6, triplet.0.into())));
        }
        let alarms =
            self.sender.multiplexer.tributaries.iter().map(|tributary| tributary.has_alarm());
        let alarms = Word::from_bits(alarms);
        if std::mem::replace(&mut self.alarms, alarms.index()) != alarms.index() {
            schedule.level(2, "alarm", alarms);
        }
    }

    fn is_ready(&self) -> bool {
        self.sender.bits_due <= 1
    }
}

impl MuxPlan {
    /// The line bits of one frame, from tributaries of random bits at their nominal rates.
    pub(super) fn frame_of(&self, multiplexer: &mut Multiplexer, rng: &mut impl Rng) -> Vec<bool> {
        let (signals, start) = (rng.random(), self.slots.frame_bits() * rng.random_range(0..100));
        let bit = |place: usize| {
            for (index, tributary) in multiplexer.tributaries.iter_mut().enumerate() {
                let due = |place: usize| {
                    (place as f64 * bits_a_symbol(self.format, self.slots.share(index)) * 0.75)
                        as usize
                };
                if due(place + 1) > due(place) {
                    tributary.write(rng.random());
                }
            }
            multiplexer.next_bit(signals)
        };

        (start..start + self.slots.frame_bits()).map(bit).collect()
    }
}

pub(super) fn symbols_of(bits: &[bool], encoder: &mut ternary::Encoder) -> Word {
    let nibbles =
        bits.chunks_exact(4).map(|bits| Word::from_bits(bits.iter().copied()).index() as u8);
    Word::from_lanes(6, nibbles.map(|nibble| encoder.encode(nibble).0.into()))
}

impl Core for MuxReceiverCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(MuxReceiverModel::new(&self.0, latency))
    }

    /// Frames until there is lock; then noise, and slips of a word and of a symbol.
    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let (plan, mut multiplexer) = (&self.0, Multiplexer::new(&self.0.slots, self.0.format));
        let (mut encoder, mut follower) =
            (ternary::Encoder::new(plan.ternary.table), MuxReceiverModel::new(plan, 0));
        // Two frames are always whole words.
        let mut two_frames = |fault: Fault| {
            let bits = [(); 2].map(|()| plan.frame_of(&mut multiplexer, &mut rng)).concat();
            fault.applied(symbols_of(&bits, &mut encoder).bits(), &mut rng)
        };
        let mut line = Vec::new();
        while !follower.demultiplexer.is_locked() {
            let bits = two_frames(Fault::None);
            line_words(bits.clone(), 6)
                .for_each(|word| follower.clock(Some(&word), &mut Schedule::default()));
            line.extend(bits);
        }
        let story = [
            Fault::None,
            Fault::Noise(0.002),
            Fault::Slip(6),
            Fault::None,
            Fault::None,
            Fault::Slip(2),
        ];
        line.extend(
            story[..length.pick(1, story.len())].iter().flat_map(|&fault| two_frames(fault)),
        );
        line_words(line, 6)
    }
}

struct MuxReceiverModel {
    aligner: ternary::align::Aligner,
    decoder: ternary::Decoder,
    demultiplexer: Demultiplexer,
    needs_proof: bool,
    violations: u32,
    busy_clocks: usize,
    latency: usize,
}

impl MuxReceiverModel {
    fn new(plan: &MuxPlan, latency: usize) -> Self {
        Self {
            aligner: ternary::align::Aligner::new(plan.ternary.table),
            decoder: ternary::Decoder::new(plan.ternary.table),
            demultiplexer: Demultiplexer::new(&plan.slots, plan.format),
            needs_proof: plan.format.is_bare(),
            violations: 0,
            busy_clocks: 0,
            latency,
        }
    }
}

impl Reference for MuxReceiverModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        self.busy_clocks =
            if input.is_some() { WORD_BITS - 1 } else { self.busy_clocks.saturating_sub(1) };
        let Some(input) = input else { return };
        let aligned = self.aligner.clock(&[Triplet(input.data().index() as u8)]);
        schedule.level(TernaryAligner::latency(1), "word_locked", aligned.is_some());
        let Some(words) = aligned else {
            self.demultiplexer.lose_lock();
            return schedule.level(self.latency, "locked", false);
        };
        let decoded = self.decoder.decode(words[0]);
        self.violations = self.violations.wrapping_add(decoded.violation.into());
        let decoding = TernaryAligner::latency(1) + TernaryDecoder::latency(1);
        schedule.level(decoding + 1, "count_violations", self.violations as usize);
        if self.needs_proof && !self.aligner.is_proven() {
            self.demultiplexer.lose_lock();
            return schedule.level(self.latency, "locked", false);
        }
        for (place, clocks) in (0..4).zip(self.latency..) {
            if let Some((owner, bit)) = self.demultiplexer.receive(decoded.nibble >> place & 1 == 1)
            {
                schedule.word(clocks, Beat::output(bit.into()).with("out_tributary", 1 << owner));
            }
            schedule.level(clocks, "locked", self.demultiplexer.is_locked());
            schedule.level(clocks, "signals", self.demultiplexer.signals);
        }
    }

    fn is_ready(&self) -> bool {
        self.busy_clocks == 0
    }
}
