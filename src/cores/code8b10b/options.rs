//! The options of the 8b/10b cores.

use crate::cores::parameter::{Form, Parameter};
use crate::error::{ParameterError, named_choices};

/// Which commas lock an 8b/10b decoder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CommaSync {
    /// Those of gigabit Ethernet: at even places, each followed by data.
    #[default]
    Clause36,
    /// Commas at any distance, with or without data between.
    AnyComma,
}

named_choices!(CommaSync, "--sync", { Clause36 => "clause36", AnyComma => "any-comma" });

/// The parameters of an 8b/10b core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code8b10bOptions {
    pub(super) characters: usize,
}

impl Code8b10bOptions {
    /// Hardware that takes 1, 2 or 4 `characters` a clock.
    pub fn new(characters: usize) -> Result<Self, ParameterError> {
        ENCODER.checked(Self { characters })
    }
}

pub const ENCODER: Form<Code8b10bOptions> = Form {
    defaults: || Code8b10bOptions { characters: 1 },
    parameters: |Code8b10bOptions { characters }| {
        const ALLOWED: &str = "1, 2 or 4";
        let check = |count| match count {
            1 | 2 | 4 => Ok(count),
            _ => Err(ParameterError::new("--chars", count, ALLOWED)),
        };
        let help = format!("Characters a clock: {ALLOWED}");
        vec![
            Parameter::number("--chars", characters, ALLOWED, &help)
                .value_name("C")
                .checked_by(check),
        ]
    },
};

/// The options of `8b10b-dec`.
pub struct Decoding {
    pub options: Code8b10bOptions,
    pub aligns: bool,
    pub sync: CommaSync,
}

pub const DECODER: Form<Decoding> = Form {
    defaults: || Decoding {
        options: (ENCODER.defaults)(),
        aligns: true,
        sync: CommaSync::default(),
    },
    parameters: |Decoding { options, aligns, sync }| {
        let is_usual = *sync == CommaSync::default();
        let mut parameters = (ENCODER.parameters)(options);
        parameters.extend([
            Parameter::off_switch(
                "--no-align",
                aligns,
                "The words come aligned: leave out comma alignment and synchronisation",
            ),
            Parameter::choice(
                "--sync",
                sync,
                "What locks: clause36, the idles of gigabit Ethernet; or any-comma, commas at any \
                 distance",
            )
            .value_name("RULE")
            .conflicts_with("--no-align")
            .stated_if(!is_usual),
        ]);
        parameters
    },
};
