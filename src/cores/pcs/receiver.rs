//! `pcs-rx`: gearbox, block lock, descrambler, decoder and sequence check.

use super::block_lock::BlockLock;
use super::decoder::PcsCheckedDecoder;
use super::options::{BLOCK_BITS, PcsOptions};
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::reverser::Reverser;
use crate::cores::line::scrambler::Descrambler;
use crate::hdl::prelude::*;

block! {
    pub struct PcsReceiver(options: PcsOptions, has_gearbox: bool) {
        // With a gearbox even a 66-bit line may start at any bit.
        pub sink: Stream<In> = Layout::data(options.line_width)
            .ready_if(options.paces_the_line())
            .listed_after("slip"),
        pub signal_ok: Option<Wire<In>> = options.has_signal_ok.then_some(()),
        pub source: Stream<Out> =
            Layout::data(8 * options.width.characters()).ctrl(options.width.characters()),
        pub locked: Wire<Out>,
        pub high_ber: Wire<Out>,
        /// For a gearbox outside.
        pub slip: Wire<Out> = PortIf(!has_gearbox),
        is_busy: Flag,
        reverser: Option<Reverser> =
            options.reverses_bits.then(|| Reverser::new(options.line_width)),
        line: Bus = options.line_width,
        takes: Wire,
        let gears =
            Gears { in_width: options.line_width, out_width: BLOCK_BITS, can_slip: true, lead: 0 };
        gearbox: Option<Gearbox> = has_gearbox.then(|| Gearbox::new(gears)),
        block: Bus = BLOCK_BITS,
        block_valid: Wire,
        block_lock: BlockLock = BlockLock::new(options.slip_wait, options.scrambles),
        descrambler: Option<Descrambler> = options.scrambles.then(|| Descrambler::new(64)),
        held_block: Reg = if options.scrambles { 2 } else { BLOCK_BITS },
        held_valid: Flag,
        decoder: PcsCheckedDecoder = PcsCheckedDecoder::new(options.width),
        let gearing = if has_gearbox { gears.latency() } else { 0 };
        has_gearbox: bool = has_gearbox,
        is_paced: bool = options.paces_the_line(),
        has_signal_ok: bool = options.has_signal_ok,
        /// From the line word that completes a block to that block's first word.
        pub latency: usize = gearing + 1 + PcsCheckedDecoder::latency(options.width),
    }
}

impl Logic for PcsReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        self.sink.ready.next = !(self.is_paced && self.is_busy.val());
        self.takes.next = self.sink.valid.val() && self.sink.ready.val();
        self.line.next = self.sink.data.val();
        if self.reverser.is_some {
            self.reverser.word.next = self.sink.data.val();
            self.line.next = self.reverser.reversed.val();
        }
        if self.has_signal_ok && !self.signal_ok.val() {
            comment!("A dead line stands in, so that local fault comes out at the line's rate.");
            self.takes.next = self.sink.ready.val();
            self.line.next = 0.into();
        }
        if self.is_paced {
            self.is_busy.next = !self.rst.val() && self.takes.val();
        }
        if self.gearbox.is_some {
            self.gearbox.sink.valid.next = self.takes.val();
            self.gearbox.sink.data.next = self.line.val();
            self.gearbox.slip.next = self.block_lock.slip.val();
            self.block.next = self.gearbox.source.data.val();
            self.block_valid.next = self.gearbox.source.valid.val();
        }
        if !self.has_gearbox {
            self.block.next = self.line.val();
            self.block_valid.next = self.takes.val();
        }

        self.block_lock.rst.next = self.rst.val() || (self.has_signal_ok && !self.signal_ok.val());
        self.block_lock.valid.next = self.block_valid.val();
        self.block_lock.header.next = self.block[..self.block_lock.header.width()].val();
        self.locked.next = self.block_lock.locked.val();
        self.high_ber.next = self.block_lock.high_ber.val();
        self.slip.next = self.block_lock.slip.val();

        self.held_block.next = self.block[..self.held_block.width()].val();
        self.held_valid.next = !self.rst.val() && self.block_valid.val();
        self.decoder.sink.data[..self.held_block.width()].next = self.held_block.val();
        if self.descrambler.is_some {
            self.descrambler.sink.valid.next = self.block_valid.val();
            self.descrambler.sink.data.next = self.block[2..].val();
            self.decoder.sink.data[2..].next = self.descrambler.source.data.val();
        }
        self.decoder.sink.valid.next = self.held_valid.val();
        self.decoder.is_link_up.next =
            self.block_lock.locked.val() && !self.block_lock.high_ber.val();
        self.source.valid.next = self.decoder.source.valid.val();
        self.source.data.next = self.decoder.source.data.val();
        self.source.ctrl.next = self.decoder.source.ctrl.val();
    }
}
