//! Finding the word boundary of an 8b/10b line.

use super::stray_commas::StrayCommas;
use crate::cores::common::Aligner;
use crate::hdl::prelude::*;
use crate::model::code8b10b::receiver::SyncRule;
use crate::model::code8b10b::tables::COMMAS;

const MOST_LAG: usize = 9;

block! {
    /// Cuts the line into words where it last saw a comma. A comma is accepted at any bit, and may
    /// come out in any lane. A lag is how many bits before the end of the input the words end.
    pub struct CommaAligner(rule: SyncRule, characters: usize) {
        let width = 10 * characters;
        let shifter = Aligner::new(width, MOST_LAG, 1);
        let after_search = beside((Clocks(1), &shifter));
        pub sink: Stream<In> = width,
        /// Looked at a clock after the word.
        pub may_move: Wire<In>,
        pub source: Stream<Out> =
            Layout::data(Shape::lanes(characters, 10)).marks_delayed(after_search),
        /// These words are cut at another place than those before.
        pub has_moved: FlagDelay<Out> = after_search,
        /// The input, above the last nine bits before it.
        window: Bus = width + MOST_LAG,
        held: Reg = &window,
        /// At the other disparity it is inverted.
        comma: Const = Word::new(7, COMMAS[0]),
        /// For each lag, which words begin with a comma.
        commas: Bus = Shape::lanes(MOST_LAG + 1, characters),
        /// A bit for each lag that shows a comma.
        found: Stream = Layout::data(MOST_LAG + 1).registered(),
        least_found: Bus = index_bits(MOST_LAG + 1),
        strays: Option<StrayCommas> = (rule == SyncRule::AnyComma).then(StrayCommas::new),
        follows_commas: Wire,
        lag: Reg = &least_found,
        waiting: Delay = beside(&lag).of(&held),
        shifter: Aligner = shifter,
    }
}

impl CommaAligner {
    pub fn latency() -> usize {
        2 + Aligner::latency(MOST_LAG)
    }
}

impl Logic for CommaAligner {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: look for a comma at each of the ten lags.");
        self.window[..9].next = self.held[self.sink.data.width()..].val();
        self.window[9..].next = self.sink.data.val();
        if self.sink.valid.val() {
            self.held.next = self.window.val();
        }
        if self.rst.val() {
            self.held[self.sink.data.width()..].next = 0.into();
        }
        for i in 0..self.commas.lane_count() {
            for k in 0..self.commas.lane_width() {
                self.commas[Lane(i)][k].next = self.window[9 - i + 10 * k..][..7].val()
                    == self.comma.val()
                    || self.window[9 - i + 10 * k..][..7].val() == !self.comma.val();
            }
            self.found.data[i].next = self.commas[Lane(i)].val().any();
        }
        Marks::join(&mut self.sink, &mut self.found);

        comment!("Step 2: move to the least lag that has one, if that is allowed.");
        self.least_found.next = 9.into();
        for i in 0..9usize {
            if self.found.data[8 - i].val() {
                self.least_found.next = (8 - i).into();
            }
        }
        if self.strays.is_some {
            Stream::join(&mut self.found, &mut self.strays.sink);
            self.strays.least_found.next = self.least_found.val();
            self.strays.lag.next = self.lag.val();
            self.follows_commas.next = self.may_move.val() || self.strays.are_enough.val();
        } else {
            self.follows_commas.next = self.may_move.val();
        }
        self.has_moved.next = false;
        if self.found.valid.val() && self.follows_commas.val() && self.found.data.val().any() {
            self.lag.next = self.least_found.val();
            self.has_moved.next = self.lag.val() != self.least_found.val();
        }
        if self.rst.val() {
            self.lag.next = 0.into();
        }
        self.waiting.next = self.held.val();

        comment!("Step 3: cut the words out.");
        self.shifter.bits.next = self.waiting.val();
        self.shifter.lag.next = self.lag.val();
        Marks::join(&mut self.found, &mut self.source);
        self.source.data.next = self.shifter.word.val();
    }
}
