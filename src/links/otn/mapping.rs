//! A client in the payload of its carrier: the rates, and the sizes that follow from them.

use crate::cores::line::gearbox::Gears;
use crate::cores::otu::options::{OTU2_ALARM_FRAMES, Otu};
use crate::cores::{Header, TranscodeOptions};
use crate::error::{ParameterError, in_range, named_choices};
use crate::links::line::TEN_GIGABIT_GBPS;
use crate::model::otn::{self, COLUMNS, FRAME_BYTES};
use crate::model::transcode::{Format, Transcoder};

pub const FRAME_BITS: usize = 8 * FRAME_BYTES;
pub const ROW_BITS: usize = 8 * COLUMNS;
pub const FORTY_GIGABIT_GBPS: f64 = 40.0;
const MOST_BLOCKS: usize = 32;
/// Three milliseconds.
const OTU3_ALARM_FRAMES: usize = 989;
/// G.709 keeps it for experimental mappings.
const PAYLOAD_TYPE: u8 = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OtnClient {
    TenGigabit,
    FortyGigabit,
}

named_choices!(OtnClient, "--client", { TenGigabit => "10g", FortyGigabit => "40g" });

/// A client's rate, and the OTUk that carries it.
#[derive(Clone, Copy)]
pub struct Carrier {
    pub name: &'static str,
    pub client_gbps: f64,
    pub line_gbps: f64,
    pub otu: Otu,
    usual_groups: (usize, Format),
}

impl OtnClient {
    pub fn carrier(self) -> Carrier {
        let otu = |bytes, borrows, alarm_frames| Otu {
            bytes,
            format: otn::Format { borrows, has_fec: true, payload_type: PAYLOAD_TYPE },
            alarm_frames,
        };
        match self {
            Self::TenGigabit => Carrier {
                name: "OTU2",
                client_gbps: TEN_GIGABIT_GBPS,
                line_gbps: 255.0 / 237.0 * 9.95328,
                otu: otu(8, true, OTU2_ALARM_FRAMES),
                usual_groups: (32, Format::Long),
            },
            Self::FortyGigabit => Carrier {
                name: "OTU3",
                client_gbps: FORTY_GIGABIT_GBPS,
                line_gbps: 255.0 / 236.0 * 39.81312,
                otu: otu(32, false, OTU3_ALARM_FRAMES),
                usual_groups: (8, Format::G709),
            },
        }
    }
}

impl Carrier {
    /// Of a word of the payload or of the frame.
    pub fn word_bits(self) -> usize {
        self.otu.word_bits()
    }

    /// The blocks in a beat, whose rows make a word.
    pub fn lanes(self) -> usize {
        self.word_bits() / 64
    }

    /// In a frame.
    pub fn payload_bits(self) -> usize {
        8 * self.otu.format.payload_bytes()
    }

    pub fn payload_gbps(self) -> f64 {
        self.line_gbps * self.payload_bits() as f64 / FRAME_BITS as f64
    }

    /// The client's rate in groups of so many blocks.
    fn transcoded_gbps(self, blocks: usize) -> f64 {
        self.client_gbps * (1.0 + 1.0 / (64.0 * blocks as f64))
    }
}

/// All that a mapper and a demapper are made from.
#[derive(Clone, Copy)]
pub struct Mapping {
    pub client: OtnClient,
    pub carrier: Carrier,
    pub transcode: TranscodeOptions,
    pub line_width: usize,
}

impl Mapping {
    /// What is left open is what is usual for the client.
    pub fn new(
        client: OtnClient,
        blocks: Option<usize>,
        format: Option<Format>,
        line_width: Option<usize>,
    ) -> Result<Self, ParameterError> {
        let carrier = client.carrier();
        let (usual_blocks, usual_format) = carrier.usual_groups;
        let blocks = fitting_blocks(client, blocks.unwrap_or(usual_blocks))?;
        let format =
            format.unwrap_or(if blocks == usual_blocks { usual_format } else { Format::Long });
        let code = Transcoder::new(blocks, format).map_err(|_| {
            ParameterError::new("--format", format, format!("long with {blocks} blocks in a group"))
        })?;
        let widest = carrier.word_bits();
        Ok(Self {
            client,
            carrier,
            transcode: TranscodeOptions::new(code, carrier.lanes(), Header::TwoBits)?,
            line_width: in_range("--line-width", line_width.unwrap_or(widest), 1..=widest)?,
        })
    }

    pub fn blocks(self) -> usize {
        self.transcode.code.blocks()
    }

    pub fn group_bits(self) -> usize {
        64 * self.blocks() + 1
    }

    /// The blocks that a frame holds, on average.
    pub fn blocks_a_frame(self) -> f64 {
        (self.carrier.payload_bits() * self.blocks()) as f64 / self.group_bits() as f64
    }

    /// By how much the payload is faster than the client needs at its nominal rate.
    pub fn spare_ppm(self) -> f64 {
        1e6 * (self.carrier.payload_gbps() / self.carrier.transcoded_gbps(self.blocks()) - 1.0)
    }

    /// The clocks that the line takes for a word of the frame.
    pub fn clocks_a_word(self) -> f64 {
        self.carrier.word_bits() as f64 / self.line_width as f64
    }

    /// From the frame's words to the line's, if they differ.
    pub fn gears(self) -> Option<Gears> {
        let (in_width, out_width) = (self.carrier.word_bits(), self.line_width);
        (in_width != out_width).then_some(Gears { in_width, out_width, can_slip: false, lead: 0 })
    }
}

fn fitting_blocks(client: OtnClient, blocks: usize) -> Result<usize, ParameterError> {
    let carrier = client.carrier();
    let (lanes, payload_gbps) = (carrier.lanes(), carrier.payload_gbps());
    let is_fast_enough = |blocks: usize| carrier.transcoded_gbps(blocks) <= payload_gbps;
    let fits = |blocks: &usize| is_fast_enough(*blocks) && blocks.is_multiple_of(lanes);
    if blocks <= MOST_BLOCKS && fits(&blocks) {
        return Ok(blocks);
    }
    let least = (1..MOST_BLOCKS).find(fits).unwrap_or(MOST_BLOCKS);
    let kind = if lanes > 1 { format!("a multiple of {lanes} ") } else { String::new() };
    let mut allowed = format!("{kind}from {least} to {MOST_BLOCKS} with --client {client}");
    if blocks > 0 && !is_fast_enough(blocks) {
        allowed += &format!(
            ": such groups need {:.6} Gb/s, and the payload of {} has {payload_gbps:.6} Gb/s",
            carrier.transcoded_gbps(blocks),
            carrier.name
        );
    }
    Err(ParameterError::new("--blocks", blocks, allowed))
}
