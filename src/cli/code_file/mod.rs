//! `encode` and `decode`.

mod blocks;
mod tally;

use std::path::PathBuf;

use clap::{ArgMatches, Args};
use serde_json::json;

use super::output::{Outcome, StandardStream, complain, refuse_report_inside};
use super::values::{count, parsed};
use crate::cores::packet::options::{BCH_CODES, RS_CODES};
use crate::error::{Error, ParameterError};
use crate::host::{is_standard_output, would_overwrite};
use crate::model::fec::{Code, DecodedBlock, PacketCode};
use blocks::Blocks;
use tally::Tally;

#[derive(Args)]
pub struct Arguments {
    #[arg(long, help = format!("An RS code: {RS_CODES}. Or a BCH code: {BCH_CODES}"))]
    code: Code,
    /// Codewords in a block of an RS code, from 1 to 16
    #[arg(long, value_name = "I", default_value_t = 1, value_parser = count("from 1 to 16"))]
    interleave: usize,
    /// The file to read; - is standard input. A symbol of over 8 bits takes two bytes, the low one first
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write; - is standard output
    #[arg(value_name = "OUT")]
    output: PathBuf,
}

/// The report makes way for data on standard output.
pub fn report_stream(matches: &ArgMatches) -> StandardStream {
    let is_taken =
        matches.get_one::<PathBuf>("output").is_some_and(|path| is_standard_output(path));
    if is_taken { StandardStream::Error } else { StandardStream::Output }
}

impl Arguments {
    fn checked(matches: &ArgMatches) -> Result<(Self, PacketCode), Error> {
        let arguments: Self = parsed(matches)?;
        let Self { code, interleave, input, output } = &arguments;
        let code = PacketCode::new(code, *interleave)?;
        if would_overwrite(output, input) {
            return Err(
                ParameterError::new("OUT", format!("{output:?}"), "another file than IN").into()
            );
        }
        refuse_report_inside("OUT", output, report_stream(matches))?;
        let typed = matches.get_raw("code").and_then(|mut values| values.next()?.to_str());
        if let Some(note) =
            typed.and_then(Code::note_on_packets).filter(|_| !matches.get_flag("json"))
        {
            complain(&format!("note: {note}"));
        }
        Ok((arguments, code))
    }
}

pub fn encode(matches: &ArgMatches) -> Result<Outcome, Error> {
    let (arguments, code) = Arguments::checked(matches)?;
    let mut blocks = Blocks::open(&code, &arguments.input, &arguments.output)?;
    blocks.length.map_or(Ok(()), |length| blocks.require_equal_codewords(length))?;
    while let Some(message) = blocks.read(code.message_symbols())? {
        blocks.require_equal_codewords(blocks.totals.bytes_in)?;
        blocks.require_narrow(&message)?;
        blocks.write(&code.encode(&message))?;
    }
    blocks.finish()
}

pub fn decode(matches: &ArgMatches) -> Result<Outcome, Error> {
    let (arguments, code) = Arguments::checked(matches)?;
    let mut blocks = Blocks::open(&code, &arguments.input, &arguments.output)?;
    let mut tally = Tally::default();
    let symbol_mask = (1 << code.symbol_bits()) - 1;
    while let Some(mut block) = blocks.read(code.block_symbols())? {
        // The spare bits of a symbol's bytes hold nothing, whatever has become of them.
        block.iter_mut().for_each(|symbol| *symbol &= symbol_mask);
        let is_short = block.len() < code.block_symbols() || blocks.ends_inside_a_symbol();
        let DecodedBlock { symbols, corrected } = match blocks.ends_inside_a_symbol() {
            false => code.decode(&block, &[]),
            true => DecodedBlock { symbols: block, corrected: None },
        };
        let first_byte = blocks.totals.bytes_out;
        blocks.write(code.message_of(&symbols))?;
        tally.add(corrected, first_byte..=blocks.totals.bytes_out - 1, is_short);
    }
    let Outcome { text, mut json, .. } = blocks.finish()?;
    let passed = tally.failed_blocks == 0;
    json["passed"] = json!(passed);
    if let (Some(report), serde_json::Value::Object(more)) = (json.as_object_mut(), json!(tally)) {
        report.extend(more);
    }
    let counted = if code.code().is_binary() { "bit" } else { "symbol" };
    Ok(Outcome { passed, text: text + &tally.describe(counted), json })
}
