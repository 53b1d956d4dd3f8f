//! `pcs-enc`: XGMII characters to blocks.

use super::classifier::QuadClassifier;
use super::layouts::{LAYOUTS, class, kinds, packer};
use super::options::Width;
use super::sequence::SequenceCheck;
use crate::cores::common::Recoder;
use crate::hdl::parts::FlagDelay;
use crate::hdl::prelude::*;
use crate::model::pcs::sequence::Class;

/// Every way in which a quad can be half of a block.
fn quad_patterns() -> Vec<&'static [u8]> {
    let mut patterns: Vec<_> = (0..LAYOUTS).flat_map(|layout| kinds(layout).chunks(4)).collect();
    patterns.sort_unstable();
    patterns.dedup();
    patterns
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// Each block is coded by itself.
    Unchecked,
    Checked,
}

#[derive(LogicBlock)]
pub struct Encoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub in_ctrl: Bus<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    /// The present word is a block's last.
    pub completes: Wire<Out>,
    classifier: Vec<QuadClassifier>,
    is_second_quad: Flag,
    quads: Reg,
    characters: Reg,
    joined: Flag,
    layout: Bus,
    sequence: Vec<SequenceCheck>,
    has_no_layout: Flag,
    recoder: Recoder,
    packed: FlagDelay,
    low_pattern: Vec<Size>,
    high_pattern: Vec<Size>,
    /// The bit of a quad's class that marks an error character.
    error_mark: Size,
    other_controls: Const,
    starts: Const,
    terminates: Const,
    joins_quads: Switch,
    checks_order: Switch,
}

top_level!(Encoder: rst, in_valid, in_data, in_ctrl => out_valid, out_data);

impl Encoder {
    /// From a block's last word.
    pub const LATENCY: usize = 1 + Recoder::LATENCY;

    pub fn new(width: Width, order: Order) -> Self {
        let patterns = quad_patterns();
        let half = |low: usize| {
            Size::each((0..LAYOUTS).map(|layout| {
                patterns.partition_point(|&known| known < &kinds(layout)[low..low + 4])
            }))
        };
        // Layout 0 is a class of its own, as it is an error if it holds an error character.
        let layouts_of =
            |wanted| Const::new(Word::from_bits((0..LAYOUTS).map(|n| n > 0 && class(n) == wanted)));
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::lanes(width.characters() / 4, 32),
            in_ctrl: Bus::lanes(width.characters() / 4, 4),
            out_valid: Wire::new(),
            out_data: Bus::new(66),
            completes: Wire::port_if(order == Order::Checked),
            classifier: (0..width.characters() / 4)
                .map(|_| QuadClassifier::new(&patterns))
                .collect(),
            is_second_quad: Flag::new(),
            quads: Reg::lanes(2, patterns.len() + 1),
            characters: Reg::lanes(2, 32),
            joined: Flag::new(),
            layout: Bus::new(LAYOUTS),
            sequence: Vec::from_iter((order == Order::Checked).then(SequenceCheck::new)),
            has_no_layout: Flag::new(),
            recoder: packer(),
            packed: FlagDelay::new(Recoder::LATENCY),
            low_pattern: half(0),
            high_pattern: half(4),
            error_mark: Size::new(patterns.len()),
            other_controls: layouts_of(Class::Control),
            starts: layouts_of(Class::Start),
            terminates: layouts_of(Class::Terminate),
            joins_quads: Switch::new(width == Width::Bits32),
            checks_order: Switch::new(order == Order::Checked),
        }
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("block_encoder: Eight XGMII characters as a 66-bit block.");
        clock!(
            self,
            clock,
            is_second_quad,
            quads,
            characters,
            joined,
            has_no_layout,
            recoder,
            packed
        );
        for i in 0..self.classifier.len() {
            self.classifier[i].data.next = self.in_data[Lane(i)].val();
            self.classifier[i].ctrl.next = self.in_ctrl[Lane(i)].val();
        }
        self.completes.next = !self.joins_quads.val() || self.is_second_quad.val();
        comment!("Step 1: classify each quad as it arrives.");
        if self.joins_quads.val() {
            if self.in_valid.val() {
                self.quads[Lane(0)].next = self.quads[Lane(1)].val();
                self.quads[Lane(1)].next = self.classifier[0].matches.val();
                self.characters[Lane(0)].next = self.characters[Lane(1)].val();
                self.characters[Lane(1)].next = self.in_data.val();
            }
            self.is_second_quad.next =
                !self.rst.val() && (self.is_second_quad.val() ^ self.in_valid.val());
        } else {
            self.quads[Lane(0)].next = self.classifier[0].matches.val();
            self.quads[Lane(1)].next = self.classifier[1].matches.val();
            self.characters.next = self.in_data.val();
        }
        self.joined.next = !self.rst.val() && self.in_valid.val() && self.completes.val();

        comment!("Step 2: the two classes name the block's type.");
        for i in 0..self.low_pattern.len() {
            self.layout[i].next = self.quads[Lane(0)][self.low_pattern[i].val()].val()
                && self.quads[Lane(1)][self.high_pattern[i].val()].val();
        }
        for k in 0..self.sequence.len() {
            clock!(self, clock, sequence[k]);
            self.sequence[k].rst.next = self.rst.val();
            self.sequence[k].valid.next = self.joined.val();
            self.sequence[k].restart.next = false;
            self.sequence[k].is_control.next = (self.layout.val() & self.other_controls.val())
                .any()
                || (self.layout[0].val()
                    && !self.quads[Lane(0)][self.error_mark.val()].val()
                    && !self.quads[Lane(1)][self.error_mark.val()].val());
            self.sequence[k].is_start.next = (self.layout.val() & self.starts.val()).any();
            self.sequence[k].is_data.next = self.layout[self.layout.width() - 1].val();
            self.sequence[k].is_terminate.next = (self.layout.val() & self.terminates.val()).any();
            self.recoder.replace.next = self.sequence[k].error.val();
        }
        if !self.checks_order.val() {
            self.has_no_layout.next = !self.layout.val().any();
            self.recoder.replace.next = self.has_no_layout.val();
        }
        self.recoder.key.next = self.layout.val();
        self.recoder.source.next = self.characters.val();
        self.packed.rst.next = self.rst.val();
        self.packed.d.next = self.joined.val();
        self.out_valid.next = self.packed.q.val();
        self.out_data.next = self.recoder.target.val();
    }
}
