//! `fec-enc`.
//!
//! The *boundary* is the first word with a parity place. With those places zeroed and the input
//! multiplied by a suitable power of x, the remainder is the parity just as that word has gone in,
//! wherever in it the message ends. The remainder then shifts out of its own register.

use super::check_space::CheckSpace;
use super::feedback::Feedback;
use super::masking::MaskSequence;
use super::options::Codec;
use crate::cores::common::FrameCounter;
use crate::hdl::Settling;
use crate::hdl::parts::{Delay, FlagDelay, Matrix, XorPipe};
use crate::hdl::prelude::*;

#[derive(LogicBlock)]
pub struct Encoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub in_first: Wire<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    pub out_first: Flag<Out>,
    counter: FrameCounter,
    boundary_is_next: Flag,
    has_parity: Wire,
    follows_boundary: Wire,
    message: Reg,
    had_parity: Flag,
    is_past_boundary: Flag,
    share: XorPipe,
    shared_valid: FlagDelay,
    /// A clock ahead of `shared_valid`.
    first_is_next: FlagDelay,
    shared_first: Flag,
    /// Bit 0: the word has parity places. Bit 1: it comes after the boundary.
    shared_marks: Delay,
    /// In line order, so that multiplying by x^P is a shift towards bit 0.
    remainder: Reg,
    feedback: Settling<Feedback>,
    shifted: Bus,
    /// Parity that has left the remainder but belongs to the next word.
    spill: Reg,
    waiting_message: Delay,
    summed_valid: Flag,
    summed_first: Flag,
    summed_marks: Reg,
    word: Bus,
    mask: MaskSequence,
    boundary: Size,
    /// The message bits of the boundary word.
    split: Size,
    /// The bits that a word pushes out of the remainder.
    overflow: Size,
    has_later_words: Switch,
    _latency: usize,
}

top_level!(Encoder: rst, in_valid, in_data, in_first => out_valid, out_data, out_first);

impl Encoder {
    pub fn new(codec: &Codec) -> Self {
        let (code, parallel, width) = (&codec.code, codec.parallel, codec.word_bits());
        let (parity, symbol_bits) = (code.parity_length(), code.symbol_bits());
        let parity_words = parity.div_ceil(parallel);
        let space = CheckSpace::new(code, None, parity + parallel);
        let in_line_order = |value: &Word| {
            let symbols = (0..parity)
                .rev()
                .map(|degree| value.field(degree * symbol_bits, symbol_bits) as u16);
            Word::from_lanes(symbol_bits, symbols.map(|symbol| code.in_line_order(symbol).into()))
        };
        let matrix = |symbols, lowest_degree| {
            let columns: Vec<_> =
                space.word_columns(symbols, lowest_degree).map(in_line_order).collect();
            Matrix::from_columns(space.width(), &columns)
        };
        let share = XorPipe::new([matrix(parallel, (parity_words - 1) * parallel)]);
        let (shared, overflow) = (1 + share.latency(), parallel.min(parity));
        let split = code.message_length() % parallel * symbol_bits;
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(width),
            in_first: Wire::new(),
            out_valid: Flag::new(),
            out_data: Reg::new(width),
            out_first: Flag::new(),
            counter: FrameCounter::new(codec.frame_words()),
            boundary_is_next: Flag::new(),
            has_parity: Wire::new(),
            follows_boundary: Wire::new(),
            message: Reg::new(width),
            had_parity: Flag::new(),
            is_past_boundary: Flag::new(),
            share,
            shared_valid: FlagDelay::new(shared),
            first_is_next: FlagDelay::new(shared - 1),
            shared_first: Flag::new(),
            shared_marks: Delay::new(2, shared - 1),
            remainder: Reg::new(space.width()),
            feedback: Settling::new(Feedback::new(
                matrix(overflow, parity + parallel - overflow),
                symbol_bits,
            )),
            shifted: Bus::new(space.width()),
            spill: Reg::new(split.max(1)),
            waiting_message: Delay::new(width, shared),
            summed_valid: Flag::new(),
            summed_first: Flag::new(),
            summed_marks: Reg::new(2),
            word: Bus::new(width),
            mask: MaskSequence::new(codec),
            boundary: Size::new(codec.frame_words() - parity_words),
            split: Size::new(split),
            overflow: Size::new(overflow * symbol_bits),
            has_later_words: Switch::new(parity_words > 1),
            _latency: shared + 2,
        }
    }

    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("fec_encoder: Fills in a frame's parity, and masks the frame.");
        clock!(
            self,
            clock,
            out_valid,
            out_data,
            out_first,
            counter,
            boundary_is_next,
            message,
            had_parity
        );
        clock!(
            self,
            clock,
            is_past_boundary,
            share,
            shared_valid,
            shared_first,
            shared_marks,
            remainder
        );
        clock!(self, clock, first_is_next, feedback);
        clock!(self, clock, spill, waiting_message, summed_valid, summed_first, summed_marks, mask);
        self.counter.rst.next = self.rst.val();
        self.counter.valid.next = self.in_valid.val();
        self.counter.restart.next = self.in_first.val();
        self.has_parity.next = self.boundary.val() == 0
            || (!self.counter.first.val()
                && (self.boundary_is_next.val() || self.had_parity.val()));
        self.follows_boundary.next =
            self.has_later_words.val() && !self.counter.first.val() && self.had_parity.val();
        comment!("Step 1: zero the parity places.");
        self.message.next = self.in_data.val();
        if self.has_parity.val() {
            self.message[self.split.val()..].next = 0.into();
        }
        if self.follows_boundary.val() {
            self.message[..self.split.val()].next = 0.into();
        }
        if self.in_valid.val() {
            if self.counter.first.val() {
                self.boundary_is_next.next = self.boundary.val() == 1;
            } else {
                self.boundary_is_next.next =
                    self.boundary.val() > 1 && self.counter.index.val() == self.boundary.val() - 1;
            }
            self.had_parity.next = self.has_parity.val();
            self.is_past_boundary.next = self.follows_boundary.val();
        }

        self.share.x.next = self.message.val();
        self.waiting_message.d.next = self.message.val();
        self.shared_valid.rst.next = self.rst.val();
        self.shared_valid.d.next = self.in_valid.val();
        self.first_is_next.rst.next = self.rst.val();
        self.first_is_next.d.next = self.in_valid.val() && self.counter.first.val();
        self.shared_first.next = !self.rst.val() && self.first_is_next.q.val();
        self.shared_marks.d[0].next = self.had_parity.val();
        self.shared_marks.d[1].next = self.is_past_boundary.val();

        self.feedback.advance.next = self.shared_valid.q.val();
        self.shifted.next = self.remainder[self.overflow.val()..].val();
        self.feedback.addend.next = self.shifted.val() ^ self.share.y.val();
        comment!("Step 2: divide by the generator; past the boundary, only shift.");
        if self.shared_valid.q.val() {
            self.remainder.next = self.feedback.sum.val();
            if self.has_later_words.val() {
                self.spill[..self.split.val()].next = self.remainder
                    [self.overflow.val() - self.split.val()..self.overflow.val()]
                    .val();
            }
        }
        comment!("Clearing a clock ahead keeps the selects out of the loop.");
        if self.first_is_next.q.val() {
            self.remainder[self.overflow.val()..].next = 0.into();
        }
        self.feedback.clear.next = self.first_is_next.q.val()
            || (self.has_later_words.val()
                && self.shared_valid.q.val()
                && self.shared_marks.q[0].val());
        self.summed_valid.next = !self.rst.val() && self.shared_valid.q.val();
        self.summed_first.next = !self.rst.val() && self.shared_first.val();
        self.summed_marks.next = self.shared_marks.q.val();

        if self.has_later_words.val() && self.summed_marks[1].val() {
            self.word[..self.split.val()].next = self.spill[..self.split.val()].val();
        } else {
            self.word[..self.split.val()].next = self.waiting_message.q[..self.split.val()].val();
        }
        if self.summed_marks[0].val() {
            self.word[self.split.val()..].next =
                self.remainder[..self.message.width() - self.split.val()].val();
        } else {
            self.word[self.split.val()..].next = self.waiting_message.q[self.split.val()..].val();
        }
        self.mask.valid.next = self.shared_valid.q.val();
        self.mask.first.next = self.shared_first.val();
        comment!("Step 3: put the parity in its places, and the mask on.");
        self.out_data.next = self.word.val() ^ self.mask.mask.val();
        self.out_valid.next = !self.rst.val() && self.summed_valid.val();
        self.out_first.next = !self.rst.val() && self.summed_first.val();
    }
}
