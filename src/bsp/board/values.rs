//! The kinds of text in a board file. What reaches Verilog, constraints or a command line is
//! limited to plain characters here.

use std::fmt;

use serde::Deserialize;

macro_rules! checked_text {
    ($(#[$doc:meta])* $name:ident, $normalise:expr, $is_allowed:expr, $allowed:expr) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Deserialize, PartialEq, Eq)]
        #[serde(try_from = "String")]
        pub struct $name(String);

        impl TryFrom<String> for $name {
            type Error = String;
            fn try_from(typed: String) -> Result<Self, String> {
                let text: String = $normalise(typed.trim());
                if $is_allowed(text.as_str()) { Ok(Self(text)) } else { Err(format!("it must be {}", $allowed)) }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(&self.0)
            }
        }
    };
}

const IO_TYPES: [&str; 12] = [
    "LVCMOS33",
    "LVCMOS25",
    "LVCMOS18",
    "LVCMOS15",
    "LVCMOS12",
    "LVTTL33",
    "LVCMOS33D",
    "LVCMOS25D",
    "LVDS",
    "SSTL135_I",
    "SSTL15_I",
    "SSTL18_I",
];
const PACKAGES: [&str; 6] =
    ["CABGA256", "CABGA381", "CABGA554", "CABGA756", "CSFBGA285", "TQFP144"];

fn is_made_of(text: &str, longest: usize, others: &str) -> bool {
    text.len() <= longest
        && text.starts_with(|first: char| first.is_ascii_alphanumeric())
        && text
            .chars()
            .all(|character| character.is_ascii_alphanumeric() || others.contains(character))
}

fn is_ball(text: &str) -> bool {
    let column = text.trim_start_matches(|row: char| row.is_ascii_uppercase());
    text.len() - column.len() <= 2
        && (1..=3).contains(&column.len())
        && column.bytes().all(|digit| digit.is_ascii_digit())
}

checked_text!(Ball, str::to_ascii_uppercase, is_ball, "a ball of the package, such as G2");
checked_text!(
    IoType,
    str::to_ascii_uppercase,
    |text| IO_TYPES.contains(&text),
    format!("one of {}", IO_TYPES.join(", "))
);
checked_text!(
    Package,
    str::to_ascii_uppercase,
    |text| PACKAGES.contains(&text),
    format!("one of {}", PACKAGES.join(", "))
);
checked_text!(
    Name,
    str::to_owned,
    |text| is_made_of(text, 48, "._-"),
    "up to 48 letters, digits, dots, dashes and underscores"
);
checked_text!(
    /// A `SYSCONFIG` setting.
    Setting,
    str::to_ascii_uppercase,
    |text: &str| is_made_of(text, 48, "._=") && text.matches('=').count() == 1,
    "a setting such as COMPRESS_CONFIG=ON"
);
checked_text!(
    /// Text that is only shown to the user.
    Note,
    str::to_owned,
    |text: &str| text.len() <= 400 && !text.contains(char::is_control),
    "one line of at most 400 bytes"
);
checked_text!(
    Level,
    str::to_ascii_lowercase,
    |text| ["high", "low"].contains(&text),
    "high or low"
);

impl Default for IoType {
    fn default() -> Self {
        Self(IO_TYPES[0].to_owned())
    }
}

impl IoType {
    /// Only such inputs have pull resistors.
    pub fn is_single_ended_cmos(&self) -> bool {
        self.0.starts_with("LV") && self.0.ends_with(|last: char| last.is_ascii_digit())
    }
}

impl Level {
    pub fn is_high(&self) -> bool {
        self.0 == "high"
    }
}
