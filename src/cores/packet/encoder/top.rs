//! The stages of the encoder of blocks.

use super::divider::{Divider, overflow_is_quotient};
use super::multiplier::Multiplier;
use super::parity_slots::ParitySlots;
use crate::cores::fec::check_space::CheckSpace;
use crate::cores::packet::length_check::LengthCheck;
use crate::cores::packet::line_order::TopBitFirst;
use crate::cores::packet::options::PacketCodec;
use crate::hdl::prelude::*;

block! {
    /// Appends the parity to each message.
    pub struct BlockEncoder(codec: &PacketCodec) {
        let (code, interleave) = (codec.code(), codec.format.interleave());
        let degrees = interleave * code.parity_length() + codec.places();
        let space = CheckSpace::interleaved(code, interleave, None, degrees);
        let turner = || code.is_binary().then(|| TopBitFirst::new(codec.lanes));
        slots: ParitySlots = ParitySlots::new(codec),
        /// With the keep bits on `in_ctrl`.
        pub sink: Stream<In> = &slots.sink,
        pub has_room: Wire<In>,
        message_bits: Option<TopBitFirst> = turner(),
        divider: Divider = Divider::new(codec, &space),
        message_keep: Option<Delay> =
            (!overflow_is_quotient(codec)).then(|| beside(&divider).of(codec.lanes)),
        multiplier: Option<Multiplier> =
            message_keep.as_ref().map(|_| Multiplier::new(codec, space.generator())),
        coded: Bus = codec.word_bits(),
        block_bytes: Option<TopBitFirst> = turner(),
        let coding = beside((&divider, &multiplier));
        block_keep: Delay = coding.of(codec.lanes),
        pub source: Stream<Out> = slots.source.layout().marks_delayed(coding),
        length: Option<LengthCheck> = (interleave > 1).then(|| LengthCheck::new(codec.lanes, interleave)),
        /// With `out_last`: the length is not a multiple of the interleave.
        pub is_uneven: Option<BitDelay<Out>> = length.as_ref().map(|length| coding.after(length)),
        pub latency: usize = (&slots, coding).latency(),
    }
}

impl Logic for BlockEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: make room for the parity.");
        self.slots.has_room.next = self.has_room.val();
        Stream::join(&mut self.sink, &mut self.slots.sink);

        comment!("Step 2: divide by the generator.");
        Stream::join(&mut self.slots.source, &mut self.divider.sink);
        if self.message_bits.is_some {
            self.message_bits.word.next = self.slots.source.data.val();
            self.divider.sink.data.next = self.message_bits.turned.val();
        }
        if self.multiplier.is_some {
            comment!("The block is the quotient times the generator.");
            self.message_keep.next = self.slots.source.ctrl.val();
            Stream::join(&mut self.divider.source, &mut self.multiplier.sink);
            self.multiplier.sink.ctrl.next = self.message_keep.val();
            self.coded.next = self.multiplier.word.val();
        } else {
            self.coded.next = self.divider.source.data.val();
        }

        comment!("Step 3: send the block on.");
        Marks::join(&mut self.slots.source, &mut self.source);
        self.block_keep.next = self.slots.block_keep.val();
        self.source.ctrl.next = self.block_keep.val();
        if self.block_bytes.is_some {
            self.block_bytes.word.next = self.coded.val();
            self.source.data.next = self.block_bytes.turned.val();
        } else {
            self.source.data.next = self.coded.val();
        }
        if self.length.is_some {
            Marks::join(&mut self.slots.source, &mut self.length.sink);
            self.length.sink.data.next = self.slots.block_keep.val();
            self.is_uneven.next = self.length.is_uneven.val();
        }
    }
}
