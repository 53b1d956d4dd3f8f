//! The bridge between two XAUI ports of its own, so that the line tester sees XGMII.

use super::traffic::FRAME_WORDS;
use crate::cores::common::FrameCounter;
use crate::cores::pcs::BLOCK_BITS;
use crate::cores::xaui::receiver::XauiReceiver;
use crate::cores::xaui::transmitter::XauiTransmitter;
use crate::hdl::prelude::*;
use crate::links::xaui::XauiPair;
use crate::model::pcs::Xgmii;
use crate::model::pcs::tables::START;
use crate::model::xaui::{LANE_BITS, LANES};

/// The latest lane is late by whole words, so a start stays in the first column.
const SKEW_BITS: [usize; LANES] = [13, 2 * LANE_BITS, 0, 27];

block! {
    /// XGMII over skewed lanes, the bridge, and lanes again.
    /// The tester's frames come back to back, but XAUI aligns on idles. So a word of them is put
    /// after each frame, and taken out again.
    pub struct Clients(bridge: XauiPair) {
        sink: Stream<In> = Layout::data(64).ctrl(8).ready(),
        line_sink: Stream<In> = BLOCK_BITS,
        source: Stream<Out> = Layout::data(64).ctrl(8),
        line_source: Stream<Out> = BLOCK_BITS,
        locked: Wire<Out>,
        sends_idles: Flag,
        near: XauiTransmitter = XauiTransmitter::new(),
        skewed: Reg = Shape::lanes(LANES, 3 * LANE_BITS),
        has_skewed: Flag,
        bridge: XauiPair = bridge,
        far: XauiReceiver = XauiReceiver::new(),
        received: FrameCounter = FrameCounter::new(FRAME_WORDS + 1),
        idles: Const = Word::new(64, Xgmii::IDLE.data),
        start: Const = Word::new(8, START.into()),
        skew: Vec<usize> = SKEW_BITS,
    }
}

impl Logic for Clients {
    #[hdl_gen]
    fn update(&mut self) {
        self.sink.ready.next = !self.sends_idles.val();
        if self.rst.val() {
            self.sends_idles.next = false;
        } else if self.sink.valid.val() {
            self.sends_idles.next = self.sink.ready.val() && self.sink.ctrl[7].val();
        }
        self.near.sink.valid.next = self.sink.valid.val();
        if self.sends_idles.val() {
            self.near.sink.data.next = self.idles.val();
            self.near.sink.ctrl.next = 255.into();
        } else {
            self.near.sink.data.next = self.sink.data.val();
            self.near.sink.ctrl.next = self.sink.ctrl.val();
        }
        for i in 0..self.skew.len() {
            if self.near.source.valid.val() {
                self.skewed[Lane(i)][..40].next = self.skewed[Lane(i)][20..].val();
                self.skewed[Lane(i)][40..].next = self.near.source.data[Lane(i)].val();
            }
            self.bridge.sink.data[20 * i..][..20].next =
                self.skewed[Lane(i)][40 - self.skew[i]..][..20].val();
        }
        self.has_skewed.next = !self.rst.val() && self.near.source.valid.val();
        self.bridge.sink.valid.next = self.has_skewed.val();
        self.line_source.valid.next = self.bridge.line_source.valid.val();
        self.line_source.data.next = self.bridge.line_source.data.val();

        self.bridge.line_sink.valid.next = self.line_sink.valid.val();
        self.bridge.line_sink.data.next = self.line_sink.data.val();
        self.far.sink.valid.next = self.bridge.source.valid.val();
        self.far.sink.data.next = self.bridge.source.data.val();
        self.received.valid.next = self.far.source.valid.val();
        self.received.restart.next =
            self.far.source.ctrl[0].val() && self.far.source.data[..8].val() == self.start.val();
        self.source.valid.next = self.far.source.valid.val() && !self.received.last.val();
        self.source.data.next = self.far.source.data.val();
        self.source.ctrl.next = self.far.source.ctrl.val();
        self.locked.next = self.bridge.locked.val() && self.far.locked.val();
    }
}
