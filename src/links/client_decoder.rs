//! The end of a receiver that has no blocks while it has no lock.

use super::fault_pacer::FaultPacer;
use crate::cores::Width;
use crate::cores::pcs::decoder::PcsCheckedDecoder;
use crate::hdl::prelude::*;

block! {
    /// Decodes blocks. Without lock there are none, so local fault comes at their rate.
    pub struct ClientDecoder(fault_pacer: FaultPacer) {
        pub sink: Stream<In> = 66,
        pub locked: Wire<In>,
        pub line_valid: Wire<In>,
        pub source: Stream<Out> = Layout::data(64).ctrl(8),
        fault_pacer: FaultPacer = fault_pacer,
        block_decoder: PcsCheckedDecoder = PcsCheckedDecoder::new(Width::Bits64),
        pub latency: usize = block_decoder.latency(),
    }
}

impl Logic for ClientDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.fault_pacer.rst.next = self.rst.val() || self.locked.val();
        self.fault_pacer.line_valid.next = self.line_valid.val();
        self.block_decoder.is_link_up.next = self.sink.valid.val();
        self.block_decoder.sink.valid.next = self.sink.valid.val() || self.fault_pacer.is_due.val();
        self.block_decoder.sink.data[..2].next = self.sink.data[..2].val() * self.sink.valid.val();
        self.block_decoder.sink.data[2..].next = self.sink.data[2..].val();
        Stream::join(&mut self.block_decoder.source, &mut self.source);
    }
}
