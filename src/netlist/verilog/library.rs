//! The modules of a design, each written once.

use std::collections::HashMap;

use super::{ecp5, print};
use crate::hdl::Target;
use crate::netlist::module::Module;
use crate::netlist::names::first_free;

/// Writes `top` as module `name`, followed by the modules under it.
///
/// Those are called `name__part`, and equal ones are written once. Children of `top` that are
/// listed in `exported` are meant for users, and are called `name_child`.
pub fn write(top: &Module, name: &str, exported: &[&str], target: Target) -> String {
    let mut library = Library {
        prefix: name,
        target,
        uses_block_ram: false,
        by_body: HashMap::new(),
        modules: Vec::new(),
    };
    library.add(top, Some(name.to_owned()), exported);
    let mut modules: Vec<_> = library.modules.into_iter().rev().map(|(_, text)| text).collect();
    modules.extend(library.uses_block_ram.then(|| ecp5::cell_model(name)));
    modules.join("\n")
}

struct Library<'a> {
    prefix: &'a str,
    target: Target,
    uses_block_ram: bool,
    by_body: HashMap<(String, String), String>,
    /// Names and texts, children before their parents.
    modules: Vec<(String, String)>,
}

impl Library<'_> {
    /// Adds a module and those under it, and returns its name.
    fn add(&mut self, module: &Module, fixed_name: Option<String>, exported: &[&str]) -> String {
        let mut child_modules = Vec::new();
        for instance in &module.instances {
            let is_exported = exported.contains(&instance.field.as_str());
            let name = is_exported.then(|| format!("{}_{}", self.prefix, instance.field));
            child_modules.push(self.add(&instance.module, name, &[]));
        }
        let printed = print::module(module, &child_modules, self.prefix, self.target);
        self.uses_block_ram |= printed.uses_block_ram;
        let content = (printed.heading, printed.body);
        let name = match (fixed_name, self.by_body.get(&content)) {
            (Some(name), _) => name,
            (None, Some(known)) => return known.clone(),
            (None, None) => self.unused_name(&module.title.name),
        };
        self.modules.push((name.clone(), format!("{}module {name} {}", content.0, content.1)));
        self.by_body.insert(content, name.clone());
        name
    }

    fn unused_name(&self, stem: &str) -> String {
        first_free(&format!("{}__{stem}", self.prefix), |candidate| {
            self.modules.iter().any(|(name, _)| name == candidate)
        })
    }
}
