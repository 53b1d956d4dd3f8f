//! The options of each family of cores. They mean the same in every command.

use clap::{ArgMatches, Args, FromArgMatches};

use crate::cores::{
    Code8b10bOptions, CodecOptions, Design, GearboxOptions, Header, Method, MuxOptions, PcsOptions,
    Phases, PrbsOptions, ScramblerOptions, SyncOptions, TernaryOptions, TranscodeOptions, Width,
};
use crate::error::{Error, ParameterError};
use crate::links::{FecLinkOptions, Fit, LineCode, Link};
use crate::model::fec::{Code, Mask};
use crate::model::mux::Slots;
use crate::model::prbs::Prbs;
use crate::model::ternary::Table;
use crate::model::transcode::{Format, Transcoder};
use crate::model::transcode257::Clause;

pub fn parsed<A: FromArgMatches>(matches: &ArgMatches) -> Result<A, Error> {
    A::from_arg_matches(matches).map_err(|error| Error::Internal(error.to_string()))
}

/// Parses a count. What is not even a number gets the allowed range too.
pub fn count(allowed: &'static str) -> impl Fn(&str) -> Result<usize, String> + Clone {
    move |text| text.trim().parse().map_err(|_| format!("it must be {allowed}"))
}

#[derive(Args)]
struct Groups {
    /// Blocks in a group, from 2 to 32
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = count("from 2 to 32"))]
    blocks: usize,
    /// Row format: short (N up to 8), long, or g709 (N = 8) [default: short up to N = 8, then long]
    #[arg(long)]
    format: Option<Format>,
}

impl Groups {
    fn checked(self) -> Result<Transcoder, ParameterError> {
        Transcoder::new(self.blocks, self.format.unwrap_or(Format::default_for(self.blocks)))
    }
}

#[derive(Args)]
pub struct Transcode {
    #[command(flatten)]
    groups: Groups,
    /// Blocks a clock, a divisor of N
    #[arg(long, value_name = "L", default_value_t = 1, value_parser = count("a divisor of --blocks, from 1 to 32"))]
    lanes: usize,
    /// Header bits of a client block: 2 for 66-bit blocks, 1 for 65-bit
    #[arg(long, value_name = "2|1", default_value_t)]
    header: Header,
}

impl Transcode {
    pub fn checked(self) -> Result<TranscodeOptions, ParameterError> {
        TranscodeOptions::new(self.groups.checked()?, self.lanes, self.header)
    }
}

#[derive(Args)]
pub struct Transcode257 {
    /// 91 for scrambled blocks, 119 for unscrambled ones
    #[arg(long, value_name = "91|119", default_value_t)]
    pub clause: Clause,
}

#[derive(Args)]
pub struct Codec {
    /// rs528, rs544, rs255, rs250, bch2040, bch39, baser, or your own, such as
    /// rs:n=204,k=188,m=8,poly=0x11d,root=0,order=msb or bch:n=1020,m=10,t=3
    #[arg(long, default_value = "rs528")]
    code: Code,
    /// Symbols a clock, a divisor of the code's length [default: 4 if that divides it, else 1;
    /// in a link, the most that fit 64 bits]
    #[arg(long, value_name = "P", value_parser = count("a divisor of the code's length, from 1 to 8191"))]
    parallel: Option<usize>,
    /// What the sender XORs onto each frame: pn or none
    #[arg(long, default_value_t)]
    mask: Mask,
}

impl Codec {
    pub fn options(self) -> CodecOptions {
        CodecOptions { code: self.code, parallel: self.parallel, mask: self.mask }
    }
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

#[derive(Args)]
pub struct Xgmii {
    /// Data bits of the XGMII side
    #[arg(long, value_name = "64|32", default_value_t)]
    pub width: Width,
}

#[derive(Args)]
pub struct BlockLine {
    /// Line bits a clock, from 1 to 66 [default: 66; in baser 32, or what suits the PHY]
    #[arg(long, value_name = "W", value_parser = count("from 1 to 66"))]
    line_width: Option<usize>,
    /// Bypass the scrambler
    #[arg(long)]
    no_scramble: bool,
}

impl BlockLine {
    fn checked(
        self,
        width: Width,
        default_line_width: usize,
    ) -> Result<PcsOptions, ParameterError> {
        let options = PcsOptions::new(width, self.line_width.unwrap_or(default_line_width))?;
        Ok(if self.no_scramble { options.unscrambled() } else { options })
    }

    pub fn link(self, fit: Option<Fit>) -> Result<Link, ParameterError> {
        let line_width = match fit {
            None => 32,
            Some(Fit::Narrowest) => 1,
            Some(Fit::Exactly(bits)) => bits,
            Some(Fit::AtMost(bits)) => bits.min(32),
        };
        Ok(self.checked(Width::Bits64, line_width)?.link())
    }

    pub fn xaui_link(self, fit: Option<Fit>) -> Result<Link, ParameterError> {
        if let Some(Fit::Exactly(_)) = fit {
            return Err(ParameterError::new("--phy", "serdes", "internal or gpio for xaui"));
        }
        Ok(self.checked(Width::Bits64, 66)?.xaui_link())
    }
}

#[derive(Args)]
pub struct Pcs {
    #[command(flatten)]
    xgmii: Xgmii,
    #[command(flatten)]
    line: BlockLine,
}

impl Pcs {
    pub fn checked(self) -> Result<PcsOptions, ParameterError> {
        self.line.checked(self.xgmii.width, 66)
    }
}

#[derive(Args)]
pub struct Gearbox {
    /// Input bits a clock, from 1 to 1024
    #[arg(long, value_name = "BITS", default_value_t = 32, value_parser = count("from 1 to 1024"))]
    in_width: usize,
    /// Output bits a clock, from 1 to 1024
    #[arg(long, value_name = "BITS", default_value_t = 66, value_parser = count("from 1 to 1024"))]
    out_width: usize,
}

impl Gearbox {
    pub fn checked(self) -> Result<GearboxOptions, ParameterError> {
        GearboxOptions::new(self.in_width, self.out_width)
    }
}

#[derive(Args)]
pub struct Scrambler {
    /// Bits a clock, from 1 to 1024
    #[arg(long, value_name = "BITS", default_value_t = 64, value_parser = count("from 1 to 1024"))]
    width: usize,
}

impl Scrambler {
    pub fn checked(self) -> Result<ScramblerOptions, ParameterError> {
        ScramblerOptions::new(self.width)
    }
}

#[derive(Args)]
pub struct Sequence {
    /// 7, 15, 23 or 31
    #[arg(long, default_value = "31")]
    order: Prbs,
    /// Bits a clock, from 1 to 1024
    #[arg(long, value_name = "BITS", default_value_t = 32, value_parser = count("from 1 to 1024"))]
    width: usize,
    /// Invert every line bit
    #[arg(long)]
    invert: bool,
}

impl Sequence {
    pub fn checked(self) -> Result<PrbsOptions, ParameterError> {
        let options = PrbsOptions::new(self.order, self.width)?;
        Ok(if self.invert { options.inverted() } else { options })
    }
}

#[derive(Args)]
pub struct FecLink {
    #[command(flatten)]
    groups: Groups,
    #[command(flatten)]
    search: Search,
    /// Line code: nrz or 4b3t
    #[arg(long, default_value_t)]
    line: LineCode,
    /// Table of a 4b3t line: classic or mms43
    #[arg(long, default_value_t)]
    table: Table,
    /// Bits of the line's ports, 6 for each 4b3t word [default: as many as the codec fills]
    #[arg(long, value_name = "W", value_parser = count("from 1 to the bits of the codec's word"))]
    line_width: Option<usize>,
}

impl FecLink {
    pub fn link(self, fit: Option<Fit>) -> Result<Link, ParameterError> {
        let Self { groups, search, line, table, line_width } = self;
        let options = FecLinkOptions {
            transcoder: groups.checked()?,
            fec: search.options(),
            line,
            table,
            line_width,
        };
        match fit {
            Some(fit) => options.fitted(fit).link(),
            None => options.link(),
        }
    }
}

#[derive(Args)]
pub struct NoOptions {}

#[derive(Args)]
pub struct Characters {
    /// Characters a clock: 1, 2 or 4
    #[arg(long, value_name = "C", default_value_t = 1, value_parser = count("1, 2 or 4"))]
    chars: usize,
}

impl Characters {
    pub fn checked(self) -> Result<Code8b10bOptions, ParameterError> {
        Code8b10bOptions::new(self.chars)
    }
}

#[derive(Args)]
pub struct CharacterDecoder {
    #[command(flatten)]
    characters: Characters,
    /// The words come aligned: leave out comma alignment and synchronisation
    #[arg(long)]
    no_align: bool,
}

impl CharacterDecoder {
    pub fn design(self) -> Result<Design, ParameterError> {
        let options = self.characters.checked()?;
        Ok(if self.no_align { options.bare_decoder() } else { options.decoder() })
    }
}

#[derive(Args)]
pub struct Mux {
    /// The bits that each tributary has in its turn: 4, 2,2, 2,1,1, or up to eight 1s
    #[arg(long, value_name = "BITS,...", default_value_t)]
    slots: Slots,
    /// From 1 to 8 tributaries of one rate, in place of --slots
    #[arg(long, value_name = "COUNT", conflicts_with = "slots", value_parser = count("from 1 to 8"))]
    tributaries: Option<usize>,
    /// Code table: classic or mms43
    #[arg(long, default_value_t)]
    table: Table,
    /// clk over the symbol rate, up to 256; more gives less jitter [default: 8 for 2,2]
    #[arg(long, value_name = "K", value_parser = count("from 2 to 256"))]
    clocks_per_symbol: Option<usize>,
}

impl Mux {
    pub fn options(self) -> Result<MuxOptions, ParameterError> {
        let Self { slots, tributaries, table, clocks_per_symbol } = self;
        Ok(MuxOptions {
            slots: tributaries.map_or(Ok(slots), Slots::equal)?,
            table,
            clocks_per_symbol,
        })
    }
}
