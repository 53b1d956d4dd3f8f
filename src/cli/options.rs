//! The options of each family of cores. They mean the same in every command.

use clap::{ArgMatches, Args, FromArgMatches};

use crate::cores::{Header, Method, Phases, SyncOptions, TernaryOptions, TranscodeOptions};
use crate::error::{Error, ParameterError};
use crate::model::fec::{Code, Mask};
use crate::model::ternary::Table;
use crate::model::transcode::{Format, Transcoder};

pub fn parsed<A: FromArgMatches>(matches: &ArgMatches) -> Result<A, Error> {
    A::from_arg_matches(matches).map_err(|error| Error::Internal(error.to_string()))
}

/// Parses a count. What is not even a number gets the allowed range too.
pub fn count(allowed: &'static str) -> impl Fn(&str) -> Result<usize, String> + Clone {
    move |text| text.trim().parse().map_err(|_| format!("it must be {allowed}"))
}

#[derive(Args)]
pub struct Transcode {
    /// Blocks in a group, from 2 to 32
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = count("from 2 to 32"))]
    blocks: usize,
    /// Blocks a clock, a divisor of N
    #[arg(long, value_name = "L", default_value_t = 1, value_parser = count("a divisor of --blocks, from 1 to 32"))]
    lanes: usize,
    /// Row format: short (N up to 8), long, or g709 (N = 8) [default: short up to N = 8, then long]
    #[arg(long)]
    format: Option<Format>,
    /// Header bits of a client block: 2 for 66-bit blocks, 1 for 65-bit
    #[arg(long, value_name = "2|1", default_value_t)]
    header: Header,
}

impl Transcode {
    pub fn checked(self) -> Result<TranscodeOptions, ParameterError> {
        let code =
            Transcoder::new(self.blocks, self.format.unwrap_or(Format::default_for(self.blocks)))?;
        TranscodeOptions::new(code, self.lanes, self.header)
    }
}

#[derive(Args)]
pub struct Codec {
    /// rs528, rs544, rs255, rs250, bch2040, bch39, baser, or your own, such as
    /// rs:n=204,k=188,m=8,poly=0x11d,root=0,order=msb or bch:n=1020,m=10,t=3
    #[arg(long, default_value = "rs528")]
    pub code: Code,
    /// Symbols a clock, a divisor of the code's length [default: 4 if that divides it, else 1]
    #[arg(long, value_name = "P", value_parser = count("a divisor of the code's length, from 1 to 8191"))]
    pub parallel: Option<usize>,
    /// What the sender XORs onto each frame: pn or none
    #[arg(long, default_value_t)]
    pub mask: Mask,
}

#[derive(Args)]
pub struct Search {
    #[command(flatten)]
    codec: Codec,
    /// Syndromes to check, from 1 to 2t; the remainder method always checks everything
    /// [default: enough for 40 check bits]
    #[arg(long, value_name = "S", value_parser = count("from 1 to 2t"))]
    checks: Option<usize>,
    /// syndrome, symbols or remainder [default: syndrome; remainder for baser]
    #[arg(long)]
    method: Option<Method>,
    /// Bit phases searched at once, from 1 to the bits in a word, or all
    #[arg(long, value_name = "K|all", default_value = "1")]
    phases: Phases,
    /// Good frames in a row that lock, from 1 to 64 [default: enough to make a false lock rare]
    #[arg(long, value_name = "C", value_parser = count("from 1 to 64"))]
    confirm: Option<usize>,
    /// Bad frames in a row that unlock, from 1 to 64 [default: 8]
    #[arg(long, value_name = "U", value_parser = count("from 1 to 64"))]
    unlock: Option<usize>,
}

impl Search {
    pub fn options(self) -> SyncOptions {
        let Self { codec: Codec { code, parallel, mask }, checks, method, phases, confirm, unlock } =
            self;
        SyncOptions { code, parallel, checks, method, phases, mask, confirm, unlock }
    }
}

#[derive(Args)]
pub struct Ternary {
    /// Code table: classic or mms43
    #[arg(long, default_value_t)]
    table: Table,
    /// Words a clock, from 1 to 16
    #[arg(long, value_name = "W", default_value_t = 1, value_parser = count("from 1 to 16"))]
    words: usize,
}

impl Ternary {
    pub fn checked(self) -> Result<TernaryOptions, ParameterError> {
        TernaryOptions::new(self.table, self.words)
    }
}
