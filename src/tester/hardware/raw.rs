//! What the tester does to the line itself: raw sequences, and errors on purpose.

use crate::cores::PrbsOptions;
use crate::cores::prbs::blocks::{Checker, Generator};
use crate::hdl::parts::{Matrix, XorMatrix};
use crate::hdl::prelude::*;
use crate::model::prbs::Prbs;

/// A generator and a checker for each order, of which `chosen` names one or none.
#[derive(LogicBlock)]
pub struct RawSequences {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub chosen: Bus<In>,
    pub has_room: Wire<In>,
    pub sends: Wire<Out>,
    pub sent: Bus<Out>,
    pub receives: Wire<In>,
    pub received: Bus<In>,
    pub locked: Wire<Out>,
    pub checked: Wire<Out>,
    pub errors: Bus<Out>,
    generator: Vec<Generator>,
    checker: Vec<Checker>,
}

impl RawSequences {
    pub fn new(width: usize) -> Self {
        let options = Prbs::ALL.iter().map(|&prbs| PrbsOptions { prbs, width, is_inverted: false });
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            chosen: Bus::new(Prbs::ALL.len()),
            has_room: Wire::new(),
            sends: Wire::new(),
            sent: Bus::new(width),
            receives: Wire::new(),
            received: Bus::new(width),
            locked: Wire::new(),
            checked: Wire::new(),
            errors: Bus::new(width),
            generator: options.clone().map(Generator::new).collect(),
            checker: options.map(Checker::new).collect(),
        }
    }
}

impl Logic for RawSequences {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("raw_sequences: A PRBS of any order, for testing the wire alone.");
        self.sends.next = false;
        self.sent.next = 0.into();
        self.locked.next = false;
        self.checked.next = false;
        self.errors.next = 0.into();
        for i in 0..self.generator.len() {
            clock!(self, clock, generator[i], checker[i]);
            self.generator[i].rst.next = self.rst.val();
            self.generator[i].in_valid.next = self.has_room.val() && self.chosen[i].val();
            self.generator[i].in_data.next = 0.into();
            self.sends.next = self.sends.val() || self.generator[i].out_valid.val();
            self.sent.next =
                self.sent.val() | (self.generator[i].out_data.val() * self.chosen[i].val());
            self.checker[i].rst.next = self.rst.val();
            self.checker[i].in_valid.next = self.receives.val() && self.chosen[i].val();
            self.checker[i].in_data.next = self.received.val();
            self.locked.next = self.locked.val() || self.checker[i].locked.val();
            self.checked.next = self.checked.val() || self.checker[i].out_valid.val();
            self.errors.next =
                self.errors.val() | (self.checker[i].out_data.val() * self.chosen[i].val());
        }
    }
}

/// Flips one bit of a word with a chance of `rate` in 2^32. The place moves on with each word.
#[derive(LogicBlock)]
pub struct Injector {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub rate: Bus<In>,
    pub valid: Wire<In>,
    pub word: Bus<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    pub injected: Flag<Out>,
    random: Reg,
    xorshift: XorMatrix,
    strikes: Flag,
    place: Reg,
    seed: Const,
    top: Size,
}

impl Injector {
    pub fn new(width: usize) -> Self {
        let xorshift = |bit: usize| {
            let mut state = 1u32 << bit;
            state ^= state << 13;
            state ^= state >> 17;
            Word::new(32, (state ^ state << 5).into())
        };
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            rate: Bus::new(32),
            valid: Wire::new(),
            word: Bus::new(width),
            out_valid: Flag::new(),
            out_data: Reg::new(width),
            injected: Flag::new(),
            random: Reg::new(32),
            xorshift: XorMatrix::new(Matrix::from_columns(
                32,
                &(0..32).map(xorshift).collect::<Vec<_>>(),
            )),
            strikes: Flag::new(),
            place: Reg::new(width),
            seed: Const::new(Word::new(32, 0x9e37_79b9)),
            top: Size::new(width - 1),
        }
    }
}

impl Logic for Injector {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("injector: Makes line bits wrong, at a set rate.");
        clock!(self, clock, out_valid, out_data, injected, random, strikes, place);
        self.xorshift.x.next = self.random.val();
        self.random.next = self.xorshift.y.val();
        self.strikes.next = self.random.val() <= self.rate.val();
        if self.valid.val() {
            self.place[0].next = self.place[self.top.val()].val();
            self.place[1..].next = self.place[..self.top.val()].val();
        }
        self.out_data.next = self.word.val() ^ (self.place.val() * self.strikes.val());
        self.out_valid.next = !self.rst.val() && self.valid.val();
        self.injected.next = self.valid.val() && self.strikes.val();
        if self.rst.val() {
            self.random.next = self.seed.val();
            self.place.next = 1.into();
        }
    }
}
