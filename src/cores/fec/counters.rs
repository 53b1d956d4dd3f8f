//! What a receiver tells of its line in service.

use crate::cores::common::Popcount;
use crate::cores::contract::{PortNote, Role, Schedule};
use crate::hdl::prelude::*;

pub const COUNTER_BITS: usize = 32;

/// Which counters the receiver of a standard's sublayer has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counting {
    /// The standard's, which stop at all ones and can be cleared.
    Standard,
    /// Those of [`FecCounters`], as every link has them.
    Link,
}

impl Counting {
    /// The width of the standard's counters and that of a link's, where it has them.
    pub fn widths(self) -> (Option<usize>, Option<usize>) {
        [Self::Standard, Self::Link].map(|kind| (self == kind).then_some(COUNTER_BITS)).into()
    }
}

block! {
    /// Counts frames, and what was corrected in them, from a reset. Each count wraps.
    pub struct FecCounters(word_bits: usize, corrected_bits: usize) {
        pub has_flips: Wire<In>,
        /// The bits of a word that were corrected.
        pub flips: Bus<In> = word_bits,
        /// `failed` and `corrected` go with it.
        pub frame_ends: Wire<In>,
        pub failed: Wire<In>,
        pub corrected: Bus<In> = corrected_bits,
        pub frames: Reg<Out> = COUNTER_BITS,
        pub corrected_symbols: Reg<Out> = COUNTER_BITS,
        pub corrected_bits: Reg<Out> = COUNTER_BITS,
        pub uncorrectable: Reg<Out> = COUNTER_BITS,
        flipped: Popcount = Popcount::new(word_bits),
        flipped_valid: FlagDelay = beside(&flipped),
    }
}

impl Logic for FecCounters {
    #[hdl_gen]
    fn update(&mut self) {
        self.flipped.bits.next = self.flips.val();
        self.flipped_valid.next = self.has_flips.val();
        if self.flipped_valid.val() {
            self.corrected_bits.next = self.corrected_bits.val() + self.flipped.count.val();
        }
        if self.frame_ends.val() {
            self.frames.next = self.frames.val() + 1;
            self.corrected_symbols.next = self.corrected_symbols.val() + self.corrected.val();
            self.uncorrectable.next = self.uncorrectable.val() + self.failed.val();
        }
        if self.rst.val() {
            self.frames.next = 0.into();
            self.corrected_symbols.next = 0.into();
            self.corrected_bits.next = 0.into();
            self.uncorrectable.next = 0.into();
        }
    }
}

const PORTS: [(&str, &str); 4] = [
    ("count_frames", "frames sent on since reset; the counters wrap"),
    ("count_corrected_symbols", "symbols corrected in them"),
    ("count_uncorrectable", "those that could not be corrected"),
    ("count_corrected_bits", "bits corrected in them"),
];

/// The counters of a golden model, in the order of [`PORTS`].
#[derive(Default)]
pub struct Counts([u32; 4]);

impl Counts {
    pub fn notes() -> [PortNote; 4] {
        PORTS.map(|(name, text)| Role::Level.port(name, text))
    }

    pub fn end_frame(
        &mut self,
        symbols: usize,
        failed: bool,
        after_clocks: usize,
        schedule: &mut Schedule,
    ) {
        for (counter, amount) in [1, symbols, failed.into()].into_iter().enumerate() {
            self.add(counter, amount, after_clocks, schedule);
        }
    }

    /// The words are counted in consecutive clocks.
    pub fn add_flips<'a>(
        &mut self,
        words: impl Iterator<Item = &'a [bool]>,
        after_clocks: usize,
        schedule: &mut Schedule,
    ) {
        for (flips, clocks) in words.zip(after_clocks..) {
            self.add(3, flips.iter().filter(|&&flip| flip).count(), clocks, schedule);
        }
    }

    fn add(&mut self, counter: usize, amount: usize, after_clocks: usize, schedule: &mut Schedule) {
        self.0[counter] = self.0[counter].wrapping_add(amount as u32);
        schedule.level(after_clocks, PORTS[counter].0, self.0[counter] as usize);
    }
}
