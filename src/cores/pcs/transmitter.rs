//! `pcs-tx`: encoder, sequence check, scrambler and gearbox.

use super::encoder::{Order, PcsEncoder};
use super::options::{BLOCK_BITS, PcsOptions};
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::reverser::Reverser;
use crate::cores::line::scrambler::Scrambler;
use crate::hdl::prelude::*;

block! {
    pub struct PcsTransmitter(options: PcsOptions) {
        pub sink: Stream<In> = Layout::data(8 * options.width.characters())
            .ctrl(options.width.characters())
            .ready_if(options.line_bits_a_block() < BLOCK_BITS),
        pub source: Stream<Out> = options.line_width,
        encoder: PcsEncoder = PcsEncoder::new(options.width, Order::Checked),
        scrambler: Option<Scrambler> = options.scrambles.then(|| Scrambler::new(64)),
        header: Reg = 2,
        block: Bus = BLOCK_BITS,
        block_valid: Wire,
        let lead = PcsEncoder::LATENCY + scrambler.latency();
        let gears =
            Gears { in_width: BLOCK_BITS, out_width: options.line_width, can_slip: false, lead };
        gearbox: Option<Gearbox> = options.has_gearbox().then(|| Gearbox::new(gears)),
        line: Bus = options.line_width,
        reverser: Option<Reverser> =
            options.reverses_bits.then(|| Reverser::new(options.line_width)),
        scrambles: bool = options.scrambles,
        has_gearbox: bool = options.has_gearbox(),
        /// From a block's last word to the first line word that it completes.
        pub latency: usize = if options.has_gearbox() { gears.latency() } else { lead },
    }
}

impl Logic for PcsTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        if self.has_gearbox {
            self.sink.ready.next = self.gearbox.sink.ready.val() || !self.encoder.completes.val();
        } else {
            self.sink.ready.next = true;
        }
        self.encoder.sink.valid.next = self.sink.valid.val() && self.sink.ready.val();
        self.encoder.sink.data.next = self.sink.data.val();
        self.encoder.sink.ctrl.next = self.sink.ctrl.val();

        if self.scrambler.is_some {
            self.scrambler.sink.valid.next = self.encoder.source.valid.val();
            self.scrambler.sink.data.next = self.encoder.source.data[2..].val();
            self.header.next = self.encoder.source.data[..2].val();
            self.block[..2].next = self.header.val();
            self.block[2..].next = self.scrambler.source.data.val();
            self.block_valid.next = self.scrambler.source.valid.val();
        }
        if !self.scrambles {
            self.block.next = self.encoder.source.data.val();
            self.block_valid.next = self.encoder.source.valid.val();
        }

        if self.gearbox.is_some {
            comment!(
                "The gearbox counts a block as it enters the encoder, so nothing has to stall."
            );
            self.gearbox.sink.valid.next = self.sink.valid.val() && self.encoder.completes.val();
            self.gearbox.sink.data.next = self.block.val();
            self.gearbox.slip.next = false;
            self.source.valid.next = self.gearbox.source.valid.val();
            self.line.next = self.gearbox.source.data.val();
        }
        if !self.has_gearbox {
            self.source.valid.next = self.block_valid.val();
            self.line.next = self.block.val();
        }
        self.source.data.next = self.line.val();
        if self.reverser.is_some {
            self.reverser.word.next = self.line.val();
            self.source.data.next = self.reverser.reversed.val();
        }
    }
}
