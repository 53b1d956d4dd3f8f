//! The options of the 256B/257B cores.

use crate::cores::parameter::{Form, Parameter};
use crate::model::transcode257::Clause;

pub const FORM: Form<Clause> = Form {
    defaults: Clause::default,
    parameters: |clause| {
        let help = "91 for scrambled blocks, 119 for unscrambled ones";
        vec![Parameter::choice("--clause", clause, help).value_name("91|119")]
    },
};
