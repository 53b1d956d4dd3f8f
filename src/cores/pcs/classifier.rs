//! Which half of a block four XGMII characters can be.

use std::collections::BTreeMap;

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::pcs::tables::{CONTROL_CODES, ERROR, ORDERED_SET_CODES, START, TERMINATE};

/// The bits of a character's kind, lowest first. An error character is of kinds C and E.
const KINDS: &[u8; 6] = b"DCOSTE";

/// Control characters of one kind: each of some low nibbles under each of some high ones.
/// A test of one nibble is one LUT, which makes this shallower than a table of whole characters.
struct Family {
    kind: u8,
    /// For the low nibble and the high, a bit for each value.
    nibbles: [u16; 2],
}

fn families() -> Vec<Family> {
    let characters = |codes: &[(u8, u8)]| Vec::from_iter(codes.iter().map(|code| code.0));
    let members = [
        (b'C', characters(&CONTROL_CODES)),
        (b'O', characters(&ORDERED_SET_CODES)),
        (b'S', vec![START]),
        (b'T', vec![TERMINATE]),
        (b'E', vec![ERROR]),
    ];
    let mut highs_by_lows = BTreeMap::new();
    for (kind, characters) in members {
        for high in 0..16 {
            let under = characters.iter().filter(|&character| character >> 4 == high);
            let lows: u16 = under.map(|character| 1 << (character % 16)).sum();
            if lows != 0 {
                *highs_by_lows.entry((kind, lows)).or_insert(0) |= 1 << high;
            }
        }
    }
    let family = |((kind, lows), highs)| Family { kind, nibbles: [lows, highs] };
    highs_by_lows.into_iter().map(family).collect()
}

/// As in the names of signals: `sddd` for a start and three data bytes.
pub fn pattern_name(pattern: &[u8]) -> String {
    pattern.escape_ascii().to_string().to_lowercase()
}

block! {
    /// Tells which half of a block four XGMII characters can be, with no register. A pattern lists
    /// their kinds from lane 0 up: Data, Control, Ordered set, Start, Terminate or Error.
    ///
    /// The control characters of a kind form families, each of some low nibbles under some high
    /// ones, so that a table of one nibble is a single LUT deep.
    pub struct QuadClassifier(patterns: &[&[u8]]) {
        let named = |prefix: &str, pattern: &[u8]| format!("{prefix}_{}", pattern_name(pattern));
        pub data: Bus<In> = Shape::lanes(4, 8),
        pub ctrl: Bus<In> = 4,
        pub matches: Vec<Named<Wire<Out>>> =
            patterns.iter().map(|pattern| Named::new(named("is", pattern), ())),
        pub has_error: Wire<Out>,

        let known = families();
        low_nibble: Vec<Lookup> = [(); 4].map(|()| nibble_table(&known, 0)),
        high_nibble: Vec<Lookup> = [(); 4].map(|()| nibble_table(&known, 1)),
        /// For each lane, a bit for each family.
        families: Bus = Shape::lanes(4, known.len()),
        families_of_kind: Vec<Named<Const>> = KINDS[1..].iter().map(|&kind| {
            let members = Word::from_bits(known.iter().map(|family| family.kind == kind));
            Named::new(named("families_of", &[kind]), members)
        }),
        /// For each lane, from bit 0 up: D, C, O, S, T and E. An error is of kinds C and E.
        kinds: Bus = Shape::lanes(4, KINDS.len()),
        pattern: Vec<Named<Const>> =
            patterns.iter().map(|pattern| Named::new(named("kinds", pattern), kind_bits(pattern))),
        kinds_eeee: Const = kind_bits(b"EEEE"),
    }
}

impl Logic for QuadClassifier {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: look up each character's family by its two nibbles.");
        for i in 0..self.low_nibble.len() {
            self.low_nibble[i].key.next = self.data[Lane(i)][..4].val();
            self.high_nibble[i].key.next = self.data[Lane(i)][4..].val();
            self.families[Lane(i)].next =
                self.low_nibble[i].value.val() & self.high_nibble[i].value.val();
        }

        comment!("Step 2: its control flag and its family give its kinds.");
        for i in 0..self.low_nibble.len() {
            self.kinds[Lane(i)][0].next = !self.ctrl[i].val();
            for k in 0..self.families_of_kind.len() {
                self.kinds[Lane(i)][k + 1].next = self.ctrl[i].val()
                    && (self.families[Lane(i)].val() & self.families_of_kind[k].val()).any();
            }
        }

        comment!("Step 3: match the four against each pattern.");
        for i in 0..self.pattern.len() {
            self.matches[i].next =
                self.kinds.val() & self.pattern[i].val() == self.pattern[i].val();
        }
        self.has_error.next = (self.kinds.val() & self.kinds_eeee.val()).any();
    }
}

fn kind_bits(pattern: &[u8]) -> Word {
    Word::from_bits(pattern.iter().flat_map(|&kind| KINDS.map(|known| known == kind)))
}

/// For the low nibble, which is half 0, or the high one.
fn nibble_table(families: &[Family], half: usize) -> Lookup {
    let side = ["low", "high"][half];
    let kinds = String::from_iter(families.iter().map(|family| char::from(family.kind)));
    let summary = format!(
        "The families of control characters with this {side} nibble. From bit 0 up, their kinds are {kinds}."
    );
    let members = |nibble: usize| {
        let has_nibble = families.iter().map(|family| family.nibbles[half] >> nibble & 1 == 1);
        Word::from_bits(has_nibble).index() as u64
    };
    Lookup::new(Title::new(format!("{side}_nibble_families"), summary), 4, families.len(), members)
}
