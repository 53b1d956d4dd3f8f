//! Blocks to XGMII characters: `pcs-dec`, and the decoder of a whole layer.

use super::options::{BLOCK_BITS, Width};
use super::sequence::BlockSequenceCheck;
use super::unpacker::BlockUnpacker;
use super::xgmii_output::XgmiiOutput;
use crate::cores::common::Recoder;
use crate::hdl::prelude::*;

block! {
    /// Decodes each 66-bit block by itself. An invalid one becomes eight error characters.
    pub struct PcsDecoder(width: Width) {
        pub sink: Stream<In> = Layout::data(BLOCK_BITS).ready_if(width == Width::Bits32),
        pub source: Stream<Out> = width.xgmii(),
        /// A block came in the last clock, and its second quad needs this one.
        is_busy: Option<Flag> = (width == Width::Bits32).then_some(()),
        unpacker: BlockUnpacker = BlockUnpacker::new(),
        xgmii: XgmiiOutput = XgmiiOutput::new(width),
        pub latency: usize = (&unpacker, &xgmii).latency(),
    }
}

impl Logic for PcsDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: take a block, and unpack it.");
        self.sink.ready.next = !(self.is_busy.is_some && self.is_busy.val());
        if self.is_busy.is_some {
            self.is_busy.next = !self.rst.val() && self.sink.valid.val() && self.sink.ready.val();
        }
        self.unpacker.sink.valid.next = self.sink.valid.val() && self.sink.ready.val();
        self.unpacker.sink.data.next = self.sink.data.val();

        comment!("Step 2: send its characters, or errors.");
        Stream::join(&mut self.unpacker.source, &mut self.xgmii.sink);
        self.xgmii.is_error.next = !self.unpacker.is_well_formed.val();
        self.xgmii.is_fault.next = false;
        Stream::join(&mut self.xgmii.source, &mut self.source);
    }
}

block! {
    /// Decodes 66-bit blocks and checks their order. It sends local fault while the link is down.
    /// Blocks must come no faster than the XGMII side can take them.
    pub struct PcsCheckedDecoder(width: Width) {
        pub sink: Stream<In> = BLOCK_BITS,
        pub is_link_up: Wire<In>,
        pub source: Stream<Out> = width.xgmii(),

        unpacker: BlockUnpacker = BlockUnpacker::new(),
        unpacked_link_up: BitDelay = beside(&unpacker),

        held_valid: Flag,
        held_data: Reg = 64,
        held_ctrl: Reg = 8,
        held_is_control: Flag,
        held_is_start: Flag,
        held_is_data: Flag,
        held_is_terminate: Flag,
        held_link_up: Flag,
        /// The block has been held for the two clocks that the one before takes to send.
        has_waited: Option<Flag> = (width == Width::Bits32).then_some(()),
        /// The held block moves on.
        leaves: Wire,

        sequence_check: BlockSequenceCheck = BlockSequenceCheck::new(),
        checked: Stream = Width::Bits64.xgmii().delayed(beside(&sequence_check)),
        is_fault: BitDelay = beside(&sequence_check),

        xgmii: XgmiiOutput = XgmiiOutput::new(width),
        /// A terminate block waits longer if the block after it is late.
        pub latency: usize = Self::latency(width),
    }
}

impl PcsCheckedDecoder {
    /// The same figure without the hardware: unpacking, holding, the check and the output.
    pub fn latency(width: Width) -> usize {
        Recoder::LATENCY + width.clocks_a_block() + 2
    }
}

impl Logic for PcsCheckedDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: unpack the block.");
        Stream::join(&mut self.sink, &mut self.unpacker.sink);
        self.unpacked_link_up.next = self.is_link_up.val();

        comment!(
            "Step 2: hold it. A terminate block waits for the next, which must show that the frame has ended."
        );
        self.leaves.next = self.held_valid.val()
            && (self.unpacker.source.valid.val()
                || (!self.held_is_terminate.val()
                    && (!self.has_waited.is_some || self.has_waited.val())));
        if self.unpacker.source.valid.val() {
            self.held_data.next = self.unpacker.source.data.val();
            self.held_ctrl.next = self.unpacker.source.ctrl.val();
            self.held_is_control.next = self.unpacker.is_control.val();
            self.held_is_start.next = self.unpacker.is_start.val();
            self.held_is_data.next = self.unpacker.is_data.val();
            self.held_is_terminate.next = self.unpacker.is_terminate.val();
            self.held_link_up.next = self.unpacked_link_up.val();
        }
        self.held_valid.next = !self.rst.val()
            && (self.unpacker.source.valid.val() || (self.held_valid.val() && !self.leaves.val()));
        if self.has_waited.is_some {
            self.has_waited.next = !self.unpacker.source.valid.val();
        }

        comment!("Step 3: check its place among the blocks.");
        self.sequence_check.valid.next = self.leaves.val();
        self.sequence_check.restart.next = !self.held_link_up.val();
        self.sequence_check.is_control.next = self.held_is_control.val();
        self.sequence_check.is_start.next = self.held_is_start.val();
        self.sequence_check.is_data.next = self.held_is_data.val();
        self.sequence_check.is_terminate.next = self.held_is_terminate.val()
            && (self.unpacker.is_control.val() || self.unpacker.is_start.val());
        self.checked.valid.next = self.leaves.val();
        self.checked.data.next = self.held_data.val();
        self.checked.ctrl.next = self.held_ctrl.val();
        self.is_fault.next = !self.held_link_up.val();

        comment!("Step 4: send its characters, or errors, or local fault.");
        Stream::join(&mut self.checked, &mut self.xgmii.sink);
        self.xgmii.is_error.next = self.sequence_check.error.val();
        self.xgmii.is_fault.next = self.is_fault.val();
        Stream::join(&mut self.xgmii.source, &mut self.source);
    }
}
