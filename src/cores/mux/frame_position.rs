//! Where a tributary is in its stuffing frame.

use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;
use crate::model::mux::ROW_BITS;

block! {
    /// Counts one tributary's bits from a reset, in frames of six rows. A row is one overhead bit
    /// and 46 of information. The outputs describe the present bit.
    pub struct FramePosition() {
        pub step: Wire<In>,
        pub is_overhead: Wire<Out>,
        /// The rows of the framing bits: F1 is 1 and F2 is 0.
        pub in_f1_row: Wire<Out>,
        pub in_f2_row: Wire<Out>,
        /// The row of the signalling bit.
        pub in_x_row: Wire<Out>,
        /// The rows of the stuffing controls D1, D2 and D3.
        pub in_d_row: Bus<Out> = 3,
        /// The bit after D3.
        pub may_be_stuffing: Flag<Out>,
        column: FrameCounter = FrameCounter::new(ROW_BITS),
        /// One-hot, from bit 0 up: F1, D1, F2, D2, X, D3.
        row: Reg = 6,
    }
}

impl Logic for FramePosition {
    #[hdl_gen]
    fn update(&mut self) {
        self.column.valid.next = self.step.val();
        self.column.restart.next = false;
        self.is_overhead.next = self.column.first.val();
        self.in_f1_row.next = self.row[0].val();
        self.in_f2_row.next = self.row[2].val();
        self.in_x_row.next = self.row[4].val();
        for i in 0..self.in_d_row.width() {
            self.in_d_row[i].next = self.row[2 * i + 1].val();
        }
        if self.rst.val() {
            self.row.next = 1.into();
            self.may_be_stuffing.next = false;
        } else if self.step.val() {
            self.may_be_stuffing.next = self.is_overhead.val() && self.in_d_row[2].val();
            if self.column.last.val() {
                self.row[0].next = self.row[5].val();
                self.row[1..].next = self.row[..5].val();
            }
        }
    }
}
