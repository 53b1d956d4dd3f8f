//! The `transcode` link: the encoder straight into the decoder.

use rand_chacha::ChaCha8Rng;

use super::client::Client;
use super::contract::BlockPorts;
use super::form::{LinkFacts, LinkForm};
use super::link::Link;
use crate::cores::TranscodeOptions;
use crate::cores::contract::{Beat, Circuit, Core, Datasheet, Length, Reference, Role, Stimulus};
use crate::cores::transcode::decoder::Decoder;
use crate::cores::transcode::designs::EncoderCore;
use crate::cores::transcode::encoder::Encoder;
use crate::cores::transcode::options::{self, TranscodeChoices};
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::model::pcs::{Block, Xgmii};

pub(crate) const FORM: LinkForm<TranscodeChoices> =
    LinkForm { options: options::FORM, in_tester: &[], facts: LinkFacts::of(Client::Blocks) };

impl TranscodeOptions {
    /// The `transcode` link.
    pub fn link(self) -> Link {
        Link::without_line(TranscodeLink(self))
    }
}

#[derive(LogicBlock)]
struct RoundTrip {
    clock: ClockIn,
    rst: Wire<In>,
    in_valid: Wire<In>,
    in_data: Bus<In>,
    out_valid: Wire<Out>,
    out_data: Bus<Out>,
    out_first: Wire<Out>,
    out_error: Wire<Out>,
    tx: Encoder,
    rx: Decoder,
}

top_level!(RoundTrip: rst, in_valid, in_data => out_valid, out_data, out_first, out_error);

impl Logic for RoundTrip {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, tx, rx);
        self.tx.rst.next = self.rst.val();
        self.tx.in_valid.next = self.in_valid.val();
        self.tx.in_data.next = self.in_data.val();
        self.rx.rst.next = self.rst.val();
        self.rx.in_valid.next = self.tx.out_valid.val();
        self.rx.in_data.next = self.tx.out_data.val();
        self.rx.in_first.next = self.tx.out_first.val();
        self.rx.in_flag.next = self.tx.out_flag.val();
        self.out_valid.next = self.rx.out_valid.val();
        self.out_data.next = self.rx.out_data.val();
        self.out_first.next = self.rx.out_first.val();
        self.out_error.next = self.rx.out_error.val();
    }
}

#[derive(Clone)]
struct TranscodeLink(TranscodeOptions);

impl Circuit for TranscodeLink {
    fn datasheet(&self) -> Datasheet {
        let (blocks, rows) = self.0.code_names();
        let ports = vec![
            self.0.blocks_port("in_data"),
            self.0.blocks_port("out_data"),
            Role::Strobe.port("out_first", "the first word of a group"),
            Role::Strobe.port("out_error", "the decoder found the group damaged"),
        ];
        let summary = format!("{blocks} to {rows} and back, with no line between");
        Datasheet {
            ports,
            exported: &["tx", "rx"],
            ..self.0.datasheet("transcode", "transcode", summary)
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let (tx, rx) = (Encoder::new(self.0), Decoder::new(self.0));
        let (latency, width) = (tx.latency() + rx.latency(), tx.in_data.width());
        let top = RoundTrip {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(width),
            out_valid: Wire::new(),
            out_data: Bus::new(width),
            out_first: Wire::new(),
            out_error: Wire::new(),
            tx,
            rx,
        };
        (Box::new(top), latency)
    }
}

impl Core for TranscodeLink {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let options = self.0;
        options.group_reference(latency, move |blocks| {
            options.decoded_words(&options.code.encode(blocks))
        })
    }

    fn stimulus(&self, length: Length, rng: ChaCha8Rng) -> Stimulus {
        EncoderCore(self.0).stimulus(length, rng)
    }
}

impl BlockPorts for TranscodeLink {
    fn words_per_beat(&self) -> usize {
        self.0.lanes
    }

    fn to_ports(&self, words: &[Xgmii]) -> Beat {
        Beat::input(self.0.word_of(&words.iter().map(|word| word.encode()).collect::<Vec<_>>()))
    }

    fn to_xgmii(&self, beat: &Beat) -> Vec<Xgmii> {
        self.0.blocks_of(beat.data()).map(Block::decode).collect()
    }

    fn words_to_flush(&self) -> usize {
        self.0.code.blocks()
    }
}
