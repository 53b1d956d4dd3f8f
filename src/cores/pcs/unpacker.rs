//! A block's characters and class.

use super::layouts::{CLASS_LOW, CTRL_LOW, HAS_ERROR_BIT, unpacker};
use super::options::{BLOCK_BITS, Width};
use crate::cores::common::Recoder;
use crate::hdl::prelude::*;

block! {
    /// Gives a block's eight characters and its class. An invalid block has no class, and nor has
    /// one of eight control characters with an error among them.
    pub struct BlockUnpacker() {
        let unpacker = unpacker();
        pub sink: Stream<In> = BLOCK_BITS,
        pub source: Stream<Out> = Width::Bits64.xgmii().marks_delayed(beside(&unpacker)),
        /// The sync header, the type and every code are valid.
        pub is_well_formed: Wire<Out>,
        pub is_control: Wire<Out>,
        pub is_start: Wire<Out>,
        pub is_data: Wire<Out>,
        pub is_terminate: Wire<Out>,
        recoder: Recoder = unpacker,
        has_valid_header: BitDelay = beside(&recoder),
        has_error: Wire,
        /// From bit 0 up: control, start, data and terminate.
        block_class: Bus = HAS_ERROR_BIT - CLASS_LOW,
        ctrl_low: usize = CTRL_LOW,
        class_low: usize = CLASS_LOW,
        has_error_bit: usize = HAS_ERROR_BIT,
        pub latency: usize = recoder.latency(),
    }
}

impl Logic for BlockUnpacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("The key is the type's high nibble, below the sync bit that is 1 for control.");
        self.recoder.key[..4].next = self.sink.data[6..10].val();
        self.recoder.key[4].next = self.sink.data[0].val();
        self.recoder.source.next = self.sink.data[2..].val();
        self.recoder.replace.next = false;
        self.source.valid.next = self.sink.valid.val();
        self.has_valid_header.next = self.sink.data[..2].val().xor();

        self.source.data.next = self.recoder.target[..self.ctrl_low].val();
        self.source.ctrl.next = self.recoder.target[self.ctrl_low..self.class_low].val();
        self.has_error.next = self.recoder.target[self.has_error_bit].val();
        self.is_well_formed.next = self.has_valid_header.val() && !self.recoder.invalid.val();
        if self.is_well_formed.val() && !self.has_error.val() {
            self.block_class.next = self.recoder.target[self.class_low..self.has_error_bit].val();
        } else {
            self.block_class.next = 0.into();
        }
        self.is_control.next = self.block_class[0].val();
        self.is_start.next = self.block_class[1].val();
        self.is_data.next = self.block_class[2].val();
        self.is_terminate.next = self.block_class[3].val();
    }
}
