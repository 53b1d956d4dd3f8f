//! Finding and running outside programs. No shell is involved, so arguments stay text.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Error;

const LINES_OF_COMPLAINT: usize = 12;

#[derive(Clone, Debug)]
pub struct Program {
    pub name: &'static str,
    pub path: PathBuf,
}

impl Program {
    /// The first of `candidates`, names on the search path or full paths, that can be run.
    pub fn find<S: AsRef<OsStr>>(
        name: &'static str,
        candidates: impl IntoIterator<Item = S>,
        remedy: &'static str,
    ) -> Result<Self, Error> {
        let found = candidates.into_iter().find_map(|candidate| which::which(candidate).ok());
        let path = found.and_then(|path| std::path::absolute(path).ok());
        Ok(Self { name, path: path.ok_or(Error::MissingTool { tool: name, remedy })? })
    }

    pub fn command(&self, folder: &Path) -> Command {
        let mut command = Command::new(&self.path);
        command.current_dir(folder).stdin(Stdio::null());
        command
    }

    pub fn failure(&self, details: impl ToString) -> Error {
        Error::Tool { tool: self.name, details: details.to_string() }
    }

    /// Runs it to the end in `folder`, and gives all that it printed.
    pub fn run<S: AsRef<OsStr>>(
        &self,
        folder: &Path,
        arguments: impl IntoIterator<Item = S>,
    ) -> Result<String, Error> {
        let output =
            self.command(folder).args(arguments).output().map_err(|error| self.failure(error))?;
        let printed =
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        if output.status.success() {
            return Ok(printed);
        }
        let lines: Vec<_> = printed.lines().collect();
        let last = lines[lines.len().saturating_sub(LINES_OF_COMPLAINT)..].join("\n");
        Err(self.failure(format!("{}\n{last}", output.status).trim_end()))
    }

    /// The first line with a number in it that it prints for `flag`.
    pub fn version(&self, flag: &str) -> Result<String, Error> {
        let printed = self.run(&std::env::temp_dir(), [flag])?;
        let line = printed.lines().find(|line| {
            line.contains(|c: char| c.is_ascii_digit()) && !line.starts_with("Preparing")
        });
        Ok(line.unwrap_or_default().trim().to_owned())
    }
}
