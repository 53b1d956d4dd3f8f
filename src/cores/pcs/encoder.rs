//! `pcs-enc`: XGMII characters to blocks.

use super::classifier::{QuadClassifier, pattern_name};
use super::layouts::{ALL_CONTROL_LAYOUT, DATA_LAYOUT, LAYOUTS, class, kinds, packer};
use super::options::{BLOCK_BITS, Width};
use super::sequence::BlockSequenceCheck;
use crate::cores::common::Recoder;
use crate::hdl::prelude::*;
use crate::model::pcs::sequence::Class;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// Each block is coded by itself.
    Unchecked,
    Checked,
}

block! {
    /// Codes eight XGMII characters as a 66-bit block. Characters that fit no block type become the
    /// error block.
    pub struct PcsEncoder(width: Width, order: Order) {
        let (quads, patterns, packer) = (width.characters() / 4, quad_patterns(), packer());
        pub sink: Stream<In> = Layout::data(Shape::lanes(quads, 32)).ctrl(Shape::lanes(quads, 4)),
        pub source: Stream<Out> = Layout::data(BLOCK_BITS).marks_delayed(beside(&packer)),
        /// The present word is a block's last.
        pub completes: Wire<Out> = PortIf(order == Order::Checked),

        classifier: Vec<QuadClassifier> = (0..quads).map(|_| QuadClassifier::new(&patterns)),
        is_second_quad: Option<Flag> = (width == Width::Bits32).then_some(()),
        let flags = |half: &'static str| {
            patterns
                .iter()
                .map(move |pattern| Named::new(format!("{half}_is_{}", pattern_name(pattern)), ()))
        };
        low_is: Vec<Named<Flag>> = flags("low"),
        high_is: Vec<Named<Flag>> = flags("high"),
        low_has_error: Flag,
        high_has_error: Flag,
        characters: Reg = Shape::lanes(2, 32),
        characters_valid: FlagDelay = beside(&characters),

        low_pattern: Vec<usize> = pattern_of_each_layout(&patterns, 0),
        high_pattern: Vec<usize> = pattern_of_each_layout(&patterns, 1),
        /// A bit for each type of control block, and then one for data.
        block_type: Bus = LAYOUTS,
        all_control: usize = ALL_CONTROL_LAYOUT,
        all_data: usize = DATA_LAYOUT,
        ordered_set_types: Const = layouts_of(Class::Control),
        start_types: Const = layouts_of(Class::Start),
        terminate_types: Const = layouts_of(Class::Terminate),
        sequence_check: Option<BlockSequenceCheck> =
            (order == Order::Checked).then(BlockSequenceCheck::new),
        has_no_type: Flag,

        recoder: Recoder = packer,
        /// From a block's last word.
        pub latency: usize = (&characters, &recoder).latency(),
    }
}

impl Logic for PcsEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: classify each quad of characters as it arrives.");
        for i in 0..self.classifier.len() {
            self.classifier[i].data.next = self.sink.data[Lane(i)].val();
            self.classifier[i].ctrl.next = self.sink.ctrl[Lane(i)].val();
        }
        self.completes.next = !self.is_second_quad.is_some || self.is_second_quad.val();
        if self.is_second_quad.is_some {
            if self.sink.valid.val() {
                for i in 0..self.low_is.len() {
                    self.low_is[i].next = self.high_is[i].val();
                    self.high_is[i].next = self.classifier[0].matches[i].val();
                }
                self.low_has_error.next = self.high_has_error.val();
                self.high_has_error.next = self.classifier[0].has_error.val();
                self.characters[Lane(0)].next = self.characters[Lane(1)].val();
                self.characters[Lane(1)].next = self.sink.data.val();
            }
            self.is_second_quad.next =
                !self.rst.val() && (self.is_second_quad.val() ^ self.sink.valid.val());
        } else {
            for i in 0..self.low_is.len() {
                self.low_is[i].next = self.classifier[0].matches[i].val();
                self.high_is[i].next = self.classifier[1].matches[i].val();
            }
            self.low_has_error.next = self.classifier[0].has_error.val();
            self.high_has_error.next = self.classifier[1].has_error.val();
            self.characters.next = self.sink.data.val();
        }
        self.characters_valid.next = self.sink.valid.val() && self.completes.val();

        comment!("Step 2: the two quads name the block's type, which may be out of place or none.");
        for i in 0..self.low_pattern.len() {
            self.block_type[i].next =
                self.low_is[self.low_pattern[i]].val() && self.high_is[self.high_pattern[i]].val();
        }
        if self.sequence_check.is_some {
            self.sequence_check.valid.next = self.characters_valid.val();
            self.sequence_check.restart.next = false;
            self.sequence_check.is_control.next =
                (self.block_type.val() & self.ordered_set_types.val()).any()
                    || (self.block_type[self.all_control].val()
                        && !self.low_has_error.val()
                        && !self.high_has_error.val());
            self.sequence_check.is_start.next =
                (self.block_type.val() & self.start_types.val()).any();
            self.sequence_check.is_data.next = self.block_type[self.all_data].val();
            self.sequence_check.is_terminate.next =
                (self.block_type.val() & self.terminate_types.val()).any();
        } else {
            self.has_no_type.next = !self.block_type.val().any();
        }

        comment!("Step 3: pack the characters in that type's layout, or send the error block.");
        self.recoder.key.next = self.block_type.val();
        self.recoder.source.next = self.characters.val();
        if self.sequence_check.is_some {
            self.recoder.replace.next = self.sequence_check.error.val();
        } else {
            self.recoder.replace.next = self.has_no_type.val();
        }
        self.source.data.next = self.recoder.target.val();
        self.source.valid.next = self.characters_valid.val();
    }
}

/// Every way in which a quad can be half of a block, in order.
fn quad_patterns() -> Vec<&'static [u8]> {
    let mut patterns: Vec<_> = (0..LAYOUTS).flat_map(|layout| kinds(layout).chunks(4)).collect();
    patterns.sort_unstable();
    patterns.dedup();
    patterns
}

fn pattern_of_each_layout(patterns: &[&[u8]], quad: usize) -> Vec<usize> {
    let place = |layout| patterns.partition_point(|&known| known < &kinds(layout)[4 * quad..][..4]);
    (0..LAYOUTS).map(place).collect()
}

/// But for the layout of eight control characters, whose class depends on them.
fn layouts_of(wanted: Class) -> Word {
    Word::from_bits(
        (0..LAYOUTS).map(|layout| layout != ALL_CONTROL_LAYOUT && class(layout) == wanted),
    )
}
