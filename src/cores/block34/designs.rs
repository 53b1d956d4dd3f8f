//! The designs of the 32b/34b cores, and their data sheets.

use super::decoder::Block34Decoder;
use super::encoder::Block34Encoder;
use crate::cores::Design;
use crate::cores::code8b10b::ports;
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::cores::pcs::ports::{INPUT, OUTPUT};
use crate::hdl::Hardware;

const BLOCK_NOTE: &str = "a block: the header in bits 0 and 1, not scrambled";

/// `block34-enc`.
pub fn encoder() -> Design {
    Design::new(Block34EncoderCore)
}

/// `block34-dec`.
pub fn decoder() -> Design {
    Design::new(Block34DecoderCore)
}

pub struct Block34EncoderCore;

impl Circuit for Block34EncoderCore {
    fn datasheet(&self) -> Datasheet {
        let mut sheet = Datasheet::new("block34-enc", "block34_enc", "32b/34b encoder", 32);
        sheet.ports.extend(ports::notes(INPUT, 4));
        sheet.ports.push(Role::Data.port("out_data", BLOCK_NOTE));
        sheet
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(Block34Encoder::new())
    }
}

pub struct Block34DecoderCore;

impl Circuit for Block34DecoderCore {
    fn datasheet(&self) -> Datasheet {
        let mut sheet = Datasheet::new("block34-dec", "block34_dec", "32b/34b decoder", 32);
        sheet.ports.extend(ports::notes(OUTPUT, 4));
        sheet.ports.extend([
            Role::Data.port("in_data", BLOCK_NOTE),
            Role::Strobe.port("out_error", "the block is bad, and has become four K30.7"),
        ]);
        sheet
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(Block34Decoder::new())
    }
}
