//! `pon-tx`. Each word in moves the line on by one, so gaps change nothing that is sent.

use super::options::PonOptions;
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
    /// Packs the characters of an 8b/10b line into blocks of 32b/34b, and sends them in
    /// frames with a delimiter and RS(250,218) parity.
    pub struct PonTransmitter(options: PonOptions) {
        pub sink: Stream<In> = 10,
        pub source: Stream<Out> = 10,
        pub locked: Wire<Out>,
        pub count_code_errors: Reg<Out> = COUNTER_BITS,
        client: Receiver8b10b = Receiver8b10b::new(SyncRule::Clause36, 1),
        characters: FrameCounter = FrameCounter::new(4),
        bytes: Reg = 32,
        controls: Reg = 4,
        has_four: FlagDelay = beside(&bytes),
        encoder: Block34Encoder = Block34Encoder::new(),
        scrambler: Option<Scrambler> = options.scrambles().then(|| Scrambler::new(32)),
        header: Option<Delay> = scrambler.as_ref().map(|scrambler| beside(scrambler).of(2)),
        queue: Fifo = Fifo::new(16, BITS),
        head_start: FrameCounter = FrameCounter::new(HEAD_START),
        has_started: Flag,
        takes: Wire,
        blocks: FrameCounter = FrameCounter::new(1 + PAYLOAD_BLOCKS + PARITY_BLOCKS),
        is_payload: Flag,
        is_delimiter: BitDelay = beside(&queue),
        block: Reg = BITS,
        let lead = (&queue, &block).latency();
        let gears = Gears { in_width: BITS, out_width: 10, can_slip: false, lead };
        gearbox: Gearbox = Gearbox::paced(gears),
        inserter: ParityInserter = ParityInserter::new(),
        sent: FlagDelay = beside((&gearbox, &inserter)),
        delimiter: Const = Word::new(BITS, DELIMITER),
        last_payload: Const = Word::new(blocks.index.width(), PAYLOAD_BLOCKS as u64),
        /// From a frame's first character in to its first word out.
        pub latency: usize = (&client, &sent, LEAD_IN).latency(),
    }
}

impl Logic for PonTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: decode the client's line, and gather four characters.");
        Stream::join(&mut self.sink, &mut self.client.sink);
        self.locked.next = self.client.locked.val();
        self.characters.valid.next = self.client.source.valid.val();
        self.characters.restart.next = false;
        if self.client.source.valid.val() {
            self.bytes[..24].next = self.bytes[8..].val();
            self.bytes[24..].next = self.client.source.data.val();
            self.controls[..3].next = self.controls[1..].val();
            self.controls[3..].next = self.client.source.ctrl.val();
            if self.client.locked.val() && self.client.out_violations[0].val() {
                self.count_code_errors.next = self.count_code_errors.val() + 1;
            }
        }
        if self.rst.val() {
            self.count_code_errors.next = 0.into();
        }
        self.has_four.next = self.client.source.valid.val() && self.characters.last.val();

        comment!("Step 2: queue their block.");
        self.encoder.sink.valid.next = self.has_four.val();
        self.encoder.sink.data.next = self.bytes.val();
        self.encoder.sink.ctrl.next = self.controls.val();
        if self.scrambler.is_some {
            comment!("All but its header is scrambled.");
            Marks::join(&mut self.encoder.source, &mut self.scrambler.sink);
            self.scrambler.sink.data.next = self.encoder.source.data[2..].val();
            self.header.next = self.encoder.source.data[..2].val();
            self.queue.push.next = self.scrambler.source.valid.val();
            self.queue.pushed[..2].next = self.header.val();
            self.queue.pushed[2..].next = self.scrambler.source.data.val();
        } else {
            self.queue.push.next = self.encoder.source.valid.val();
            self.queue.pushed.next = self.encoder.source.data.val();
        }

        comment!("Step 3: after a head start, send a line word for each character.");
        self.head_start.valid.next = self.client.source.valid.val();
        self.head_start.restart.next = false;
        if self.rst.val() {
            self.has_started.next = false;
        } else if self.client.source.valid.val() && self.head_start.last.val() {
            self.has_started.next = true;
        }
        self.gearbox.sink.valid.next = self.client.source.valid.val() && self.has_started.val();
        self.gearbox.slip.next = false;
        self.takes.next = self.gearbox.sink.valid.val() && self.gearbox.sink.ready.val();

        comment!("Step 4: give the gearbox the delimiter, the payload, and zeros for the parity.");
        self.blocks.valid.next = self.takes.val();
        self.blocks.restart.next = false;
        if self.rst.val() {
            self.is_payload.next = false;
        } else if self.takes.val() {
            self.is_payload.next = self.blocks.first.val()
                || (self.is_payload.val() && self.blocks.index.val() != self.last_payload.val());
        }
        self.queue.pop.next = self.takes.val() && self.is_payload.val();
        self.is_delimiter.next = self.blocks.first.val();
        if self.is_delimiter.val() {
            self.block.next = self.delimiter.val();
        } else {
            self.block.next = self.queue.popped.val();
        }
        self.gearbox.sink.data.next = self.block.val();

        comment!("Step 5: fill in the parity.");
        Stream::join(&mut self.gearbox.source, &mut self.inserter.sink);
        self.source.data.next = self.inserter.line.val();
        self.sent.next = self.client.source.valid.val();
        self.source.valid.next = self.sent.val();
    }
}
