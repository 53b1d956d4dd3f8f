//! The design of the `transcode` link, and its data sheet.

use crate::cores::TranscodeOptions;
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::cores::transcode::decoder::TranscodeDecoder;
use crate::cores::transcode::encoder::TranscodeEncoder;
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::links::link::Link;

impl TranscodeOptions {
    /// The `transcode` link.
    pub fn link(self) -> Link {
        Link::without_line(TranscodeLink(self))
    }
}

block! {
    /// The encoder straight into the decoder.
    struct TranscodeRoundTrip(options: TranscodeOptions) {
        tx: TranscodeEncoder = TranscodeEncoder::new(options),
        rx: TranscodeDecoder = TranscodeDecoder::new(options),
        sink: Stream<In> = &tx.sink,
        source: Stream<Out> = &rx.source,
        latency: usize = (&tx, &rx).latency(),
    }
}

impl Logic for TranscodeRoundTrip {
    #[hdl_gen]
    fn update(&mut self) {
        Stream::join(&mut self.sink, &mut self.tx.sink);
        Stream::join(&mut self.tx.source, &mut self.rx.sink);
        Stream::join(&mut self.rx.source, &mut self.source);
    }
}

#[derive(Clone)]
pub struct TranscodeLink(pub TranscodeOptions);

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
        with_latency(TranscodeRoundTrip::new(self.0))
    }
}
