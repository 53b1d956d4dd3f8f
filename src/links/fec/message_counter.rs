//! Telling the words of a codeword that hold groups from those that do not.

use super::options::FecLink;
use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;

block! {
    /// Tells whether the present word of a codeword holds groups. It counts the valid words of whole
    /// codewords from a reset.
    pub struct MessageCounter(link: &FecLink) {
        pub valid: Wire<In>,
        /// The last group ends in this word.
        pub is_tail: Wire<Out>,
        /// The word comes after that one, and holds only zeros and parity.
        pub is_padding: Flag<Out>,
        in_frame: FrameCounter = FrameCounter::new(link.codec.frame_words()),
        in_message: FrameCounter = FrameCounter::new(link.group_words()),
    }
}

impl Logic for MessageCounter {
    #[hdl_gen]
    fn update(&mut self) {
        self.in_frame.valid.next = self.valid.val();
        self.in_frame.restart.next = false;
        self.in_message.valid.next = self.valid.val() && !self.is_padding.val();
        self.in_message.restart.next = false;
        self.is_tail.next = self.in_message.last.val() && !self.is_padding.val();
        if self.rst.val() {
            self.is_padding.next = false;
        } else if self.valid.val() {
            self.is_padding.next =
                !self.in_frame.last.val() && (self.is_padding.val() || self.in_message.last.val());
        }
    }
}
