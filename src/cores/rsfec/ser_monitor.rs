//! `hi_ser`.

use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;
use crate::model::rsfec::{MOST_SYMBOL_ERRORS, SER_WINDOW, SER_WINDOWS_HELD, SYMBOLS_OF_A_FAILURE};

block! {
    /// Flags a high rate of symbol errors: more than 417 in a window of 8,192 codewords. A new window
    /// starts then, and the flag falls after 40 windows with fewer.
    pub struct SerMonitor(count_bits: usize) {
        /// The symbols that were corrected in a codeword; `in_error` if it has failed. At most every
        /// other clock has one.
        pub sink: Stream<In> = Layout::data(count_bits).error(),
        pub hi_ser: Flag<Out>,

        most_errors: usize = MOST_SYMBOL_ERRORS,
        of_a_failure: usize = SYMBOLS_OF_A_FAILURE,
        errors: Reg = index_bits(most_errors + of_a_failure + 1),
        has_added: FlagDelay = beside(&errors),
        is_too_many: Wire,
        window: FrameCounter = FrameCounter::new(SER_WINDOW),
        held: FrameCounter = FrameCounter::new(SER_WINDOWS_HELD),
        pub latency: usize = (&errors, &hi_ser).latency(),
    }
}

impl Logic for SerMonitor {
    #[hdl_gen]
    fn update(&mut self) {
        self.has_added.next = self.sink.valid.val();
        self.is_too_many.next = self.has_added.val() && self.errors.val() > self.most_errors;
        self.window.rst.next = self.rst.val() || self.is_too_many.val();
        self.window.valid.next = self.has_added.val();
        self.window.restart.next = false;
        self.held.rst.next = self.rst.val() || self.is_too_many.val();
        self.held.valid.next = self.has_added.val() && self.window.last.val();
        self.held.restart.next = false;
        if self.rst.val()
            || self.is_too_many.val()
            || (self.has_added.val() && self.window.last.val())
        {
            self.errors.next = 0.into();
            self.hi_ser.next = !self.rst.val()
                && (self.is_too_many.val() || (self.hi_ser.val() && !self.held.last.val()));
        } else if self.sink.valid.val() && self.sink.error.val() {
            self.errors.next = self.errors.val() + self.of_a_failure;
        } else if self.sink.valid.val() {
            self.errors.next = self.errors.val() + self.sink.data.val();
        }
    }
}
