//! The output registers of a decoder.

use super::options::Width;
use crate::hdl::prelude::*;
use crate::model::pcs::Xgmii;

block! {
    /// Sends a block's characters, or errors, or local fault: all eight at once, or a quad in each
    /// of two clocks.
    pub struct XgmiiOutput(width: Width) {
        pub sink: Stream<In> = Width::Bits64.xgmii(),
        pub is_error: Wire<In>,
        pub is_fault: Wire<In>,
        pub source: Stream<Out> = width.xgmii().registered(),
        error_data: Const = Word::new(64, Xgmii::ERROR.data),
        error_ctrl: Const = Word::new(8, Xgmii::ERROR.ctrl.into()),
        local_fault_data: Const = Word::new(64, Xgmii::LOCAL_FAULT.data),
        local_fault_ctrl: Const = Word::new(8, Xgmii::LOCAL_FAULT.ctrl.into()),
        chosen_data: Bus = 64,
        chosen_ctrl: Bus = 8,
        second_quad: Option<Stream> =
            (width == Width::Bits32).then(|| width.xgmii().registered()),
        /// To the first word.
        pub latency: usize = source.latency(),
    }
}

impl Logic for XgmiiOutput {
    #[hdl_gen]
    fn update(&mut self) {
        if self.is_fault.val() {
            self.chosen_data.next = self.local_fault_data.val();
            self.chosen_ctrl.next = self.local_fault_ctrl.val();
        } else if self.is_error.val() {
            self.chosen_data.next = self.error_data.val();
            self.chosen_ctrl.next = self.error_ctrl.val();
        } else {
            self.chosen_data.next = self.sink.data.val();
            self.chosen_ctrl.next = self.sink.ctrl.val();
        }
        if self.second_quad.is_some {
            self.second_quad.valid.next = self.sink.valid.val();
            self.second_quad.data.next = self.chosen_data[32..].val();
            self.second_quad.ctrl.next = self.chosen_ctrl[4..].val();
        }
        if self.second_quad.is_some && self.second_quad.valid.val() {
            Stream::join(&mut self.second_quad, &mut self.source);
        } else {
            self.source.valid.next = self.sink.valid.val();
            self.source.data.next = self.chosen_data[..self.source.data.width()].val();
            self.source.ctrl.next = self.chosen_ctrl[..self.source.ctrl.width()].val();
        }
    }
}
