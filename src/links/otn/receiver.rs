//! The receiving half of the `otn` link.

use super::demapper::OtnDemapper;
use super::mapping::{FRAME_BITS, Mapping};
use crate::hdl::prelude::*;
use crate::links::client_decoder::ClientDecoder;
use crate::links::fault_pacer::FaultPacer;
use crate::links::forty_gig::blocks_to_lanes::BlocksToLanes;

block! {
    /// Finds and corrects OTU frames, and gives the Ethernet in their payload. It gives error
    /// characters for a damaged group, and local fault while it has no lock.
    pub struct OtnReceiver(mapping: Mapping, marker_period: Option<usize>) {
        pub sink: Stream<In> = mapping.line_width,
        lanes: Option<BlocksToLanes> = marker_period.map(BlocksToLanes::new),
        pub source: Stream<Out> =
            if lanes.is_some { lanes.source.layout() } else { Layout::data(64).ctrl(8) },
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
        pub rx_rate_error: Option<Wire<Out>> = lanes.as_ref().map(|lanes| &lanes.rate_error),
        let words_a_frame = mapping.blocks_a_frame().round() as usize;
        xgmii: Option<ClientDecoder> = marker_period.is_none().then(|| {
            ClientDecoder::new(FaultPacer::new(words_a_frame, FRAME_BITS, mapping.line_width))
        }),
        pub counter_delay: usize = demapper.counter_delay,
        /// Roughly.
        latency: usize = (&demapper, &xgmii, lanes.as_ref().map_or(0, |it| it.wait), &lanes).latency(),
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

        if self.lanes.is_some {
            self.lanes.is_link_up.next = self.demapper.locked.val();
            self.lanes.line_valid.next = self.sink.valid.val();
            self.rx_rate_error.next = self.lanes.rate_error.val();
            Stream::join(&mut self.demapper.source, &mut self.lanes.sink);
            Stream::join(&mut self.lanes.source, &mut self.source);
        } else {
            self.xgmii.locked.next = self.demapper.locked.val();
            self.xgmii.line_valid.next = self.sink.valid.val();
            Stream::join(&mut self.demapper.source, &mut self.xgmii.sink);
            Stream::join(&mut self.xgmii.source, &mut self.source);
        }
    }
}
