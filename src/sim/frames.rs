//! The Ethernet frames that are sent through a link, and those that come back.

use std::path::{Path, PathBuf};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::capture::{Capture, CaptureWriter, Format, Packet, Survey, Timestamp};
use super::ledger::Ledger;
use super::{CaptureCounts, FrameCounts, Report, Settings};
use crate::error::{Error, ParameterError};
use crate::host::{STANDARD_STREAM, StagedFile, is_same_output, would_overwrite};
use crate::model::pcs::{Deframer, Framer, Xgmii, padded};

/// What to send.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Traffic {
    /// A pcap or pcapng file, which may be gzipped, or `-` for standard input. Without one, the
    /// frames are random.
    pub pcap: Option<PathBuf>,
    /// How many random frames to send; for `mux`, how many stuffing frames.
    pub frames: u64,
    /// Where to write the frames that arrive intact, or `-` for standard output. They are written
    /// as pcap, unless the name ends in `.pcapng`, `.pcap.gz` or `.pcapng.gz`.
    pub pcap_out: Option<PathBuf>,
    /// For `xaui`, by how many bits each lane is late, up to 100. By default four that span 40.
    pub skew: Option<[usize; 4]>,
    /// For `mux`, how far the tributaries are from their nominal rates: none, one for all, or one each.
    /// For an elastic link, how far the client's clock is from its own: none or one.
    pub ppm: Vec<f64>,
    /// For `mux`, a tributary whose clock stops half way.
    pub lost_tributary: Option<usize>,
}

impl Default for Traffic {
    fn default() -> Self {
        Self {
            pcap: None,
            frames: 100,
            pcap_out: None,
            skew: None,
            ppm: Vec::new(),
            lost_tributary: None,
        }
    }
}

type Packets = Box<dyn Iterator<Item = Result<Packet, Error>>>;

fn random_packets(count: u64, seed: u64) -> Packets {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    Box::new((0..count).map(move |number| {
        let longest = if rng.random_bool(0.2) { 1514 } else { 200 };
        let mut frame = vec![0; rng.random_range(60..=longest)];
        rng.fill(&mut frame[..]);
        // Two locally administered addresses, and the EtherType for local experiments.
        frame[..14].copy_from_slice(&[2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1, 0x88, 0xb5]);
        Ok(Packet { time: Timestamp::from_micros(number), frame })
    }))
}

fn refuse_shared_files(traffic: &Traffic, settings: &Settings) -> Result<(), ParameterError> {
    let refusal = |name, path: &Path, other| {
        Err(ParameterError::new(name, format!("{path:?}"), format!("another file than {other}")))
    };
    if let Some(input) = &traffic.pcap {
        for (name, output) in [("--pcap-out", &traffic.pcap_out), ("--vcd", &settings.vcd)] {
            if let Some(output) = output.as_ref().filter(|output| would_overwrite(output, input)) {
                return refusal(name, output, "--pcap");
            }
        }
        if would_overwrite(Path::new(STANDARD_STREAM), input) {
            return refusal("--pcap", input, "standard output");
        }
    }
    match (&settings.vcd, &traffic.pcap_out) {
        (Some(vcd), Some(capture)) if is_same_output(vcd, capture) => {
            refusal("--vcd", vcd, "--pcap-out")
        }
        _ => Ok(()),
    }
}

/// Frames going onto XGMII and coming off it, and what became of them.
pub(super) struct Endpoints {
    packets: Packets,
    capture: Option<CaptureCounts>,
    framer: Framer,
    deframer: Deframer,
    ledger: Ledger,
    writer: Option<CaptureWriter>,
}

impl Endpoints {
    pub fn open(traffic: &Traffic, settings: &Settings) -> Result<Self, Error> {
        refuse_shared_files(traffic, settings)?;
        let format = traffic.pcap_out.as_deref().map(Format::of).transpose()?;
        let (packets, survey): (Packets, _) = match &traffic.pcap {
            Some(path) => {
                settings.progress.set_message("checking the capture");
                let Capture { packets, survey } = Capture::open(path)?;
                (Box::new(packets), survey)
            }
            None => (random_packets(traffic.frames, settings.seed), Survey::default()),
        };
        Ok(Self {
            packets,
            capture: traffic.pcap.is_some().then(|| survey.counts()),
            framer: Framer::default(),
            deframer: Deframer::default(),
            ledger: Ledger::default(),
            writer: format.map(|format| CaptureWriter::create(format, &survey)).transpose()?,
        })
    }

    /// The XGMII words of the next frame, or `None` after the last.
    pub fn send(&mut self) -> Result<Option<Vec<Xgmii>>, Error> {
        let Some(packet) = self.packets.next().transpose()? else { return Ok(None) };
        let packet = Packet { frame: padded(packet.frame), ..packet };
        let words = self.framer.send(&packet.frame);
        self.ledger.sent(packet);
        Ok(Some(words))
    }

    pub fn receive(&mut self, word: Xgmii) -> Result<(), Error> {
        for arrival in self.deframer.receive(word) {
            if let (Some(packet), Some(writer)) = (self.ledger.arrived(&arrival), &mut self.writer)
            {
                writer.write(&packet)?;
            }
        }
        Ok(())
    }

    /// Adds the frames to the report of `finish_run`. That commits the waveform, so the capture is
    /// written out before it and takes its name after it: if either fails, neither is left.
    pub fn close(
        self,
        finish_run: impl FnOnce() -> Result<Report, Error>,
        lock_bits: Option<u64>,
    ) -> Result<Report, Error> {
        let capture = self.writer.map(CaptureWriter::finish).transpose()?;
        let report = finish_run()?;
        capture.map(StagedFile::commit).transpose()?;
        let counts = FrameCounts { lock_bits, ..self.ledger.close() };
        let is_whole = counts.frames_intact == counts.frames_sent && counts.frames_corrupt == 0;
        Ok(Report {
            passed: report.passed && is_whole && lock_bits.is_some(),
            frames: Some(counts),
            capture: self.capture,
            ..report
        })
    }
}
