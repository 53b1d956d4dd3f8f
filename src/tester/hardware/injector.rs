//! Errors on purpose.

use crate::hdl::parts::{Matrix, Title, XorMatrix};
use crate::hdl::prelude::*;

block! {
    /// Makes one bit wrong in some of the line's words. The bit's place moves on with each word.
    pub struct ErrorInjector(width: usize) {
        /// The chance of an error in each word, in parts of 2^32.
        pub rate: Bus<In> = 32,
        pub sink: Stream<In> = width,
        pub source: Stream<Out> = Layout::data(width).registered(),
        /// The word that comes out has an error.
        pub injected: BitDelay<Out> = beside(&source),
        seed: Const = Word::new(32, 0x9e37_79b9),
        random: Reg = 32,
        xorshift: XorMatrix = xorshift_step(),
        strikes: Flag,
        /// One bit is set.
        place: Reg = width,
        top: usize = width - 1,
    }
}

impl Logic for ErrorInjector {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Draw whether to make an error, and where.");
        self.xorshift.x.next = self.random.val();
        self.random.next = self.xorshift.y.val();
        self.strikes.next = self.random.val() <= self.rate.val();
        if self.sink.valid.val() {
            self.place[0].next = self.place[self.top].val();
            self.place[1..].next = self.place[..self.top].val();
        }
        if self.rst.val() {
            self.random.next = self.seed.val();
            self.place.next = 1.into();
        }

        comment!("Make it.");
        self.source.valid.next = self.sink.valid.val();
        self.source.data.next = self.sink.data.val() ^ (self.place.val() * self.strikes.val());
        self.injected.next = self.sink.valid.val() && self.strikes.val();
    }
}

fn xorshift_step() -> XorMatrix {
    let column = |bit: usize| {
        let mut state = 1u32 << bit;
        state ^= state << 13;
        state ^= state >> 17;
        Word::new(32, (state ^ state << 5).into())
    };
    let title = Title::new(
        "xorshift_step",
        "One step of Marsaglia's xorshift generator: x ^= x << 13, x ^= x >> 17, x ^= x << 5.",
    );
    XorMatrix::new(title, Matrix::from_columns(32, &Vec::from_iter((0..32).map(column))))
}
