//! The designs of the PON cores, and their data sheets.

use super::options::{FORM, PonOptions};
use super::receiver::PonReceiver;
use super::transmitter::PonTransmitter;
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, PortNote, Role, with_latency};
use crate::cores::definition::Definition;
use crate::cores::fec::counters::Counts;
use crate::cores::fec::definition::Framing;
use crate::hdl::Hardware;
use crate::model::block34;
use crate::model::fec::Mask;
use crate::model::pon::{self as model, FRAME_WORDS, PARITY_BLOCKS, PAYLOAD_BLOCKS, ZERO_BITS};

pub const CLIENT_IN: &str = "8b/10b, at any offset";
pub const CLIENT_OUT: &str = "8b/10b in whole words; K30.7 for all that is lost or damaged";
pub const CLIENT_LOCK: &str = "the client has Clause 36 synchronisation; without it K30.7 is sent";
pub const CODE_ERRORS: &str = "the client's invalid words, while it has synchronisation";

/// `pon-tx`, with the default options.
pub fn transmitter() -> Design {
    PonOptions::default().transmitter()
}

/// `pon-rx`, with the default options.
pub fn receiver() -> Design {
    PonOptions::default().receiver()
}

impl PonOptions {
    /// `pon-tx`.
    pub fn transmitter(self) -> Design {
        Design::new(PonTransmitterCore(self))
    }

    /// `pon-rx`.
    pub fn receiver(self) -> Design {
        Design::new(PonReceiverCore(self))
    }

    /// Adds the options, and what they put on the line.
    pub(crate) fn stated_in(self, sheet: Datasheet) -> Datasheet {
        let layout = Framing::Layout(frame_layout(self.scrambles()));
        let mut definitions = vec![Definition::code(&model::code(), Mask::None, layout)];
        definitions.extend(self.scrambles().then(Definition::clause49_scrambler));
        Datasheet { options: FORM.stated(self), definitions, ..sheet }
    }
}

fn frame_layout(scrambles: bool) -> String {
    let scrambling =
        if scrambles { "scrambled but for their 2 header bits" } else { "not scrambled" };
    let (frame_bits, block_bits) = (10 * FRAME_WORDS, block34::BITS);
    let delimiter = String::from_iter(
        (0..block_bits).map(|bit| if model::DELIMITER >> bit & 1 == 1 { '1' } else { '0' }),
    );
    format!(
        "{frame_bits} bits in blocks of {block_bits}, written here with the earliest bit first:\n\
         the delimiter {delimiter};\n\
         {PAYLOAD_BLOCKS} blocks of 32b/34b, {scrambling};\n\
         {PARITY_BLOCKS} blocks of 00 and 32 bits of parity, not scrambled.\n\
         The message is {ZERO_BITS} zero bits, which are not sent, then the {PAYLOAD_BLOCKS} blocks as sent"
    )
}

pub struct PonTransmitterCore(pub PonOptions);

impl Circuit for PonTransmitterCore {
    fn datasheet(&self) -> Datasheet {
        let sheet = Datasheet::new("pon-tx", "pon_tx", "8b/10b to PON frames with RS(250,218)", 8);
        Datasheet {
            ports: vec![
                Role::Data.port("in_data", CLIENT_IN),
                Role::Data.port("out_data", "line bits, a word for each word in"),
                Role::Level.port("locked", CLIENT_LOCK),
                Role::Level.port("count_code_errors", CODE_ERRORS),
            ],
            latency_between: "from a frame's first character in to its first word out",
            ..self.0.stated_in(sheet)
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(PonTransmitter::new(self.0))
    }
}

pub struct PonReceiverCore(pub PonOptions);

impl PonReceiverCore {
    pub fn status_notes() -> impl Iterator<Item = PortNote> {
        let own = [
            Role::Level.port("locked", "the frames have been found"),
            Role::Level
                .port("count_missed_delimiters", "those with over 3 wrong bits, while locked"),
        ];
        own.into_iter().chain(Counts::notes())
    }
}

impl Circuit for PonReceiverCore {
    fn datasheet(&self) -> Datasheet {
        let ports = [
            Role::Data.port("in_data", "line bits, at any offset"),
            Role::Data.port("out_data", CLIENT_OUT),
        ];
        let sheet = Datasheet::new("pon-rx", "pon_rx", "PON frames to 8b/10b, corrected", 8);
        Datasheet {
            ports: ports.into_iter().chain(Self::status_notes()).collect(),
            latency_between: "from a frame's first word in to its first character out",
            ..self.0.stated_in(sheet)
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(PonReceiver::new(self.0))
    }
}
