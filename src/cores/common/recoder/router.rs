//! Each bit of the target is the OR of the few fields that can land on it, each behind a registered
//! enable. That is far smaller than building every layout and choosing among them.

use super::codes::Translator;
use super::layout::{Key, Recoding};
use super::wiring::{Choice, Need, Route, Tap, Wiring};
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;

/// The bit of a key that stands above the nibble, and is 1 for control.
const CONTROL_BIT: usize = 4;

block! {
    /// Rebuilds a word from its fields, in the layout that the key names.
    pub struct Recoder(recoding: Recoding) {
        let (wiring, layouts) = (Wiring::of(&recoding), &recoding.layouts);
        let nibbles = if let Key::Nibbles(nibbles) = &recoding.key { &nibbles[..] } else { &[] };
        is_one_hot: bool = matches!(recoding.key, Key::OneHot),
        /// Names the layout.
        pub key: Bus<In> = if is_one_hot { layouts.len() } else { CONTROL_BIT + 1 },
        pub source: Bus<In> = recoding.source_width,
        /// Sends a fixed word in place of the one that came in the clock before.
        pub replace: Wire<In>,
        pub target: Reg<Out> = wiring.target_width(),
        /// The layout is reserved, or one of its fields holds an invalid code.
        pub invalid: Flag<Out>,

        control_bit: usize = CONTROL_BIT,
        layout_key: Vec<Named<Const>> = layouts.iter().zip(nibbles).map(|(layout, &nibble)| {
            let key = Word::new(key.width(), 1 << CONTROL_BIT | u64::from(nibble));
            Named::new(format!("key_{}", layout.name), key)
        }),
        data_layout: usize = layouts.len() - 1,
        is_layout: Vec<Named<Wire>> = layouts
            .iter()
            .map(|layout| Named::new(format!("is_{}", layout.name), ()).noted(&layout.note)),

        shared_enables: usize = wiring.enables.partition_point(|layouts| layouts.len() > 1),
        let (shared, single) = wiring.enables.split_at(shared_enables);
        need: Vec<Need> = wiring.needs(),
        next_enable: Vec<Named<Wire>> =
            shared.iter().map(|enable| Named::new(format!("next_{}", enable.name), ())),
        only_layout: Vec<usize> = single.iter().map(|layouts| layouts[0]),
        enable: Vec<Named<Flag>> =
            wiring.enables.iter().map(|enable| Named::new(&enable.name, ())),

        let named = |prefix: &str, field: usize| format!("{prefix}{}", wiring.fields[field].name);
        constant: Vec<Named<Const>> = wiring.constants.clone(),
        choice: Vec<Choice> = wiring.choices.clone(),
        chosen_field: Vec<usize> = wiring.chosen.clone(),
        chosen: Vec<Named<Bus>> = chosen_field
            .iter()
            .map(|&field| Named::new(named("next_", field), *wiring.fields[field])),
        copied: Vec<Tap> = wiring.copies.clone(),
        translated: Vec<Tap> = wiring.translations.iter().map(|(tap, _)| *tap),
        translator: Vec<Named<Translator>> = wiring
            .translations
            .iter()
            .map(|(tap, [old, new])| Named::new(named("", tap.field), Translator::new(old, new))),
        checked: Vec<Tap> = wiring.checks.iter().map(|(tap, _)| *tap),
        check: Vec<Named<Lookup>> = wiring
            .checks
            .iter()
            .map(|(tap, valid)| Named::new(named("", tap.field), valid.check())),
        field: Vec<Named<Reg>> = wiring.fields.clone(),

        route: Vec<Route> = wiring.routes.clone(),
        part: Vec<Named<Bus>> = wiring.parts.clone(),
        part_start: Vec<usize> = wiring.part_starts.clone(),
        target_parts: usize = recoding.parts.len(),
        replacement: Named<Const> = recoding.replacement.clone(),
        title: Title = recoding.title.clone(),
        pub latency: usize = Self::LATENCY,
    }
}

impl Recoder {
    pub const LATENCY: usize = 2;
}

impl Logic for Recoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: tell the layout from the key.");
        if self.is_one_hot {
            for i in 0..self.is_layout.len() {
                self.is_layout[i].next = self.key[i].val();
            }
        } else {
            for i in 0..self.layout_key.len() {
                self.is_layout[i].next = self.key.val() == self.layout_key[i].val();
            }
            self.is_layout[self.data_layout].next = !self.key[self.control_bit].val();
        }

        comment!("Step 2: register an enable for each field that only some layouts have.");
        for i in 0..self.next_enable.len() {
            self.next_enable[i].next = false;
        }
        for i in 0..self.need.len() {
            self.next_enable[self.need[i].enable].next = self.next_enable[self.need[i].enable]
                .val()
                | self.is_layout[self.need[i].layout].val();
        }
        for i in 0..self.next_enable.len() {
            self.enable[i].next = self.next_enable[i].val();
        }
        for i in 0..self.only_layout.len() {
            self.enable[self.shared_enables + i].next = self.is_layout[self.only_layout[i]].val();
        }

        comment!(
            "Step 3: in the same clock, register the fields of all layouts, in their new form."
        );
        for i in 0..self.chosen.len() {
            self.chosen[i].next = 0.into();
        }
        for i in 0..self.choice.len() {
            self.chosen[self.choice[i].chosen].next = self.chosen[self.choice[i].chosen].val()
                | (self.constant[self.choice[i].constant].val()
                    * self.is_layout[self.choice[i].layout].val());
        }
        for i in 0..self.translator.len() {
            self.translator[i].code.next =
                self.source[self.translated[i].from..][..self.translated[i].width].val();
        }
        for i in 0..self.check.len() {
            self.check[i].key.next =
                self.source[self.checked[i].from..][..self.checked[i].width].val();
        }
        for i in 0..self.chosen.len() {
            self.field[self.chosen_field[i]].next = self.chosen[i].val();
        }
        for i in 0..self.copied.len() {
            self.field[self.copied[i].field].next =
                self.source[self.copied[i].from..][..self.copied[i].width].val();
        }
        for i in 0..self.translator.len() {
            self.field[self.translated[i].field].next = self.translator[i].result.val();
        }
        for i in 0..self.check.len() {
            self.field[self.checked[i].field].next = self.check[i].value.val();
        }

        comment!("Step 4: in the next clock, move the enabled fields into place.");
        for i in 0..self.part.len() {
            self.part[i].next = 0.into();
        }
        for i in 0..self.route.len() {
            if self.route[i].is_constant {
                self.part[self.route[i].part][self.route[i].to..][..self.route[i].width].next = self
                    .part[self.route[i].part][self.route[i].to..][..self.route[i].width]
                    .val()
                    | (self.constant[self.route[i].origin].val()
                        * (!self.route[i].has_enable || self.enable[self.route[i].enable].val()));
            } else {
                self.part[self.route[i].part][self.route[i].to..][..self.route[i].width].next = self
                    .part[self.route[i].part][self.route[i].to..][..self.route[i].width]
                    .val()
                    | (self.field[self.route[i].origin][self.route[i].from..]
                        [..self.route[i].width]
                        .val()
                        * (!self.route[i].has_enable || self.enable[self.route[i].enable].val()));
            }
        }
        if self.replace.val() {
            self.target.next = self.replacement.val();
        } else {
            for i in 0..self.target_parts {
                self.target[self.part_start[i]..self.part_start[i + 1]].next = self.part[i].val();
            }
        }
        self.invalid.next = self.part[self.target_parts][0].val();
    }
}
