//! The models and stimuli of the 64b/66b cores.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::designs::{PcsDecoderCore, PcsEncoderCore, ReceiverCore, TransmitterCore};
use super::options::{BLOCK_BITS, PcsOptions, Width};
use super::ports::{INPUT, Joiner, block_of};
use super::receiver_model::ReceiverModel;
use crate::cores::common::traffic;
use crate::cores::contract::{Beat, Core, Flow, Length, Reference, Schedule, Stimulus};
use crate::hdl::Word;
use crate::model::gearbox::Gearbox;
use crate::model::pcs::lock::{SLIP_WAIT, WINDOW};
use crate::model::pcs::sequence::Sequence;
use crate::model::scrambler::Scrambler;

const SIGNAL_LOSS_BITS: usize = 12 * BLOCK_BITS;

impl Core for PcsEncoderCore {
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

impl Core for PcsDecoderCore {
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

impl PcsOptions {
    /// Fewer blocks for a narrow line, where each takes many clocks.
    fn stimulus_blocks(self, length: Length) -> usize {
        length.pick(100, 1500).min(length.pick(10, 100) * self.line_width)
    }
}

impl Core for TransmitterCore {
    fn flow(&self) -> Flow {
        Flow { burst: Some(BLOCK_BITS.div_ceil(self.0.line_width)), ..Flow::default() }
    }

    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(TransmitterModel {
            options: self.0,
            after_last: latency + 1 - self.0.width.clocks_a_block(),
            joiner: Joiner::default(),
            sequence: Sequence::default(),
            scrambler: Scrambler::default(),
            gearbox: Gearbox::new(self.0.line_width),
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let (width, blocks) = (self.0.width, self.0.stimulus_blocks(length));
        let words = [0.02, 0.5]
            .map(|disorder| traffic::framed_characters(blocks, disorder, &mut rng))
            .concat();
        Box::new(words.into_iter().flat_map(move |word| width.beats(INPUT, word)))
    }
}

struct TransmitterModel {
    options: PcsOptions,
    after_last: usize,
    joiner: Joiner,
    sequence: Sequence,
    scrambler: Scrambler,
    gearbox: Gearbox,
}

impl Reference for TransmitterModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        let block =
            input.and_then(|beat| self.joiner.take(beat)).map(|word| self.sequence.send(word));
        let block = block.map(|block| self.options.on_line(block, &mut self.scrambler));
        if let Some(bits) = self.gearbox.clock(block.as_ref().map(Word::bits), false) {
            schedule.word(
                self.after_last,
                Beat::output(self.options.in_port_order(Word::from_bits(bits))),
            );
        }
    }

    fn is_ready(&self) -> bool {
        self.gearbox.is_ready() || (self.options.width == Width::Bits32 && self.joiner.is_empty())
    }
}

impl Core for ReceiverCore {
    fn flow(&self) -> Flow {
        Flow { high_between_words: &["signal_ok"], ..Flow::default() }
    }

    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(ReceiverModel::new(self.0, latency))
    }

    /// Lock from an offset; disorder; bad headers that raise the alarm; a dead line; lock again.
    /// A `signal_ok` is low just before the dead line, with and without words.
    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let (options, blocks) = (self.0, self.0.stimulus_blocks(length) / 2);
        let mut scrambler = Scrambler::default();
        let mut line =
            Word::random(if options.has_gearbox() { rng.random_range(0..4) } else { 0 }, &mut rng);
        let slips = line.width() * options.slip_wait.saturating_sub(SLIP_WAIT);
        let to_lock = 130 + slips + if options.scrambles { 0 } else { 2 * WINDOW };
        let story = [
            (to_lock, 0.0, 0.0),
            (blocks, 0.3, 0.0),
            (blocks, 0.0, 0.2),
            (40, 0.0, 1.0),
            (blocks, 0.02, 0.0),
        ];
        let mut dead_from = 0;
        for (count, disorder, damage) in story {
            if damage == 1.0 {
                dead_from = line.width();
            }
            for word in traffic::framed_characters(count, disorder, &mut rng) {
                let block = if rng.random_bool(damage) {
                    traffic::damaged(word.encode(), &mut rng)
                } else {
                    word.encode()
                };
                let sent = if damage == 1.0 {
                    Word::zero(BLOCK_BITS)
                } else {
                    options.on_line(block, &mut scrambler)
                };
                line.push(2, sent.field(0, 2));
                line.push(64, sent.field(2, 64));
            }
        }
        let width = options.line_width;
        let signal_loss = (dead_from - SIGNAL_LOSS_BITS) / width..dead_from / width;
        Box::new((0..line.width() / width).map(move |word| {
            let bits = line.slice(word * width..(word + 1) * width);
            let beat = Beat::input(options.in_port_order(bits));
            if options.has_signal_ok {
                let has_signal = !signal_loss.contains(&word);
                beat.with("signal_ok", has_signal).with("in_valid", has_signal || word % 8 < 2)
            } else {
                beat
            }
        }))
    }
}
