//! `pcs-tx`: encoder, sequence check, scrambler and gearbox.

use super::encoder::{Order, PcsEncoder};
use super::options::{BLOCK_BITS, PcsOptions};
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::reverser::Reverser;
use crate::cores::line::scrambler::Scrambler;
use crate::hdl::prelude::*;

block! {
    /// The transmit side of a 10GBASE-R PCS, from XGMII characters to line words.
    pub struct PcsTransmitter(options: PcsOptions) {
        pub sink: Stream<In> =
            options.width.xgmii().ready_if(options.line_bits_a_block() < BLOCK_BITS),
        pub source: Stream<Out> = options.line_width,
        encoder: PcsEncoder = PcsEncoder::new(options.width, Order::Checked),
        scrambler: Option<Scrambler> = options.scrambles.then(|| Scrambler::new(64)),
        sync_header: Option<Delay> = options.scrambles.then(|| beside(&scrambler).of(2)),
        block: Stream = BLOCK_BITS,
        let lead = (&encoder, &scrambler).latency();
        let gears =
            Gears { in_width: BLOCK_BITS, out_width: options.line_width, can_slip: false, lead };
        gearbox: Option<Gearbox> = options.has_gearbox().then(|| Gearbox::new(gears)),
        line: Stream = options.line_width,
        reverser: Option<Reverser> =
            options.reverses_bits.then(|| Reverser::new(options.line_width)),
        /// From a block's last word to the first line word that it completes.
        pub latency: usize = if gearbox.is_some { gearbox.latency() } else { lead },
    }
}

impl Logic for PcsTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: code the characters as blocks.");
        self.sink.ready.next =
            !self.gearbox.is_some || self.gearbox.sink.ready.val() || !self.encoder.completes.val();
        Stream::join(&mut self.sink, &mut self.encoder.sink);
        self.encoder.sink.valid.next = self.sink.valid.val() && self.sink.ready.val();

        if self.scrambler.is_some {
            comment!("Step 2: scramble the payload, but not the sync header.");
            self.scrambler.sink.valid.next = self.encoder.source.valid.val();
            self.scrambler.sink.data.next = self.encoder.source.data[2..].val();
            self.sync_header.next = self.encoder.source.data[..2].val();
            self.block.valid.next = self.scrambler.source.valid.val();
            self.block.data[..2].next = self.sync_header.val();
            self.block.data[2..].next = self.scrambler.source.data.val();
        } else {
            comment!("Step 2: leave the block unscrambled.");
            Stream::join(&mut self.encoder.source, &mut self.block);
        }

        comment!("Step 3: send the blocks as line words.");
        if self.gearbox.is_some {
            comment!(
                "The gearbox counts a block as it enters the encoder, so nothing has to stall."
            );
            self.gearbox.sink.valid.next = self.sink.valid.val() && self.encoder.completes.val();
            self.gearbox.sink.data.next = self.block.data.val();
            self.gearbox.slip.next = false;
            Stream::join(&mut self.gearbox.source, &mut self.line);
        } else {
            Stream::join(&mut self.block, &mut self.line);
        }
        Stream::join(&mut self.line, &mut self.source);
        if self.reverser.is_some {
            self.reverser.word.next = self.line.data.val();
            self.source.data.next = self.reverser.reversed.val();
        }
    }
}
