//! Which bits of the line each tributary owns.

use std::fmt;
use std::str::FromStr;

use super::{F2, FRAME_BITS, ROW_BITS};
use crate::error::{ParameterError, in_range};
use crate::number;

const MOST_TRIBUTARIES: usize = 8;
const LONGEST_TURN: usize = 16;

/// How many bits in a row each tributary has in its turn. Written as a list, such as `2,1,1`,
/// of up to eight numbers from 1 to 16.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slots(Vec<usize>);

/// `2,2`.
impl Default for Slots {
    fn default() -> Self {
        Self(vec![2, 2])
    }
}

impl Slots {
    /// From 1 to 8 tributaries of one rate.
    pub fn equal(tributaries: usize) -> Result<Self, ParameterError> {
        let count = in_range("--tributaries", tributaries, 1..=MOST_TRIBUTARIES)?;
        Ok(Self(vec![if 4 % count == 0 { 4 / count } else { 1 }; count]))
    }

    /// How many tributaries there are.
    pub fn tributaries(&self) -> usize {
        self.0.len()
    }

    /// The bits of each turn. A lone tributary's are all its own, so one will do.
    pub(crate) fn turns(&self) -> &[usize] {
        if self.0.len() == 1 { &[1] } else { &self.0 }
    }

    /// The owner of each bit in one round of turns.
    pub(crate) fn owners(&self) -> Vec<usize> {
        self.turns().iter().enumerate().flat_map(|(owner, &bits)| vec![owner; bits]).collect()
    }

    pub(crate) fn round_bits(&self) -> usize {
        self.turns().iter().sum()
    }

    /// A tributary's part of the line's bits.
    pub(crate) fn share(&self, tributary: usize) -> f64 {
        self.turns()[tributary] as f64 / self.round_bits() as f64
    }

    fn shortest_turn(&self) -> usize {
        self.turns().iter().copied().min().unwrap_or(1)
    }

    /// The shortest turns in the same ratio.
    pub(crate) fn in_lowest_terms(&self) -> Self {
        let divides_all = |&divisor: &usize| self.0.iter().all(|bits| bits.is_multiple_of(divisor));
        let divisor = (1..=LONGEST_TURN).rfind(divides_all).unwrap_or(1);
        Self(self.0.iter().map(|bits| bits / divisor).collect())
    }

    /// Each tributary has the same bits of every word.
    pub(crate) fn fit_a_word(&self) -> bool {
        4 % self.round_bits() == 0
    }

    /// Turns of several bits run on from word to word. Then some bits of a tributary can pass for
    /// the F bits of the slowest, and one pair of those does not prove a frame.
    pub(crate) fn is_uneven(&self) -> bool {
        !self.fit_a_word() && self.turns().iter().any(|&bits| bits > 1)
    }

    /// The line bits after which all tributaries begin a frame together again.
    pub(crate) fn frame_bits(&self) -> usize {
        let ends_frames = |rounds: &usize| {
            self.turns().iter().all(|bits| (rounds * bits).is_multiple_of(FRAME_BITS))
        };
        // A frame is six rows, and the bits of a row are a prime that is longer than any turn.
        let rounds = (1..6).map(|rows| rows * ROW_BITS).find(ends_frames);
        rounds.unwrap_or(FRAME_BITS) * self.round_bits()
    }

    /// The line bits from the first round to that with the slowest tributary's F2.
    pub(crate) fn framing_distance(&self) -> usize {
        F2 / self.shortest_turn() * self.round_bits()
    }

    /// Where a tributary's bit is on the line. Both count from the start of a round.
    pub(crate) fn line_place(&self, tributary: usize, bit: isize) -> isize {
        let turn = self.turns()[tributary] as isize;
        let start: usize = self.turns()[..tributary].iter().sum();
        bit.div_euclid(turn) * self.round_bits() as isize + start as isize + bit.rem_euclid(turn)
    }

    /// The tributaries whose F1 the search tests.
    pub(crate) fn with_f1(&self) -> Vec<usize> {
        if self.is_uneven() { (0..self.tributaries()).collect() } else { self.with_f2() }
    }

    /// Those whose F2 it tests: the slowest.
    pub(crate) fn with_f2(&self) -> Vec<usize> {
        let is_slowest = |&index: &usize| self.turns()[index] == self.shortest_turn();
        (0..self.tributaries()).filter(is_slowest).collect()
    }

    /// The earlier frames in which a place must have had those bits too, before it is followed.
    /// Among several tributaries, one pair of F bits alone would leave too many places to try.
    pub(crate) fn sieved_frames(&self) -> usize {
        let has_one_pair = self.tributaries() > 1 && self.with_f2().len() == 1;
        if self.is_uneven() || has_one_pair { 3 } else { 0 }
    }

    /// Given the word boundary, a round can end only at multiples of this many bits.
    pub(crate) fn stride(&self) -> usize {
        1 << self.round_bits().trailing_zeros().min(2)
    }

    /// Enough that a false boundary gets through once in millions of tries. Where a round is not a
    /// whole word, one that is a little off shares most of the true F bits.
    pub(crate) fn frames_to_lock(&self) -> usize {
        let tributaries =
            if self.is_uneven() { 1 } else { self.with_f2().len().min(self.stride()) };
        1 + 24 / (2 * tributaries) - self.sieved_frames()
    }

    /// How many F bits must be right for a lock, at most. None may be excused as noise: a false
    /// place in `7,7` can get all but one in a frame of the line right.
    pub(crate) fn f_bits_to_lock(&self) -> usize {
        let frames =
            if self.is_uneven() { self.frame_bits() / FRAME_BITS } else { self.with_f2().len() };
        2 * frames * (self.sieved_frames() + self.frames_to_lock())
    }
}

impl fmt::Display for Slots {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&Vec::from_iter(self.0.iter().map(usize::to_string)).join(","))
    }
}

impl FromStr for Slots {
    type Err = ParameterError;

    fn from_str(text: &str) -> Result<Self, ParameterError> {
        let slots: Option<Vec<usize>> = text.split(',').map(number::whole).collect();
        let is_allowed = |slots: &Vec<usize>| {
            slots.len() <= MOST_TRIBUTARIES
                && slots.iter().all(|bits| (1..=LONGEST_TURN).contains(bits))
        };
        let allowed = format!(
            "a list of up to {MOST_TRIBUTARIES} numbers from 1 to {LONGEST_TURN}, such as 2,1,1"
        );
        slots
            .filter(is_allowed)
            .map(Self)
            .ok_or_else(|| ParameterError::text("--slots", text, allowed))
    }
}
