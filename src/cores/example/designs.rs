//! The data sheet of `parity-enc`.

use super::encoder::ParityEncoder;
use super::options::{FORM, ParityOptions};
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::hdl::Hardware;

pub struct ParityCore(pub ParityOptions);

impl Circuit for ParityCore {
    fn datasheet(&self) -> Datasheet {
        let ports = vec![
            Role::Data.port("in_data", "a word"),
            Role::Data.port("in_first", "it begins a frame"),
            Role::Data.port("out_data", "the word, below its parity bit"),
            Role::Strobe.port("out_first", "it begins a frame"),
        ];
        let sheet = Datasheet::new("parity-enc", "parity_enc", "Parity encoder", self.0.width);
        Datasheet { options: FORM.stated(self.0), ports, ..sheet }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(ParityEncoder::new(self.0))
    }
}
