//! Rebuilds a word from its fields, in a layout chosen by a key such as a block type.
//!
//! Each target bit is the OR of the few source bits that can land on it, each behind a registered
//! enable. That is far smaller than building every layout and choosing among them.

use std::collections::BTreeMap;

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;

/// A code that is replaced by another. Any value that is not listed is invalid.
#[derive(Clone, PartialEq)]
pub struct Translation {
    pub from_width: usize,
    pub to_width: usize,
    pub pairs: Vec<(u64, u64)>,
}

impl Translation {
    /// Gives no new code, and only tells the valid ones from the others.
    pub fn check_only(width: usize, valid: impl Iterator<Item = u8>) -> Self {
        Self { from_width: width, to_width: 0, pairs: valid.map(|code| (code.into(), 0)).collect() }
    }

    pub fn inverse(self) -> Self {
        let pairs = self.pairs.into_iter().map(|(from, to)| (to, from)).collect();
        Self { from_width: self.to_width, to_width: self.from_width, pairs }
    }
}

/// Part of a layout. `from` and `to` are bit positions in the source and the target.
pub enum Piece<'a> {
    Copy {
        from: usize,
        to: usize,
        width: usize,
    },
    Translate {
        from: usize,
        to: usize,
        table: &'a Translation,
    },
    Constant {
        to: usize,
        value: u64,
    },
    /// Marks the word invalid.
    Reject,
}

/// How a layout is named, among at most 64.
pub enum Key {
    /// By a number of this many bits.
    Binary(usize),
    /// By one of this many bits.
    OneHot(usize),
}

block! {
    /// Rebuilds a word from its fields, in the layout that the key names.
    pub struct Recoder<'a>(
        key: Key,
        source_width: usize,
        replacement: Word,
        layout: impl Fn(usize) -> Vec<Piece<'a>>,
    ) {
        // `layout` gives the pieces for each value of the key.
        let target_width = replacement.width();
        let (key_width, layouts, is_binary) = match key {
            Key::Binary(bits) => (bits, 1 << bits, true),
            Key::OneHot(layouts) => (layouts, layouts, false),
        };
        let mut routes = Routes {
            one: source_width,
            invalid: target_width,
            fields_width: source_width + 1,
            codes: Vec::new(),
            keys: BTreeMap::new(),
        };
        for key in 0..layouts {
            layout(key).iter().for_each(|piece| routes.add(key, piece));
        };
        let runs = routes.runs();
        let mut key_sets: Vec<_> = runs.iter().map(|run| run.keys).collect();
        key_sets.sort_unstable();
        key_sets.dedup();
        assert!(key_sets.len() <= 64, "a lookup gives at most 64 enables");
        let enables =
            |key: usize| key_sets.iter().rev().fold(0, |all, set| all << 1 | set >> key & 1);
        pub key: Bus<In> = key_width,
        pub source: Bus<In> = source_width,
        /// Sends a fixed word in place of the one that came in the clock before.
        pub replace: Wire<In>,
        pub target: Reg<Out> = target_width,
        /// The layout rejects the word, or translates an invalid code.
        pub invalid: Flag<Out>,
        translator: Vec<Translator> = routes.codes.iter().map(|code| Translator::new(code.1)),
        let title = Title::new("layout_table", "Which fields a layout uses.");
        enable_table: Option<Lookup> =
            is_binary.then(|| Lookup::new(title, key_width, key_sets.len(), enables)),
        /// In place of that table, for one-hot keys.
        enable_keys: Vec<Const> =
            key_sets.iter().filter(|_| !is_binary).map(|&set| Word::new(layouts, set)),
        replacement: Const = replacement,
        enable: Reg = key_sets.len(),
        held_source: Reg = source_width,
        /// The source, a constant 1, then each translator's result.
        fields: Bus = routes.fields_width,
        /// The target, then the invalid bit.
        merged: Bus = target_width + 1,
        translated_from: Vec<usize> = routes.codes.iter().map(|code| code.0),
        translated_at: Vec<usize> = routes.codes.iter().map(|code| code.2),
        run_from: Vec<usize> = runs.iter().map(|run| run.from),
        run_to: Vec<usize> = runs.iter().map(|run| run.to),
        run_width: Vec<usize> = runs.iter().map(|run| run.width),
        run_enable: Vec<usize> =
            runs.iter().map(|run| key_sets.partition_point(|&set| set < run.keys)),
        pub latency: usize = Self::LATENCY,
    }
}

/// Neighbouring bits that move together, under the same keys.
struct Run {
    from: usize,
    to: usize,
    width: usize,
    keys: u64,
}

/// Which bit of `fields` goes to which bit of `merged`, under which keys.
struct Routes<'a> {
    one: usize,
    invalid: usize,
    fields_width: usize,
    /// Each code to translate: its place in the source, its table and its place in `fields`.
    codes: Vec<(usize, &'a Translation, usize)>,
    /// By the distance moved and then the target bit, so that the bits of a run are neighbours.
    keys: BTreeMap<(isize, usize), u64>,
}

impl<'a> Routes<'a> {
    fn add(&mut self, key: usize, piece: &Piece<'a>) {
        match *piece {
            Piece::Copy { from, to, width } => self.connect(key, from, to, width),
            Piece::Constant { to, value } => {
                for bit in Word::new(64, value).set_bits() {
                    self.connect(key, self.one, to + bit, 1);
                }
            }
            Piece::Reject => self.connect(key, self.one, self.invalid, 1),
            Piece::Translate { from, to, table } => {
                let known = self.codes.iter().find(|code| (code.0, code.1) == (from, table));
                let at = known.map_or(self.fields_width, |code| code.2);
                if known.is_none() {
                    self.codes.push((from, table, at));
                    self.fields_width += table.to_width + 1;
                }
                self.connect(key, at, to, table.to_width);
                self.connect(key, at + table.to_width, self.invalid, 1);
            }
        }
    }

    fn connect(&mut self, key: usize, from: usize, to: usize, width: usize) {
        for bit in to..to + width {
            *self.keys.entry((from as isize - to as isize, bit)).or_default() |= 1 << key;
        }
    }

    fn runs(&self) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        for (&(distance, to), &keys) in &self.keys {
            let from = to.wrapping_add_signed(distance);
            match runs.last_mut() {
                Some(run)
                    if (run.from + run.width, run.to + run.width, run.keys) == (from, to, keys) =>
                {
                    run.width += 1;
                }
                _ => runs.push(Run { from, to, width: 1, keys }),
            }
        }
        runs.sort_by_key(|run| run.to);
        runs
    }
}

impl Recoder {
    pub const LATENCY: usize = 2;
}

impl Logic for Recoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: look up the layout, and translate every field that may be a code.");
        if self.enable_table.is_some {
            self.enable_table.key.next = self.key.val();
            self.enable.next = self.enable_table.value.val();
        }
        for i in 0..self.enable_keys.len() {
            self.enable[i].next = (self.key.val() & self.enable_keys[i].val()).any();
        }
        self.held_source.next = self.source.val();
        self.fields[..self.source.width()].next = self.held_source.val();
        self.fields[self.source.width()].next = true;
        for i in 0..self.translator.len() {
            self.translator[i].code.next =
                self.source[self.translated_from[i]..][..self.translator[i].code.width()].val();
            self.fields[self.translated_at[i]..][..self.translator[i].result.width()].next =
                self.translator[i].result.val();
        }

        comment!("Step 2: move the fields into place. The top bit gathers the invalid marks.");
        self.merged.next = 0.into();
        for i in 0..self.run_from.len() {
            self.merged[self.run_to[i]..][..self.run_width[i]].next =
                self.merged[self.run_to[i]..][..self.run_width[i]].val()
                    | (self.fields[self.run_from[i]..][..self.run_width[i]].val()
                        * self.enable[self.run_enable[i]].val());
        }
        if self.replace.val() {
            self.target.next = self.replacement.val();
        } else {
            self.target.next = self.merged[..self.target.width()].val();
        }
        self.invalid.next = self.merged[self.target.width()].val();
    }
}

block! {
    /// A code's new form, below a bit that marks it invalid.
    /// Translates one code. Only validity needs all its bits; a few tell the valid codes apart.
    struct Translator(table: &Translation) {
        let tells_apart = |mask: &u64| {
            let clashes = |a: &(u64, u64), b: &(u64, u64)| (a.0 ^ b.0) & mask == 0 && a.1 != b.1;
            !table.pairs.iter().any(|a| table.pairs.iter().any(|b| clashes(a, b)))
        };
        let masks = (1..1 << table.from_width).filter(tells_apart);
        let mask = masks.min_by_key(|mask| mask.count_ones()).unwrap_or(1);
        let telling: Vec<_> = Word::new(64, mask).set_bits().collect();
        let new_code = |key: usize| {
            let told =
                |code: u64| telling.iter().rev().fold(0, |key, bit| key << 1 | code >> bit & 1);
            table.pairs.iter().find(|pair| told(pair.0) == key as u64).map_or(0, |pair| pair.1)
        };
        let is_invalid = |code: usize| table.pairs.iter().all(|pair| pair.0 != code as u64).into();
        code: Bus<In> = table.from_width,
        /// The new code, then a bit that is 1 if the old one is invalid.
        result: Reg<Out> = table.to_width + 1,
        let title = Title::new(
            "code_table",
            "A code's new form, from the bits that tell valid codes apart.",
        );
        new_code: Lookup = Lookup::new(title, telling.len(), table.to_width.max(1), new_code),
        check: Lookup = Lookup::new(
            Title::new("code_check", "1 for an invalid code."),
            table.from_width,
            1,
            is_invalid,
        ),
        telling_bit: Vec<usize> = telling.iter().copied(),
        to_width: usize = table.to_width,
    }
}

impl Logic for Translator {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.telling_bit.len() {
            self.new_code.key[i].next = self.code[self.telling_bit[i]].val();
        }
        self.check.key.next = self.code.val();
        self.result[..self.to_width].next = self.new_code.value[..self.to_width].val();
        self.result[self.to_width..].next = self.check.value.val();
    }
}
