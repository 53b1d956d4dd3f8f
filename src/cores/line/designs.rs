//! The designs of the gearbox and the scramblers, and their data sheets.

use super::gearbox::{Gearbox, Gears};
use super::options::{GEARBOX, GearboxOptions, SCRAMBLER, ScramblerOptions};
use super::scrambler::{Descrambler, Scrambler};
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::cores::definition::Definition;
use crate::hdl::Hardware;

impl GearboxOptions {
    /// `gearbox`.
    pub fn gearbox(self) -> Design {
        Design::new(self)
    }
}

impl Circuit for GearboxOptions {
    fn datasheet(&self) -> Datasheet {
        let Self { in_width, out_width } = *self;
        let summary = format!("{in_width}-bit words to {out_width}-bit words, with bit slip");
        Datasheet {
            options: GEARBOX.stated(*self),
            ports: vec![
                Role::Data.port("in_data", "any bits"),
                Role::Level.port("slip", "each rise drops one bit, when the next word comes"),
                Role::Data.port("out_data", "the same bits"),
            ],
            latency_between: "from an input word to the first output word that it completes",
            ..Datasheet::new("gearbox", "gearbox", summary, in_width.min(out_width))
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let gears =
            Gears { in_width: self.in_width, out_width: self.out_width, can_slip: true, lead: 0 };
        let mut gearbox = Gearbox::new(gears);
        gearbox.sink.show_ready(self.out_width < self.in_width);
        (Box::new(gearbox), gears.latency())
    }
}

impl ScramblerOptions {
    /// `scrambler`.
    pub fn scrambler(self) -> Design {
        Design::new(ScramblerCore { width: self.width, descrambles: false })
    }

    /// `descrambler`.
    pub fn descrambler(self) -> Design {
        Design::new(ScramblerCore { width: self.width, descrambles: true })
    }
}

pub struct ScramblerCore {
    pub width: usize,
    pub descrambles: bool,
}

impl Circuit for ScramblerCore {
    fn datasheet(&self) -> Datasheet {
        let (kind, from, to) = match self.descrambles {
            false => ("scrambler", "data bits", "line bits"),
            true => ("descrambler", "line bits", "data bits"),
        };
        Datasheet {
            options: SCRAMBLER.stated(ScramblerOptions { width: self.width }),
            ports: vec![Role::Data.port("in_data", from), Role::Data.port("out_data", to)],
            definitions: vec![Definition::clause49_scrambler()],
            ..Datasheet::new(
                kind,
                kind,
                format!("{kind} for 1 + x^39 + x^58, all ones at reset"),
                self.width,
            )
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        if self.descrambles {
            return with_latency(Descrambler::new(self.width));
        }
        with_latency(Scrambler::new(self.width))
    }
}
