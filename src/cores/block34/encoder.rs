//! `block34-enc`.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::bits::reversed;
use crate::model::block34::{BITS, CONTROL_HEADER, DATA_HEADER, PADDING, control_code};

block! {
    /// Four characters to 34 bits.
    pub struct Block34Encoder() {
        pub sink: Stream<In> = Layout::data(Shape::lanes(4, 8)).ctrl(4),
        pub source: Stream<Out> = Layout::data(BITS).registered(),
        let code_table = |_| {
            Lookup::new(
                Title::new("code_table", "A control character's code, in line order."),
                8,
                4,
                |byte| reversed(control_code(byte as u8), 4),
            )
        };
        code_table: Vec<Lookup> = (0..4).map(code_table),
        /// A control character's code is in the low half of its byte.
        bytes: Reg = Shape::lanes(4, 8),
        map: Reg = 4,
        coded: Flag,
        /// For each character, the fields from it on.
        tail: Vec<Bus> = (0..5).map(|_| 28),
        padding: Const = Word::from_lanes(4, [PADDING; 7]),
        data_header: Const = Word::new(2, DATA_HEADER),
        control_header: Const = Word::new(2, CONTROL_HEADER),
    }
}

impl Block34Encoder {
    pub const LATENCY: usize = 2;
}

impl Logic for Block34Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.bytes.next = self.sink.data.val();
        self.map.next = self.sink.ctrl.val();
        for i in 0..4usize {
            self.code_table[i].key.next = self.sink.data[Lane(i)].val();
            if self.sink.ctrl[i].val() {
                self.bytes[Lane(i)][..4].next = self.code_table[i].value.val();
            }
        }
        self.tail[4].next = self.padding.val();
        for i in 0..4usize {
            self.tail[3 - i][..8].next = self.bytes[Lane(3 - i)].val();
            if self.map[3 - i].val() {
                self.tail[3 - i][4..].next = self.tail[4 - i][..24].val();
            } else {
                self.tail[3 - i][8..].next = self.tail[4 - i][..20].val();
            }
        }
        if self.map.val().any() {
            self.source.data[..2].next = self.control_header.val();
            self.source.data[2..6].next = self.map.val();
            self.source.data[6..].next = self.tail[0].val();
        } else {
            self.source.data[..2].next = self.data_header.val();
            self.source.data[2..].next = self.bytes.val();
        }
        self.coded.next = !self.rst.val() && self.sink.valid.val();
        self.source.valid.next = self.coded.val();
    }
}
