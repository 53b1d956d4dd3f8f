//! Finding the word boundary of an 8b/10b line.

use super::stray_commas::StrayCommas;
use crate::cores::common::Aligner;
use crate::hdl::prelude::*;
use crate::model::code8b10b::receiver::SyncRule;
use crate::model::code8b10b::tables::COMMAS;

block! {
    /// Cuts the line into words where it last saw a comma.
    /// A comma is accepted at any bit, and may come out in any lane.
    pub struct CommaAligner(rule: SyncRule, characters: usize) {
        pub valid: Wire<In>,
        let (width, after_search) = (10 * characters, 1 + Aligner::latency(9));
        pub bits: Bus<In> = width,
        /// Looked at a clock after the word.
        pub may_move: Wire<In>,
        pub source: Stream<Out> = Layout::marks(),
        pub words: Bus<Out> = Shape::lanes(characters, 10),
        /// These words are cut at another place than those before.
        pub has_moved: Wire<Out>,
        window: Bus = width + 9,
        held: Reg = width + 9,
        waiting: Reg = width + 9,
        /// A lane for each lag.
        commas: Bus = Shape::lanes(10, characters),
        found: Reg = 10,
        searched: Flag,
        least_found: Bus = 4,
        strays: Option<StrayCommas> = (rule == SyncRule::AnyComma).then(StrayCommas::new),
        lag: Reg = 4,
        moves: FlagDelay = Clocks(after_search),
        aligner: Aligner = Aligner::new(width, 9, 1),
        aligned: FlagDelay = Clocks(after_search),
        comma: Const = Word::new(7, COMMAS[0]),
        yields_to_strays: bool = rule == SyncRule::AnyComma,
    }
}

impl CommaAligner {
    pub fn latency() -> usize {
        2 + Aligner::latency(9)
    }
}

impl Logic for CommaAligner {
    #[hdl_gen]
    fn update(&mut self) {
        self.window[..9].next = self.held[self.bits.width()..].val();
        self.window[9..].next = self.bits.val();
        for i in 0..10usize {
            for k in 0..self.words.lane_count() {
                self.commas[Lane(i)][k].next = self.window[9 - i + 10 * k..][..7].val()
                    == self.comma.val()
                    || self.window[9 - i + 10 * k..][..7].val() == !self.comma.val();
            }
            self.found[i].next = self.commas[Lane(i)].val().any();
        }
        if self.valid.val() {
            self.held.next = self.window.val();
        }
        self.searched.next = !self.rst.val() && self.valid.val();

        self.least_found.next = 9.into();
        for i in 0..9usize {
            if self.found[8 - i].val() {
                self.least_found.next = (8 - i).into();
            }
        }
        if self.strays.is_some {
            self.strays.valid.next = self.searched.val();
            self.strays.found.next = self.found.val();
            self.strays.least_found.next = self.least_found.val();
            self.strays.lag.next = self.lag.val();
        }
        self.moves.next = false;
        if self.searched.val()
            && (self.may_move.val() || (self.yields_to_strays && self.strays.are_enough.val()))
            && self.found.val().any()
        {
            self.lag.next = self.least_found.val();
            self.moves.next = self.lag.val() != self.least_found.val();
        }
        self.waiting.next = self.held.val();
        self.aligner.bits.next = self.waiting.val();
        self.aligner.lag.next = self.lag.val();
        self.aligned.next = self.searched.val();
        self.source.valid.next = self.aligned.val();
        self.words.next = self.aligner.word.val();
        self.has_moved.next = self.moves.val();
        if self.rst.val() {
            self.held[self.bits.width()..].next = 0.into();
            self.lag.next = 0.into();
        }
    }
}
