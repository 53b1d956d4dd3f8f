//! One lane of the encoder.

use super::layouts::{RowHeader, error_row, packer};
use super::options::TranscodeOptions;
use super::sorting::ROW_BITS;
use crate::cores::common::Recoder;
use crate::hdl::prelude::*;

block! {
    /// Packs one block into a row. A control block's type is shortened to make room for the row's
    /// header. A block that the format cannot carry is replaced by the error block.
    pub struct RowPacker(options: TranscodeOptions) {
        let format = options.code.format();
        pub block: Bus<In> = options.block_bits(),
        /// For a control row. It comes a clock before the row leaves.
        pub header: Bus<In> = RowHeader::of(format).width,
        /// The block at the input is not a data block.
        pub is_control: Wire<Out>,
        /// The next row is the error block's.
        pub is_replaced: Wire<Out>,
        pub row: Reg<Out> = ROW_BITS,

        payload: Bus = ROW_BITS,
        pub recoder: Recoder = packer(format),
        recoded_is_control: BitDelay = beside(&recoder),
        /// The sync header was 00 or 11.
        recoded_has_bad_sync: BitDelay = beside(&recoder),
        sync_data: Const = Word::new(2, 0b10),
        /// The error block as a row, without its header.
        error_row: Const = Word::new(ROW_BITS, error_row(format)),
        sync_bits: usize = options.header.bits(),
        latency: usize = (&recoder, &row).latency(),
    }
}

impl Logic for RowPacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: read the sync header.");
        if self.sync_bits == 2 {
            self.is_control.next = self.block[..2].val() != self.sync_data.val();
            self.recoded_has_bad_sync.next = !self.block[..2].val().xor();
        } else {
            self.is_control.next = self.block[0].val();
            self.recoded_has_bad_sync.next = false;
        }
        self.recoded_is_control.next = self.is_control.val();

        comment!("Step 2: recode the payload. The high nibble of a block's type names its layout.");
        self.payload.next = self.block[self.sync_bits..].val();
        self.recoder.source.next = self.payload.val();
        self.recoder.key[..4].next = self.payload[4..8].val();
        self.recoder.key[4].next = self.is_control.val();
        self.recoder.replace.next = false;

        comment!("Step 3: replace a bad block, and give a control row its header.");
        self.is_replaced.next = self.recoder.invalid.val() || self.recoded_has_bad_sync.val();
        if self.is_replaced.val() {
            self.row.next = self.error_row.val();
        } else {
            self.row.next = self.recoder.target.val();
        }
        if self.recoded_is_control.val() {
            self.row[..self.header.width()].next = self.header.val();
        }
    }
}
