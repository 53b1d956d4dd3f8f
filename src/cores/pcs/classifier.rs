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

block! {
    /// Which half of a block four characters can be.
    /// Which pattern four characters match, and above that whether one is an error. No register.
    pub struct QuadClassifier(patterns: &[&[u8]]) {
        pub data: Bus<In> = Shape::lanes(4, 8),
        pub ctrl: Bus<In> = 4,
        pub matches: Bus<Out> = patterns.len() + 1,
        let bit = |kind: u8| 1 << KINDS.iter().take_while(|&&known| known != kind).count();
        let mask =
            |pattern: &[u8]| Word::from_lanes(KINDS.len(), pattern.iter().map(|&kind| bit(kind)));
        let families = families();
        let tables = |title: Title, half: usize| {
            let members = |nibble: usize| {
                let has_nibble =
                    families.iter().map(|family| family.nibbles[half] >> nibble & 1 == 1);
                Word::from_bits(has_nibble).index() as u64
            };
            [(); 4].map(|()| Lookup::new(title.clone(), 4, families.len(), members))
        };
        low_table: Vec<Lookup> =
            tables(Title::new("low_table", "The families of characters with this low nibble."), 0),
        high_table: Vec<Lookup> = tables(
            Title::new("high_table", "The families of characters with this high nibble."),
            1,
        ),
        let of_kind =
            |&kind: &u8| Word::from_bits(families.iter().map(|family| family.kind == kind));
        kinds: Bus = Shape::lanes(4, KINDS.len()),
        /// For each kind but D.
        families_of_kind: Vec<Const> = KINDS[1..].iter().map(of_kind),
        families: Bus = Shape::lanes(4, families.len()),
        pattern: Vec<Const> = patterns.iter().map(|pattern| mask(pattern)),
        errors: Const = mask(b"EEEE"),
        patterns: usize = patterns.len(),
    }
}

impl Logic for QuadClassifier {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.low_table.len() {
            self.low_table[i].key.next = self.data[Lane(i)][..4].val();
            self.high_table[i].key.next = self.data[Lane(i)][4..].val();
            self.families[Lane(i)].next =
                self.low_table[i].value.val() & self.high_table[i].value.val();
            self.kinds[Lane(i)][0].next = !self.ctrl[i].val();
            for k in 0..self.families_of_kind.len() {
                self.kinds[Lane(i)][k + 1].next = self.ctrl[i].val()
                    && (self.families[Lane(i)].val() & self.families_of_kind[k].val()).any();
            }
        }
        for p in 0..self.pattern.len() {
            self.matches[p].next =
                self.kinds.val() & self.pattern[p].val() == self.pattern[p].val();
        }
        self.matches[self.patterns].next = (self.kinds.val() & self.errors.val()).any();
    }
}
