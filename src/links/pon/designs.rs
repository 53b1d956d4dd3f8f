//! The design of the `pon` link, and its data sheet.

use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::cores::pon::PonOptions;
use crate::cores::pon::designs::{self, PonReceiverCore};
use crate::cores::pon::receiver::PonReceiver;
use crate::cores::pon::timing::PonTiming;
use crate::cores::pon::transmitter::PonTransmitter;
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::links::contract::LineLink;
use crate::links::link::{Fit, Link};
use crate::links::pair::{self, pair};

pub const WORD_BITS: usize = 10;

/// The `pon` link, with the default options.
pub fn pon() -> Link {
    PonOptions::default().link()
}

impl PonOptions {
    /// The `pon` link.
    pub fn link(self) -> Link {
        self.fitted_link(None)
    }

    pub(crate) fn fitted_link(self, fit: Option<Fit>) -> Link {
        let phy_width = if let Some(Fit::Exactly(bits)) = fit { bits } else { WORD_BITS };
        Link::with_line(Pon { options: self, phy_width, timing: PonTiming::new(self) })
    }
}

pair!(PonPair(PonTransmitter, PonReceiver) {
    sender shows client_locked: Wire = locked, count_code_errors: Bus = count_code_errors;
    receiver shows locked: Wire, count_frames: Bus, count_corrected_symbols: Bus,
        count_corrected_bits: Bus, count_uncorrectable: Bus, count_missed_delimiters: Bus;
});

pub struct Pon {
    pub options: PonOptions,
    /// The line word of its tester.
    pub phy_width: usize,
    pub timing: PonTiming,
}

impl Circuit for Pon {
    fn datasheet(&self) -> Datasheet {
        let summary = "Gigabit Ethernet over PON frames with RS(250,218)".to_owned();
        let mut sheet = pair::datasheet("pon", "pon_link", summary, self.line(), WORD_BITS);
        sheet.ports.extend([
            Role::Data.port("in_data", designs::CLIENT_IN),
            Role::Data.port("out_data", designs::CLIENT_OUT),
            Role::Level.port("client_locked", designs::CLIENT_LOCK),
            Role::Level.port("count_code_errors", designs::CODE_ERRORS),
        ]);
        sheet.ports.extend(PonReceiverCore::status_notes());
        Datasheet {
            latency_between: "from a character in to that character out, with the line looped back",
            ..self.options.stated_in(sheet)
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(self.pair())
    }
}

impl Pon {
    pub fn pair(&self) -> PonPair {
        PonPair::new(PonTransmitter::new(self.options), Clocks(0), PonReceiver::new(self.options))
    }
}
