//! The designs of the 4B3T cores, and their data sheets.

use super::aligner::TernaryAligner;
use super::decoder::TernaryDecoder;
use super::encoder::TernaryEncoder;
use super::options::{FORM, TernaryOptions};
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, PortNote, Role, with_latency};
use crate::hdl::Hardware;

impl TernaryOptions {
    /// `4b3t-enc`.
    pub fn encoder(self) -> Design {
        Design::new(TernaryEncoderCore(self))
    }

    /// `4b3t-dec`.
    pub fn decoder(self) -> Design {
        Design::new(TernaryDecoderCore(self))
    }

    /// `4b3t-align`.
    pub fn aligner(self) -> Design {
        Design::new(AlignerCore(self))
    }

    fn datasheet(
        self,
        kind: &'static str,
        name: &'static str,
        summary: &str,
        ports: Vec<PortNote>,
    ) -> Datasheet {
        Datasheet {
            options: FORM.stated(self),
            ports,
            latency_between: "from the last symbol or bit of a word in to that word out",
            ..Datasheet::new(kind, name, summary, 4 * self.words)
        }
    }

    fn nibbles_port(self, name: &'static str) -> PortNote {
        Role::Data.port(name, format!("{} nibble(s)", self.words))
    }

    fn symbols_port(self, name: &'static str, alignment: &str) -> PortNote {
        let symbols = 3 * self.words;
        Role::Data
            .port(name, format!("{symbols} symbols{alignment}: 2'b01 is +, 2'b10 is -, 2'b00 is 0"))
    }
}

pub struct TernaryEncoderCore(pub TernaryOptions);

impl Circuit for TernaryEncoderCore {
    fn datasheet(&self) -> Datasheet {
        let ports = vec![self.0.nibbles_port("in_data"), self.0.symbols_port("out_data", "")];
        self.0.datasheet("4b3t-enc", "ternary_enc", "4B3T encoder", ports)
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(TernaryEncoder::new(self.0))
    }
}

pub struct TernaryDecoderCore(pub TernaryOptions);

impl Circuit for TernaryDecoderCore {
    fn datasheet(&self) -> Datasheet {
        let ports = vec![
            self.0.symbols_port("in_data", " in whole words"),
            self.0.nibbles_port("out_data"),
            Role::Strobe.port("out_error", "a word of this clock breaks the code"),
            Role::Strobe.port("out_violations", "which words break it"),
        ];
        self.0.datasheet("4b3t-dec", "ternary_dec", "4B3T decoder and error monitor", ports)
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(TernaryDecoder::new(self.0))
    }
}

pub struct AlignerCore(pub TernaryOptions);

impl Circuit for AlignerCore {
    fn datasheet(&self) -> Datasheet {
        let ports = vec![
            self.0.symbols_port("in_data", " at any offset"),
            self.0.symbols_port("out_data", " in whole words"),
            Role::Level.port("locked", "the word boundary is known; nothing comes out without it"),
        ];
        self.0.datasheet("4b3t-align", "ternary_align", "4B3T word aligner", ports)
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(TernaryAligner::new(self.0, false))
    }
}
