//! The data sheets, models and stimuli of `pcs-tx` and `pcs-rx`.

use std::collections::VecDeque;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::decoder::CheckedDecoder;
use super::ports::{INPUT, Joiner, OUTPUT, block_of};
use super::receiver::Receiver;
use super::transmitter::Transmitter;
use super::{BLOCK_BITS, PcsOptions, Width};
use crate::cores::common::traffic;
use crate::cores::contract::{
    Beat, Circuit, Core, Datasheet, Length, PortNote, Reference, Role, Schedule, Stimulus,
};
use crate::hdl::{Hardware, Word};
use crate::model::gearbox::Gearbox;
use crate::model::pcs::Block;
use crate::model::pcs::lock::BlockLock;
use crate::model::pcs::sequence::{Class, Sequence};
use crate::model::scrambler::Scrambler;

impl PcsOptions {
    fn datasheet(self, kind: &'static str, name: &'static str, summary: &str) -> Datasheet {
        let mut sheet = self.width.datasheet(kind, name, summary);
        sheet.options.extend(self.line_options());
        let bits = sheet.bits_per_clock.min((64 * self.line_width) as f64 / BLOCK_BITS as f64);
        sheet.with_bits_per_clock(bits)
    }

    pub(crate) fn status_notes() -> [PortNote; 2] {
        [
            Role::Level.port("locked", "block lock; without it the output is local fault"),
            Role::Level.port(
                "high_ber",
                "16 bad headers in 19,531 blocks; the output is then local fault",
            ),
        ]
    }

    /// Fewer blocks for a narrow line, where each takes many clocks.
    fn stimulus_blocks(self, length: Length) -> usize {
        length.pick(100, 1500).min(length.pick(10, 100) * self.line_width)
    }
}

pub struct TransmitterCore(pub PcsOptions);

impl Circuit for TransmitterCore {
    fn datasheet(&self) -> Datasheet {
        Datasheet {
            ports: self
                .0
                .width
                .notes(INPUT)
                .into_iter()
                .chain([Role::Data.port("out_data", "line bits")])
                .collect(),
            latency_between: "from a block's first word in to the first line word that the block completes",
            ..self.0.datasheet("pcs-tx", "pcs_tx", "10GBASE-R transmitter")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let transmitter = Transmitter::new(self.0);
        let latency = transmitter.latency() + self.0.width.clocks_a_block() - 1;
        (Box::new(transmitter), latency)
    }
}

impl Core for TransmitterCore {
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
            schedule.word(self.after_last, Beat::output(Word::from_bits(bits)));
        }
    }

    fn is_ready(&self) -> bool {
        self.gearbox.is_ready() || (self.options.width == Width::Bits32 && self.joiner.is_empty())
    }
}

pub struct ReceiverCore(pub PcsOptions);

impl Circuit for ReceiverCore {
    fn datasheet(&self) -> Datasheet {
        let line = if self.0.has_gearbox() {
            "line bits, at any offset"
        } else {
            "a block, aligned by means of slip"
        };
        let ports = [
            Role::Data.port("in_data", line),
            Role::Level.port("slip", "asks for one bit slip, for one clock"),
        ];
        Datasheet {
            ports: [ports, self.0.width.notes(OUTPUT), PcsOptions::status_notes()]
                .into_iter()
                .flatten()
                .collect(),
            latency_between: "from the line word that completes a block to its first word out",
            ..self.0.datasheet("pcs-rx", "pcs_rx", "10GBASE-R receiver")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let receiver = Receiver::new(self.0, self.0.has_gearbox());
        let latency = receiver.latency();
        (Box::new(receiver), latency)
    }
}

impl Core for ReceiverCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(ReceiverModel {
            options: self.0,
            latency,
            is_busy: false,
            slips: vec![false; latency - CheckedDecoder::latency(self.0.width)].into(),
            gearbox: Gearbox::new(BLOCK_BITS),
            lock: BlockLock::default(),
            descrambler: Scrambler::default(),
            sequence: Sequence::default(),
            held_terminate: None,
        })
    }

    /// Lock from an offset; disorder; bad headers that raise the alarm; a dead line; lock again.
    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let (options, blocks) = (self.0, self.0.stimulus_blocks(length) / 2);
        let mut scrambler = Scrambler::default();
        let mut line =
            Word::random(if options.has_gearbox() { rng.random_range(0..4) } else { 0 }, &mut rng);
        let story = [
            (130, 0.0, 0.0),
            (blocks, 0.3, 0.0),
            (blocks, 0.0, 0.2),
            (40, 0.0, 1.0),
            (blocks, 0.02, 0.0),
        ];
        for (count, disorder, damage) in story {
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
        Box::new(
            (0..line.width() / width)
                .map(move |word| Beat::input(line.slice(word * width..(word + 1) * width))),
        )
    }
}

struct ReceiverModel {
    options: PcsOptions,
    latency: usize,
    is_busy: bool,
    /// The slip request of each coming clock, as a verdict on a header takes this many.
    slips: VecDeque<bool>,
    gearbox: Gearbox,
    lock: BlockLock,
    descrambler: Scrambler,
    sequence: Sequence,
    /// With whether the link was up.
    held_terminate: Option<(Block, bool)>,
}

impl Reference for ReceiverModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        self.is_busy = input.is_some() && self.options.paces_the_line();
        let slip = self.slips.pop_front() == Some(true);
        schedule.level(0, "slip", slip);
        let bits = self
            .gearbox
            .clock(input.map(|beat| beat.data().bits()), slip && self.options.has_gearbox());
        let Some(mut block) = bits.map(|bits| block_of(&Word::from_bits(bits))) else {
            return self.slips.push_back(false);
        };
        self.slips
            .push_back(self.lock.header(![Block::DATA, Block::CONTROL].contains(&block.sync)));
        schedule.level(self.slips.len(), "locked", self.lock.locked);
        schedule.level(self.slips.len(), "high_ber", self.lock.high_ber);
        if self.options.scrambles {
            block.payload = self.descrambler.descramble_word(block.payload);
        }

        let (width, is_link_up) = (self.options.width, self.lock.locked && !self.lock.high_ber);
        if let Some((terminate, was_up)) = self.held_terminate.take() {
            let word = self.sequence.receive(terminate, block, was_up);
            width.expect(word, self.latency - width.clocks_a_block(), schedule);
        }
        if Class::of(block) == Class::Terminate {
            self.held_terminate = Some((block, is_link_up));
        } else {
            width.expect(self.sequence.receive(block, block, is_link_up), self.latency, schedule);
        }
    }

    fn is_ready(&self) -> bool {
        !self.is_busy
    }
}
