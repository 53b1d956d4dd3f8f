//! `cl74-tx`.

use super::options::codec;
use crate::cores::common::{Aligner, FrameCounter};
use crate::cores::fec::encoder::FecEncoder;
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::pcs::options::BLOCK_BITS;
use crate::hdl::prelude::*;
use crate::model::clause74::{BLOCKS, MIXED_BIT, ROW_BITS};

block! {
    /// Shortens each block to a row of 65 bits, and uses the 32 bits that this saves in a frame for
    /// parity. Word w of the frame is the rest of row w and the start of the next, so it is made as
    /// that next row comes. The last word needs no next row.
    pub struct Clause74Transmitter(line_width: usize, lead: usize) {
        /// The data comes as long after its handshake as the block's lead.
        pub sink: Stream<In> = Layout::data(BLOCK_BITS).ready_if(line_width < BLOCK_BITS),
        pub source: Stream<Out> = line_width,

        counter: FrameCounter = FrameCounter::new(BLOCKS),
        /// A frame's last row has come, and its last word has not been made.
        owes_word: Flag,
        wants_word: Wire,
        loads: FlagDelay = Clocks(lead),
        mixed_bit: usize = 2 + MIXED_BIT,
        row: Reg = ROW_BITS,
        previous_row: Reg = ROW_BITS,
        lag: Delay = beside((&loads, &row)).of(&counter.index),
        aligner: Aligner = Aligner::new(BLOCK_BITS, BLOCKS - 1, 1),
        is_word: FlagDelay = beside((&loads, &row, &aligner)),
        encoder: FecEncoder = FecEncoder::new(&codec(BLOCK_BITS)),
        let lead = (&is_word, &encoder).latency();
        let gears = Gears { in_width: BLOCK_BITS, out_width: line_width, can_slip: false, lead };
        gearbox: Option<Gearbox> = (line_width != BLOCK_BITS).then(|| Gearbox::new(gears)),
        /// From a frame's first block to the first line word that the next one completes.
        pub latency: usize = 1 + if gearbox.is_some { gearbox.latency() } else { lead },
    }
}

impl Logic for Clause74Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: make a row of each block, with one header bit that the payload hides.");
        self.sink.ready.next = !self.gearbox.is_some || self.gearbox.sink.ready.val();
        self.counter.valid.next = self.sink.valid.val() && self.sink.ready.val();
        self.counter.restart.next = false;
        self.loads.next = self.sink.ready.val() && (self.sink.valid.val() || self.owes_word.val());
        if self.loads.val() {
            self.row[0].next = self.sink.data[1].val() ^ self.sink.data[self.mixed_bit].val();
            self.row[1..].next = self.sink.data[2..].val();
            self.previous_row.next = self.row.val();
        }
        if self.rst.val() {
            self.owes_word.next = false;
        } else if self.sink.ready.val() {
            self.owes_word.next = self.sink.valid.val() && self.counter.last.val();
        }

        comment!("Step 2: cut a word out of two rows, a bit further on each time.");
        self.wants_word.next =
            self.owes_word.val() || (self.sink.valid.val() && !self.counter.first.val());
        self.is_word.next = self.wants_word.val() && self.sink.ready.val();
        self.lag.next = !self.counter.index.val() + 1;
        self.aligner.lag.next = self.lag.val();
        self.aligner.bits[..self.row.width()].next = self.previous_row.val();
        self.aligner.bits[self.row.width()..].next = self.row[..32].val();

        comment!("Step 3: add the parity and the mask.");
        self.encoder.sink.valid.next = self.is_word.val();
        self.encoder.sink.data.next = self.aligner.word.val();
        self.encoder.sink.first.next = false;

        comment!("Step 4: send the frame as line words.");
        if self.gearbox.is_some {
            comment!("The gearbox counts a word as it is begun, so nothing has to stall.");
            self.gearbox.sink.valid.next = self.wants_word.val();
            self.gearbox.sink.data.next = self.encoder.source.data.val();
            self.gearbox.slip.next = false;
            Stream::join(&mut self.gearbox.source, &mut self.source);
        } else {
            Stream::join(&mut self.encoder.source, &mut self.source);
        }
    }
}
