//! The designs of the packet codecs, and their data sheets.

use super::options::{Family, Job, PacketCodec, PacketOptions};
use super::top::PacketCoder;
use crate::cores::contract::{Circuit, Datasheet, PortNote, Role, with_latency};
use crate::cores::fec::designs::solver_figures;
use crate::cores::{Design, Subject};
use crate::error::ParameterError;
use crate::hdl::Hardware;

impl PacketOptions {
    /// `rs-enc` or `bch-enc`. It has no use for `erasures` or `keep_parity`.
    pub fn encoder(&self) -> Result<Design, ParameterError> {
        self.design(Job::Encode)
    }

    /// `rs-dec` or `bch-dec`.
    pub fn decoder(&self) -> Result<Design, ParameterError> {
        self.design(Job::Decode)
    }

    fn design(&self, job: Job) -> Result<Design, ParameterError> {
        Ok(Design::of(Subject::Plain(Box::new(PacketCodec::new(self, job)?))))
    }
}

impl Circuit for PacketCodec {
    fn datasheet(&self) -> Datasheet {
        let (kind, name, job) = match (self.family(), self.job) {
            (Family::Rs, Job::Encode) => ("rs-enc", "rs_enc", "encoder"),
            (Family::Rs, Job::Decode) => ("rs-dec", "rs_dec", "decoder"),
            (Family::Bch, Job::Encode) => ("bch-enc", "bch_enc", "encoder"),
            (Family::Bch, Job::Decode) => ("bch-dec", "bch_dec", "decoder"),
        };
        let summary = format!("{job} of packets for {}", self.options.code);
        let figures = match self.job {
            Job::Encode => Vec::new(),
            Job::Decode => solver_figures(self.equations(), self.block_words()),
        };
        let block_bits = self.format.block_symbols() * self.format.symbol_bits();
        Datasheet {
            options: self.stated(),
            ports: self.port_notes(),
            bit_order: match self.family() {
                Family::Rs => "a symbol is a number, and the lowest lane of a beat is the earliest",
                Family::Bch => {
                    "the lowest byte of a beat is the earliest, and the top bit of a byte"
                }
            },
            latency_between: "from the first beat of a full block in to its first beat out",
            figures,
            definitions: vec![self.code_definition(), self.block_definition()],
            ..Datasheet::new(kind, name, summary, 0)
        }
        .with_bits_per_clock(block_bits as f64 / self.block_words() as f64)
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(PacketCoder::new(self))
    }
}

impl PacketCodec {
    fn port_notes(&self) -> Vec<PortNote> {
        let (lanes, bits) = (self.lanes, self.format.symbol_bits());
        let (input, output) = match (self.job, self.keeps_parity) {
            (Job::Encode, _) => ("a message", "the message, then its parity"),
            (Job::Decode, false) => ("a message and its parity", "the message"),
            (Job::Decode, true) => ("a message and its parity", "the message and its parity"),
        };
        let counted = if self.code().is_binary() { "bits" } else { "symbols" };
        let verdict = match self.job {
            Job::Encode => "with tlast: the length is not a multiple of the interleave".to_owned(),
            Job::Decode => format!(
                "with tlast: bit 0, uncorrectable and unchanged; above it, the {counted} corrected"
            ),
        };
        vec![
            Role::Strobe.port("s_axis_tvalid", "a beat is on offer; any gaps are allowed"),
            Role::Data.port("s_axis_tdata", format!("{lanes} symbol(s) of {bits} bits: {input}")),
            Role::Data
                .port("s_axis_tkeep", "a bit for each symbol; only a last beat may be partial"),
            Role::Data.port("s_axis_tlast", "the last beat of a packet"),
            Role::Data.port("s_axis_tuser", "a bit for each symbol: it is erased"),
            Role::Level
                .port("s_axis_tready", "the beat on s_axis is taken; it depends on no input"),
            Role::Strobe.port("m_axis_tvalid", "a beat is on offer until it is taken; a register"),
            Role::Data.port("m_axis_tdata", output),
            Role::Data.port("m_axis_tkeep", "a bit for each symbol"),
            Role::Data.port("m_axis_tlast", "the last beat of a block"),
            Role::Data.port("m_axis_tuser", verdict),
            Role::Level.port(
                "m_axis_tready",
                "the sink takes the beat on m_axis; it may be low for any time",
            ),
        ]
    }
}
