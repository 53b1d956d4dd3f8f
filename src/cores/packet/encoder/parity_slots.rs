//! Making room for the parity.

use crate::cores::packet::end_shift::EndShift;
use crate::cores::packet::options::PacketCodec;
use crate::hdl::prelude::*;

block! {
    /// Passes each message on, and then as many words of zeros as its parity needs.
    pub struct ParitySlots(codec: &PacketCodec) {
        let (lanes, parity) = (codec.lanes, codec.format.parity_symbols());
        pub sink: Stream<In> = Layout::data(codec.word_bits()).ctrl(lanes).last().ready(),
        pub has_room: Wire<In>,
        /// With the lanes of the message on `out_ctrl`. `out_last` ends the parity.
        pub source: Stream<Out> = Layout::data(codec.word_bits()).ctrl(lanes).last().registered(),
        /// The lanes of the message and of the parity.
        pub block_keep: Reg<Out> = lanes,

        /// The most words that the parity adds.
        words: usize = parity.div_ceil(lanes),
        /// The end of the block, as that many words less a few lanes after the end of the message.
        end: EndShift = EndShift::new(lanes, words * lanes - parity),
        end_keep: Reg = lanes,
        most_words: Const = Word::new(index_bits(words + 1).max(2), words as u64),
        words_left: Reg = most_words.val().width(),
        is_adding: Flag,
        is_last_added: Flag,
        message_ends: Wire,
        /// The parity fits into the message's last word.
        fits: Wire,
        all_lanes: Const = Word::ones(lanes),
        pub latency: usize = source.latency(),
    }
}

impl Logic for ParitySlots {
    #[hdl_gen]
    fn update(&mut self) {
        self.sink.ready.next = self.has_room.val() && !self.is_adding.val();
        self.source.valid.next =
            self.has_room.val() && (self.is_adding.val() || self.sink.valid.val());
        self.end.keep.next = self.sink.ctrl.val();
        self.message_ends.next = self.sink.valid.val() && self.sink.last.val();
        self.fits.next = self.words == 1 && !self.end.stays.val();
        self.block_keep.next = self.all_lanes.val();
        if self.is_adding.val() {
            self.source.data.next = 0.into();
            self.source.ctrl.next = 0.into();
            self.source.last.next = self.is_last_added.val();
            if self.is_last_added.val() {
                self.block_keep.next = self.end_keep.val();
            }
            if self.has_room.val() {
                self.words_left.next = self.words_left.val() - 1;
                self.is_last_added.next = self.words_left.val() == 2;
                self.is_adding.next = !self.is_last_added.val();
            }
        } else {
            self.source.data.next = self.sink.data.val();
            self.source.ctrl.next = self.sink.ctrl.val();
            self.source.last.next = self.message_ends.val() && self.fits.val();
            if self.sink.last.val() && self.fits.val() {
                self.block_keep.next = self.end.new_keep.val();
            }
            self.end_keep.next = self.end.new_keep.val();
            if self.end.stays.val() {
                self.words_left.next = self.most_words.val();
                self.is_last_added.next = self.words == 1;
            } else {
                self.words_left.next = self.most_words.val() - 1;
                self.is_last_added.next = self.words == 2;
            }
            self.is_adding.next =
                self.has_room.val() && self.message_ends.val() && !self.fits.val();
        }
        if self.rst.val() {
            self.is_adding.next = false;
        }
    }
}
