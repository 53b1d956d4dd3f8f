//! `pon-tx`. Each word in moves the line on by one, so gaps change nothing that is sent.

use super::parity_inserter::{HELD_WORDS, ParityInserter};
use crate::cores::block34::encoder::Block34Encoder;
use crate::cores::code8b10b::receiver::Receiver8b10b;
use crate::cores::common::{Fifo, FrameCounter};
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::scrambler::Scrambler;
use crate::hdl::prelude::*;
use crate::model::block34::BITS;
use crate::model::code8b10b::receiver::SyncRule;
use crate::model::pon::{DELIMITER, PARITY_BLOCKS, PAYLOAD_BLOCKS};

/// The line sends a block in 3.4 words and the client makes one in 4. With this start, in words,
/// the last block of a frame is just in time.
const HEAD_START: usize = 36;
/// The words of filler before the first frame.
pub const LEAD_IN: usize = HEAD_START + HELD_WORDS;

block! {
    pub struct PonTransmitter() {
        pub sink: Stream<In> = 10,
        pub source: Stream<Out> = 10,
        pub locked: Wire<Out>,
        pub count_code_errors: Reg<Out> = COUNTER_BITS,
        client: Receiver8b10b = Receiver8b10b::new(SyncRule::Clause36, 1),
        characters: FrameCounter = FrameCounter::new(4),
        bytes: Reg = 32,
        marks: Reg = 4,
        has_four: Flag,
        encoder: Block34Encoder = Block34Encoder::new(),
        scrambler: Scrambler = Scrambler::new(32),
        header: Reg = 2,
        queue: Fifo = Fifo::new(16, BITS),
        head_start: FrameCounter = FrameCounter::new(HEAD_START),
        has_started: Flag,
        takes: Wire,
        blocks: FrameCounter = FrameCounter::new(1 + PAYLOAD_BLOCKS + PARITY_BLOCKS),
        is_payload: Flag,
        is_delimiter: BitDelay = Clocks(Fifo::LATENCY),
        block: Reg = BITS,
        let gears =
            Gears { in_width: BITS, out_width: 10, can_slip: false, lead: Fifo::LATENCY + 1 };
        gearbox: Gearbox = Gearbox::paced(gears),
        inserter: ParityInserter = ParityInserter::new(),
        let sending = gears.latency() + inserter.latency();
        sent: FlagDelay = Clocks(sending),
        delimiter: Const = Word::new(BITS, DELIMITER),
        last_payload: usize = PAYLOAD_BLOCKS,
        pipeline: usize = Receiver8b10b::latency() + sending,
    }
}

impl PonTransmitter {
    /// Clocks from `in_valid` to `out_valid`.
    pub fn pipeline(&self) -> usize {
        self.pipeline
    }
}

impl Logic for PonTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        self.client.sink.valid.next = self.sink.valid.val();
        self.client.sink.data.next = self.sink.data.val();
        self.locked.next = self.client.locked.val();
        self.characters.valid.next = self.client.source.valid.val();
        self.characters.restart.next = false;
        comment!("Step 1: gather four characters, and queue their scrambled block.");
        if self.client.source.valid.val() {
            self.bytes[..24].next = self.bytes[8..].val();
            self.bytes[24..].next = self.client.source.data.val();
            self.marks[..3].next = self.marks[1..].val();
            self.marks[3..].next = self.client.source.ctrl.val();
            if self.client.locked.val() && self.client.out_violations[0].val() {
                self.count_code_errors.next = self.count_code_errors.val() + 1;
            }
        }
        self.has_four.next =
            !self.rst.val() && self.client.source.valid.val() && self.characters.last.val();
        self.encoder.sink.valid.next = self.has_four.val();
        self.encoder.sink.data.next = self.bytes.val();
        self.encoder.sink.ctrl.next = self.marks.val();
        self.scrambler.sink.valid.next = self.encoder.source.valid.val();
        self.scrambler.sink.data.next = self.encoder.source.data[2..].val();
        self.header.next = self.encoder.source.data[..2].val();
        self.queue.push.next = self.scrambler.source.valid.val();
        self.queue.pushed[..2].next = self.header.val();
        self.queue.pushed[2..].next = self.scrambler.source.data.val();

        self.head_start.valid.next = self.client.source.valid.val();
        self.head_start.restart.next = false;
        if self.client.source.valid.val() && self.head_start.last.val() {
            self.has_started.next = true;
        }
        self.gearbox.sink.valid.next = self.client.source.valid.val() && self.has_started.val();
        self.gearbox.slip.next = false;
        self.takes.next = self.gearbox.sink.valid.val() && self.gearbox.sink.ready.val();
        self.blocks.valid.next = self.takes.val();
        self.blocks.restart.next = false;
        comment!("Step 2: send the delimiter, the payload, and zeros for the parity.");
        if self.takes.val() {
            self.is_payload.next = self.blocks.first.val()
                || (self.is_payload.val() && self.blocks.index.val() != self.last_payload);
        }
        self.queue.pop.next = self.takes.val() && self.is_payload.val();
        self.is_delimiter.next = self.blocks.first.val();
        if self.is_delimiter.val() {
            self.block.next = self.delimiter.val();
        } else {
            self.block.next = self.queue.popped.val();
        }
        self.gearbox.sink.data.next = self.block.val();
        self.inserter.valid.next = self.gearbox.source.valid.val();
        self.inserter.word.next = self.gearbox.source.data.val();
        self.source.data.next = self.inserter.line.val();
        self.sent.next = self.client.source.valid.val();
        self.source.valid.next = self.sent.val();
        if self.rst.val() {
            self.count_code_errors.next = 0.into();
            self.has_started.next = false;
            self.is_payload.next = false;
        }
    }
}
