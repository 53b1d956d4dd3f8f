//! The code tables, shared by the model and the hardware.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::Triplet;
use crate::error::named_choices;

/// A 4B3T code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Table {
    /// Two columns, chosen by the sign of the running sum, which stays from −3 to 2.
    #[default]
    Classic,
    /// MMS43 of ISDN. Its states 1 to 4 are the running sums 0 to 3.
    Mms43,
}

named_choices!(Table, "--table", { Classic => "classic", Mms43 => "mms43" });

/// For the nibbles 0000 to 1111, earliest bit left: the word at a sum below 0, then at any other.
const CLASSIC: [&str; 16] = [
    "-++ -+-", "00+ -00", "-0+ -0+", "0++ -0-", "0-+ 0-+", "+0+ --0", "+-+ --+", "+++ ---",
    "+0- +0-", "-+0 -+0", "0+- 0+-", "0+0 00-", "+-0 +-0", "+00 0-0", "++- +--", "++0 0--",
];

/// For the same nibbles, the word in each of the four states.
#[rustfmt::skip]
const MMS43: [&str; 16] = [
    "+0+ 0-0 0-0 0-0", "0-+ 0-+ 0-+ 0-+", "+-0 +-0 +-0 +-0", "00+ 00+ 00+ --0",
    "-+0 -+0 -+0 -+0", "0++ -00 -00 -00", "-++ -++ --+ --+", "-0+ -0+ -0+ -0+",
    "+00 +00 +00 0--", "+-+ +-+ +-+ ---", "++- ++- +-- +--", "+0- +0- +0- +0-",
    "+++ -+- -+- -+-", "0+0 0+0 0+0 -0-", "0+- 0+- 0+- 0+-", "++0 00- 00- 00-",
];

/// A table's columns for each nibble, and the nibble of each triplet.
struct Parsed {
    triplets: Vec<Vec<Triplet>>,
    nibbles: [Option<u8>; 64],
}

fn parse(rows: [&str; 16]) -> Parsed {
    let triplet = |word: &str| {
        let level = |index| {
            i8::from(word.as_bytes()[index] == b'+') - i8::from(word.as_bytes()[index] == b'-')
        };
        Triplet::from_levels([0, 1, 2].map(level))
    };
    let mut parsed = Parsed { triplets: Vec::new(), nibbles: [None; 64] };
    for nibble in 0..16u8 {
        let row: Vec<_> =
            rows[usize::from(nibble.reverse_bits() >> 4)].split(' ').map(triplet).collect();
        row.iter().for_each(|word| parsed.nibbles[usize::from(word.0)] = Some(nibble));
        parsed.triplets.push(row);
    }
    parsed
}

impl Table {
    fn parsed(self) -> &'static Parsed {
        static TABLES: LazyLock<[Parsed; 2]> = LazyLock::new(|| [parse(CLASSIC), parse(MMS43)]);
        &TABLES[self as usize]
    }

    /// The values that the running sum takes between words.
    pub(crate) fn sums(self) -> RangeInclusive<i8> {
        match self {
            Self::Classic => -3..=2,
            Self::Mms43 => 0..=3,
        }
    }

    pub(crate) fn triplet(self, nibble: u8, sum: i8) -> Triplet {
        let column = match self {
            Self::Classic => usize::from(sum >= 0),
            Self::Mms43 => sum as usize,
        };
        self.parsed().triplets[usize::from(nibble)][column]
    }

    /// `None` for a triplet that is never sent.
    pub(crate) fn nibble(self, triplet: Triplet) -> Option<u8> {
        self.parsed().nibbles.get(usize::from(triplet.0)).copied().flatten()
    }

    /// Whether a sender whose running sum is `sum` can send `triplet`.
    pub(crate) fn allows(self, triplet: Triplet, sum: i8) -> bool {
        self.nibble(triplet).is_some_and(|nibble| self.triplet(nibble, sum) == triplet)
    }
}
