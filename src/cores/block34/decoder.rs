//! `block34-dec`.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::bits::reversed;
use crate::model::block34::BITS;
use crate::model::code8b10b::Character;
use crate::model::code8b10b::tables::CONTROL_BYTES;

block! {
    /// 34 bits to four characters, or to four K30.7.
    pub struct Block34Decoder() {
        pub sink: Stream<In> = BITS,
        pub source: Stream<Out> = Layout::data(Shape::lanes(4, 8)).ctrl(4).error().registered(),
        /// For each character of a control block, the fields from it on.
        tail: Vec<Bus> = (0..4).map(|place| 32 - 8 * place),
        fields: Reg = Shape::lanes(4, 8),
        map: Reg = 4,
        is_malformed: Flag,
        is_cut: Flag,
        let byte_table = |_| {
            Lookup::new(
                Title::new("byte_table", "The control character of a code."),
                4,
                8,
                |code| {
                    CONTROL_BYTES
                        .get(reversed(code as u64, 4) as usize)
                        .map_or(0xff, |&byte| byte.into())
                },
            )
        };
        byte_table: Vec<Lookup> = (0..4).map(byte_table),
        is_bad: Wire,
        errors: Const = Word::from_lanes(8, [Character::ERROR.byte.into(); 4]),
    }
}

impl Block34Decoder {
    pub const LATENCY: usize = 2;
}

impl Logic for Block34Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.tail[0].next = self.sink.data[6..].val();
        for i in 0..3usize {
            if self.sink.data[2 + i].val() {
                self.tail[i + 1].next = self.tail[i][4..28 - 8 * i].val();
            } else {
                self.tail[i + 1].next = self.tail[i][8..].val();
            }
        }
        self.fields.next = self.sink.data[2..].val();
        for i in 0..4usize {
            if self.sink.data[0].val() {
                self.fields[Lane(i)].next = self.tail[i][..8].val();
            }
        }
        self.map.next = self.sink.data[2..6].val() * self.sink.data[0].val();
        self.is_malformed.next = !self.sink.data[..2].val().xor()
            || (self.sink.data[0].val() && !self.sink.data[2..6].val().any());

        self.is_bad.next = self.is_malformed.val();
        self.source.data.next = self.fields.val();
        self.source.ctrl.next = self.map.val();
        for i in 0..4usize {
            self.byte_table[i].key.next = self.fields[Lane(i)][..4].val();
            self.is_bad.next =
                self.is_bad.val() || (self.map[i].val() && self.fields[Lane(i)][..2].val().all());
            if self.map[i].val() {
                self.source.data[Lane(i)].next = self.byte_table[i].value.val();
            }
        }
        if self.is_bad.val() {
            self.source.data.next = self.errors.val();
            self.source.ctrl.next = 15.into();
        }
        self.is_cut.next = !self.rst.val() && self.sink.valid.val();
        self.source.valid.next = self.is_cut.val();
        self.source.error.next = self.is_cut.val() && self.is_bad.val();
    }
}
