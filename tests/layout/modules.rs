//! A crate's modules, read from its sources without their tests.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Item, ItemUse, UseTree, Visibility};

/// The segments of a path such as `crate::hdl::Word`.
pub type Segments = Vec<String>;

/// The place of a module in the list that [`read`] gives.
pub type ModuleId = usize;
pub const ROOT: ModuleId = 0;

#[derive(Default)]
pub struct Module {
    /// Below the folder of `lib.rs`.
    pub file: PathBuf,
    pub parent: Option<ModuleId>,
    pub children: HashMap<String, ModuleId>,
    pub items: HashSet<String>,
    pub imports: Vec<Import>,
    /// Every path in its code. A lone name is one too.
    pub mentions: HashSet<Segments>,
}

pub struct Import {
    /// A glob has none.
    pub name: Option<String>,
    pub path: Segments,
    pub is_reexport: bool,
}

/// `sources` is the folder of `lib.rs`.
pub fn read(sources: &Path) -> Vec<Module> {
    let mut reader = Reader { sources, modules: Vec::new() };
    let file = Path::new("lib.rs");
    reader.add(None, file, Path::new(""), reader.items_in(file));
    reader.modules
}

struct Reader<'a> {
    sources: &'a Path,
    modules: Vec<Module>,
}

impl Reader<'_> {
    fn items_in(&self, file: &Path) -> Vec<Item> {
        let text = fs::read_to_string(self.sources.join(file));
        let text = text.unwrap_or_else(|error| panic!("{}: {error}", file.display()));
        syn::parse_file(&text).unwrap_or_else(|error| panic!("{}: {error}", file.display())).items
    }

    /// The files of its children are in `folder`.
    fn add(
        &mut self,
        parent: Option<ModuleId>,
        file: &Path,
        folder: &Path,
        items: Vec<Item>,
    ) -> ModuleId {
        let id = self.modules.len();
        self.modules.push(Module { file: file.to_owned(), parent, ..Module::default() });
        for item in items.into_iter().filter(|item| !is_for_tests(item)) {
            match item {
                Item::Mod(child) => {
                    let name = child.ident.to_string();
                    let folder = folder.join(&name);
                    let (file, items) = match child.content {
                        Some((_, items)) => (file.to_owned(), items),
                        None => {
                            let file = self.file_of(&folder);
                            (file.clone(), self.items_in(&file))
                        }
                    };
                    let child = self.add(Some(id), &file, &folder, items);
                    self.modules[id].children.insert(name, child);
                }
                Item::Use(import) => self.modules[id].add_use(&import),
                item => {
                    self.modules[id].items.extend(name_of(&item));
                    self.modules[id].add_code(item.into_token_stream());
                }
            }
        }
        id
    }

    fn file_of(&self, module: &Path) -> PathBuf {
        let beside = module.with_extension("rs");
        if self.sources.join(&beside).exists() { beside } else { module.join("mod.rs") }
    }
}

impl Module {
    fn add_use(&mut self, import: &ItemUse) {
        let is_reexport = !matches!(import.vis, Visibility::Inherited);
        let mut pending = vec![(Segments::new(), &import.tree)];
        while let Some((mut path, tree)) = pending.pop() {
            let (last, alias) = match tree {
                UseTree::Path(step) => {
                    path.push(step.ident.to_string());
                    pending.push((path, &step.tree));
                    continue;
                }
                UseTree::Group(group) => {
                    pending.extend(group.items.iter().map(|tree| (path.clone(), tree)));
                    continue;
                }
                UseTree::Glob(_) => {
                    self.imports.push(Import { name: None, path, is_reexport });
                    continue;
                }
                UseTree::Name(name) => (&name.ident, None),
                UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
            };
            path.extend((last != "self").then(|| last.to_string()));
            self.imports.push(Import { name: alias.or(path.last().cloned()), path, is_reexport });
        }
    }

    /// Reads tokens and not a syntax tree, so as to see into macros.
    fn add_code(&mut self, code: TokenStream) {
        let tokens = Vec::from_iter(code);
        let is_mark = |place: usize, mark| matches!(tokens.get(place), Some(TokenTree::Punct(it)) if it.as_char() == mark);
        let mut place = 0;
        while let Some(token) = tokens.get(place) {
            let is_member = place > 1 && is_mark(place - 1, '.') && !is_mark(place - 2, '.');
            match token {
                TokenTree::Group(group) => self.add_code(group.stream()),
                TokenTree::Ident(word) if word == "use" => {
                    let end = (place..tokens.len()).find(|&end| is_mark(end, ';')).unwrap_or(place);
                    if let Ok(import) = syn::parse2(tokens[place..=end].iter().cloned().collect()) {
                        self.add_use(&import);
                    }
                }
                TokenTree::Ident(first) if !is_member => {
                    let mut path = vec![first.to_string()];
                    while is_mark(place + 1, ':')
                        && is_mark(place + 2, ':')
                        && let Some(TokenTree::Ident(next)) = tokens.get(place + 3)
                    {
                        path.push(next.to_string());
                        place += 3;
                    }
                    self.mentions.insert(path);
                }
                _ => {}
            }
            place += 1;
        }
    }
}

fn is_for_tests(item: &Item) -> bool {
    let outer_attributes = |input: ParseStream| {
        let attributes = Attribute::parse_outer(input)?;
        input.parse::<TokenStream>().map(|_| attributes)
    };
    outer_attributes.parse2(item.to_token_stream()).unwrap().iter().any(|attribute| {
        let text = attribute.meta.to_token_stream().to_string().replace(' ', "");
        text == "cfg(test)" || text.starts_with("cfg(all(test,")
    })
}

fn name_of(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Macro(item) => item.ident.as_ref()?,
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        _ => return None,
    };
    Some(name.to_string())
}
