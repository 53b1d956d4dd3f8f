//! The designs of the 8b/10b cores, and their data sheets.

use super::decoder::Decoder8b10b;
use super::encoder::{Encoder8b10b, Idles};
use super::options::{Code8b10bOptions, CommaSync, DECODER, Decoding, ENCODER};
use super::ports;
use super::receiver::Receiver8b10b;
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::cores::pcs::ports::{INPUT, OUTPUT};
use crate::hdl::Hardware;
use crate::model::code8b10b::receiver::SyncRule;

impl Code8b10bOptions {
    /// `8b10b-enc`.
    pub fn encoder(self) -> Design {
        Design::new(Encoder8b10bCore(self))
    }

    /// `8b10b-dec`.
    pub fn decoder(self) -> Design {
        self.decoder_with(CommaSync::default())
    }

    /// `8b10b-dec --sync`.
    pub fn decoder_with(self, sync: CommaSync) -> Design {
        Design::new(Receiver8b10bCore(self, sync))
    }

    /// `8b10b-dec --no-align`, for words that a transceiver has aligned.
    pub fn bare_decoder(self) -> Design {
        Design::new(Decoder8b10bCore(self))
    }

    /// A decoder that takes aligned words has no `sync`.
    fn decoder_sheet(self, sync: Option<CommaSync>) -> Datasheet {
        let mut sheet =
            Datasheet::new("8b10b-dec", "dec_8b10b", "8b/10b decoder", 8 * self.characters);
        let alignment = if sync.is_some() { "at any offset" } else { "in whole words" };
        let decoding =
            Decoding { options: self, aligns: sync.is_some(), sync: sync.unwrap_or_default() };
        sheet.options = DECODER.stated(decoding);
        let lock = if sync == Some(CommaSync::AnyComma) {
            "four commas have come at one offset; without it the output is K30.7"
        } else {
            "Clause 36 synchronisation; without it the output is K30.7"
        };
        sheet.ports.extend(ports::notes(OUTPUT, self.characters));
        sheet.ports.extend([
            Role::Data.port("in_data", format!("line bits {alignment}")),
            Role::Strobe.port("out_error", "K30.7 has been put in place of a character"),
            Role::Strobe.port("out_violations", "which words have a code or disparity error"),
            Role::Level.port("locked", lock),
        ]);
        sheet
    }
}

impl Decoding {
    pub fn design(self) -> Design {
        if self.aligns { self.options.decoder_with(self.sync) } else { self.options.bare_decoder() }
    }
}

pub struct Encoder8b10bCore(pub Code8b10bOptions);

impl Circuit for Encoder8b10bCore {
    fn datasheet(&self) -> Datasheet {
        let mut sheet =
            Datasheet::new("8b10b-enc", "enc_8b10b", "8b/10b encoder", 8 * self.0.characters);
        sheet.options = ENCODER.stated(self.0);
        sheet.ports.extend(ports::notes(INPUT, self.0.characters));
        sheet.ports.extend([
            Role::Data.port("out_data", "ten bits for each character, bit a lowest"),
            Role::Strobe.port("out_error", "a control character does not exist, and went as K30.7"),
        ]);
        sheet
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(Encoder8b10b::new(self.0.characters, Idles::AsGiven))
    }
}

pub struct Decoder8b10bCore(pub Code8b10bOptions);

impl Circuit for Decoder8b10bCore {
    fn datasheet(&self) -> Datasheet {
        self.0.decoder_sheet(None)
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(Decoder8b10b::new(self.0.characters))
    }
}

pub struct Receiver8b10bCore(pub Code8b10bOptions, pub CommaSync);

impl Receiver8b10bCore {
    pub fn rule(&self) -> SyncRule {
        match self.1 {
            CommaSync::Clause36 => SyncRule::Clause36,
            CommaSync::AnyComma => SyncRule::AnyComma,
        }
    }
}

impl Circuit for Receiver8b10bCore {
    fn datasheet(&self) -> Datasheet {
        self.0.decoder_sheet(Some(self.1))
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(Receiver8b10b::new(self.rule(), self.0.characters))
    }
}
