//! The modules of a design: which are the same, and what each is called.

use std::collections::{HashMap, HashSet};

use super::ecp5;
use super::print::{self, Printed};
use crate::hdl::Target;
use crate::netlist::module::{Instance, Module};
use crate::netlist::names::first_free;

/// Writes `top` as module `name`, followed by the modules under it in the order of their use.
///
/// Those are called `name__part`, and equal ones are written once. A part that comes in several
/// variants is called after the place of each. Children of `top` that are listed in `exported` are
/// meant for users, and are called `name_child`.
pub fn write(top: &Module, name: &str, exported: &[&str], target: Target) -> String {
    let mut variants = Variants { design: name, target, all: Vec::new(), known: HashMap::new() };
    let top = variants.add(top);
    let mut library = Library {
        design: name,
        exported,
        variants: &variants.all,
        names: HashMap::new(),
        taken: HashSet::new(),
        texts: Vec::new(),
    };
    library.write(top, name, None);
    let uses_block_ram = variants.all.iter().any(|variant| variant.printed.uses_block_ram);
    library.texts.extend(uses_block_ram.then(|| ecp5::cell_model(name)));
    library.texts.join("\n")
}

type VariantId = usize;

struct Variant<'a> {
    module: &'a Module,
    printed: Printed,
    /// Of each instance.
    children: Vec<VariantId>,
}

/// The modules that differ.
struct Variants<'a> {
    design: &'a str,
    target: Target,
    all: Vec<Variant<'a>>,
    known: HashMap<(&'a str, Printed, Vec<VariantId>), VariantId>,
}

impl<'a> Variants<'a> {
    fn add(&mut self, module: &'a Module) -> VariantId {
        let children = Vec::from_iter(module.instances.iter().map(|child| self.add(&child.module)));
        let printed = print::module(module, self.design, self.target);
        let key = (module.title.name.as_str(), printed.clone(), children.clone());
        *self.known.entry(key).or_insert_with(|| {
            self.all.push(Variant { module, printed, children });
            self.all.len() - 1
        })
    }
}

struct Library<'a> {
    design: &'a str,
    exported: &'a [&'a str],
    variants: &'a [Variant<'a>],
    /// The modules written so far, by their variant and the name that they wanted.
    names: HashMap<(VariantId, String), String>,
    taken: HashSet<String>,
    texts: Vec<String>,
}

impl Library<'_> {
    /// `part` is the name without the design's, which the top lacks.
    fn write(&mut self, id: VariantId, name: &str, part: Option<&str>) {
        let place = self.texts.len();
        self.texts.push(String::new());
        let Printed { heading, pieces, .. } = &self.variants[id].printed;
        let mut text = format!("{heading}module {name} ");
        for (piece, instance) in pieces {
            text += piece;
            text.extend(instance.map(|instance| self.child(id, instance, part)));
        }
        self.texts[place] = text;
    }

    /// The name of an instance's module, which is written if it is new.
    fn child(&mut self, parent: VariantId, instance: usize, parent_part: Option<&str>) -> String {
        let (id, field) = {
            let Variant { module, children, .. } = &self.variants[parent];
            (children[instance], module.instances[instance].field.as_str())
        };
        let (part, wanted) = if parent_part.is_none() && self.exported.contains(&field) {
            (field.to_owned(), format!("{}_{field}", self.design))
        } else {
            let part = self.part_name(parent, instance, parent_part);
            let wanted = format!("{}__{part}", self.design);
            (part, wanted)
        };
        if let Some(name) = self.names.get(&(id, wanted.clone())) {
            return name.clone();
        }
        let name = first_free(&wanted, |name| self.taken.contains(name));
        self.taken.insert(name.clone());
        self.names.insert((id, wanted), name.clone());
        self.write(id, &name, Some(&part));
        name
    }

    fn part_name(&self, parent: VariantId, instance: usize, parent_part: Option<&str>) -> String {
        let Variant { module, children, .. } = &self.variants[parent];
        let title = &module.instances[instance].module.title.name;
        if self.variants.iter().filter(|other| other.module.title.name == *title).count() == 1 {
            return title.clone();
        }
        // The elements of a list share a name. If some differ, each kind has that of its first.
        let list = |child: &Instance| {
            child.field.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_').to_owned()
        };
        let own = &module.instances[instance];
        let siblings = module.instances.iter().zip(children);
        let (alike, unlike): (Vec<_>, Vec<_>) = (siblings
            .filter(|(other, _)| list(other) == list(own)))
        .partition(|(_, id)| **id == children[instance]);
        let field = if unlike.is_empty() { list(own) } else { alike[0].0.field.clone() };
        match parent_part {
            Some(parent) => format!("{parent}_{field}"),
            None if title.contains(&field) => title.clone(),
            None => format!("{field}_{title}"),
        }
    }
}
