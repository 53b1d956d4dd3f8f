//! The design of the `mux` link, and its data sheet.

use crate::ParameterError;
use crate::cores::MuxOptions;
use crate::cores::contract::{Circuit, Datasheet, with_latency};
use crate::cores::mux::MuxPlan;
use crate::cores::mux::receiver::MuxReceiver;
use crate::cores::mux::transmitter::MuxTransmitter;
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::links::contract::LineLink;
use crate::links::link::Link;
use crate::links::pair::{self, pair};

/// One word of three ternary symbols.
pub const LINE_WIDTH: usize = 6;

impl MuxOptions {
    /// The `mux` link.
    pub fn link(&self) -> Result<Link, ParameterError> {
        self.checked().map(Link::with_line)
    }
}

pair!(MuxPair(MuxTransmitter, MuxReceiver) {
    sender takes trib_in_clock, trib_in_data;
    receiver gives out_tributary;
    sender shows alarm: Bus = alarm;
    receiver shows locked: Wire, word_locked: Wire, signals: Bus, count_violations: Bus,
        trib_out_clock: Bus, trib_out_data: Bus, trib_out_live: Bus;
});

impl MuxPlan {
    pub fn pair(&self) -> MuxPair {
        MuxPair::new(MuxTransmitter::new(self), Clocks(0), MuxReceiver::new(self))
    }
}

impl Circuit for MuxPlan {
    fn datasheet(&self) -> Datasheet {
        let own = self.core_sheet("mux", "mux_link", "Multiplexer and demultiplexer");
        let mut sheet =
            pair::datasheet(own.kind, own.default_name, own.summary, self.line(), LINE_WIDTH);
        sheet.ports.extend(self.sender_notes().into_iter().chain(self.receiver_notes()));
        Datasheet {
            options: own.options,
            definitions: own.definitions,
            latency_between: "from in_valid to its word's first bit on out_data, with the line looped back",
            ..sheet
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(self.pair())
    }
}
