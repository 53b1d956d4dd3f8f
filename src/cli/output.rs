//! Results go to standard output, unless a file does; progress and messages go to standard error.

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;
use serde_json::{Value, json};

use crate::cores::Design;
use crate::error::{Error, ParameterError};
use crate::host::is_standard_error;

/// Where a result is printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StandardStream {
    Output,
    Error,
}

/// A command's result, in both of its forms.
pub struct Outcome {
    pub passed: bool,
    pub text: String,
    pub json: Value,
}

impl Outcome {
    /// Prints one form, and tells whether the command's checks passed.
    pub fn print(self, as_json: bool, stream: StandardStream) -> Result<bool, Error> {
        let text = if as_json { format!("{:#}", self.json) } else { self.text };
        let (written, name) = match stream {
            StandardStream::Output => {
                (writeln!(io::stdout(), "{}", text.trim_end()), "standard output")
            }
            StandardStream::Error => {
                (writeln!(io::stderr(), "{}", text.trim_end()), "standard error")
            }
        };
        match written {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Error::file("write", Path::new(name))(error))
            }
            _ => Ok(self.passed),
        }
    }
}

/// A report that has made way for one output must not go into this one.
pub fn refuse_report_inside(
    option: &'static str,
    output: &Path,
    report: StandardStream,
) -> Result<(), ParameterError> {
    if report == StandardStream::Error && is_standard_error(output) {
        let allowed = "another file than standard error, where the report goes";
        return Err(ParameterError::new(option, format!("{output:?}"), allowed));
    }
    Ok(())
}

/// "1 block", "2 blocks".
pub fn counted(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

pub fn complain(message: &str) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// A report's keys, and the design that it is about.
pub fn report_json(design: &Design, report: &impl Serialize) -> Value {
    let mut json = json!(report);
    json["design"] = json!(design.arguments());
    for (key, value) in &design.sheet.figures {
        json[key] = value.clone();
    }
    json
}

/// The design as a command line, then its latency and its other figures.
pub fn heading(design: &Design) -> String {
    let figures = design.sheet.figures.iter().map(|(key, value)| format!(", {key} {value}"));
    format!(
        "{}\nlatency {} clocks{}",
        design.arguments(),
        design.latency(),
        figures.collect::<String>()
    )
}

/// Shown only on a terminal. With `counted`, the count follows the message.
pub fn spinner(counted: Option<&str>) -> ProgressBar {
    let count = counted.map_or(String::new(), |unit| format!(", {{human_pos}} {unit}"));
    let style = ProgressStyle::with_template(&format!("{{spinner}} {{msg}}{count} ({{elapsed}})"));
    let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    spinner.set_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
    spinner.enable_steady_tick(Duration::from_millis(200));
    spinner
}

/// Shown only on a terminal, and as a bar if the `length` is known.
pub fn byte_progress(length: Option<u64>) -> ProgressBar {
    let (progress, template) = match length {
        Some(length) => {
            (ProgressBar::new(length), "{wide_bar} {bytes} of {total_bytes}, {eta} left")
        }
        None => (ProgressBar::no_length(), "{spinner} {bytes}, {bytes_per_sec}"),
    };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    progress.with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Rows of cells in aligned columns.
pub fn table<const COLUMNS: usize>(rows: &[[String; COLUMNS]]) -> String {
    let widths: [usize; COLUMNS] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
    });
    let line = |row: &[String; COLUMNS]| {
        let cells: Vec<_> =
            row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

pub fn verdict(passed: bool) -> &'static str {
    if passed { "PASS" } else { "FAIL" }
}

/// A part's name, and that of the part whose timing stood in for its own.
pub fn timed_part(part: &str, timed_as: &str) -> String {
    if part == timed_as {
        return part.to_owned();
    }
    format!("{part}, timed as {timed_as} because the design has block RAM")
}
