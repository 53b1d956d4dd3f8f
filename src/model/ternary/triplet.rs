//! One word of a ternary line.

/// Three symbols as they stand on a port, the earliest lowest. Of a symbol's two bits the low one
/// marks a positive pulse and the high one a negative pulse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Triplet(pub u8);

impl Triplet {
    /// The triplet of these levels, of which only the sign counts.
    pub fn from_levels(levels: [i8; 3]) -> Self {
        let symbol = |level: i8| u8::from(level > 0) | u8::from(level < 0) << 1;
        Self(symbol(levels[0]) | symbol(levels[1]) << 2 | symbol(levels[2]) << 4)
    }

    /// The levels, each −1, 0 or 1; or `None` if a symbol has both its bits set.
    pub fn levels(self) -> Option<[i8; 3]> {
        let level =
            |index: u8| [Some(0), Some(1), Some(-1), None][usize::from(self.0 >> (2 * index) & 3)];
        Some([level(0)?, level(1)?, level(2)?])
    }

    pub(crate) fn weight(self) -> i8 {
        self.levels().map_or(0, |levels| levels.iter().sum())
    }
}
