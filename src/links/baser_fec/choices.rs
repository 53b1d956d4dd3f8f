//! From options to the `baser` link that they ask for.

use super::designs::BaserFec;
use super::options::{BaserChoices, Fec, Sublayer};
use crate::cores::pcs::BLOCK_BITS;
use crate::cores::rsfec::options::{NARROWEST_LINE, given, left_out};
use crate::cores::{Clause74Options, PcsOptions, Phases, RsFecOptions, RsFecStandard};
use crate::error::{ParameterError, in_range};
use crate::links::link::{Fit, Link};

impl Clause74Options {
    /// The link `baser --fec cl74`, whose line has at most 66 bits.
    pub fn link(&self) -> Result<Link, ParameterError> {
        self.link_below(usual_line(self.line_width))
    }

    fn link_below(&self, line: PcsOptions) -> Result<Link, ParameterError> {
        check_line(line)?;
        Ok(Link::with_line(BaserFec::new(line, Sublayer::Clause74(*self, self.search()?))))
    }
}

impl RsFecOptions {
    /// The link `baser --fec cl108` or `baser --fec fc32`, which has one lane.
    pub fn link(&self) -> Result<Link, ParameterError> {
        in_range("--lanes", self.lanes, 1..=1)?;
        self.link_below(usual_line(self.line_width.unwrap_or(BLOCK_BITS)))
    }

    fn link_below(&self, line: PcsOptions) -> Result<Link, ParameterError> {
        check_line(line)?;
        let fec = Self { line_width: Some(line.line_width), ..*self }.checked()?;
        let search = fec.search()?;
        Ok(Link::with_line(BaserFec::new(line, Sublayer::Rs(Box::new(fec), search))))
    }
}

fn usual_line(line_width: usize) -> PcsOptions {
    PcsOptions { line_width, ..PcsOptions::USUAL }
}

fn check_line(line: PcsOptions) -> Result<(), ParameterError> {
    in_range("--line-width with --fec", line.line_width, NARROWEST_LINE..=BLOCK_BITS)?;
    left_out("--no-scramble", given(!line.scrambles), "with --fec, which needs scrambled blocks")?;
    let slip_wait = Some(line.slip_wait).filter(|&blocks| blocks != PcsOptions::USUAL.slip_wait);
    left_out("--slip-wait", slip_wait, "with --fec, which finds the blocks without slips")
}

impl BaserChoices {
    pub fn link(self, fit: Option<Fit>) -> Result<Link, ParameterError> {
        let Self { serial, fec, sublayer, is_elastic } = self;
        let RsFecOptions { phases, marks, .. } = sublayer;
        if matches!(fec, Fec::None | Fec::Clause74) {
            left_out("--marker-period", sublayer.marker_period, "without --fec cl108")?;
            left_out("--mix-headers", given(sublayer.mixes_headers), "without --fec fc32")?;
            left_out("--mask-state", sublayer.mask_state, "without --fec fc32")?;
            left_out("--no-correct", given(!sublayer.corrects), "without --fec cl108 or fc32")?;
        }
        let line = serial.fitted(fit, if fec == Fec::None { 1 } else { NARROWEST_LINE })?;
        let with_rs = |standard| RsFecOptions { standard, ..sublayer }.link_below(line);
        let link = match fec {
            Fec::None => {
                left_out(
                    "--phases",
                    Some(phases).filter(|&it| it != Phases::Count(1)),
                    "without --fec",
                )?;
                left_out("--no-mark", given(!marks), "without --fec")?;
                line.link()
            }
            Fec::Clause74 => {
                Clause74Options { line_width: line.line_width, phases, marks }.link_below(line)?
            }
            Fec::Clause108 => with_rs(RsFecStandard::Clause108)?,
            Fec::Fc32 => with_rs(RsFecStandard::Fc32)?,
        };
        link.elastic_if(is_elastic, fit)
    }
}
