//! The designs of the 256B/257B cores, and their data sheets.

use super::decoder::Transcode257Decoder;
use super::encoder::Transcode257Encoder;
use super::options::FORM;
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::hdl::Hardware;
use crate::model::transcode257::Clause;

impl Clause {
    /// `transcode257-enc`.
    pub fn encoder(self) -> Design {
        Design::new(Transcode257EncoderCore(self))
    }

    /// `transcode257-dec`.
    pub fn decoder(self) -> Design {
        Design::new(Transcode257DecoderCore(self))
    }
}

fn datasheet(
    clause: Clause,
    kind: &'static str,
    name: &'static str,
    [blocks, group]: [&'static str; 2],
) -> Datasheet {
    let state = if clause == Clause::Ieee91 { "scrambled" } else { "unscrambled" };
    Datasheet {
        options: FORM.stated(clause),
        ports: vec![
            Role::Data.port(blocks, format!("four {state} 66-bit blocks")),
            Role::Data.port(group, "one 257-bit group"),
            Role::Strobe
                .port("out_error", "the group was invalid, and all four sync headers are bad"),
        ],
        ..Datasheet::new(
            kind,
            name,
            format!("256B/257B transcoder of IEEE 802.3 Clause {clause}"),
            256,
        )
    }
}

pub struct Transcode257EncoderCore(pub Clause);

impl Circuit for Transcode257EncoderCore {
    fn datasheet(&self) -> Datasheet {
        datasheet(self.0, "transcode257-enc", "transcode257_enc", ["in_data", "out_data"])
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(Transcode257Encoder::new(self.0))
    }
}

pub struct Transcode257DecoderCore(pub Clause);

impl Circuit for Transcode257DecoderCore {
    fn datasheet(&self) -> Datasheet {
        datasheet(self.0, "transcode257-dec", "transcode257_dec", ["out_data", "in_data"])
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(Transcode257Decoder::new(self.0))
    }
}
