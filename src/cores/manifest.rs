//! The manifest, `NAME.json`: the one statement of its format, for writing and for reading.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, de};
use serde_json::{Map, Value, json};

use super::design::Design;
use super::port::Port;
use crate::error::Error;
use crate::host::read_text;

const FORMAT: u32 = 1;
const LONGEST_BYTES: usize = 1 << 20;
/// The parser quotes a wrong value in full.
const LONGEST_CAUSE: usize = 200;

/// A design's description, as in the `NAME.json` that `gen` writes.
///
/// [`Design::manifest`] gives one, [`Manifest::read`] reads a stored one, and `parse` reads its
/// text. It prints as that text. Keys that this version does not know are kept, except in a port.
///
/// ```
/// use linesmith::cores::{Manifest, SyncOptions};
///
/// let design = SyncOptions::new("rs528".parse()?).search()?;
/// let folder = tempfile::tempdir()?;
/// linesmith::flow::generate(&design, folder.path())?;
///
/// let manifest = Manifest::read(folder.path().join("fec_sync.json"))?;
/// assert_eq!(manifest, design.manifest());
/// assert_eq!(manifest.core, "fec-sync");
/// assert_eq!(manifest.options["parallel"], 4);
/// assert_eq!(manifest.port("in_data").map(|port| port.width), Some(40));
/// assert_eq!(manifest.get("search_bits"), Some(422_400.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The version of the format, which is 1.
    #[serde(deserialize_with = "known_format")]
    pub format: u32,
    /// The name of the top module.
    pub name: String,
    /// The design's name on the command line, such as `fec-sync`.
    pub core: String,
    /// The options that make the design, without their dashes. A switch is a boolean.
    pub options: Map<String, Value>,
    /// Clocks from input to output, when there are no gaps.
    pub latency: usize,
    /// The payload that it moves in each clock, on average.
    pub bits_per_clock: f64,
    /// Private, so that a key can be given a field of its own without breaking a program.
    #[serde(flatten)]
    other_keys: Map<String, Value>,
    /// Every port, in the order of [`Design::ports`].
    pub ports: Vec<Port>,
}

impl Design {
    /// Its description, as `gen` writes it.
    pub fn manifest(&self) -> Manifest {
        let sheet = &self.sheet;
        let options = sheet.options.iter().cloned().chain(self.target_option());
        let definitions = sheet.definitions.iter().map(|part| (part.key, part.value.clone()));
        let owned = |(key, value): (&str, Value)| (key.to_owned(), value);
        let without_meaning = |port| Port { meaning: String::new(), ..port };
        Manifest {
            format: FORMAT,
            name: self.name().to_owned(),
            core: sheet.kind.to_owned(),
            options: options.map(owned).collect(),
            latency: self.latency(),
            bits_per_clock: sheet.bits_per_clock,
            other_keys: sheet.figures.iter().cloned().chain(definitions).map(owned).collect(),
            ports: self.ports().into_iter().map(without_meaning).collect(),
        }
    }
}

impl Manifest {
    /// Reads a file of at most 1 MiB, in UTF-8 or UTF-16, with or without a byte-order mark.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let text = read_text(path, LONGEST_BYTES)?.ok_or_else(too_long);
        text.and_then(|text| parse(&text))
            .map_err(|problem| Error::Manifest { path: Some(path.to_owned()), problem })
    }

    /// The port of this name.
    pub fn port(&self, name: &str) -> Option<&Port> {
        self.ports.iter().find(|port| port.name == name)
    }

    /// The value of any key. It serves for those that only some designs have, such as `code`,
    /// `search_bits` and `line_gbaud`.
    pub fn get(&self, key: &str) -> Option<Value> {
        json!(self).get_mut(key).map(Value::take)
    }
}

impl FromStr for Manifest {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text).map_err(|problem| Error::Manifest { path: None, problem })
    }
}

/// The JSON text, without a line end after it.
impl fmt::Display for Manifest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:#}", json!(self))
    }
}

fn parse(text: &str) -> Result<Manifest, String> {
    if text.len() > LONGEST_BYTES {
        return Err(too_long());
    }
    let text = text.trim_start_matches('\u{feff}');
    let json: Value =
        serde_json::from_str(text).map_err(|error| format!("it is not JSON: {error}"))?;
    // Another format may differ in any key, so its number is judged before the rest.
    let format = json.get("format").ok_or("it has no key `format`, so it is not a manifest")?;
    check_format(format)?;
    let mut manifest: Manifest =
        serde_json::from_str(text).map_err(|error| shortened(&error.to_string()))?;
    // `gen --json` adds where it wrote, which says nothing of the design.
    manifest.other_keys.shift_remove("files");
    Ok(manifest)
}

fn too_long() -> String {
    format!("it may have {LONGEST_BYTES} bytes at most")
}

fn check_format(format: &Value) -> Result<u32, String> {
    if *format == FORMAT {
        return Ok(FORMAT);
    }
    let format = shortened(&format.to_string());
    Err(format!("its format is {format}, but this linesmith reads only format {FORMAT}"))
}

fn known_format<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    check_format(&Value::deserialize(deserializer)?).map_err(de::Error::custom)
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_CAUSE) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
