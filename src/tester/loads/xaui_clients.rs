//! The bridge between two XAUI ports of its own, so that the line tester sees XGMII.

use super::traffic::FRAME_WORDS;
use crate::cores::common::FrameCounter;
use crate::cores::pcs::BLOCK_BITS;
use crate::cores::xaui::receiver::Receiver;
use crate::cores::xaui::transmitter::Transmitter;
use crate::hdl::prelude::*;
use crate::links::xaui::XauiPair;
use crate::model::pcs::Xgmii;
use crate::model::pcs::tables::START;
use crate::model::xaui::{LANE_BITS, LANES};

/// The latest lane is late by whole words, so a start stays in the first column.
const SKEW_BITS: [usize; LANES] = [13, 2 * LANE_BITS, 0, 27];

/// The tester's frames come back to back, but XAUI aligns on idles. So a word of them is put
/// after each frame, and taken out again.
#[derive(LogicBlock)]
pub struct Clients {
    clock: ClockIn,
    rst: Wire<In>,
    in_valid: Wire<In>,
    in_data: Bus<In>,
    in_ctrl: Bus<In>,
    line_in_valid: Wire<In>,
    line_in_data: Bus<In>,
    out_valid: Wire<Out>,
    out_data: Bus<Out>,
    out_ctrl: Bus<Out>,
    in_ready: Wire<Out>,
    line_out_valid: Wire<Out>,
    line_out_data: Bus<Out>,
    locked: Wire<Out>,
    sends_idles: Flag,
    near: Transmitter,
    skewed: Reg,
    has_skewed: Flag,
    bridge: XauiPair,
    far: Receiver,
    received: FrameCounter,
    idles: Const,
    start: Const,
    skew: Vec<Size>,
}

top_level!(Clients: rst, in_valid, in_data, in_ctrl, line_in_valid, line_in_data
    => out_valid, out_data, out_ctrl, in_ready, line_out_valid, line_out_data, locked);

impl Clients {
    pub(super) fn new(bridge: XauiPair) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(64),
            in_ctrl: Bus::new(8),
            line_in_valid: Wire::new(),
            line_in_data: Bus::new(BLOCK_BITS),
            out_valid: Wire::new(),
            out_data: Bus::new(64),
            out_ctrl: Bus::new(8),
            in_ready: Wire::new(),
            line_out_valid: Wire::new(),
            line_out_data: Bus::new(BLOCK_BITS),
            locked: Wire::new(),
            sends_idles: Flag::new(),
            near: Transmitter::new(),
            skewed: Reg::lanes(LANES, 3 * LANE_BITS),
            has_skewed: Flag::new(),
            bridge,
            far: Receiver::new(),
            received: FrameCounter::new(FRAME_WORDS + 1),
            idles: Const::new(Word::new(64, Xgmii::IDLE.data)),
            start: Const::new(Word::new(8, START.into())),
            skew: Size::each(SKEW_BITS),
        }
    }
}

impl Logic for Clients {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("xaui_clients: XGMII over skewed lanes, the bridge, and lanes again.");
        clock!(self, clock, sends_idles, near, skewed, has_skewed, bridge, far, received);
        self.in_ready.next = !self.sends_idles.val();
        if self.rst.val() {
            self.sends_idles.next = false;
        } else if self.in_valid.val() {
            self.sends_idles.next = self.in_ready.val() && self.in_ctrl[7].val();
        }
        self.near.rst.next = self.rst.val();
        self.near.in_valid.next = self.in_valid.val();
        if self.sends_idles.val() {
            self.near.in_data.next = self.idles.val();
            self.near.in_ctrl.next = 255.into();
        } else {
            self.near.in_data.next = self.in_data.val();
            self.near.in_ctrl.next = self.in_ctrl.val();
        }
        for i in 0..self.skew.len() {
            if self.near.out_valid.val() {
                self.skewed[Lane(i)][..40].next = self.skewed[Lane(i)][20..].val();
                self.skewed[Lane(i)][40..].next = self.near.out_data[Lane(i)].val();
            }
            self.bridge.in_data[20 * i..][..20].next =
                self.skewed[Lane(i)][40 - self.skew[i].val()..][..20].val();
        }
        self.has_skewed.next = !self.rst.val() && self.near.out_valid.val();
        self.bridge.rst.next = self.rst.val();
        self.bridge.in_valid.next = self.has_skewed.val();
        self.line_out_valid.next = self.bridge.line_out_valid.val();
        self.line_out_data.next = self.bridge.line_out_data.val();

        self.bridge.line_in_valid.next = self.line_in_valid.val();
        self.bridge.line_in_data.next = self.line_in_data.val();
        self.far.rst.next = self.rst.val();
        self.far.in_valid.next = self.bridge.out_valid.val();
        self.far.in_data.next = self.bridge.out_data.val();
        self.received.rst.next = self.rst.val();
        self.received.valid.next = self.far.out_valid.val();
        self.received.restart.next =
            self.far.out_ctrl[0].val() && self.far.out_data[..8].val() == self.start.val();
        self.out_valid.next = self.far.out_valid.val() && !self.received.last.val();
        self.out_data.next = self.far.out_data.val();
        self.out_ctrl.next = self.far.out_ctrl.val();
        self.locked.next = self.bridge.locked.val() && self.far.locked.val();
    }
}
