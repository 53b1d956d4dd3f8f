//! The designs of the transcoder, and their data sheets.

use serde_json::{Value, json};

use super::decoder::TranscodeDecoder;
use super::encoder::TranscodeEncoder;
use super::options::{Header, TranscodeOptions};
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, PortNote, Role, with_latency};
use crate::hdl::Hardware;

impl TranscodeOptions {
    /// `transcode-enc`.
    pub fn encoder(self) -> Design {
        Design::new(TranscodeEncoderCore(self))
    }

    /// `transcode-dec`.
    pub fn decoder(self) -> Design {
        Design::new(TranscodeDecoderCore(self))
    }

    pub(crate) fn datasheet(
        self,
        kind: &'static str,
        name: &'static str,
        summary: String,
    ) -> Datasheet {
        Datasheet {
            options: self.stated(),
            latency_between: "from a group's first word in to its first word out",
            figures: self.line_rates(),
            ..Datasheet::new(kind, name, summary, 64 * self.lanes)
        }
    }

    fn line_rates(self) -> Vec<(&'static str, Value)> {
        let scaled = |payload: f64| json!((payload * self.code.rate_ratio() * 1e9).round() / 1e9);
        vec![
            ("line_rate_ratio", scaled(1.0)),
            ("line_gbps_10ge", scaled(10.0)),
            ("line_gbps_40ge", scaled(40.0)),
        ]
    }

    /// Such as `66b` and `513B`.
    pub(crate) fn code_names(self) -> (String, String) {
        (format!("{}b", self.block_bits()), format!("{}B", 64 * self.code.blocks() + 1))
    }

    pub(crate) fn blocks_port(self, name: &'static str) -> PortNote {
        let header = match self.header {
            Header::TwoBits => "2'b10 for data or 2'b01 for control",
            Header::OneBit => "a bit that is 1 for control",
        };
        Role::Data
            .port(name, format!("{} block(s), each 64 payload bits above {header}", self.lanes))
    }

    fn rows_port(self, name: &'static str) -> PortNote {
        Role::Data
            .port(name, format!("{} row(s) of 64 bits, control rows first in a group", self.lanes))
    }
}

pub struct TranscodeEncoderCore(pub TranscodeOptions);

impl Circuit for TranscodeEncoderCore {
    fn datasheet(&self) -> Datasheet {
        let (from, to) = self.0.code_names();
        let ports = vec![
            self.0.blocks_port("in_data"),
            self.0.rows_port("out_data"),
            Role::Strobe.port("out_first", "the first word of a group; groups count from reset"),
            Role::Strobe.port("out_flag", "the group's flag bit, held through the group"),
            Role::Strobe.port("out_error", "a block of this group became the error block"),
        ];
        let summary = format!("{from} to {to} transcoder");
        Datasheet { ports, ..self.0.datasheet("transcode-enc", "transcode_enc", summary) }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(TranscodeEncoder::new(self.0))
    }
}

pub struct TranscodeDecoderCore(pub TranscodeOptions);

impl Circuit for TranscodeDecoderCore {
    fn datasheet(&self) -> Datasheet {
        let (to, from) = self.0.code_names();
        let ports = vec![
            self.0.rows_port("in_data"),
            Role::Data.port("in_first", "the first word of a group; a group cut short is dropped"),
            Role::Data.port("in_flag", "the group's flag bit, read with its first word"),
            self.0.blocks_port("out_data"),
            Role::Strobe.port("out_first", "the first word of a group"),
            Role::Strobe.port("out_error", "the group was damaged, and is all error blocks"),
        ];
        let summary = format!("{from} to {to} transcoder");
        Datasheet { ports, ..self.0.datasheet("transcode-dec", "transcode_dec", summary) }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(TranscodeDecoder::new(self.0))
    }
}
