//! Each folder of `src` uses only those above it, and no files import each other in a circle.
//! What tests import does not count.

mod imports;
mod modules;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use imports::{Dependency, dependencies};

/// From the top down. Those in one row may use each other.
const LAYERS: [&[&str]; 12] = [
    &["error", "host", "number"],
    &["model"],
    &["hdl"],
    &["netlist"],
    &["cores"],
    &["links"],
    &["tester"],
    &["bsp"],
    &["sim"],
    &["flow"],
    &["cli"],
    &["lib"],
];

fn layer(file: &Path) -> usize {
    let folder = Path::new(file.iter().next().unwrap()).file_stem().unwrap().to_str().unwrap();
    let layer = LAYERS.iter().position(|row| row.contains(&folder));
    layer.unwrap_or_else(|| panic!("`{folder}` needs a place in LAYERS"))
}

fn uses_of_lower_folders(sources: &Path) -> Vec<String> {
    let dependencies = dependencies(sources).into_iter();
    dependencies
        .filter(|it| layer(&it.definer) > layer(&it.user))
        .map(|it| it.to_string())
        .collect()
}

/// For each set of files that reach each other, what they take from each other.
fn circles(sources: &Path) -> Vec<Vec<String>> {
    let uses = Vec::from_iter(dependencies(sources).into_iter().filter(|it| !it.is_reexport));
    let graph = DiGraphMap::<_, ()>::from_edges(uses.iter().map(|it| (&it.user, &it.definer)));
    let circles = tarjan_scc(&graph).into_iter().filter(|files| files.len() > 1);
    circles
        .map(|files| {
            let mut pairs = BTreeSet::new();
            uses.iter()
                .filter(|it| files.contains(&&it.user) && files.contains(&&it.definer))
                .filter(|it| pairs.insert((&it.user, &it.definer)))
                .map(Dependency::to_string)
                .collect()
        })
        .collect()
}

fn our_sources() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src"))
}

#[test]
fn each_folder_uses_only_those_above_it() {
    let wrong = uses_of_lower_folders(our_sources());
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = circles(our_sources());
    assert!(circles.is_empty(), "{circles:#?}");
}

/// A sound crate, with `extra` added to one of its files.
fn example(changed: &str, extra: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("lib.rs", "mod cores; mod links; pub use links::Link;"),
        ("links.rs", "pub struct Link(crate::cores::Encoder);"),
        ("cores/mod.rs", "mod encoder; mod table; pub use encoder::Encoder; pub struct Options;"),
        ("cores/encoder.rs", "use super::{Options, table}; pub struct Encoder(table::Table);"),
        ("cores/table.rs", "pub struct Table;"),
    ] {
        let file = folder.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, [text, if name == changed { extra } else { "" }].concat()).unwrap();
    }
    folder
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    for extra in [
        "use super::encoder::Encoder;",
        "use crate::cores::{Encoder as Other};",
        "use super::*; fn make() -> Encoder {}",
        "fn make() { use super::{Encoder}; }",
        "fn make() { vec![super::Encoder::new()]; }",
        "mod inner { type Other = super::super::Encoder; }",
    ] {
        let circles = circles(example("cores/table.rs", extra).path());
        assert_eq!(circles.len(), 1, "{extra}");
        let [there, back] = &circles[0][..] else { panic!("{extra}: {circles:?}") };
        assert_eq!(there, "cores/encoder.rs takes table::Table from cores/table.rs");
        assert!(back.starts_with("cores/table.rs") && back.ends_with("cores/encoder.rs"), "{back}");
    }
}

#[test]
fn a_parent_that_uses_a_child_which_imports_it_is_in_a_circle() {
    assert_eq!(
        circles(example("cores/mod.rs", "fn make() -> Encoder {}").path()),
        [[
            "cores/encoder.rs takes super::Options from cores/mod.rs",
            "cores/mod.rs takes Encoder from cores/encoder.rs"
        ]]
    );
}

#[test]
fn a_use_of_a_lower_folder_is_found_through_a_reexport() {
    assert_eq!(
        uses_of_lower_folders(example("cores/table.rs", "pub use crate::Link;").path()),
        ["cores/table.rs takes crate::Link from links.rs"]
    );
}

#[test]
fn tests_and_comments_may_name_anything() {
    let extra = "/// As [`crate::Link`].\nstruct Row; #[cfg(test)] mod tests { use crate::Link; }";
    let example = example("cores/table.rs", extra);
    assert!(circles(example.path()).is_empty());
    assert!(uses_of_lower_folders(example.path()).is_empty());
}
