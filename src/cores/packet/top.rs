//! The top block of every packet codec.

use super::cutter::Cutter;
use super::decoder::BlockDecoder;
use super::encoder::BlockEncoder;
use super::options::{Job, PacketCodec};
use super::outlet::Outlet;
use crate::hdl::prelude::*;

block! {
    /// Cuts packets into blocks, codes each block, and queues the result for the sink.
    pub struct PacketCoder(codec: &PacketCodec) {
        let (lanes, symbol_bits) = (codec.lanes, codec.format.symbol_bits());
        s_axis_tvalid: Wire<In>,
        s_axis_tdata: Bus<In> = Shape::lanes(lanes, symbol_bits),
        s_axis_tkeep: Bus<In> = lanes,
        s_axis_tlast: Wire<In>,
        s_axis_tuser: Option<Bus<In>> = codec.takes_erasures.then_some(lanes),
        m_axis_tready: Wire<In>,
        m_axis_tvalid: Wire<Out>,
        m_axis_tdata: Bus<Out> = codec.word_bits(),
        m_axis_tkeep: Bus<Out> = lanes,
        m_axis_tlast: Wire<Out>,
        m_axis_tuser: Option<Bus<Out>> = Some(codec.verdict_bits()).filter(|&bits| bits > 0),
        s_axis_tready: Wire<Out>,

        let lane_bits = symbol_bits + usize::from(codec.takes_erasures);
        cutter: Cutter = Cutter::new(lanes, lane_bits, codec.longest_input()),
        encoder: Option<BlockEncoder> = (codec.job == Job::Encode).then(|| BlockEncoder::new(codec)),
        decoder: Option<BlockDecoder> = (codec.job == Job::Decode).then(|| BlockDecoder::new(codec)),
        let pipeline = encoder.as_ref().map_or(BlockDecoder::FETCHING, beside);
        outlet: Outlet = Outlet::new(codec, pipeline),
        /// From the first beat of a full block in to its first beat out, without gaps or stalls.
        pub latency: usize = (&cutter, &encoder, &decoder, &outlet).latency(),
    }
}

impl Logic for PacketCoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: cut the packets into blocks.");
        self.cutter.sink.valid.next = self.s_axis_tvalid.val();
        if self.s_axis_tuser.is_some {
            for i in 0..self.s_axis_tkeep.width() {
                self.cutter.sink.data[Lane(i)][..self.s_axis_tdata.lane_width()].next =
                    self.s_axis_tdata[Lane(i)].val();
                self.cutter.sink.data[Lane(i)][self.s_axis_tdata.lane_width()].next =
                    self.s_axis_tuser[i].val();
            }
        } else {
            self.cutter.sink.data.next = self.s_axis_tdata.val();
        }
        self.cutter.sink.ctrl.next = self.s_axis_tkeep.val();
        self.cutter.sink.last.next = self.s_axis_tlast.val();
        self.s_axis_tready.next = self.cutter.sink.ready.val();

        comment!("Step 2: code each block, while there is room for the result.");
        if self.encoder.is_some {
            self.encoder.has_room.next = self.outlet.has_room.val();
            Stream::join(&mut self.cutter.source, &mut self.encoder.sink);
            Stream::join(&mut self.encoder.source, &mut self.outlet.sink);
            if self.outlet.verdict.is_some {
                self.outlet.verdict[0].next = self.encoder.is_uneven.val();
            }
        } else {
            self.decoder.has_room.next = self.outlet.has_room.val();
            Stream::join(&mut self.cutter.source, &mut self.decoder.sink);
            Stream::join(&mut self.decoder.source, &mut self.outlet.sink);
            self.outlet.verdict.next = self.decoder.verdict.val();
        }

        comment!("Step 3: offer each beat until the sink takes it.");
        self.outlet.source.ready.next = self.m_axis_tready.val();
        self.m_axis_tvalid.next = self.outlet.source.valid.val();
        self.m_axis_tdata.next = self.outlet.source.data.val();
        self.m_axis_tkeep.next = self.outlet.source.ctrl.val();
        self.m_axis_tlast.next = self.outlet.source.last.val();
        if self.m_axis_tuser.is_some {
            self.m_axis_tuser.next = self.outlet.user.val();
        }
    }
}
