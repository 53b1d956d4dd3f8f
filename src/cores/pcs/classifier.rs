//! Which half of a block four XGMII characters can be.

use std::collections::BTreeMap;

use crate::hdl::parts::Lookup;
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

/// Which pattern four characters match, and above that whether one is an error. No register.
#[derive(LogicBlock)]
pub struct QuadClassifier {
    pub data: Bus<In>,
    pub ctrl: Bus<In>,
    pub matches: Bus<Out>,
    low_table: Vec<Lookup>,
    high_table: Vec<Lookup>,
    families: Bus,
    kinds: Bus,
    /// For each kind but D.
    families_of_kind: Vec<Const>,
    pattern: Vec<Const>,
    errors: Const,
    patterns: Size,
}

impl QuadClassifier {
    pub fn new(patterns: &[&[u8]]) -> Self {
        let bit = |kind: u8| 1 << KINDS.iter().take_while(|&&known| known != kind).count();
        let mask = |pattern: &[u8]| {
            Const::new(Word::from_lanes(KINDS.len(), pattern.iter().map(|&kind| bit(kind))))
        };
        let families = families();
        let tables = |title, half: usize| {
            let members = |nibble: usize| {
                let has_nibble =
                    families.iter().map(|family| family.nibbles[half] >> nibble & 1 == 1);
                Word::from_bits(has_nibble).index() as u64
            };
            (0..4).map(|_| Lookup::new(title, 4, families.len(), members)).collect()
        };
        let of_kind = |&kind: &u8| {
            Const::new(Word::from_bits(families.iter().map(|family| family.kind == kind)))
        };
        Self {
            data: Bus::lanes(4, 8),
            ctrl: Bus::new(4),
            matches: Bus::new(patterns.len() + 1),
            low_table: tables("low_table: The families of characters with this low nibble.", 0),
            high_table: tables("high_table: The families of characters with this high nibble.", 1),
            families: Bus::lanes(4, families.len()),
            kinds: Bus::lanes(4, KINDS.len()),
            families_of_kind: KINDS[1..].iter().map(of_kind).collect(),
            pattern: patterns.iter().map(|pattern| mask(pattern)).collect(),
            errors: mask(b"EEEE"),
            patterns: Size::new(patterns.len()),
        }
    }
}

impl Logic for QuadClassifier {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("quad_classifier: Which half of a block four characters can be.");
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
        self.matches[self.patterns.val()].next = (self.kinds.val() & self.errors.val()).any();
    }
}
