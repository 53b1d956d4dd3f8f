//! From a recoder's layouts to its signals and their connections.

use std::collections::{BTreeMap, BTreeSet};

use super::codes::{Code, CodeSet};
use super::layout::{Origin, Piece, Recoding};
use crate::hdl::prelude::*;

record! {
    /// Bits of the source that load a field.
    pub(super) struct Tap {
        field: usize,
        from: usize,
        width: usize,
    }
}

record! {
    /// In this layout, the chosen field holds this constant.
    pub(super) struct Choice {
        chosen: usize,
        constant: usize,
        layout: usize,
    }
}

record! {
    /// This layout sets an enable that it shares with others.
    pub(super) struct Need {
        enable: usize,
        layout: usize,
    }
}

record! {
    /// Bits of a field, or a constant, that are ORed into a part of the target.
    pub(super) struct Route {
        /// Among the constants, or else among the fields.
        origin: usize,
        is_constant: bool,
        from: usize,
        part: usize,
        to: usize,
        width: usize,
        has_enable: bool,
        enable: usize,
    }
}

/// A piece, with every layout that has it.
struct Term<'a> {
    piece: Piece<'a>,
    layouts: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Wiring<'a> {
    /// The registers that hold the pieces, with their widths.
    pub fields: Vec<Named<usize>>,
    pub copies: Vec<Tap>,
    pub translations: Vec<(Tap, [&'a CodeSet; 2])>,
    pub checks: Vec<(Tap, &'a CodeSet)>,
    /// The fields that hold a constant of the layout's.
    pub chosen: Vec<usize>,
    pub choices: Vec<Choice>,
    pub constants: Vec<Code>,
    /// Each with its layouts. Those of a single layout come last.
    pub enables: Vec<Named<Vec<usize>>>,
    /// Those of the target, and then the invalid mark.
    pub parts: Vec<Named<usize>>,
    /// Where each part starts, and where the last one ends.
    pub part_starts: Vec<usize>,
    pub routes: Vec<Route>,
}

/// The place of the item of this name, which is added if it is new.
fn place_of<T>(list: &mut Vec<Named<T>>, item: Named<T>) -> usize {
    list.iter().position(|known| known.name == item.name).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

impl<'a> Wiring<'a> {
    pub fn of(recoding: &Recoding<'a>) -> Self {
        let mut wiring = Self { parts: recoding.parts.clone(), ..Self::default() };
        wiring.parts.push(Named::new("is_invalid", 1));
        let start = |part| wiring.parts[..part].iter().map(|width| width.inner).sum::<usize>();
        wiring.part_starts = (0..=wiring.parts.len()).map(start).collect();

        let mut terms = BTreeMap::new();
        for (layout, pieces) in recoding.layouts.iter().enumerate() {
            for piece in pieces.iter() {
                let new = || Term { piece: piece.clone(), layouts: Vec::new() };
                let key = (wiring.start_of(piece), piece.signal());
                terms.entry(key).or_insert_with(new).layouts.push(layout);
            }
        }
        let terms = Vec::from_iter(terms.into_values());
        terms.iter().for_each(|term| wiring.add_field(&term.piece));
        for (layout, pieces) in recoding.layouts.iter().enumerate() {
            pieces.iter().for_each(|piece| wiring.add_choice(piece, layout));
        }
        let enables =
            Vec::from_iter(terms.iter().map(|term| wiring.enable(term, &terms, recoding)));
        for enable in enables.iter().flatten() {
            place_of(&mut wiring.enables, enable.clone());
        }
        wiring.enables.sort_by_key(|layouts| layouts.len() == 1);

        let ends = terms.iter().flat_map(|Term { piece, .. }| {
            [0, piece.width()].map(|offset| wiring.start_of(piece) + offset)
        });
        let cuts = BTreeSet::from_iter(ends.chain(wiring.part_starts.iter().copied()));
        for (term, enable) in terms.iter().zip(enables) {
            wiring.add_routes(&term.piece, enable, &cuts);
        }
        wiring.routes.sort_by_key(|route| (route.part, route.to, route.is_constant));
        wiring
    }

    pub fn target_width(&self) -> usize {
        self.part_starts[self.parts.len() - 1]
    }

    pub fn needs(&self) -> impl Iterator<Item = Need> {
        let shared = self.enables.iter().enumerate().filter(|(_, layouts)| layouts.len() > 1);
        shared.flat_map(|(enable, layouts)| {
            layouts.iter().map(move |&layout| Need { enable, layout })
        })
    }

    fn start_of(&self, piece: &Piece) -> usize {
        piece.to.unwrap_or(self.target_width())
    }

    fn field_of(&mut self, piece: &Piece) -> usize {
        place_of(&mut self.fields, Named::new(piece.signal(), piece.width()))
    }

    fn add_field(&mut self, piece: &Piece<'a>) {
        let field = self.fields.len();
        if matches!(piece.origin, Origin::Constant(_)) || self.field_of(piece) < field {
            return;
        }
        match piece.origin {
            Origin::Copy { from, width } => self.copies.push(Tap { field, from, width }),
            Origin::Translation { from, old, new } => {
                self.translations.push((Tap { field, from, width: old.width() }, [old, new]));
            }
            Origin::Check { from, valid } => {
                self.checks.push((Tap { field, from, width: valid.width() }, valid));
            }
            Origin::Choice(_) | Origin::Constant(_) => self.chosen.push(field),
        }
    }

    fn add_choice(&mut self, piece: &Piece, layout: usize) {
        let Origin::Choice(value) = &piece.origin else { return };
        let field = self.field_of(piece);
        let chosen = self.chosen.partition_point(|&known| known < field);
        let constant = place_of(&mut self.constants, value.clone());
        self.choices.push(Choice { chosen, constant, layout });
    }

    /// A term needs none if it is in every layout, or is zero in those that lack it.
    fn enable(
        &self,
        Term { piece, layouts }: &Term,
        terms: &[Term],
        recoding: &Recoding,
    ) -> Option<Named<Vec<usize>>> {
        if layouts.len() == recoding.layouts.len() || matches!(piece.origin, Origin::Choice(_)) {
            return None;
        }
        let is_use = |term: &&Term| {
            term.piece.name == piece.name && term.piece.to.is_some() && term.layouts.len() > 1
        };
        let uses = Vec::from_iter(terms.iter().filter(is_use));
        let name = match (&layouts[..], uses.iter().find(|term| term.layouts == *layouts)) {
            (&[only], _) => format!("was_{}", recoding.layouts[only].name),
            (_, None) => format!("checks_{}", piece.name),
            _ if uses.len() == 1 => format!("takes_{}", piece.name),
            (_, Some(term)) => {
                let start = self.start_of(&term.piece);
                match self.part_starts.binary_search(&start) {
                    Ok(part) => format!("takes_{}_in_{}", piece.name, self.parts[part].name),
                    Err(_) => format!("takes_{}_to_bit_{start}", piece.name),
                }
            }
        };
        Some(Named::new(name, layouts.clone()))
    }

    /// A piece is cut wherever another begins or ends, so that each run of bits is one expression.
    fn add_routes(
        &mut self,
        piece: &Piece,
        enable: Option<Named<Vec<usize>>>,
        cuts: &BTreeSet<usize>,
    ) {
        let (origin, is_constant) = match &piece.origin {
            Origin::Constant(value) => (place_of(&mut self.constants, value.clone()), true),
            _ => (self.field_of(piece), false),
        };
        let enable = enable.map(|enable| place_of(&mut self.enables, enable));
        let start = self.start_of(piece);
        for run in Vec::from_iter(cuts.range(start..=start + piece.width()).copied()).windows(2) {
            let part = self.part_starts.partition_point(|&low| low <= run[0]) - 1;
            self.routes.push(Route {
                origin,
                is_constant,
                from: run[0] - start,
                part,
                to: run[0] - self.part_starts[part],
                width: run[1] - run[0],
                has_enable: enable.is_some(),
                enable: enable.unwrap_or(0),
            });
        }
    }
}
