//! The sending half of the `otn` link.

use super::mapper::OtnMapper;
use super::mapping::Mapping;
use crate::cores::Width;
use crate::cores::lanes::ports::ROW;
use crate::cores::pcs::encoder::{Order, PcsEncoder};
use crate::hdl::prelude::*;
use crate::links::forty_gig::lanes_to_blocks::LanesToBlocks;

block! {
    /// Codes XGMII words as blocks, and sends those in OTU frames.
    pub struct OtnSender(mapping: Mapping) {
        pub sink: Stream<In> = Layout::data(64).ctrl(8).ready(),
        pub source: Stream<Out> = mapping.line_width,
        block_encoder: PcsEncoder = PcsEncoder::new(Width::Bits64, Order::Checked),
        pub mapper: OtnMapper = OtnMapper::new(mapping, block_encoder.latency()),
        /// Roughly, when the client always has a word.
        latency: usize = mapper.latency(),
    }
}

impl Logic for OtnSender {
    #[hdl_gen]
    fn update(&mut self) {
        self.sink.ready.next = self.mapper.sink.ready.val();
        self.mapper.sink.valid.next = self.sink.valid.val();
        Stream::join(&mut self.sink, &mut self.block_encoder.sink);
        self.block_encoder.sink.valid.next = self.sink.valid.val() && self.sink.ready.val();
        self.mapper.sink.data.next = self.block_encoder.source.data.val();
        Stream::join(&mut self.mapper.source, &mut self.source);
    }
}

block! {
    /// Sends the blocks of four lanes in OTU frames. The line has no gap after its first word.
    pub struct OtnLanesSender(mapping: Mapping, marker_period: usize) {
        pub sink: Stream<In> = ROW,
        pub source: Stream<Out> = mapping.line_width,
        pub client_locked: Wire<Out>,
        pub rate_error: Wire<Out>,
        client: LanesToBlocks = LanesToBlocks::new(marker_period),
        pub count_client_bip_errors: Bus<Out> = &client.count_bip_errors,
        mapper: OtnMapper = OtnMapper::new(mapping, client.latency()),
        /// Roughly.
        latency: usize = (client.wait, &mapper).latency(),
    }
}

impl Logic for OtnLanesSender {
    #[hdl_gen]
    fn update(&mut self) {
        Stream::join(&mut self.sink, &mut self.client.sink);
        self.client_locked.next = self.client.locked.val();
        self.rate_error.next = self.client.rate_error.val();
        self.count_client_bip_errors.next = self.client.count_bip_errors.val();
        self.mapper.sink.valid.next = true;
        self.client.take.next = self.mapper.sink.ready.val();
        self.mapper.sink.data.next = self.client.source.data.val();
        Stream::join(&mut self.mapper.source, &mut self.source);
    }
}
