//! `pon-tx`. Each word in moves the line on by one, so gaps change nothing that is sent.

use super::parity_inserter::{HELD_WORDS, ParityInserter};
use crate::cores::block34::encoder::Encoder;
use crate::cores::code8b10b::receiver::Receiver;
use crate::cores::common::{Fifo, FrameCounter};
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::scrambler::Scrambler;
use crate::hdl::parts::{Delay, FlagDelay};
use crate::hdl::prelude::*;
use crate::model::block34::BITS;
use crate::model::code8b10b::receiver::SyncRule;
use crate::model::pon::{DELIMITER, PARITY_BLOCKS, PAYLOAD_BLOCKS};

/// The line sends a block in 3.4 words and the client makes one in 4. With this start, in words,
/// the last block of a frame is just in time.
const HEAD_START: usize = 36;
/// The words of filler before the first frame.
pub const LEAD_IN: usize = HEAD_START + HELD_WORDS;

#[derive(LogicBlock)]
pub struct Transmitter {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    pub locked: Wire<Out>,
    pub count_code_errors: Reg<Out>,
    client: Receiver,
    characters: FrameCounter,
    bytes: Reg,
    marks: Reg,
    has_four: Flag,
    encoder: Encoder,
    scrambler: Scrambler,
    header: Reg,
    queue: Fifo,
    head_start: FrameCounter,
    has_started: Flag,
    takes: Wire,
    blocks: FrameCounter,
    is_payload: Flag,
    is_delimiter: Delay,
    block: Reg,
    gearbox: Gearbox,
    inserter: ParityInserter,
    sent: FlagDelay,
    delimiter: Const,
    last_payload: Size,
    _pipeline: usize,
}

top_level!(Transmitter: rst, in_valid, in_data => out_valid, out_data, locked, count_code_errors);

impl Transmitter {
    pub fn new() -> Self {
        let gears =
            Gears { in_width: BITS, out_width: 10, can_slip: false, lead: Fifo::LATENCY + 1 };
        let inserter = ParityInserter::new();
        let sending = gears.latency() + inserter.latency();
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(10),
            out_valid: Wire::new(),
            out_data: Bus::new(10),
            locked: Wire::new(),
            count_code_errors: Reg::new(COUNTER_BITS),
            client: Receiver::new(SyncRule::Clause36, 1),
            characters: FrameCounter::new(4),
            bytes: Reg::new(32),
            marks: Reg::new(4),
            has_four: Flag::new(),
            encoder: Encoder::new(),
            scrambler: Scrambler::new(32),
            header: Reg::new(2),
            queue: Fifo::new(16, BITS),
            head_start: FrameCounter::new(HEAD_START),
            has_started: Flag::new(),
            takes: Wire::new(),
            blocks: FrameCounter::new(1 + PAYLOAD_BLOCKS + PARITY_BLOCKS),
            is_payload: Flag::new(),
            is_delimiter: Delay::new(1, Fifo::LATENCY),
            block: Reg::new(BITS),
            gearbox: Gearbox::paced(gears),
            inserter,
            sent: FlagDelay::new(sending),
            delimiter: Const::new(Word::new(BITS, DELIMITER)),
            last_payload: Size::new(PAYLOAD_BLOCKS),
            _pipeline: Receiver::latency() + sending,
        }
    }

    /// Clocks from `in_valid` to `out_valid`.
    pub fn pipeline(&self) -> usize {
        self._pipeline
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, count_code_errors, client, characters, bytes, marks, has_four, encoder);
        clock!(self, clock, scrambler, header, queue, head_start, has_started, blocks, is_payload);
        clock!(self, clock, is_delimiter, block, gearbox, inserter, sent);
        self.client.rst.next = self.rst.val();
        self.client.in_valid.next = self.in_valid.val();
        self.client.in_data.next = self.in_data.val();
        self.locked.next = self.client.locked.val();
        self.characters.rst.next = self.rst.val();
        self.characters.valid.next = self.client.out_valid.val();
        self.characters.restart.next = false;
        comment!("Step 1: gather four characters, and queue their scrambled block.");
        if self.client.out_valid.val() {
            self.bytes[..24].next = self.bytes[8..].val();
            self.bytes[24..].next = self.client.out_data.val();
            self.marks[..3].next = self.marks[1..].val();
            self.marks[3..].next = self.client.out_ctrl.val();
            if self.client.locked.val() && self.client.out_violations[0].val() {
                self.count_code_errors.next = self.count_code_errors.val() + 1;
            }
        }
        self.has_four.next =
            !self.rst.val() && self.client.out_valid.val() && self.characters.last.val();
        self.encoder.rst.next = self.rst.val();
        self.encoder.in_valid.next = self.has_four.val();
        self.encoder.in_data.next = self.bytes.val();
        self.encoder.in_ctrl.next = self.marks.val();
        self.scrambler.rst.next = self.rst.val();
        self.scrambler.in_valid.next = self.encoder.out_valid.val();
        self.scrambler.in_data.next = self.encoder.out_data[2..].val();
        self.header.next = self.encoder.out_data[..2].val();
        self.queue.rst.next = self.rst.val();
        self.queue.push.next = self.scrambler.out_valid.val();
        self.queue.pushed[..2].next = self.header.val();
        self.queue.pushed[2..].next = self.scrambler.out_data.val();

        self.head_start.rst.next = self.rst.val();
        self.head_start.valid.next = self.client.out_valid.val();
        self.head_start.restart.next = false;
        if self.client.out_valid.val() && self.head_start.last.val() {
            self.has_started.next = true;
        }
        self.gearbox.rst.next = self.rst.val();
        self.gearbox.in_valid.next = self.client.out_valid.val() && self.has_started.val();
        self.gearbox.slip.next = false;
        self.takes.next = self.gearbox.in_valid.val() && self.gearbox.in_ready.val();
        self.blocks.rst.next = self.rst.val();
        self.blocks.valid.next = self.takes.val();
        self.blocks.restart.next = false;
        comment!("Step 2: send the delimiter, the payload, and zeros for the parity.");
        if self.takes.val() {
            self.is_payload.next = self.blocks.first.val()
                || (self.is_payload.val() && self.blocks.index.val() != self.last_payload.val());
        }
        self.queue.pop.next = self.takes.val() && self.is_payload.val();
        self.is_delimiter.d[0].next = self.blocks.first.val();
        if self.is_delimiter.q[0].val() {
            self.block.next = self.delimiter.val();
        } else {
            self.block.next = self.queue.popped.val();
        }
        self.gearbox.in_data.next = self.block.val();
        self.inserter.rst.next = self.rst.val();
        self.inserter.valid.next = self.gearbox.out_valid.val();
        self.inserter.word.next = self.gearbox.out_data.val();
        self.out_data.next = self.inserter.line.val();
        self.sent.rst.next = self.rst.val();
        self.sent.d.next = self.client.out_valid.val();
        self.out_valid.next = self.sent.q.val();
        if self.rst.val() {
            self.count_code_errors.next = 0.into();
            self.has_started.next = false;
            self.is_payload.next = false;
        }
    }
}
