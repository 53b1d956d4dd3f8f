//! Running the `linesmith` binary as a user does.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.exits(0).stdout).unwrap()
    }

    #[track_caller]
    pub fn refuses(self, cause: &str) {
        let run = self.exits(2);
        assert!(
            run.stderr.contains(cause) && run.stdout.is_empty(),
            "{cause:?} in {:?}",
            run.stderr
        );
    }
}

pub fn quick(design: &str) -> String {
    design
        .replace("rsfec-rx", "rsfec-rx --marker-period 2")
        .replace("otu-rx", "otu-rx --alarm-frames 1")
        .replace("lanes-rx", "lanes-rx --marker-period 64")
}

/// A generated bench, compiled.
pub enum Bench<'a> {
    Icarus(&'a Desk),
    /// With the folder of its program.
    Verilator(&'a Desk, TempDir),
}

impl<'a> Bench<'a> {
    /// Icarus must take the files without a warning. It would need a minute for each run of
    /// `otn`'s bench, so that is left to Verilator.
    pub fn compile(desk: &'a Desk, design: &str, files: &str) -> Self {
        let icarus = desk.tool("iverilog", &format!("-g2005 -Wall -o bench {files}")).exits(0);
        assert_eq!(icarus.stderr, "", "{design}");
        if !design.starts_with("otn") {
            return Self::Icarus(desk);
        }
        // Make cannot work in a folder with the desk's name.
        let folder = TempDir::new().unwrap();
        let arguments = format!("--binary -Wno-fatal -Wno-lint -Wno-style -o bench {files}");
        let mut verilator = desk.command("verilator", &arguments);
        verilator.args(["-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0", "--Mdir"]).arg(folder.path());
        Run::of(&mut verilator).exits(0);
        Self::Verilator(desk, folder)
    }

    pub fn run(&self, arguments: &str) -> Run {
        match self {
            Self::Icarus(desk) => desk.tool("vvp", &format!("bench {arguments}")),
            Self::Verilator(desk, folder) => desk.tool(folder.path().join("bench"), arguments),
        }
    }
}

/// An empty working folder, with an awkward name.
pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(TempDir::with_prefix("my $desk; ").unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, program: impl AsRef<OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    pub fn linesmith_command(&self, arguments: &str) -> Command {
        self.command(env!("CARGO_BIN_EXE_linesmith"), arguments)
    }

    pub fn linesmith(&self, arguments: &str) -> Run {
        Run::of(&mut self.linesmith_command(arguments))
    }

    pub fn tool(&self, program: impl AsRef<OsStr>, arguments: &str) -> Run {
        Run::of(&mut self.command(program, arguments))
    }

    /// The Python that has cocotb and the reference libraries.
    pub fn python(&self) -> Command {
        let python = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cocotb/bin/python");
        assert!(python.exists(), "cocotb is missing: scripts/test installs it");
        self.command(python, "-B")
    }

    /// Runs a test of a module in `tests/cocotb_benches` under Icarus, on the design of this manifest.
    pub fn cocotb(&self, module: &str, test: &str, manifest: &str) -> Run {
        let runner = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cocotb_benches/run.py");
        Run::of(self.python().arg(runner).args([module, test, manifest]))
    }

    pub fn read(&self, name: impl AsRef<Path>) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn is_empty(&self) -> bool {
        std::fs::read_dir(self.0.path()).unwrap().next().is_none()
    }

    pub fn design_names(&self) -> Vec<String> {
        let list = self.linesmith("list --json").json();
        list.as_array()
            .unwrap()
            .iter()
            .map(|entry| entry["name"].as_str().unwrap().to_owned())
            .collect()
    }

    /// Every design at its defaults, save those whose benches would then be too long to raise every flag.
    pub fn quick_designs(&self) -> Vec<String> {
        self.design_names().iter().map(|name| quick(name)).collect()
    }

    /// Where `doctor` finds a tool.
    pub fn find(&self, name: &str) -> String {
        let report: Value = serde_json::from_str(&self.linesmith("doctor --json").stdout).unwrap();
        let tool =
            report["tools"].as_array().unwrap().iter().find(|tool| tool["name"] == name).unwrap();
        tool["path"].as_str().unwrap_or_else(|| panic!("{name}: {}", tool["details"])).to_owned()
    }
}
