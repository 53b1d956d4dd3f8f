//! How the running sum is coded, and what one word does to it.
//!
//! What a word does is a *map*: the state after it, for each state before it. Maps compose, so
//! the sum can be carried across many words in a clock without a chain through all of them.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::{Word, index_bits};
use crate::model::ternary::{Table, Triplet};

/// A word's class is at most four bits, so each bit of its map is one LUT.
pub const CLASS_BITS: usize = 4;

#[derive(Clone, Copy)]
pub struct StateCode {
    /// The entries of a map.
    pub levels: usize,
    /// A state is a level below a sign bit, and a map need list only the positive states.
    pub is_mirrored: bool,
    /// The level after the last means that no sum is possible, and it stays so.
    pub can_die: bool,
}

impl StateCode {
    pub fn level_bits(self) -> usize {
        index_bits(self.levels + usize::from(self.can_die))
    }

    pub fn bits(self) -> usize {
        self.level_bits() + usize::from(self.is_mirrored)
    }

    pub fn map_bits(self) -> usize {
        self.levels * self.bits()
    }

    /// The state that a code which `can_die` ends in.
    pub fn no_sum(self) -> Word {
        Word::new(self.bits(), if self.can_die { self.levels as u64 } else { 0 })
    }
}

/// The maps of all classes of word.
pub struct SumRule {
    pub code: StateCode,
    /// The state at a sum of 0.
    pub start: usize,
    maps: [Vec<usize>; 1 << CLASS_BITS],
}

impl SumRule {
    /// For a sender, whose classes are the nibbles.
    pub fn sending(table: Table) -> Self {
        // In this table the sums s and −1 − s always move in opposite directions.
        let is_mirrored = table == Table::Classic;
        let levels = *table.sums().end() as usize + 1;
        let code = StateCode { levels, is_mirrored, can_die: false };
        let state =
            |sum: i8| if sum < 0 { !sum as usize | 1 << code.level_bits() } else { sum as usize };
        let maps = std::array::from_fn(|nibble| {
            (0..levels as i8)
                .map(|sum| state(sum + table.triplet(nibble as u8, sum).weight()))
                .collect()
        });
        Self { code, start: 0, maps }
    }

    /// For a receiver. After a word that its sum forbids it either moves to the nearest sum that
    /// allows the word or, if it `can_die`, gives up.
    pub fn receiving(table: Table, can_die: bool) -> Self {
        let levels = table.sums().len();
        let classes = Class::all(table);
        let maps = std::array::from_fn(|index| {
            let class = classes.get(index).copied().flatten();
            let next = |level: usize| match class {
                Some(class) if class.allows(level) || !can_die => {
                    level.clamp(class.lowest, class.highest).wrapping_add_signed(class.weight)
                }
                _ if can_die => levels,
                _ => level,
            };
            (0..levels).map(next).collect()
        });
        let code = StateCode { levels, is_mirrored: false, can_die };
        Self { code, start: table.sums().start().unsigned_abs().into(), maps }
    }

    pub fn map_table(&self) -> Lookup {
        let title = Title::new(
            "sum_map_of_class",
            if self.code.is_mirrored {
                "The coded sum after a word of this class, for each sum from 0 up. Negative sums mirror those."
            } else {
                "The coded sum after a word of this class, for each sum before it, lowest first."
            },
        );
        Lookup::new(title, CLASS_BITS, self.code.map_bits(), |class| {
            self.maps[class]
                .iter()
                .rev()
                .fold(0, |map, &next| map << self.code.bits() | next as u64)
        })
    }
}

/// Triplets that are allowed at the same sums and weigh the same. Sums count from the lowest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Class {
    lowest: usize,
    highest: usize,
    weight: isize,
}

impl Class {
    /// `None` for a triplet that is never sent.
    fn of(table: Table, triplet: Triplet) -> Option<Self> {
        let allowed = || table.sums().map(|sum| table.allows(triplet, sum));
        Some(Self {
            lowest: allowed().position(|allowed| allowed)?,
            highest: allowed().rposition(|allowed| allowed)?,
            weight: triplet.weight().into(),
        })
    }

    /// In the order of their numbers; 0 is the class of what is never sent.
    fn all(table: Table) -> Vec<Option<Self>> {
        let mut classes: Vec<_> = (0..64).map(|bits| Self::of(table, Triplet(bits))).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    fn allows(self, level: usize) -> bool {
        (self.lowest..=self.highest).contains(&level)
    }
}

pub fn class_table(table: Table) -> Lookup {
    let classes = Class::all(table);
    let title = Title::new(
        "class_of_triplet",
        "Triplets of one class are allowed at the same running sums, and add the same to them. \
         Class 0 is never sent.",
    );
    Lookup::new(title, 6, CLASS_BITS, |bits| {
        classes.partition_point(|&class| class < Class::of(table, Triplet(bits as u8))) as u64
    })
}

pub fn violation_table(table: Table) -> Lookup {
    let classes = Class::all(table);
    let title = Title::new(
        "sum_forbids_class",
        "1 if no sender has a triplet of this class at this sum. The key is {coded sum, class}.",
    );
    Lookup::new(title, CLASS_BITS + index_bits(table.sums().len()), 1, |key| {
        let class = classes.get(key % (1 << CLASS_BITS)).copied().flatten();
        class.is_none_or(|class| !class.allows(key >> CLASS_BITS)).into()
    })
}
