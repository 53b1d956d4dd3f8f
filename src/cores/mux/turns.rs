//! Whose turn it is on the line, a word at a time.

use super::pacer::WORD_BITS;
use crate::hdl::parts::{Matrix, Title, XorMatrix};
use crate::hdl::prelude::*;
use crate::model::mux::Slots;

/// For each word until the turns fall on the same bits again, the owner of each of its bits.
pub fn word_owners(slots: &Slots) -> Vec<Vec<usize>> {
    let owners = slots.owners().repeat(WORD_BITS / slots.stride());
    owners.chunks(WORD_BITS).map(Vec::from).collect()
}

/// The most bits that a tributary has in one word.
pub fn most_bits_a_word(slots: &Slots, tributary: usize) -> usize {
    let own = |word: &Vec<usize>| word.iter().filter(|&&owner| owner == tributary).count();
    word_owners(slots).iter().map(own).max().unwrap_or(1)
}

/// For each bit of a word with which a round of turns may end, how many bits come after it.
pub fn bits_after_round(slots: &Slots) -> Vec<usize> {
    (0..WORD_BITS).step_by(slots.stride()).rev().collect()
}

block! {
    /// Counts words through a cycle, after which the turns fall on the same bits again, and tells
    /// which tributary owns each bit. Turns that fill a word have a cycle of one.
    pub struct TurnCounter(slots: &Slots) {
        let (owners, round_bits) = (word_owners(slots), slots.round_bits());
        pub step: Wire<In>,
        /// With `step`, one-hot: a round is known to end at this place of the present word.
        pub round_ends: Bus<In> = bits_after_round(slots).len(),
        /// One-hot: the present word of the cycle.
        pub word: Reg<Out> = owners.len(),
        /// For each tributary, its bits of that word.
        pub owned: Bus<Out> = Shape::lanes(slots.tributaries(), WORD_BITS),
        table: XorMatrix = owner_table(slots),
        words: usize = owners.len(),
        let word_at = |place: usize| {
            Word::from_bits((0..words).map(|word| WORD_BITS * word % round_bits == place % round_bits))
        };
        word_after_end: Vec<Const> = bits_after_round(slots).into_iter().map(word_at),
    }
}

fn owner_table(slots: &Slots) -> XorMatrix {
    let owners = word_owners(slots);
    let words_with = |row: usize| {
        (0..owners.len()).filter(|&word| owners[word][row % WORD_BITS] == row / WORD_BITS).collect()
    };
    let rows = (0..slots.tributaries() * WORD_BITS).map(words_with).collect();
    let summary =
        format!("From a word of the cycle, one-hot, to each tributary's bits of it for {slots}.");
    XorMatrix::new(Title::new("owned_bits", summary), Matrix { inputs: owners.len(), rows })
}

impl Logic for TurnCounter {
    #[hdl_gen]
    fn update(&mut self) {
        self.table.x.next = self.word.val();
        self.owned.next = self.table.y.val();
        if self.words == 1 || self.rst.val() {
            self.word.next = 1.into();
        } else if self.step.val() {
            self.word[0].next = self.word[self.words - 1].val();
            self.word[1..].next = self.word[..self.words - 1].val();
            for i in 0..self.round_ends.width() {
                if self.round_ends[i].val() {
                    self.word.next = self.word_after_end[i].val();
                }
            }
        }
    }
}
