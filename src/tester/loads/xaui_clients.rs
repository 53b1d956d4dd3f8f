//! A link for XAUI between two XAUI ports of its own, so that the line tester sees XGMII.

use super::traffic::FRAME_WORDS;
use crate::cores::common::FrameCounter;
use crate::cores::xaui::receiver::XauiReceiver;
use crate::cores::xaui::transmitter::XauiTransmitter;
use crate::hdl::prelude::*;
use crate::hdl::{Hardware, Socket};
use crate::model::pcs::Xgmii;
use crate::model::pcs::tables::START;
use crate::model::xaui::{LANE_BITS, LANES};
use crate::tester::socket::LinkPorts;

/// The latest lane is late by whole words, so a start stays in the first column.
const SKEW_BITS: [usize; LANES] = [13, 2 * LANE_BITS, 0, 27];

block! {
    /// XGMII over skewed lanes, the link, and lanes again. The tester's frames come back to back,
    /// but XAUI aligns on idles. So a word of them is put after each frame, and taken out again.
    pub struct XauiClients(link: Box<dyn Hardware>) {
        let link = Socket::new(link, LinkPorts::new);
        sink: Stream<In> = Layout::data(64).ctrl(8).ready(),
        line_sink: Stream<In> = &link.line_sink,
        source: Stream<Out> = Layout::data(64).ctrl(8),
        line_source: Stream<Out> = &link.line_source,
        locked: Wire<Out>,
        sends_idles: Flag,
        idle_data: Const = Word::new(64, Xgmii::IDLE.data),
        idle_ctrl: Const = Word::new(8, Xgmii::IDLE.ctrl.into()),
        near: XauiTransmitter = XauiTransmitter::new(),
        /// The last three words of each lane, the newest highest.
        history: Stream = Layout::data(Shape::lanes(LANES, 3 * LANE_BITS)).registered(),
        skew: Vec<usize> = SKEW_BITS,
        link: Socket<LinkPorts> = link,
        far: XauiReceiver = XauiReceiver::new(),
        start: Const = Word::new(8, START.into()),
        place: FrameCounter = FrameCounter::new(FRAME_WORDS + 1),
    }
}

impl Logic for XauiClients {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Put a word of idles after each frame.");
        Stream::join(&mut self.sink, &mut self.near.sink);
        self.sink.ready.next = !self.sends_idles.val();
        if self.sends_idles.val() {
            self.near.sink.data.next = self.idle_data.val();
            self.near.sink.ctrl.next = self.idle_ctrl.val();
        }
        if self.rst.val() {
            self.sends_idles.next = false;
        } else if self.sink.valid.val() {
            self.sends_idles.next = self.sink.ready.val() && self.sink.ctrl[7].val();
        }

        comment!("Skew the lanes, and send them.");
        self.history.valid.next = self.near.source.valid.val();
        self.link.sink.valid.next = self.history.valid.val();
        for i in 0..self.skew.len() {
            if self.near.source.valid.val() {
                self.history.data[Lane(i)][..40].next = self.history.data[Lane(i)][20..].val();
                self.history.data[Lane(i)][40..].next = self.near.source.data[Lane(i)].val();
            }
            self.link.sink.data[20 * i..][..20].next =
                self.history.data[Lane(i)][40 - self.skew[i]..][..20].val();
        }
        Stream::join(&mut self.link.line_source, &mut self.line_source);

        comment!("Receive them, and drop the word after each frame.");
        Stream::join(&mut self.line_sink, &mut self.link.line_sink);
        Stream::join(&mut self.link.source, &mut self.far.sink);
        self.place.valid.next = self.far.source.valid.val();
        self.place.restart.next =
            self.far.source.ctrl[0].val() && self.far.source.data[..8].val() == self.start.val();
        Stream::join(&mut self.far.source, &mut self.source);
        self.source.valid.next = self.far.source.valid.val() && !self.place.last.val();
        self.locked.next = self.link.locked.val() && self.far.locked.val();
    }
}
