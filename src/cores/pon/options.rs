//! The options of the PON layer.

use crate::cores::parameter::{Form, Parameter};

/// The parameters of the PON cores and their link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PonOptions {
    /// Leaves out the scrambler, so that the line is as unbalanced as the client's data.
    pub is_unscrambled: bool,
}

pub const FORM: Form<PonOptions> = Form {
    defaults: PonOptions::default,
    parameters: |PonOptions { is_unscrambled }| {
        let is_stated = *is_unscrambled;
        let help = "Leave out the scrambler; the line is then as unbalanced as the client's data";
        vec![Parameter::switch("--no-scramble", is_unscrambled, help).stated_if(is_stated)]
    },
};

impl PonOptions {
    pub(crate) fn scrambles(self) -> bool {
        !self.is_unscrambled
    }
}
