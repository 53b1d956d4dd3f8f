//! `setup` and `doctor`.

use serde_json::json;

use super::output::{Outcome, spinner, table};
use crate::Error;
use crate::flow::{flash, toolchain};
use crate::sim::backend::{icarus, verilator};

pub fn setup() -> Result<Outcome, Error> {
    let folder = toolchain::install(&spinner(None))?;
    let text = format!("{} are in {}", toolchain::PINNED.join(" and "), folder.display());
    Ok(Outcome {
        passed: true,
        text,
        json: json!({ "folder": folder.to_string_lossy(), "packages": toolchain::PINNED }),
    })
}

pub fn doctor() -> Outcome {
    let tools = [
        ("iverilog", "sim --backend icarus", icarus::compiler(), "-V"),
        ("verilator", "sim --backend verilator", verilator::verilator(), "--version"),
        ("c++", "sim --backend verilator", verilator::compiler(), "--version"),
        ("python3", "setup", toolchain::python(), "--version"),
        ("yosys", "synth, build", toolchain::yosys(), "-V"),
        ("nextpnr-ecp5", "synth, build", toolchain::nextpnr(), "-V"),
        ("ecppack", "build", toolchain::ecppack(), "--version"),
        ("openFPGALoader", "flash", flash::loader(), "--Version"),
    ];
    let mut rows = vec![["tool", "needed for", "state", "details"].map(String::from)];
    let (mut reports, mut passed) = (Vec::new(), true);
    for (name, needed_for, found, flag) in tools {
        let path = found.as_ref().ok().map(|program| program.path.to_string_lossy().into_owned());
        let (state, details) = match found.and_then(|program| program.version(flag)) {
            Ok(version) => ("found", version),
            Err(Error::MissingTool { remedy, .. }) => ("missing", remedy.to_owned()),
            Err(error) => ("broken", error.to_string()),
        };
        passed &= state == "found";
        let brief = details.split(" (git ").next().unwrap_or_default();
        rows.push([name, needed_for, state, brief].map(String::from));
        reports.push(json!({ "name": name, "needed_for": needed_for, "state": state, "path": path, "details": details }));
    }
    let text = table(&rows)
        + "\ndemo, list and gen need none of these, nor do sim, sweep and linetest with the native simulator.";
    Outcome { passed, text, json: json!({ "passed": passed, "tools": reports }) }
}
