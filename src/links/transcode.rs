//! The `transcode` link: the encoder straight into the decoder.

use rand_chacha::ChaCha8Rng;

use super::client::Client;
use super::contract::BlockPorts;
use super::form::{LinkFacts, LinkForm};
use super::link::Link;
use crate::cores::TranscodeOptions;
use crate::cores::contract::{Beat, Circuit, Core, Datasheet, Length, Reference, Role, Stimulus};
use crate::cores::transcode::decoder::TranscodeDecoder;
use crate::cores::transcode::designs::EncoderCore;
use crate::cores::transcode::encoder::TranscodeEncoder;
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

block! {
    /// The encoder straight into the decoder.
    struct RoundTrip(options: TranscodeOptions) {
        tx: TranscodeEncoder = TranscodeEncoder::new(options),
        rx: TranscodeDecoder = TranscodeDecoder::new(options),
        sink: Stream<In> = &tx.sink,
        source: Stream<Out> = &rx.source,
        pub latency: usize = (&tx, &rx).latency(),
    }
}

impl Logic for RoundTrip {
    #[hdl_gen]
    fn update(&mut self) {
        Stream::join(&mut self.sink, &mut self.tx.sink);
        Stream::join(&mut self.tx.source, &mut self.rx.sink);
        Stream::join(&mut self.rx.source, &mut self.source);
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
        let top = RoundTrip::new(self.0);
        let latency = top.latency;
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
