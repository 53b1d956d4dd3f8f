//! What the tester does to the line itself: raw sequences, and errors on purpose.

use crate::cores::PrbsOptions;
use crate::cores::prbs::checker::PrbsChecker;
use crate::cores::prbs::generator::PrbsGenerator;
use crate::hdl::parts::{Matrix, Title, XorMatrix};
use crate::hdl::prelude::*;
use crate::model::prbs::Prbs;

block! {
    /// A PRBS of any order, for testing the wire alone.
    /// A generator and a checker for each order, of which `chosen` names one or none.
    pub struct RawSequences(width: usize) {
        pub chosen: Bus<In> = Prbs::ALL.len(),
        pub has_room: Wire<In>,
        pub sends: Wire<Out>,
        pub sent: Bus<Out> = width,
        pub receives: Wire<In>,
        pub received: Bus<In> = width,
        pub locked: Wire<Out>,
        pub checked: Wire<Out>,
        pub errors: Bus<Out> = width,
        let options = Prbs::ALL.iter().map(|&prbs| PrbsOptions { prbs, width, is_inverted: false });
        generator: Vec<PrbsGenerator> = options.clone().map(PrbsGenerator::new),
        checker: Vec<PrbsChecker> = options.map(PrbsChecker::new),
    }
}

impl Logic for RawSequences {
    #[hdl_gen]
    fn update(&mut self) {
        self.sends.next = false;
        self.sent.next = 0.into();
        self.locked.next = false;
        self.checked.next = false;
        self.errors.next = 0.into();
        for i in 0..self.generator.len() {
            self.generator[i].sink.valid.next = self.has_room.val() && self.chosen[i].val();
            self.generator[i].sink.data.next = 0.into();
            self.sends.next = self.sends.val() || self.generator[i].source.valid.val();
            self.sent.next =
                self.sent.val() | (self.generator[i].source.data.val() * self.chosen[i].val());
            self.checker[i].sink.valid.next = self.receives.val() && self.chosen[i].val();
            self.checker[i].sink.data.next = self.received.val();
            self.locked.next = self.locked.val() || self.checker[i].locked.val();
            self.checked.next = self.checked.val() || self.checker[i].source.valid.val();
            self.errors.next =
                self.errors.val() | (self.checker[i].source.data.val() * self.chosen[i].val());
        }
    }
}

block! {
    /// Makes line bits wrong, at a set rate.
    /// Flips one bit of a word with a chance of `rate` in 2^32. The place moves on with each word.
    pub struct Injector(width: usize) {
        pub rate: Bus<In> = 32,
        pub valid: Wire<In>,
        pub word: Bus<In> = width,
        pub source: Stream<Out> = Layout::data(width).registered(),
        pub injected: Flag<Out>,
        random: Reg = 32,
        let xorshift = |bit: usize| {
            let mut state = 1u32 << bit;
            state ^= state << 13;
            state ^= state >> 17;
            Word::new(32, (state ^ state << 5).into())
        };
        xorshift: XorMatrix = XorMatrix::new(
            Title::todo(),
            Matrix::from_columns(32, &(0..32).map(xorshift).collect::<Vec<_>>()),
        ),
        strikes: Flag,
        place: Reg = width,
        seed: Const = Word::new(32, 0x9e37_79b9),
        top: usize = width - 1,
    }
}

impl Logic for Injector {
    #[hdl_gen]
    fn update(&mut self) {
        self.xorshift.x.next = self.random.val();
        self.random.next = self.xorshift.y.val();
        self.strikes.next = self.random.val() <= self.rate.val();
        if self.valid.val() {
            self.place[0].next = self.place[self.top].val();
            self.place[1..].next = self.place[..self.top].val();
        }
        self.source.data.next = self.word.val() ^ (self.place.val() * self.strikes.val());
        self.source.valid.next = self.valid.val();
        self.injected.next = self.valid.val() && self.strikes.val();
        if self.rst.val() {
            self.random.next = self.seed.val();
            self.place.next = 1.into();
        }
    }
}
