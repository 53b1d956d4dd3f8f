//! The boards that come with linesmith.

use std::path::Path;

use super::{Board, file};
use crate::error::{Error, ParameterError};

macro_rules! built_in {
    ($($name:literal),+) => {
        [$(($name, include_str!(concat!("../../../boards/", $name, ".toml")))),+]
    };
}

pub const BUILT_IN: [(&str, &str); 8] = built_in!(
    "ulx3s-12f",
    "ulx3s-25f",
    "ulx3s-45f",
    "ulx3s-85f",
    "ecp5-evn",
    "versa-ecp5-5g",
    "orangecrab-25f",
    "colorlight-i5"
);

impl Board {
    /// A built-in board by its name, or else the user's file.
    pub fn find(name_or_path: &Path) -> Result<Self, Error> {
        let typed = name_or_path.to_string_lossy();
        if let Some((_, text)) = BUILT_IN.iter().find(|(name, _)| name.eq_ignore_ascii_case(&typed))
        {
            return file::parse(text, name_or_path);
        }
        if !name_or_path.exists() && !typed.contains(['.', '/', '\\']) {
            let allowed =
                format!("one of {}, or a TOML file", BUILT_IN.map(|board| board.0).join(", "));
            return Err(ParameterError::text("--board", &typed, allowed).into());
        }
        file::read(name_or_path)
    }
}
