//! `pcs-dec`: blocks to XGMII characters.

use super::layouts::{CHARACTER_BITS, CLASS_MARKS, character_word, unpacker};
use super::options::Width;
use super::sequence::SequenceCheck;
use crate::cores::common::Recoder;
use crate::hdl::parts::{Delay, FlagDelay};
use crate::hdl::prelude::*;
use crate::model::pcs::Xgmii;

/// Codes each block by itself.
#[derive(LogicBlock)]
pub struct Decoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    pub out_ctrl: Bus<Out>,
    pub in_ready: Wire<Out>,
    is_busy: Flag,
    unpacker: Unpacker,
    sender: CharacterSender,
    splits_quads: Switch,
}

top_level!(Decoder: rst, in_valid, in_data => out_valid, out_data, out_ctrl, in_ready);

impl Decoder {
    pub const LATENCY: usize = Recoder::LATENCY + 1;

    pub fn new(width: Width) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(66),
            out_valid: Wire::new(),
            out_data: Bus::new(8 * width.characters()),
            out_ctrl: Bus::new(width.characters()),
            in_ready: Wire::port_if(width == Width::Bits32),
            is_busy: Flag::new(),
            unpacker: Unpacker::new(),
            sender: CharacterSender::new(width),
            splits_quads: Switch::new(width == Width::Bits32),
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, is_busy, unpacker, sender);
        self.in_ready.next = !(self.splits_quads.val() && self.is_busy.val());
        if self.splits_quads.val() {
            self.is_busy.next = !self.rst.val() && self.in_valid.val() && self.in_ready.val();
        }
        self.unpacker.rst.next = self.rst.val();
        self.unpacker.in_valid.next = self.in_valid.val() && self.in_ready.val();
        self.unpacker.block.next = self.in_data.val();
        self.sender.rst.next = self.rst.val();
        self.sender.valid.next = self.unpacker.valid.val();
        self.sender.characters.next = self.unpacker.characters.val();
        self.sender.is_error.next = !self.unpacker.is_sound.val();
        self.sender.is_fault.next = false;
        self.out_valid.next = self.sender.out_valid.val();
        self.out_data.next = self.sender.out_data.val();
        self.out_ctrl.next = self.sender.out_ctrl.val();
    }
}

/// Also checks the order of blocks, and sends local fault while the link is down.
/// Blocks must come no faster than the XGMII side can take them.
#[derive(LogicBlock)]
pub struct CheckedDecoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub is_link_up: Wire<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    pub out_ctrl: Bus<Out>,
    unpacker: Unpacker,
    unpacked_link_up: Delay,
    classes: Bus,
    held: Reg,
    held_classes: Reg,
    held_link_up: Flag,
    is_holding: Flag,
    has_waited: Flag,
    leaves: Wire,
    sequence: SequenceCheck,
    judged: Reg,
    judged_valid: Flag,
    is_fault: Flag,
    sender: CharacterSender,
    splits_quads: Switch,
}

impl CheckedDecoder {
    pub fn new(width: Width) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(66),
            is_link_up: Wire::new(),
            out_valid: Wire::new(),
            out_data: Bus::new(8 * width.characters()),
            out_ctrl: Bus::new(width.characters()),
            unpacker: Unpacker::new(),
            unpacked_link_up: Delay::new(1, Recoder::LATENCY),
            classes: Bus::new(4),
            held: Reg::new(CHARACTER_BITS),
            held_classes: Reg::new(4),
            held_link_up: Flag::new(),
            is_holding: Flag::new(),
            has_waited: Flag::new(),
            leaves: Wire::new(),
            sequence: SequenceCheck::new(),
            judged: Reg::new(CHARACTER_BITS),
            judged_valid: Flag::new(),
            is_fault: Flag::new(),
            sender: CharacterSender::new(width),
            splits_quads: Switch::new(width == Width::Bits32),
        }
    }

    /// A terminate block waits longer if the block after it is late.
    pub fn latency(width: Width) -> usize {
        Recoder::LATENCY + width.clocks_a_block() + 2
    }
}

impl Logic for CheckedDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("block_decoder: Blocks to XGMII characters, with the check of their order.");
        clock!(
            self,
            clock,
            unpacker,
            unpacked_link_up,
            held,
            held_classes,
            held_link_up,
            is_holding
        );
        clock!(self, clock, has_waited, sequence, judged, judged_valid, is_fault, sender);
        self.unpacker.rst.next = self.rst.val();
        self.unpacker.in_valid.next = self.in_valid.val();
        self.unpacker.block.next = self.in_data.val();
        self.unpacked_link_up.d[0].next = self.is_link_up.val();
        comment!("From bit 0 up: control, start, data and terminate.");
        if self.unpacker.is_sound.val() && !self.unpacker.marks[4].val() {
            self.classes.next = self.unpacker.marks[..4].val();
        } else {
            self.classes.next = 0.into();
        }

        self.leaves.next = self.is_holding.val()
            && (self.unpacker.valid.val()
                || (!self.held_classes[3].val()
                    && (!self.splits_quads.val() || self.has_waited.val())));
        comment!("A terminate block is held until the next block shows that the frame has ended.");
        if self.unpacker.valid.val() {
            self.held.next = self.unpacker.characters.val();
            self.held_classes.next = self.classes.val();
            self.held_link_up.next = self.unpacked_link_up.q[0].val();
        }
        self.is_holding.next = !self.rst.val()
            && (self.unpacker.valid.val() || (self.is_holding.val() && !self.leaves.val()));
        if self.splits_quads.val() {
            self.has_waited.next = !self.unpacker.valid.val();
        }

        self.sequence.rst.next = self.rst.val();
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

        self.sender.rst.next = self.rst.val();
        self.sender.valid.next = self.judged_valid.val();
        self.sender.characters.next = self.judged.val();
        self.sender.is_error.next = self.sequence.error.val();
        self.sender.is_fault.next = self.is_fault.val();
        self.out_valid.next = self.sender.out_valid.val();
        self.out_data.next = self.sender.out_data.val();
        self.out_ctrl.next = self.sender.out_ctrl.val();
    }
}

#[derive(LogicBlock)]
struct Unpacker {
    clock: ClockIn,
    rst: Wire<In>,
    in_valid: Wire<In>,
    block: Bus<In>,
    valid: Wire<Out>,
    characters: Bus<Out>,
    marks: Bus<Out>,
    is_sound: Wire<Out>,
    recoder: Recoder,
    unpacked: FlagDelay,
    good_header: Delay,
}

impl Unpacker {
    fn new() -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            block: Bus::new(66),
            valid: Wire::new(),
            characters: Bus::new(CHARACTER_BITS),
            marks: Bus::new(CLASS_MARKS.len()),
            is_sound: Wire::new(),
            recoder: unpacker(),
            unpacked: FlagDelay::new(Recoder::LATENCY),
            good_header: Delay::new(1, Recoder::LATENCY),
        }
    }
}

impl Logic for Unpacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("block_unpacker: A block's characters and class, and whether it is sound.");
        clock!(self, clock, recoder, unpacked, good_header);
        self.recoder.key[..4].next = self.block[6..10].val();
        self.recoder.key[4].next = self.block[0].val();
        self.recoder.source.next = self.block[2..].val();
        self.recoder.replace.next = false;
        self.unpacked.rst.next = self.rst.val();
        self.unpacked.d.next = self.in_valid.val();
        self.good_header.d[0].next = self.block[..2].val().xor();
        self.valid.next = self.unpacked.q.val();
        self.characters.next = self.recoder.target[..self.characters.width()].val();
        self.marks.next = self.recoder.target[self.characters.width()..].val();
        self.is_sound.next = self.good_header.q[0].val() && !self.recoder.invalid.val();
    }
}

/// The output registers: eight characters at once, or a quad in each of two clocks.
#[derive(LogicBlock)]
struct CharacterSender {
    clock: ClockIn,
    rst: Wire<In>,
    valid: Wire<In>,
    characters: Bus<In>,
    is_error: Wire<In>,
    is_fault: Wire<In>,
    out_valid: Flag<Out>,
    out_data: Reg<Out>,
    out_ctrl: Reg<Out>,
    chosen: Bus,
    second_valid: Flag,
    second_data: Reg,
    second_ctrl: Reg,
    errors: Const,
    local_fault: Const,
    splits_quads: Switch,
}

impl CharacterSender {
    fn new(width: Width) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            characters: Bus::new(CHARACTER_BITS),
            is_error: Wire::new(),
            is_fault: Wire::new(),
            out_valid: Flag::new(),
            out_data: Reg::new(8 * width.characters()),
            out_ctrl: Reg::new(width.characters()),
            chosen: Bus::new(CHARACTER_BITS),
            second_valid: Flag::new(),
            second_data: Reg::new(32),
            second_ctrl: Reg::new(4),
            errors: Const::new(character_word(Xgmii::ERROR)),
            local_fault: Const::new(character_word(Xgmii::LOCAL_FAULT)),
            splits_quads: Switch::new(width == Width::Bits32),
        }
    }
}

impl Logic for CharacterSender {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("character_sender: Sends a block's characters, or errors, or local fault.");
        clock!(self, clock, out_valid, out_data, out_ctrl, second_valid, second_data, second_ctrl);
        if self.is_fault.val() {
            self.chosen.next = self.local_fault.val();
        } else if self.is_error.val() {
            self.chosen.next = self.errors.val();
        } else {
            self.chosen.next = self.characters.val();
        }
        if self.splits_quads.val() {
            self.second_valid.next = !self.rst.val() && self.valid.val();
            self.second_data.next = self.chosen[32..64].val();
            self.second_ctrl.next = self.chosen[68..].val();
        }
        if self.splits_quads.val() && self.second_valid.val() {
            self.out_valid.next = !self.rst.val();
            self.out_data.next = self.second_data.val();
            self.out_ctrl.next = self.second_ctrl.val();
        } else {
            self.out_valid.next = !self.rst.val() && self.valid.val();
            self.out_data.next = self.chosen[..self.out_data.width()].val();
            self.out_ctrl.next = self.chosen[64..][..self.out_ctrl.width()].val();
        }
    }
}
