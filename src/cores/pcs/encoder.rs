//! `pcs-enc`: XGMII characters to blocks.

use super::classifier::QuadClassifier;
use super::layouts::{LAYOUTS, class, kinds, packer};
use super::options::Width;
use super::sequence::SequenceCheck;
use crate::cores::common::Recoder;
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

block! {
    /// Eight XGMII characters as a 66-bit block.
    pub struct PcsEncoder(width: Width, order: Order) {
        pub sink: Stream<In> = Layout::data(Shape::lanes(width.characters() / 4, 32))
            .ctrl(Shape::lanes(width.characters() / 4, 4)),
        pub source: Stream<Out> = 66,
        /// The present word is a block's last.
        pub completes: Wire<Out> = PortIf(order == Order::Checked),
        let patterns = quad_patterns();
        classifier: Vec<QuadClassifier> =
            (0..width.characters() / 4).map(|_| QuadClassifier::new(&patterns)),
        is_second_quad: Flag,
        quads: Reg = Shape::lanes(2, patterns.len() + 1),
        characters: Reg = Shape::lanes(2, 32),
        joined: Flag,
        let half = |low: usize| {
            Vec::from_iter((0..LAYOUTS).map(|layout| {
                patterns.partition_point(|&known| known < &kinds(layout)[low..low + 4])
            }))
        };
        layout: Bus = LAYOUTS,
        sequence: Option<SequenceCheck> = (order == Order::Checked).then(SequenceCheck::new),
        has_no_layout: Flag,
        recoder: Recoder = packer(),
        packed: FlagDelay = Clocks(Recoder::LATENCY),
        low_pattern: Vec<usize> = half(0),
        high_pattern: Vec<usize> = half(4),
        /// The bit of a quad's class that marks an error character.
        error_mark: usize = patterns.len(),
        // Layout 0 is a class of its own, as it is an error if it holds an error character.
        let layouts_of =
            |wanted| Word::from_bits((0..LAYOUTS).map(|n| n > 0 && class(n) == wanted));
        other_controls: Const = layouts_of(Class::Control),
        starts: Const = layouts_of(Class::Start),
        terminates: Const = layouts_of(Class::Terminate),
        joins_quads: bool = width == Width::Bits32,
        checks_order: bool = order == Order::Checked,
        pub latency: usize = Self::LATENCY,
    }
}

impl PcsEncoder {
    /// From a block's last word.
    pub const LATENCY: usize = 1 + Recoder::LATENCY;
}

impl Logic for PcsEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.classifier.len() {
            self.classifier[i].data.next = self.sink.data[Lane(i)].val();
            self.classifier[i].ctrl.next = self.sink.ctrl[Lane(i)].val();
        }
        self.completes.next = !self.joins_quads || self.is_second_quad.val();
        comment!("Step 1: classify each quad as it arrives.");
        if self.joins_quads {
            if self.sink.valid.val() {
                self.quads[Lane(0)].next = self.quads[Lane(1)].val();
                self.quads[Lane(1)].next = self.classifier[0].matches.val();
                self.characters[Lane(0)].next = self.characters[Lane(1)].val();
                self.characters[Lane(1)].next = self.sink.data.val();
            }
            self.is_second_quad.next =
                !self.rst.val() && (self.is_second_quad.val() ^ self.sink.valid.val());
        } else {
            self.quads[Lane(0)].next = self.classifier[0].matches.val();
            self.quads[Lane(1)].next = self.classifier[1].matches.val();
            self.characters.next = self.sink.data.val();
        }
        self.joined.next = !self.rst.val() && self.sink.valid.val() && self.completes.val();

        comment!("Step 2: the two classes name the block's type.");
        for i in 0..self.low_pattern.len() {
            self.layout[i].next = self.quads[Lane(0)][self.low_pattern[i]].val()
                && self.quads[Lane(1)][self.high_pattern[i]].val();
        }
        if self.sequence.is_some {
            self.sequence.valid.next = self.joined.val();
            self.sequence.restart.next = false;
            self.sequence.is_control.next = (self.layout.val() & self.other_controls.val()).any()
                || (self.layout[0].val()
                    && !self.quads[Lane(0)][self.error_mark].val()
                    && !self.quads[Lane(1)][self.error_mark].val());
            self.sequence.is_start.next = (self.layout.val() & self.starts.val()).any();
            self.sequence.is_data.next = self.layout[self.layout.width() - 1].val();
            self.sequence.is_terminate.next = (self.layout.val() & self.terminates.val()).any();
            self.recoder.replace.next = self.sequence.error.val();
        }
        if !self.checks_order {
            self.has_no_layout.next = !self.layout.val().any();
            self.recoder.replace.next = self.has_no_layout.val();
        }
        self.recoder.key.next = self.layout.val();
        self.recoder.source.next = self.characters.val();
        self.packed.next = self.joined.val();
        self.source.valid.next = self.packed.val();
        self.source.data.next = self.recoder.target.val();
    }
}
