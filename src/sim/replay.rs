//! Sending a user's own words through a core.

use std::path::Path;

use super::axis_driver::AxisDriver;
use super::checker::Checker;
use super::driver::Driver;
use super::packet_driver::PacketDriver;
use super::word_reader::{LAST, Ports, read_words};
use super::word_writer::{Raised, WordWriter};
use super::{Report, Settings};
use crate::cores::Design;
use crate::cores::axis::designs::AxisCore;
use crate::cores::contract::{Beat, Role};
use crate::cores::packet::bench::Transfer;
use crate::cores::packet::options::{Job, PacketCodec};
use crate::error::{Error, ParameterError};
use crate::hdl::{Direction, PortInfo, Word};
use crate::host::{is_same_output, would_overwrite};

/// Gives the core the words of `input` with no gaps, and checks it against its model meanwhile.
pub fn replay(
    design: &Design,
    input: &Path,
    output: Option<&Path>,
    settings: &Settings,
) -> Result<(Report, Vec<Raised>), Error> {
    let waveform = settings.vcd.as_deref();
    let refusal = |option, path, other| {
        Err(ParameterError::new(option, format!("{path:?}"), format!("another file than {other}"))
            .into())
    };
    for (option, path) in [("--output", output), ("--vcd", waveform)] {
        if let Some(path) = path.filter(|path| would_overwrite(path, input)) {
            return refusal(option, path, "--input");
        }
    }
    if let Some((path, _)) = output.zip(waveform).filter(|(a, b)| is_same_output(a, b)) {
        return refusal("--output", path, "--vcd");
    }
    let mut writer = WordWriter::create(output)?;
    let report = match design.circuit_as::<PacketCodec>() {
        Some(codec) => replay_packets(design, codec, input, &mut writer, settings),
        None => replay_words(design, input, &mut writer, settings),
    }?;
    Ok((report, writer.finish()?))
}

fn replay_words(
    design: &Design,
    input: &Path,
    writer: &mut WordWriter,
    settings: &Settings,
) -> Result<Report, Error> {
    let wrapped = design.circuit_as::<AxisCore>();
    let ports = wrapped.map_or_else(|| design.ports.clone(), |axis| axis.core.hardware().0.ports());
    let width = |name| ports.iter().find(|port| port.name == name).map(|port| port.width);
    let (in_width, out_width) =
        width("in_data").zip(width("out_data")).ok_or_else(|| design.lacks_model())?;
    let side_band = |direction| {
        let own = ["rst", "in_valid", "in_data", "in_ready", "out_valid", "out_data"];
        ports.iter().filter(move |port| port.direction == direction && !own.contains(&port.name))
    };
    let inputs = Vec::from_iter(side_band(Direction::In).map(|port| (port.name, port.width)));
    let beats = read_words(input, &Ports { data: ("in_data", in_width), side_band: inputs })?;
    let beats = beats
        .into_iter()
        .map(|beat| side_band(Direction::In).fold(beat.with("in_valid", true), or_at_rest));

    let goes_with_word = |port: &&PortInfo| {
        let note = design.sheet.ports.iter().find(|note| note.name == port.name);
        note.is_none_or(|note| matches!(note.role, Role::Data | Role::Strobe))
    };
    let outputs = Vec::from_iter(side_band(Direction::Out).filter(goes_with_word));
    let mut write = |checker: &mut Checker| {
        for beat in checker.received.replace(Vec::new()).unwrap_or_default() {
            let beat = wrapped
                .map_or_else(|| beat.clone(), |axis| axis.plan.ports.output.of_signals(&beat));
            let raised = outputs.iter().map(|port| port.name).filter(|port| beat.flag(port));
            writer.word(&beat.data().resized(out_width), raised)?;
        }
        Ok::<_, Error>(())
    };
    let mut checker = Checker::start(design, settings)?;
    checker.received = Some(Vec::new());
    let mut checker = if let Some(wrapped) = wrapped {
        let mut driver = AxisDriver::new(design, wrapped, settings.seed, checker);
        driver.start_steadily()?;
        for beat in beats {
            driver.send(beat)?;
            write(&mut driver.watcher)?;
        }
        driver.drain().map(|()| driver.watcher)
    } else {
        let mut driver = Driver::new(design, design.core()?, settings.seed, checker);
        driver.reset()?;
        for beat in beats {
            driver.send_at_once(&beat)?;
            write(&mut driver.watcher)?;
        }
        driver.drain().map(|()| driver.watcher)
    }?;
    write(&mut checker)?;
    checker.finish()
}

fn or_at_rest(beat: Beat, port: &PortInfo) -> Beat {
    match beat.find(port.name) {
        Some(_) => beat,
        None => beat.with(port.name, Word::new(port.width, port.is_high_at_rest().into())),
    }
}

fn replay_packets(
    design: &Design,
    codec: &PacketCodec,
    input: &Path,
    writer: &mut WordWriter,
    settings: &Settings,
) -> Result<Report, Error> {
    let lanes = codec.lanes;
    let mut side_band = vec![(LAST, 1), ("tkeep", lanes)];
    side_band.extend(codec.takes_erasures.then_some(("tuser", lanes)));
    let words = read_words(input, &Ports { data: ("tdata", codec.word_bits()), side_band })?;
    let count = words.len();
    let beats = words.into_iter().zip(1..).map(|(word, number)| {
        let keep = word.find("tkeep").cloned().unwrap_or_else(|| Word::ones(lanes));
        Transfer {
            data: word.data().clone(),
            last: word.flag(LAST) || !keep.all() || number == count,
            keep,
            user: word.find("tuser").cloned().unwrap_or_else(|| Word::zero(lanes)),
        }
    });
    let flag =
        if codec.job == Job::Encode { "m_axis_tuser" } else { "m_axis_tuser[0] (uncorrectable)" };
    // A packet's end is written only where a reader would not end a block anyway.
    let (mut block_symbols, mut is_end_unwritten) = (0, false);
    let mut receive = |beat: &Transfer| {
        if std::mem::take(&mut is_end_unwritten) {
            writer.packet_end(&Word::ones(lanes))?;
        }
        let verdict = match beat.user.index() {
            0 => None,
            1 => Some(flag),
            _ => Some("m_axis_tuser (corrected)"),
        };
        writer.word(&beat.data, verdict)?;
        block_symbols += beat.keep.count_ones();
        if beat.last {
            let is_full = std::mem::take(&mut block_symbols) == codec.longest_output();
            is_end_unwritten = !is_full && beat.keep.all();
        }
        if beat.keep.all() { Ok(()) } else { writer.packet_end(&beat.keep) }
    };
    PacketDriver::start(design, codec, settings)?.replay(beats, &mut receive)
}
