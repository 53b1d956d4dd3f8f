//! The design of the `xaui` link, and its data sheet.

use super::bridge::{SerialToXaui, XauiToSerial};
use crate::cores::PcsOptions;
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::cores::xaui::designs::{LANES_IN, LANES_OUT, LOCK};
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::links::baser::designs::block_on_line;
use crate::links::baser::options::stated;
use crate::links::contract::LineLink;
use crate::links::link::Link;
use crate::links::pair::{self, pair};

impl PcsOptions {
    /// The `xaui` link, whose line is that of [`PcsOptions::link`].
    pub fn xaui_link(self) -> Link {
        Link::with_line(Xaui(self.in_link()))
    }
}

pair!(XauiPair(XauiToSerial, SerialToXaui) {
    receiver takes signal_ok if any;
    sender shows client_locked: Wire = locked;
    receiver shows locked: Wire, high_ber: Wire;
});

pub struct Xaui(pub PcsOptions);

impl Circuit for Xaui {
    fn datasheet(&self) -> Datasheet {
        let summary = "Bridge between XAUI and 10GBASE-R".to_owned();
        let mut sheet =
            pair::datasheet("xaui", "xaui_link", summary, self.line(), self.0.line_width);
        sheet.ports.extend([
            Role::Data.port("in_data", LANES_IN),
            Role::Data.port("out_data", LANES_OUT),
            Role::Level.port("client_locked", LOCK),
        ]);
        sheet.ports.extend(PcsOptions::status_notes());
        Datasheet { options: stated(self.0), definitions: self.0.definitions(), ..sheet }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(self.pair())
    }
}

impl Xaui {
    pub fn pair(&self) -> XauiPair {
        XauiPair::new(XauiToSerial::new(self.0), block_on_line(self.0), SerialToXaui::new(self.0))
    }
}
