//! The model of `pcs-rx`, clock by clock.

use std::collections::VecDeque;

use super::decoder::PcsCheckedDecoder;
use super::options::{BLOCK_BITS, PcsOptions};
use super::ports::block_of;
use crate::cores::contract::{Beat, Reference, Schedule};
use crate::hdl::Word;
use crate::model::gearbox::Gearbox;
use crate::model::pcs::Block;
use crate::model::pcs::lock::BlockLock;
use crate::model::pcs::sequence::{Class, Sequence};
use crate::model::scrambler::Scrambler;

pub struct ReceiverModel {
    options: PcsOptions,
    has_signal: bool,
    is_busy: bool,
    slips: bool,
    gearbox: Gearbox,
    /// What leaves the hardware's gearbox in each coming clock.
    geared: VecDeque<Option<Block>>,
    lock: BlockLock,
    descrambler: Scrambler,
    sequence: Sequence,
    /// With whether the link was up.
    held_terminate: Option<(Block, bool)>,
}

fn no_lock(options: PcsOptions) -> BlockLock {
    BlockLock::new(options.slip_wait, options.scrambles)
}

/// The clocks from the gearbox to the output.
fn decoding(options: PcsOptions) -> usize {
    1 + PcsCheckedDecoder::latency(options.width)
}

impl ReceiverModel {
    pub fn new(options: PcsOptions, latency: usize) -> Self {
        Self {
            options,
            has_signal: !options.has_signal_ok,
            is_busy: false,
            slips: false,
            gearbox: Gearbox::new(BLOCK_BITS),
            geared: vec![None; latency - decoding(options)].into(),
            lock: no_lock(options),
            descrambler: Scrambler::default(),
            sequence: Sequence::default(),
            held_terminate: None,
        }
    }

    /// The line bits of this clock, in sending order.
    fn take(&mut self, input: Option<&Beat>) -> Option<Word> {
        if let Some(signal_ok) = input.and_then(|beat| beat.find("signal_ok")) {
            self.has_signal = signal_ok.any();
        }
        let word = if self.has_signal {
            let word = input.filter(|beat| beat.find("in_valid").is_none_or(Word::any));
            word.map(|beat| self.options.in_port_order(beat.data().clone()))
        } else {
            self.is_ready().then(|| Word::zero(self.options.line_width))
        };
        self.is_busy = word.is_some() && self.options.paces_the_line();
        word
    }

    fn decode(&mut self, mut block: Block, schedule: &mut Schedule) {
        if self.options.scrambles {
            block.payload = self.descrambler.descramble_word(block.payload);
        }
        let (width, latency) = (self.options.width, decoding(self.options));
        let is_link_up = self.lock.locked && !self.lock.high_ber;
        if let Some((terminate, was_up)) = self.held_terminate.take() {
            let word = self.sequence.receive(terminate, block, was_up);
            width.expect(word, latency - width.clocks_a_block(), schedule);
        }
        if Class::of(block) == Class::Terminate {
            self.held_terminate = Some((block, is_link_up));
        } else {
            width.expect(self.sequence.receive(block, block, is_link_up), latency, schedule);
        }
    }
}

impl Reference for ReceiverModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        schedule.level(0, "slip", self.slips);
        schedule.level(0, "locked", self.lock.locked);
        schedule.level(0, "high_ber", self.lock.high_ber);
        let word = self.take(input);
        let slips = self.slips && self.options.has_gearbox();
        let bits = self.gearbox.clock(word.as_ref().map(Word::bits), slips);
        self.geared.push_back(bits.map(|bits| block_of(&Word::from_bits(bits))));
        let block = self.geared.pop_front().flatten();
        self.slips = self.has_signal && block.is_some_and(|block| self.lock.block(block));
        if !self.has_signal {
            self.lock = no_lock(self.options);
        }
        if let Some(block) = block {
            self.decode(block, schedule);
        }
    }

    fn is_ready(&self) -> bool {
        !self.is_busy
    }
}
