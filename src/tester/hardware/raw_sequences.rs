//! Raw sequences, which test the wire without the link.

use crate::cores::PrbsOptions;
use crate::cores::prbs::checker::PrbsChecker;
use crate::cores::prbs::generator::PrbsGenerator;
use crate::hdl::prelude::*;
use crate::model::prbs::Prbs;

block! {
    /// A PRBS generator and a checker for each order, for testing the wire alone.
    pub struct RawSequences(width: usize) {
        /// A bit for each order, of which one at most is set.
        pub chosen: Bus<In> = Prbs::ALL.len(),
        pub has_room: Wire<In>,
        pub line_sink: Stream<In> = width,
        pub line_source: Stream<Out> = width,
        pub locked: Wire<Out>,
        /// The wrong bits of each word that is checked.
        pub errors: Stream<Out> = width,
        let options = Prbs::ALL.iter().map(|&prbs| PrbsOptions { prbs, width, is_inverted: false });
        generator: Vec<PrbsGenerator> = options.clone().map(PrbsGenerator::new),
        checker: Vec<PrbsChecker> = options.map(PrbsChecker::new),
    }
}

impl Logic for RawSequences {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Only the chosen generator runs.");
        self.line_source.valid.next = false;
        self.line_source.data.next = 0.into();
        for i in 0..self.generator.len() {
            self.generator[i].sink.valid.next = self.has_room.val() && self.chosen[i].val();
            self.generator[i].sink.data.next = 0.into();
            self.line_source.valid.next =
                self.line_source.valid.val() || self.generator[i].source.valid.val();
            self.line_source.data.next = self.line_source.data.val()
                | (self.generator[i].source.data.val() * self.chosen[i].val());
        }

        comment!("Only the chosen checker gets words.");
        self.locked.next = false;
        self.errors.valid.next = false;
        self.errors.data.next = 0.into();
        for i in 0..self.checker.len() {
            self.checker[i].sink.valid.next = self.line_sink.valid.val() && self.chosen[i].val();
            self.checker[i].sink.data.next = self.line_sink.data.val();
            self.locked.next = self.locked.val() || self.checker[i].locked.val();
            self.errors.valid.next = self.errors.valid.val() || self.checker[i].source.valid.val();
            self.errors.data.next =
                self.errors.data.val() | (self.checker[i].source.data.val() * self.chosen[i].val());
        }
    }
}
