//! `8b10b-dec`: comma alignment, decoder and synchronisation.

use super::comma_aligner::CommaAligner;
use super::decoder::Decoder8b10b;
use super::sync_step::{CommaSyncStep, LOCK_BIT, STATE_BITS};
use crate::hdl::prelude::*;
use crate::model::code8b10b::Character;
use crate::model::code8b10b::receiver::SyncRule;
use crate::model::code8b10b::tables::COMMAS;

block! {
    /// Gives the characters of an 8b/10b line at any offset, and K30.7 without synchronisation.
    pub struct Receiver8b10b(rule: SyncRule, characters: usize) {
        pub sink: Stream<In> = 10 * characters,
        pub source: Stream<Out> =
            Layout::data(Shape::lanes(characters, 8)).ctrl(characters).error().registered(),
        pub out_violations: Reg<Out> = characters,
        pub locked: Wire<Out>,
        aligner: CommaAligner = CommaAligner::new(rule, characters),
        decoder: Decoder8b10b = Decoder8b10b::new(characters),
        /// At the other disparity it is inverted.
        comma: Const = Word::new(7, COMMAS[0]),
        commas: Delay = beside(&decoder).of(characters),
        has_moved: FlagDelay = beside(&decoder),
        step: Vec<CommaSyncStep> = (0..characters).map(|_| CommaSyncStep::new(rule)),
        /// As the last step left it.
        sync_state: Reg = STATE_BITS,
        lock_bit: usize = LOCK_BIT,
        is_trusted: Wire,
        all_k30_7: Const = Word::from_lanes(8, vec![Character::ERROR.byte.into(); characters]),
        pub latency: usize = Self::latency(),
    }
}

impl Receiver8b10b {
    pub fn latency() -> usize {
        CommaAligner::latency() + Decoder8b10b::LATENCY + 1
    }
}

impl Logic for Receiver8b10b {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: cut the line into words, at a boundary that stays while there is lock.");
        self.locked.next = self.sync_state[self.lock_bit].val();
        Stream::join(&mut self.sink, &mut self.aligner.sink);
        self.aligner.may_move.next = !self.locked.val();

        comment!("Step 2: decode them, and note their commas.");
        Stream::join(&mut self.aligner.source, &mut self.decoder.sink);
        self.has_moved.next = self.aligner.has_moved.val();
        for i in 0..self.commas.width() {
            self.commas[i].next = self.aligner.source.data[Lane(i)][..7].val() == self.comma.val()
                || self.aligner.source.data[Lane(i)][..7].val() == !self.comma.val();
        }

        comment!("Step 3: synchronise, from the start if the boundary has moved.");
        self.step[0].earlier.next = self.sync_state.val() * !self.has_moved.val();
        for i in 1..self.step.len() {
            self.step[i].earlier.next = self.step[i - 1].later.val();
        }
        for i in 0..self.step.len() {
            self.step[i].has_comma.next = self.commas[i].val();
            self.step[i].is_invalid.next = self.decoder.out_violations[i].val();
            self.step[i].is_data.next = !self.decoder.source.ctrl[i].val();
        }
        if self.rst.val() {
            self.sync_state.next = 0.into();
        } else if self.decoder.source.valid.val() {
            self.sync_state.next = self.step[self.commas.width() - 1].later.val();
        }

        comment!("Step 4: pass the characters on, or K30.7 without lock.");
        self.is_trusted.next = self.locked.val() && !self.has_moved.val();
        self.out_violations.next = self.decoder.out_violations.val() * !self.rst.val();
        Stream::join(&mut self.decoder.source, &mut self.source);
        if !self.is_trusted.val() {
            self.source.data.next = self.all_k30_7.val();
        }
        self.source.ctrl.next = !(!self.decoder.source.ctrl.val() * self.is_trusted.val());
        self.source.error.next = self.decoder.source.valid.val()
            && (self.decoder.source.error.val() || !self.is_trusted.val());
    }
}
