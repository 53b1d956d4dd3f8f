//! The designs of `fec-enc` and `fec-dec`, and their data sheets.

use serde_json::{Value, json};

use super::decoder::{Extras, FecDecoder};
use super::encoder::FecEncoder;
use super::equations::Equations;
use super::options::{Codec, CodecOptions};
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, PortNote, Role, with_latency};
use crate::error::ParameterError;
use crate::hdl::Hardware;
use crate::model::fec::Roots;

impl CodecOptions {
    /// `fec-enc`.
    pub fn encoder(&self) -> Result<Design, ParameterError> {
        let codec = Codec::new(&self.code, self.parallel, self.mask)?;
        codec.limit_matrix(self.code.parity_length() * self.code.symbol_bits())?;
        Ok(Design::new(FecEncoderCore(codec)))
    }

    /// `fec-dec`.
    pub fn decoder(&self) -> Result<Design, ParameterError> {
        let codec = Codec::new(&self.code, self.parallel, self.mask)?;
        let roots = codec.decodable()?;
        Ok(Design::new(FecDecoderCore(codec, roots)))
    }
}

impl Codec {
    pub fn decoder_notes(&self) -> Vec<PortNote> {
        vec![
            Role::Data.port(
                "out_data",
                format!("{} symbol(s) of the whole codeword, unmasked", self.parallel),
            ),
            Role::Strobe.port("out_first", "the first word of a frame"),
            Role::Strobe.port("out_last", "the last word of a frame"),
            Role::Strobe
                .port("out_error", "through a frame that could not be corrected and is unchanged"),
            Role::Strobe.port("out_corrected", "how many symbols of this frame were corrected"),
        ]
    }

    pub fn solver_figures(&self, roots: &Roots) -> Vec<(&'static str, Value)> {
        solver_figures(Equations::of(roots), self.frame_words())
    }

    fn datasheet(
        &self,
        kind: &'static str,
        name: &'static str,
        job: &str,
        input: &str,
    ) -> Datasheet {
        Datasheet {
            options: self.stated(),
            ports: vec![
                Role::Data.port("in_data", format!("{} symbol(s){input}", self.parallel)),
                Role::Data
                    .port("in_first", "the first word of a frame; without it, frames are counted"),
            ],
            definitions: vec![self.definition()],
            ..Datasheet::new(kind, name, format!("{job} for {}", self.code), self.word_bits())
        }
    }
}

pub fn solver_figures(equations: Equations, frame_words: usize) -> Vec<(&'static str, Value)> {
    let (solvers, cells) = equations.solvers(frame_words);
    vec![("solvers", json!(solvers)), ("solver_cells", json!(cells))]
}

pub struct FecEncoderCore(pub Codec);

impl Circuit for FecEncoderCore {
    fn datasheet(&self) -> Datasheet {
        let mut sheet =
            self.0.datasheet("fec-enc", "fec_enc", "encoder", "; the parity places are ignored");
        sheet.ports.extend([
            Role::Data.port("out_data", "the codeword, masked"),
            Role::Strobe.port("out_first", "the first word of a frame"),
        ]);
        sheet
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(FecEncoder::new(&self.0))
    }
}

pub struct FecDecoderCore(pub Codec, pub Roots);

impl Circuit for FecDecoderCore {
    fn datasheet(&self) -> Datasheet {
        let mut sheet = self.0.datasheet("fec-dec", "fec_dec", "decoder", ", aligned and masked");
        sheet.ports.extend(self.0.decoder_notes());
        let latency_between = "from a frame's first word in to its first word out";
        Datasheet { latency_between, figures: self.0.solver_figures(&self.1), ..sheet }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(FecDecoder::new(&self.0, &self.1, Extras::default()))
    }
}
