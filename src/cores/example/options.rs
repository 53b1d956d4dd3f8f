//! The options of `parity-enc`.

use crate::cores::parameter::{Form, Parameter};

#[derive(Clone, Copy)]
pub struct ParityOptions {
    pub width: usize,
    pub reverses_bits: bool,
}

pub const FORM: Form<ParityOptions> = Form {
    defaults: || ParityOptions { width: 64, reverses_bits: false },
    parameters: |ParityOptions { width, reverses_bits }| {
        vec![
            Parameter::count("--width", width, 1..=1024, "Data bits a clock"),
            Parameter::switch("--reverse-bits", reverses_bits, "Send the top bit first"),
        ]
    },
};
