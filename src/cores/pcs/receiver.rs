//! `pcs-rx`: gearbox, block lock, descrambler, decoder and sequence check.

use super::block_lock::RxBlockLock;
use super::decoder::PcsCheckedDecoder;
use super::options::{BLOCK_BITS, PcsOptions};
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::reverser::Reverser;
use crate::cores::line::scrambler::Descrambler;
use crate::hdl::prelude::*;

block! {
    /// The receive side of a 10GBASE-R PCS, from line words to XGMII characters.
    pub struct PcsReceiver(options: PcsOptions, has_gearbox: bool) {
        pub sink: Stream<In> = Layout::data(options.line_width)
            .ready_if(options.paces_the_line())
            .listed_after("slip"),
        pub signal_ok: Option<Wire<In>> = options.has_signal_ok.then_some(()),
        pub source: Stream<Out> = options.width.xgmii(),
        pub locked: Wire<Out>,
        pub high_ber: Wire<Out>,
        /// Asks the gearbox to slip by one bit.
        pub slip: Wire<Out> = PortIf(!has_gearbox),

        /// A word came in the last clock, and only every second clock may bring one.
        is_busy: Option<Flag> = options.paces_the_line().then_some(()),
        reverser: Option<Reverser> =
            options.reverses_bits.then(|| Reverser::new(options.line_width)),
        line: Stream = options.line_width,
        // With a gearbox even a 66-bit line may start at any bit.
        let gears =
            Gears { in_width: options.line_width, out_width: BLOCK_BITS, can_slip: true, lead: 0 };
        gearbox: Option<Gearbox> = has_gearbox.then(|| Gearbox::new(gears)),
        block: Stream = BLOCK_BITS,
        block_lock: RxBlockLock = RxBlockLock::new(options.slip_wait, options.scrambles),
        descrambler: Option<Descrambler> = options.scrambles.then(|| Descrambler::new(64)),
        /// What needs no descrambling.
        held: Stream = Layout::data(block_lock.sink.data.width()).delayed(beside(&block_lock)),
        decoder: PcsCheckedDecoder = PcsCheckedDecoder::new(options.width),
        /// From the line word that completes a block to that block's first word.
        pub latency: usize = (&gearbox, &held, &decoder).latency(),
    }
}

impl Logic for PcsReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: gather the line's words into blocks.");
        self.sink.ready.next = !(self.is_busy.is_some && self.is_busy.val());
        self.line.valid.next = self.sink.valid.val() && self.sink.ready.val();
        if self.reverser.is_some {
            self.reverser.word.next = self.sink.data.val();
            self.line.data.next = self.reverser.reversed.val();
        } else {
            self.line.data.next = self.sink.data.val();
        }
        if self.signal_ok.is_some {
            comment!(
                "With no signal a dead line stands in, so that local fault comes out at the line's rate."
            );
            if !self.signal_ok.val() {
                self.line.valid.next = self.sink.ready.val();
                self.line.data.next = 0.into();
            }
        }
        if self.is_busy.is_some {
            self.is_busy.next = !self.rst.val() && self.line.valid.val();
        }
        if self.gearbox.is_some {
            Stream::join(&mut self.line, &mut self.gearbox.sink);
            self.gearbox.slip.next = self.block_lock.slip.val();
            Stream::join(&mut self.gearbox.source, &mut self.block);
        } else {
            Stream::join(&mut self.line, &mut self.block);
        }

        comment!("Step 2: find the block boundary, and watch the error rate.");
        self.block_lock.rst.next =
            self.rst.val() || (self.signal_ok.is_some && !self.signal_ok.val());
        self.block_lock.sink.valid.next = self.block.valid.val();
        self.block_lock.sink.data.next = self.block.data[..self.held.data.width()].val();
        self.locked.next = self.block_lock.locked.val();
        self.high_ber.next = self.block_lock.high_ber.val();
        self.slip.next = self.block_lock.slip.val();

        if self.descrambler.is_some {
            comment!("Step 3: meanwhile descramble the payload, with the sync header beside it.");
            self.descrambler.sink.valid.next = self.block.valid.val();
            self.descrambler.sink.data.next = self.block.data[2..].val();
        } else {
            comment!("Step 3: meanwhile hold the block.");
        }
        self.held.valid.next = self.block.valid.val();
        self.held.data.next = self.block.data[..self.held.data.width()].val();

        comment!("Step 4: decode the block.");
        self.decoder.sink.valid.next = self.held.valid.val();
        self.decoder.sink.data[..self.held.data.width()].next = self.held.data.val();
        if self.descrambler.is_some {
            self.decoder.sink.data[2..].next = self.descrambler.source.data.val();
        }
        self.decoder.is_link_up.next = self.locked.val() && !self.high_ber.val();
        Stream::join(&mut self.decoder.source, &mut self.source);
    }
}
