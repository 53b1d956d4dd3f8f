//! The valid values of a field, and their translation into other codes.

use crate::hdl::parts::{Case, Lookup, Title};
use crate::hdl::prelude::*;

pub type Code = Named<Word>;

/// The valid values of a field. Two sets translate into each other in the order of their codes.
pub struct CodeSet {
    /// Starts the names of its modules.
    pub name: &'static str,
    /// Ends the name of a signal that holds one.
    pub suffix: &'static str,
    /// What one is called in a sentence.
    pub noun: &'static str,
    pub codes: Vec<Code>,
}

impl CodeSet {
    pub fn width(&self) -> usize {
        self.codes[0].width()
    }

    /// Gives 1 for a value that is not in the set.
    pub fn check(&self) -> Lookup {
        let summary = format!("Gives 1 for a value that is no {}.", self.noun);
        let title = Title::new(format!("{}_check", self.name), summary);
        let is_invalid = |value| self.codes.iter().all(|code| code.index() != value).into();
        Lookup::new(title, self.width(), 1, is_invalid).with_cases(self.cases())
    }

    /// For a table whose key is one of these codes.
    pub fn cases(&self) -> impl Iterator<Item = Case> {
        self.codes.iter().map(|code| Case {
            key: code.index(),
            key_name: Some(code.name.clone()),
            entry_name: None,
            remark: code.note.clone(),
        })
    }
}

block! {
    /// Translates one code. Only a check needs all its bits; a few tell the valid codes apart.
    pub struct Translator(from: &CodeSet, to: &CodeSet) {
        pub code: Bus<In> = from.width(),
        pub result: Bus<Out> = to.width(),
        key_bit: Vec<usize> = telling_bits(from, to),
        let name = format!("{}_to_{}", from.name, to.name);
        lookup: Lookup = table(&name, from, to, &key_bit),
        title: Title = Title::new(
            name,
            format!(
                "From a valid {} to its {}, by just the bits that tell the valid ones apart.",
                from.noun, to.noun
            ),
        ),
    }
}

impl Logic for Translator {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.key_bit.len() {
            self.lookup.key[i].next = self.code[self.key_bit[i]].val();
        }
        self.result.next = self.lookup.value.val();
    }
}

/// The fewest bits of a code that decide its translation.
fn telling_bits(from: &CodeSet, to: &CodeSet) -> Vec<usize> {
    let pairs = from.codes.iter().zip(&to.codes);
    let pairs = Vec::from_iter(pairs.map(|(old, new)| (old.index(), new.index())));
    let tells_apart = |mask: &usize| {
        pairs.iter().all(|a| pairs.iter().all(|b| (a.0 ^ b.0) & mask != 0 || a.1 == b.1))
    };
    let masks = (1..1 << from.width()).filter(tells_apart);
    Word::from(masks.min_by_key(|mask| mask.count_ones()).unwrap_or(1)).set_bits().collect()
}

fn table(name: &str, from: &CodeSet, to: &CodeSet, key_bits: &[usize]) -> Lookup {
    let key_of =
        |code: &Code| Word::from_bits(key_bits.iter().map(|&bit| code.get_bit(bit))).index();
    let translation = |key| {
        let found = from.codes.iter().position(|code| key_of(code) == key);
        found.map(|index| &to.codes[index])
    };
    let case = |key| {
        let old = from.codes.iter().filter(|code| key_of(code) == key);
        let old = old.map(|code| format!("{} ({})", code.name.to_uppercase(), code.inner));
        let entry_name = Some(translation(key)?.name.clone());
        Some(Case { key, key_name: None, entry_name, remark: Vec::from_iter(old).join(", ") })
    };
    let bits = Vec::from_iter(key_bits.iter().rev().map(usize::to_string)).join(", ");
    let summary = format!("The {} for these bits of a valid {}: {bits}.", to.noun, from.noun);
    let entry = |key| translation(key).map_or(0, |code| code.index() as u64);
    Lookup::new(Title::new(format!("{name}_table"), summary), key_bits.len(), to.width(), entry)
        .with_cases((0..1 << key_bits.len()).filter_map(case))
}
