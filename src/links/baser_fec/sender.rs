//! The sending half of `baser` with FEC.

use super::options::Sublayer;
use crate::cores::PcsOptions;
use crate::cores::clause74::transmitter::Clause74Transmitter;
use crate::cores::line::reverser::Reverser;
use crate::cores::pcs::transmitter::PcsTransmitter;
use crate::cores::rsfec::transmitter::RsFecTransmitter;
use crate::hdl::prelude::*;
use crate::hdl::{Hardware, Socket};

block! {
    /// The ports that the transmitters of all sublayers have.
    struct TransmitterPorts(width: &dyn Fn(&str) -> usize) {
        sink: Stream<In> = Layout::data(width("in_data")).ready(),
        source: Stream<Out> = width("out_data"),
    }
}

impl Logic for TransmitterPorts {
    fn update(&mut self) {}
}

/// With its latency for a busy client, and the blocks that it may hold.
fn transmitter(sublayer: &Sublayer, lead: usize) -> (Box<dyn Hardware>, usize, usize) {
    match sublayer {
        Sublayer::Clause74(options, _) => {
            let mut transmitter = Clause74Transmitter::new(options.line_width, lead);
            transmitter.sink.show_ready(true);
            let latency = transmitter.latency;
            (Box::new(transmitter), latency, 2)
        }
        Sublayer::Rs(fec, _) => {
            let mut transmitter = RsFecTransmitter::new(fec, lead);
            transmitter.sink.show_ready(true);
            let pace = *transmitter.pace;
            let when_full = usize::from(fec.is_narrow()) * pace.credit() * 66 / fec.line_width;
            let latency = transmitter.latency + when_full.saturating_sub(pace.head_start());
            (Box::new(transmitter), latency, pace.credit() + 1)
        }
    }
}

block! {
    /// Codes XGMII words as scrambled blocks, and sends those through the FEC.
    pub struct BaserFecSender(line: PcsOptions, sublayer: &Sublayer) {
        pub sink: Stream<In> = line.width.xgmii().ready(),
        pub source: Stream<Out> = line.line_width,
        pcs: PcsTransmitter = PcsTransmitter::new(PcsOptions::USUAL),
        let (transmitter, latency, held_blocks) = transmitter(sublayer, pcs.latency);
        /// Its handshake is with the client, whose word reaches it through the PCS.
        fec: Socket<TransmitterPorts> = Socket::new(transmitter, TransmitterPorts::new),
        reverser: Option<Reverser> = line.reverses_bits.then(|| Reverser::new(line.line_width)),
        pub held_blocks: usize = held_blocks,
        /// Roughly, when the client always has a word.
        latency: usize = latency,
    }
}

impl Logic for BaserFecSender {
    #[hdl_gen]
    fn update(&mut self) {
        self.sink.ready.next = self.fec.sink.ready.val();
        Stream::join(&mut self.sink, &mut self.pcs.sink);
        self.pcs.sink.valid.next = self.sink.valid.val() && self.fec.sink.ready.val();
        self.fec.sink.valid.next = self.sink.valid.val();
        self.fec.sink.data.next = self.pcs.source.data.val();
        Stream::join(&mut self.fec.source, &mut self.source);
        if self.reverser.is_some {
            self.reverser.word.next = self.fec.source.data.val();
            self.source.data.next = self.reverser.reversed.val();
        }
    }
}
