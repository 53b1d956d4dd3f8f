//! `block34-dec`.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::bits::reversed;
use crate::model::block34::BITS;
use crate::model::code8b10b::Character;
use crate::model::code8b10b::tables::CONTROL_BYTES;

block! {
    /// Unpacks 34 bits into four characters. A bad block gives four K30.7.
    pub struct Block34Decoder() {
        pub sink: Stream<In> = BITS,
        pub source: Stream<Out> = Layout::data(Shape::lanes(4, 8)).ctrl(4).error().registered(),
        is_control_block: Wire,
        /// Of a control block: which characters are control characters.
        map: Bus = 4,
        /// For each character of a control block, the fields from it on.
        tail: Vec<Bus> = (0..4).map(|place| 32 - 8 * place),
        /// A control character's code is in the low half of its byte.
        fields: Stream = Layout::data(Shape::lanes(4, 8)).ctrl(4).registered(),
        /// The header is bad, or the map is empty.
        is_malformed: BitDelay = beside(&fields),
        byte_table: Vec<Lookup> = (0..4).map(|_| byte_table()),
        unknown_codes: Bus = 4,
        is_bad: Wire,
        all_k30_7: Const = Word::from_lanes(8, [Character::ERROR.byte.into(); 4]),
        pub latency: usize = (&fields, &source).latency(),
    }
}

fn byte_table() -> Lookup {
    let summary = "The control character of a four-bit code in line order.";
    Lookup::new(Title::new("control_character_byte", summary), 4, 8, |code| {
        CONTROL_BYTES.get(reversed(code as u64, 4) as usize).map_or(0xff, |&byte| byte.into())
    })
}

impl Logic for Block34Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: cut out a field for each character: a code of four bits, or a byte.");
        self.is_control_block.next = self.sink.data[0].val();
        self.map.next = self.sink.data[2..6].val();
        self.tail[0].next = self.sink.data[6..].val();
        for i in 0..3usize {
            if self.map[i].val() {
                self.tail[i + 1].next = self.tail[i][4..28 - 8 * i].val();
            } else {
                self.tail[i + 1].next = self.tail[i][8..].val();
            }
        }
        Marks::join(&mut self.sink, &mut self.fields);
        self.fields.ctrl.next = self.map.val() * self.is_control_block.val();
        if self.is_control_block.val() {
            for i in 0..4usize {
                self.fields.data[Lane(i)].next = self.tail[i][..8].val();
            }
        } else {
            self.fields.data.next = self.sink.data[2..].val();
        }
        self.is_malformed.next = !self.sink.data[..2].val().xor()
            || (self.is_control_block.val() && !self.map.val().any());

        comment!("Step 2: look up the control characters. Codes from 12 up do not exist.");
        Stream::join(&mut self.fields, &mut self.source);
        for i in 0..4usize {
            self.byte_table[i].key.next = self.fields.data[Lane(i)][..4].val();
            self.unknown_codes[i].next =
                self.fields.ctrl[i].val() && self.fields.data[Lane(i)][..2].val().all();
            if self.fields.ctrl[i].val() {
                self.source.data[Lane(i)].next = self.byte_table[i].value.val();
            }
        }
        self.is_bad.next = self.is_malformed.val() || self.unknown_codes.val().any();
        if self.is_bad.val() {
            self.source.data.next = self.all_k30_7.val();
            self.source.ctrl.next = 0b1111.into();
        }
        self.source.error.next = self.fields.valid.val() && self.is_bad.val();
    }
}
