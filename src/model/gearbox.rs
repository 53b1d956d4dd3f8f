//! A gearbox, as a queue of bits.

use std::collections::VecDeque;

pub struct Gearbox {
    out_width: usize,
    bits: VecDeque<bool>,
    was_slipping: bool,
    owes_a_slip: bool,
}

impl Gearbox {
    pub fn new(out_width: usize) -> Self {
        Self { out_width, bits: VecDeque::new(), was_slipping: false, owes_a_slip: false }
    }

    pub fn is_ready(&self) -> bool {
        self.bits.len() < self.out_width
    }

    /// One clock. A rise of `slip` drops a bit when the next word after it comes.
    pub fn clock(
        &mut self,
        word: Option<impl Iterator<Item = bool>>,
        slip: bool,
    ) -> Option<Vec<bool>> {
        if let Some(word) = word {
            self.bits.extend(word);
            if std::mem::take(&mut self.owes_a_slip) {
                self.bits.pop_front();
            }
        }
        self.owes_a_slip |= slip && !self.was_slipping;
        self.was_slipping = slip;
        (!self.is_ready()).then(|| self.bits.drain(..self.out_width).collect())
    }
}
