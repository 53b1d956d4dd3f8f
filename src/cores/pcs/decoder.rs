//! `pcs-dec`: blocks to XGMII characters.

use super::layouts::{CHARACTER_BITS, CLASS_MARKS, character_word, unpacker};
use super::options::Width;
use super::sequence::SequenceCheck;
use crate::cores::common::Recoder;
use crate::hdl::prelude::*;
use crate::model::pcs::Xgmii;

block! {
    /// Codes each block by itself.
    pub struct PcsDecoder(width: Width) {
        pub sink: Stream<In> = Layout::data(66).ready_if(width == Width::Bits32),
        pub source: Stream<Out> = Layout::data(8 * width.characters()).ctrl(width.characters()),
        is_busy: Flag,
        unpacker: Unpacker = Unpacker::new(),
        sender: CharacterSender = CharacterSender::new(width),
        splits_quads: bool = width == Width::Bits32,
    }
}

impl PcsDecoder {
    pub const LATENCY: usize = Recoder::LATENCY + 1;
}

impl Logic for PcsDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.sink.ready.next = !(self.splits_quads && self.is_busy.val());
        if self.splits_quads {
            self.is_busy.next = !self.rst.val() && self.sink.valid.val() && self.sink.ready.val();
        }
        self.unpacker.sink.valid.next = self.sink.valid.val() && self.sink.ready.val();
        self.unpacker.block.next = self.sink.data.val();
        self.sender.valid.next = self.unpacker.valid.val();
        self.sender.characters.next = self.unpacker.characters.val();
        self.sender.is_error.next = !self.unpacker.is_sound.val();
        self.sender.is_fault.next = false;
        self.source.valid.next = self.sender.source.valid.val();
        self.source.data.next = self.sender.source.data.val();
        self.source.ctrl.next = self.sender.source.ctrl.val();
    }
}

block! {
    /// Blocks to XGMII characters, with the check of their order.
    /// Also checks the order of blocks, and sends local fault while the link is down.
    /// Blocks must come no faster than the XGMII side can take them.
    pub struct PcsCheckedDecoder(width: Width) {
        pub sink: Stream<In> = 66,
        pub is_link_up: Wire<In>,
        pub source: Stream<Out> = Layout::data(8 * width.characters()).ctrl(width.characters()),
        unpacker: Unpacker = Unpacker::new(),
        unpacked_link_up: BitDelay = Clocks(Recoder::LATENCY),
        classes: Bus = 4,
        held: Reg = CHARACTER_BITS,
        held_classes: Reg = 4,
        held_link_up: Flag,
        is_holding: Flag,
        has_waited: Flag,
        leaves: Wire,
        sequence: SequenceCheck = SequenceCheck::new(),
        judged: Reg = CHARACTER_BITS,
        judged_valid: Flag,
        is_fault: Flag,
        sender: CharacterSender = CharacterSender::new(width),
        splits_quads: bool = width == Width::Bits32,
        pub latency: usize = Self::latency(width),
    }
}

impl PcsCheckedDecoder {
    /// A terminate block waits longer if the block after it is late.
    pub fn latency(width: Width) -> usize {
        Recoder::LATENCY + width.clocks_a_block() + 2
    }
}

impl Logic for PcsCheckedDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.unpacker.sink.valid.next = self.sink.valid.val();
        self.unpacker.block.next = self.sink.data.val();
        self.unpacked_link_up.next = self.is_link_up.val();
        comment!("From bit 0 up: control, start, data and terminate.");
        if self.unpacker.is_sound.val() && !self.unpacker.marks[4].val() {
            self.classes.next = self.unpacker.marks[..4].val();
        } else {
            self.classes.next = 0.into();
        }

        self.leaves.next = self.is_holding.val()
            && (self.unpacker.valid.val()
                || (!self.held_classes[3].val() && (!self.splits_quads || self.has_waited.val())));
        comment!("A terminate block is held until the next block shows that the frame has ended.");
        if self.unpacker.valid.val() {
            self.held.next = self.unpacker.characters.val();
            self.held_classes.next = self.classes.val();
            self.held_link_up.next = self.unpacked_link_up.val();
        }
        self.is_holding.next = !self.rst.val()
            && (self.unpacker.valid.val() || (self.is_holding.val() && !self.leaves.val()));
        if self.splits_quads {
            self.has_waited.next = !self.unpacker.valid.val();
        }

        self.sequence.valid.next = self.leaves.val();
        self.sequence.restart.next = !self.held_link_up.val();
        self.sequence.is_control.next = self.held_classes[0].val();
        self.sequence.is_start.next = self.held_classes[1].val();
        self.sequence.is_data.next = self.held_classes[2].val();
        self.sequence.is_terminate.next =
            self.held_classes[3].val() && self.classes[..2].val().any();
        self.judged.next = self.held.val();
        self.judged_valid.next = !self.rst.val() && self.leaves.val();
        self.is_fault.next = !self.held_link_up.val();

        self.sender.valid.next = self.judged_valid.val();
        self.sender.characters.next = self.judged.val();
        self.sender.is_error.next = self.sequence.error.val();
        self.sender.is_fault.next = self.is_fault.val();
        self.source.valid.next = self.sender.source.valid.val();
        self.source.data.next = self.sender.source.data.val();
        self.source.ctrl.next = self.sender.source.ctrl.val();
    }
}

block! {
    /// A block's characters and class, and whether it is sound.
    struct Unpacker() {
        sink: Stream<In> = Layout::marks(),
        block: Bus<In> = 66,
        valid: Wire<Out>,
        characters: Bus<Out> = CHARACTER_BITS,
        marks: Bus<Out> = CLASS_MARKS.len(),
        is_sound: Wire<Out>,
        recoder: Recoder = unpacker(),
        unpacked: FlagDelay = Clocks(Recoder::LATENCY),
        good_header: BitDelay = Clocks(Recoder::LATENCY),
    }
}

impl Logic for Unpacker {
    #[hdl_gen]
    fn update(&mut self) {
        self.recoder.key[..4].next = self.block[6..10].val();
        self.recoder.key[4].next = self.block[0].val();
        self.recoder.source.next = self.block[2..].val();
        self.recoder.replace.next = false;
        self.unpacked.next = self.sink.valid.val();
        self.good_header.next = self.block[..2].val().xor();
        self.valid.next = self.unpacked.val();
        self.characters.next = self.recoder.target[..self.characters.width()].val();
        self.marks.next = self.recoder.target[self.characters.width()..].val();
        self.is_sound.next = self.good_header.val() && !self.recoder.invalid.val();
    }
}

block! {
    /// Sends a block's characters, or errors, or local fault.
    /// The output registers: eight characters at once, or a quad in each of two clocks.
    struct CharacterSender(width: Width) {
        valid: Wire<In>,
        characters: Bus<In> = CHARACTER_BITS,
        is_error: Wire<In>,
        is_fault: Wire<In>,
        source: Stream<Out> =
            Layout::data(8 * width.characters()).ctrl(width.characters()).registered(),
        chosen: Bus = CHARACTER_BITS,
        second_valid: Flag,
        second_data: Reg = 32,
        second_ctrl: Reg = 4,
        errors: Const = character_word(Xgmii::ERROR),
        local_fault: Const = character_word(Xgmii::LOCAL_FAULT),
        splits_quads: bool = width == Width::Bits32,
    }
}

impl Logic for CharacterSender {
    #[hdl_gen]
    fn update(&mut self) {
        if self.is_fault.val() {
            self.chosen.next = self.local_fault.val();
        } else if self.is_error.val() {
            self.chosen.next = self.errors.val();
        } else {
            self.chosen.next = self.characters.val();
        }
        if self.splits_quads {
            self.second_valid.next = !self.rst.val() && self.valid.val();
            self.second_data.next = self.chosen[32..64].val();
            self.second_ctrl.next = self.chosen[68..].val();
        }
        if self.splits_quads && self.second_valid.val() {
            self.source.valid.next = !self.rst.val();
            self.source.data.next = self.second_data.val();
            self.source.ctrl.next = self.second_ctrl.val();
        } else {
            self.source.valid.next = self.valid.val();
            self.source.data.next = self.chosen[..self.source.data.width()].val();
            self.source.ctrl.next = self.chosen[64..][..self.source.ctrl.width()].val();
        }
    }
}
