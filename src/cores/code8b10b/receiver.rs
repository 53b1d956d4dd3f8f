//! `8b10b-dec`: comma alignment, decoder and synchronisation.

use super::comma_aligner::CommaAligner;
use super::decoder::Decoder8b10b;
use crate::hdl::prelude::*;
use crate::model::code8b10b::Character;
use crate::model::code8b10b::receiver::SyncRule;
use crate::model::code8b10b::tables::COMMAS;

/// From bit 0 up: a level of two bits, a run of two, whether the next place is odd, and the lock.
/// The level counts commas until the lock and bad words after it. The run counts good words, or
/// before the lock is 1 while data is due.
const STATE_BITS: usize = 6;

block! {
    /// Characters from a line at any offset; K30.7 without lock.
    pub struct Receiver8b10b(rule: SyncRule, characters: usize) {
        pub sink: Stream<In> = 10 * characters,
        pub source: Stream<Out> =
            Layout::data(Shape::lanes(characters, 8)).ctrl(characters).error().registered(),
        pub out_violations: Reg<Out> = characters,
        pub locked: Wire<Out>,
        aligner: CommaAligner = CommaAligner::new(rule, characters),
        decoder: Decoder8b10b = Decoder8b10b::new(characters),
        commas: Delay = Clocks(Decoder8b10b::LATENCY).of(characters),
        moved: FlagDelay = Clocks(Decoder8b10b::LATENCY),
        state: Reg = STATE_BITS,
        step: Vec<SyncStep> = (0..characters).map(|_| SyncStep::new(rule)),
        is_trusted: Wire,
        comma: Const = Word::new(7, COMMAS[0]),
        errors: Const = Word::from_lanes(8, vec![Character::ERROR.byte.into(); characters]),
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
        self.locked.next = self.state[5].val();
        self.aligner.valid.next = self.sink.valid.val();
        self.aligner.bits.next = self.sink.data.val();
        self.aligner.may_move.next = !self.locked.val();
        self.decoder.sink.valid.next = self.aligner.source.valid.val();
        self.decoder.sink.data.next = self.aligner.words.val();
        self.moved.next = self.aligner.has_moved.val();
        for i in 0..self.step.len() {
            self.commas[i].next = self.aligner.words[Lane(i)][..7].val() == self.comma.val()
                || self.aligner.words[Lane(i)][..7].val() == !self.comma.val();
            self.step[i].has_comma.next = self.commas[i].val();
            self.step[i].is_invalid.next = self.decoder.out_violations[i].val();
            self.step[i].is_data.next = !self.decoder.source.ctrl[i].val();
        }
        self.step[0].earlier.next = self.state.val() * !self.moved.val();
        for i in 1..self.step.len() {
            self.step[i].earlier.next = self.step[i - 1].later.val();
        }
        if self.rst.val() {
            self.state.next = 0.into();
        } else if self.decoder.source.valid.val() {
            self.state.next = self.step[self.source.ctrl.width() - 1].later.val();
        }

        self.is_trusted.next = self.locked.val() && !self.moved.val();
        if self.is_trusted.val() {
            self.source.data.next = self.decoder.source.data.val();
        } else {
            self.source.data.next = self.errors.val();
        }
        self.source.ctrl.next = !(!self.decoder.source.ctrl.val() * self.is_trusted.val());
        self.out_violations.next = self.decoder.out_violations.val() * !self.rst.val();
        self.source.valid.next = self.decoder.source.valid.val();
        self.source.error.next = self.decoder.source.valid.val()
            && (self.decoder.source.error.val() || !self.is_trusted.val());
    }
}

block! {
    /// What one word does to the synchronisation.
    struct SyncStep(rule: SyncRule) {
        earlier: Bus<In> = STATE_BITS,
        has_comma: Wire<In>,
        is_invalid: Wire<In>,
        is_data: Wire<In>,
        later: Bus<Out> = STATE_BITS,
        level: Bus = 2,
        /// Counts of two bits are written out, as an adder would take a slow carry chain.
        raised: Bus = 2,
        is_bad: Wire,
        is_ethernet: bool = rule == SyncRule::Clause36,
    }
}

impl Logic for SyncStep {
    #[hdl_gen]
    fn update(&mut self) {
        self.level.next = self.earlier[..2].val();
        self.raised[0].next = !self.level[0].val();
        self.raised[1].next = self.level.val().xor();
        self.is_bad.next = self.is_invalid.val()
            || (self.is_ethernet && self.has_comma.val() && self.earlier[4].val());
        self.later.next = self.earlier.val();
        self.later[2..4].next = 0.into();
        self.later[4].next = self.is_ethernet && !self.earlier[4].val();
        if self.earlier[5].val() {
            if self.is_bad.val() {
                self.later[..2].next = self.raised.val();
                self.later[5].next = !self.level.val().all();
            } else if self.level.val().any() {
                self.later[2].next = !self.earlier[2].val();
                self.later[3].next = self.earlier[2..4].val().xor();
                if self.earlier[2..4].val().all() {
                    self.later[0].next = !self.level[0].val();
                    self.later[1].next = self.level.val().all();
                }
            }
        } else if self.is_ethernet && self.earlier[2].val() {
            self.later[5].next = self.is_data.val() && self.level.val().all();
            self.later[..2].next =
                self.level.val() * (self.is_data.val() && !self.level.val().all());
        } else if self.has_comma.val() && (!self.level.val().any() || !self.is_bad.val()) {
            self.later[..2].next = self.raised.val();
            self.later[2].next = self.is_ethernet;
            self.later[4].next = self.is_ethernet;
            self.later[5].next = !self.is_ethernet && self.level.val().all();
        } else if self.is_bad.val() {
            self.later[..2].next = 0.into();
        }
    }
}
