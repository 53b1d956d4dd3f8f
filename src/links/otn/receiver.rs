//! The receiving half of the `otn` link.

use super::demapper::OtnDemapper;
use super::mapping::{FRAME_BITS, Mapping};
use crate::hdl::prelude::*;
use crate::links::client_decoder::ClientDecoder;
use crate::links::fault_pacer::FaultPacer;

block! {
    /// Finds and corrects OTU frames, and gives the XGMII words in their payload. It gives error
    /// characters for a damaged group, and local fault while it has no lock.
    pub struct OtnReceiver(mapping: Mapping) {
        pub sink: Stream<In> = mapping.line_width,
        pub source: Stream<Out> = Layout::data(64).ctrl(8),
        demapper: OtnDemapper = OtnDemapper::new(mapping),
        pub locked: Wire<Out>,
        pub frame_locked: Wire<Out>,
        pub lof: Wire<Out>,
        pub lom: Wire<Out>,
        pub count_frames: Bus<Out> = &demapper.count_frames,
        pub count_corrected_symbols: Bus<Out> = &demapper.count_corrected_symbols,
        pub count_corrected_bits: Bus<Out> = &demapper.count_corrected_bits,
        pub count_uncorrectable: Bus<Out> = &demapper.count_uncorrectable,
        pub count_bip_errors: Bus<Out> = &demapper.count_bip_errors,
        let words_a_frame = mapping.blocks_a_frame().round() as usize;
        client: ClientDecoder =
            ClientDecoder::new(FaultPacer::new(words_a_frame, FRAME_BITS, mapping.line_width)),
        pub counter_delay: usize = demapper.counter_delay,
        /// Roughly.
        latency: usize = (&demapper, &client).latency(),
    }
}

impl Logic for OtnReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        Stream::join(&mut self.sink, &mut self.demapper.sink);
        self.locked.next = self.demapper.locked.val();
        self.frame_locked.next = self.demapper.frame_locked.val();
        self.lof.next = self.demapper.lof.val();
        self.lom.next = self.demapper.lom.val();
        self.count_frames.next = self.demapper.count_frames.val();
        self.count_corrected_symbols.next = self.demapper.count_corrected_symbols.val();
        self.count_corrected_bits.next = self.demapper.count_corrected_bits.val();
        self.count_uncorrectable.next = self.demapper.count_uncorrectable.val();
        self.count_bip_errors.next = self.demapper.count_bip_errors.val();

        self.client.locked.next = self.demapper.locked.val();
        self.client.line_valid.next = self.sink.valid.val();
        Stream::join(&mut self.demapper.source, &mut self.client.sink);
        Stream::join(&mut self.client.source, &mut self.source);
    }
}
