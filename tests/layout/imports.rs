//! Which file takes what from which, with every path followed through re-exports to its definition.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};

use crate::modules::{self, Module, ModuleId, ROOT};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Dependency {
    pub user: PathBuf,
    pub definer: PathBuf,
    pub path: String,
    /// The user merely passes the item on.
    pub is_reexport: bool,
}

impl fmt::Display for Dependency {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [user, definer] =
            [&self.user, &self.definer].map(|file| file.display().to_string().replace('\\', "/"));
        write!(formatter, "{user} takes {} from {definer}", self.path)
    }
}

/// `sources` is the folder of `lib.rs`.
pub fn dependencies(sources: &Path) -> BTreeSet<Dependency> {
    let modules = modules::read(sources);
    let mut dependencies = BTreeSet::new();
    for (id, module) in modules.iter().enumerate() {
        let imports = module.imports.iter().map(|import| (&import.path, import.is_reexport));
        for (path, is_reexport) in imports.chain(module.mentions.iter().map(|path| (path, false))) {
            let mut resolver = Resolver { modules: &modules, under_way: Vec::new() };
            if let Some(Meaning::ItemOf(definer)) = resolver.path(id, path, Wanted::Item)
                && modules[definer].file != module.file
            {
                let (user, definer) = (module.file.clone(), modules[definer].file.clone());
                dependencies.insert(Dependency {
                    user,
                    definer,
                    path: path.join("::"),
                    is_reexport,
                });
            }
        }
    }
    dependencies
}

#[derive(Clone, Copy)]
enum Meaning {
    Module(ModuleId),
    ItemOf(ModuleId),
    OtherCrate,
}

/// Which is meant where a module and a function have the same name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Module,
    Item,
}

struct Resolver<'a> {
    modules: &'a [Module],
    /// The names being looked up, as globs may lead back to them.
    under_way: Vec<(ModuleId, &'a str)>,
}

impl<'a> Resolver<'a> {
    fn path(&mut self, from: ModuleId, path: &'a [String], wanted: Wanted) -> Option<Meaning> {
        let mut meaning = Meaning::Module(from);
        for (place, name) in path.iter().enumerate() {
            let Meaning::Module(module) = meaning else { break };
            let wanted = if place + 1 == path.len() { wanted } else { Wanted::Module };
            meaning = match name.as_str() {
                "crate" => Meaning::Module(ROOT),
                "self" => meaning,
                "super" => Meaning::Module(self.modules[module].parent?),
                _ if place == 0 => self.name(module, name, wanted)?,
                // The code compiles, so a macro there defines what is not found.
                _ => self.name(module, name, wanted).unwrap_or(Meaning::ItemOf(module)),
            };
        }
        Some(meaning)
    }

    fn name(&mut self, id: ModuleId, name: &'a str, wanted: Wanted) -> Option<Meaning> {
        let module = &self.modules[id];
        let child = module.children.get(name).copied().map(Meaning::Module);
        if child.is_some() && wanted == Wanted::Module || self.under_way.contains(&(id, name)) {
            return child;
        }
        if module.items.contains(name) {
            return Some(Meaning::ItemOf(id));
        }
        self.under_way.push((id, name));
        let import = module.imports.iter().find(|import| import.name.as_deref() == Some(name));
        let meaning = import
            .map(|import| self.path(id, &import.path, wanted).unwrap_or(Meaning::OtherCrate))
            .or(child)
            .or_else(|| self.in_globs(id, name, wanted));
        self.under_way.pop();
        meaning
    }

    fn in_globs(&mut self, id: ModuleId, name: &'a str, wanted: Wanted) -> Option<Meaning> {
        let mut globs = self.modules[id].imports.iter().filter(|import| import.name.is_none());
        globs.find_map(|glob| match self.path(id, &glob.path, Wanted::Module)? {
            Meaning::Module(source) => self.name(source, name, wanted),
            _ => None,
        })
    }
}
