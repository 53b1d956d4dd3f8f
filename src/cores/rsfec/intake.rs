//! From blocks to groups, with the markers among them.

use super::options::RsFec;
use crate::cores::common::FrameCounter;
use crate::cores::pcs::options::BLOCK_BITS;
use crate::cores::transcode257::encoder::Transcode257Encoder;
use crate::hdl::prelude::*;
use crate::model::rsfec::{GROUP_BITS, GROUP_BLOCKS, GROUPS, marker};
use crate::model::transcode257::{Clause, Decoder};

block! {
    /// Gathers four blocks and transcodes them. A marker takes the clocks of four blocks, in which
    /// it takes none.
    pub struct GroupIntake(fec: &RsFec, lead: usize) {
        let lanes = fec.options.lanes;
        /// The data comes as long after its handshake as the block's lead.
        pub sink: Stream<In> = Layout::data(lanes * BLOCK_BITS).ready(),
        pub has_room: Wire<In>,
        /// A beat of blocks is taken, or a marker takes its place.
        pub advances: Wire<Out>,
        pub source: Stream<Out> = GROUP_BITS,

        beat: FrameCounter = FrameCounter::new(fec.group_beats()),
        period: Option<FrameCounter> =
            fec.framing.marker_period.map(|codewords| FrameCounter::new(GROUPS * codewords)),
        is_marker: Wire,
        /// A beat whose data has come. Its flag says that it stands for a marker.
        arrived: Stream = Layout::marks().last().flag().delayed(Clocks(lead)),
        /// The beats of a group before its last.
        earlier: Option<Reg> = (lanes < GROUP_BLOCKS).then_some((GROUP_BLOCKS - lanes) * BLOCK_BITS),
        blocks: Bus = GROUP_BLOCKS * BLOCK_BITS,
        /// The four data blocks that are transcoded as the marker.
        marker_blocks: Option<Const> = period.is_some.then(marker_blocks),
        transcoder: Transcode257Encoder =
            Transcode257Encoder::in_rs_fec(fec.framing.mixes_headers),
        /// From the handshake of a group's last beat.
        pub latency: usize = (&arrived, &transcoder).latency(),
    }
}

fn marker_blocks() -> Word {
    Word::concat(&Decoder::new(Clause::Ieee91).decode(&marker()).map(Word::from))
}

impl Logic for GroupIntake {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: take a beat of blocks, or let a marker have its place.");
        self.is_marker.next = self.period.is_some && self.period.first.val();
        self.sink.ready.next = self.has_room.val() && !self.is_marker.val();
        self.advances.next = self.has_room.val() && (self.sink.valid.val() || self.is_marker.val());
        self.beat.valid.next = self.advances.val();
        self.beat.restart.next = false;
        if self.period.is_some {
            self.period.valid.next = self.advances.val() && self.beat.last.val();
            self.period.restart.next = false;
        }
        self.arrived.valid.next = self.advances.val();
        self.arrived.last.next = self.beat.last.val();
        self.arrived.flag.next = self.is_marker.val();

        comment!("Step 2: gather four blocks, and transcode them.");
        if self.earlier.is_some {
            self.blocks[..self.earlier.width()].next = self.earlier.val();
            self.blocks[self.earlier.width()..].next = self.sink.data.val();
            if self.arrived.valid.val() {
                self.earlier.next = self.blocks[self.sink.data.width()..].val();
            }
        } else {
            self.blocks.next = self.sink.data.val();
        }
        self.transcoder.sink.valid.next = self.arrived.valid.val() && self.arrived.last.val();
        if self.marker_blocks.is_some && self.arrived.flag.val() {
            self.transcoder.sink.data.next = self.marker_blocks.val();
        } else {
            self.transcoder.sink.data.next = self.blocks.val();
        }
        Stream::join(&mut self.transcoder.source, &mut self.source);
    }
}
