//! The options of the 4B3T cores.

use crate::cores::parameter::{Form, Parameter};
use crate::error::ParameterError;
use crate::model::ternary::Table;

/// The parameters of a 4B3T core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TernaryOptions {
    pub(crate) table: Table,
    pub(crate) words: usize,
}

pub const FORM: Form<TernaryOptions> = Form {
    defaults: || TernaryOptions { table: Table::default(), words: 1 },
    parameters: |TernaryOptions { table, words }| {
        vec![
            table_parameter(table),
            Parameter::count("--words", words, 1..=16, "Words a clock").value_name("W"),
        ]
    },
};

pub fn table_parameter(table: &mut Table) -> Parameter<'_> {
    Parameter::choice("--table", table, "Code table: classic or mms43")
}

impl TernaryOptions {
    /// Hardware that takes 1 to 16 `words` a clock.
    pub fn new(table: Table, words: usize) -> Result<Self, ParameterError> {
        FORM.checked(Self { table, words })
    }
}
