//! The files of a generated design.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::constraints::clock_constraints;
use crate::Error;
use crate::cores::Design;
use crate::host::{StagedFile, make_folder, require_distinct};
use crate::sim::self_check::self_check;
use crate::sim::template::fill;

/// [`Design::manifest`], as untyped JSON.
pub fn manifest(design: &Design) -> Value {
    json!(design.manifest())
}

/// Writes the Verilog, the manifest, a self-checking test bench with its vectors and a FuseSoC
/// core file into `folder`, and gives their paths. An elastic link also gets its timing constraints.
/// The same design gives the same bytes.
pub fn generate(design: &Design, folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let check = self_check(design)?;
    let core_values = [
        ("NAME", design.name()),
        ("VERSION", env!("CARGO_PKG_VERSION")),
        ("SUMMARY", &design.sheet.summary),
    ];
    let mut files = vec![
        (".v", design.verilog()?),
        (".json", format!("{}\n", design.manifest())),
        ("_tb.v", check.bench),
        ("_tb.hex", check.vectors),
        (".core", fill(include_str!("../../sim/templates/fusesoc.core"), &core_values)),
    ];
    files.extend(clock_constraints(design));
    make_folder(folder)?;
    let paths: Vec<_> =
        files.iter().map(|(ending, _)| folder.join(format!("{}{ending}", design.name()))).collect();
    require_distinct(&paths)?;
    let mut staged = Vec::new();
    for (path, (_, text)) in paths.iter().zip(&files) {
        let mut file = StagedFile::create(path)?;
        file.write(text.as_bytes())?;
        file.flush()?;
        staged.push(file);
    }
    staged.into_iter().try_for_each(StagedFile::commit)?;
    Ok(paths)
}
