//! The parameters of the packet codecs, and their limits.

use serde_json::Value;

use crate::cores::fec::equations::Equations;
use crate::cores::parameter::{Form, Parameter};
use crate::error::ParameterError;
use crate::model::fec::{Code, DEEPEST_INTERLEAVE, PacketCode};

const MOST_RS_LANES: usize = 64;
const MOST_BCH_LANES: usize = 16;
/// In all the codewords of a block. Each is a register or several.
const MOST_PARITY_BITS: usize = 8192;

pub const RS_CODES: &str = "rs255, rs250, dvb204, ccsds223, ccsds239, rs528 (or kr4), rs544 (or kp4), \
    or your own, such as RS(255,223), RS(32,28,m=8) or rs:n=255,k=223,poly=0x187,root=112,step=11";
pub const BCH_CODES: &str = "bch2040, bch39, or your own, such as bch:m=13,t=8,k=4096, \
    bch:m=16,t=12,k=32208 or BCH(255,239); n and k are in bits";

/// The parameters of an encoder or a decoder of packets: `rs-enc` and `rs-dec` for an RS code, and
/// `bch-enc` and `bch-dec` for a BCH code.
///
/// ```
/// use linesmith::cores::PacketOptions;
///
/// let mut options = PacketOptions::new("RS(255,223)".parse()?);
/// options.parallel = 4;
/// let manifest = options.decoder()?.manifest();
/// assert_eq!(manifest.port("s_axis_tdata").map(|port| port.width), Some(32));
/// # Ok::<(), linesmith::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PacketOptions {
    /// The code of a full block. Shorter blocks shorten it.
    pub code: Code,
    /// Symbols a clock, up to 64; for BCH, bytes a clock, up to 16.
    pub parallel: usize,
    /// The codewords in a block, up to 16; for BCH, 1.
    pub interleave: usize,
    /// An RS decoder is told which symbols are doubtful.
    pub erasures: bool,
    /// A decoder gives the whole block, not only its message.
    pub keep_parity: bool,
}

impl PacketOptions {
    /// The defaults for a code.
    pub fn new(code: Code) -> Self {
        Self { code, parallel: 1, interleave: 1, erasures: false, keep_parity: false }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Rs,
    Bch,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Job {
    Encode,
    Decode,
}

pub const RS_ENCODER: Form<PacketOptions> = Form {
    defaults: || PacketOptions::new("rs255".parse().expect("it is a preset")),
    parameters: |options| parameters(options, Family::Rs, Job::Encode),
};
pub const RS_DECODER: Form<PacketOptions> =
    Form { parameters: |options| parameters(options, Family::Rs, Job::Decode), ..RS_ENCODER };
pub const BCH_ENCODER: Form<PacketOptions> = Form {
    defaults: || PacketOptions::new("bch:m=13,t=8,k=4096".parse().expect("it is a code")),
    parameters: |options| parameters(options, Family::Bch, Job::Encode),
};
pub const BCH_DECODER: Form<PacketOptions> =
    Form { parameters: |options| parameters(options, Family::Bch, Job::Decode), ..BCH_ENCODER };

fn parameters(options: &mut PacketOptions, family: Family, job: Job) -> Vec<Parameter<'_>> {
    let PacketOptions { code, parallel, interleave, erasures, keep_parity } = options;
    let mut all = match family {
        Family::Rs => vec![
            Parameter::choice("--code", code, RS_CODES).noted_by(Code::note_on_packets),
            Parameter::count("--parallel", parallel, 1..=MOST_RS_LANES, "Symbols a clock")
                .value_name("P"),
            Parameter::count(
                "--interleave",
                interleave,
                1..=DEEPEST_INTERLEAVE,
                "Codewords in a block",
            )
            .value_name("I"),
        ],
        Family::Bch => vec![
            Parameter::choice("--code", code, BCH_CODES).noted_by(Code::note_on_packets),
            Parameter::count("--bytes", parallel, 1..=MOST_BCH_LANES, "Bytes a clock")
                .value_name("B"),
        ],
    };
    if (family, job) == (Family::Rs, Job::Decode) {
        all.push(Parameter::switch("--erasures", erasures, "Take a flag for each doubtful symbol"));
    }
    if job == Job::Decode {
        all.push(Parameter::switch("--keep-parity", keep_parity, "Give the parity too"));
    }
    all
}

impl Family {
    fn of(code: &Code) -> Self {
        if code.is_binary() { Self::Bch } else { Self::Rs }
    }

    /// Refuses options whose code is of the other family.
    pub fn require(self, options: PacketOptions) -> Result<PacketOptions, ParameterError> {
        let allowed = match (self, Self::of(&options.code)) {
            (Self::Rs, Self::Bch) => "an RS code; bch-enc and bch-dec take BCH codes",
            (Self::Bch, Self::Rs) => "a BCH code; rs-enc and rs-dec take RS codes",
            _ => return Ok(options),
        };
        options.code.decodable_roots()?;
        Err(ParameterError::new("--code", options.code, allowed))
    }

    fn form(self, job: Job) -> &'static Form<PacketOptions> {
        match (self, job) {
            (Self::Rs, Job::Encode) => &RS_ENCODER,
            (Self::Rs, Job::Decode) => &RS_DECODER,
            (Self::Bch, Job::Encode) => &BCH_ENCODER,
            (Self::Bch, Job::Decode) => &BCH_DECODER,
        }
    }
}

/// [`PacketOptions`], checked.
#[derive(Clone)]
pub(crate) struct PacketCodec {
    pub job: Job,
    /// Its symbols are numbers, whichever bit the code sends first.
    pub format: PacketCode,
    pub lanes: usize,
    pub takes_erasures: bool,
    pub keeps_parity: bool,
    pub options: PacketOptions,
}

impl PacketCodec {
    pub fn new(options: &PacketOptions, job: Job) -> Result<Self, ParameterError> {
        let family = Family::of(&options.code);
        let options = family.form(job).checked(options.clone())?;
        let is_decoder = job == Job::Decode;
        if is_decoder && options.erasures && family == Family::Bch {
            return Err(ParameterError::new("--erasures", "given", "left out for a BCH code"));
        }
        let codec = Self {
            job,
            format: PacketCode::new(&options.code.lowest_bit_first(), options.interleave)?,
            lanes: options.parallel,
            takes_erasures: is_decoder && options.erasures,
            keeps_parity: is_decoder && options.keep_parity,
            options,
        };
        codec.limit_size().map(|()| codec)
    }

    fn limit_size(&self) -> Result<(), ParameterError> {
        let deepest = MOST_PARITY_BITS / (self.code().parity_length() * self.code().symbol_bits());
        if self.format.interleave() > deepest {
            let allowed = format!(
                "at most {deepest} for this code, as a block may have {MOST_PARITY_BITS} bits of parity"
            );
            return Err(ParameterError::new("--interleave", self.format.interleave(), allowed));
        }
        let fits = |&lanes: &usize| {
            self.equations().has_few_enough_cells(self.format.block_symbols().div_ceil(lanes))
        };
        if self.job == Job::Encode || fits(&self.lanes) {
            return Ok(());
        }
        let flag = if self.code().is_binary() { "--bytes" } else { "--parallel" };
        let most = (1..self.lanes).rfind(fits).unwrap_or(1);
        let allowed = format!("at most {most} for this decoder, whose solvers would be too large");
        Err(ParameterError::new(flag, self.lanes, allowed))
    }

    pub fn code(&self) -> &Code {
        self.format.code()
    }

    pub fn family(&self) -> Family {
        Family::of(self.code())
    }

    pub fn word_bits(&self) -> usize {
        self.lanes * self.format.symbol_bits()
    }

    /// The code's symbols in a word.
    pub fn places(&self) -> usize {
        self.lanes * self.format.places_a_symbol()
    }

    /// Of a full block, with its parity.
    pub fn block_words(&self) -> usize {
        self.format.block_symbols().div_ceil(self.lanes)
    }

    /// The symbols of a packet that go into one block.
    pub fn longest_input(&self) -> usize {
        match self.job {
            Job::Encode => self.format.message_symbols(),
            Job::Decode => self.format.block_symbols(),
        }
    }

    /// Those that come out for a full block.
    pub fn longest_output(&self) -> usize {
        match self.job {
            Job::Encode => self.format.block_symbols(),
            Job::Decode => self.format.block_symbols() - self.stripped_symbols(),
        }
    }

    /// Those that a decoder takes off the end of a block.
    pub fn stripped_symbols(&self) -> usize {
        if self.keeps_parity { 0 } else { self.format.parity_symbols() }
    }

    pub fn equations(&self) -> Equations<'_> {
        Equations {
            takes_erasures: self.takes_erasures,
            codewords: self.format.interleave(),
            spares_luts: true,
            ..Equations::of(self.code().roots().expect("a packet code has roots"))
        }
    }

    /// The width of `m_axis_tuser`, which an encoder without interleaving lacks.
    pub fn verdict_bits(&self) -> usize {
        match self.job {
            Job::Encode => usize::from(self.format.interleave() > 1),
            Job::Decode => 1 + self.equations().error_count_bits(),
        }
    }

    pub fn stated(&self) -> Vec<(&'static str, Value)> {
        self.family().form(self.job).stated(self.options.clone())
    }
}
