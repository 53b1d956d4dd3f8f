//! `block34-enc`.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::bits::reversed;
use crate::model::block34::{BITS, CONTROL_HEADER, DATA_HEADER, PADDING, control_code};

block! {
    /// Packs four characters into 34 bits. After its header, a data block has the four bytes. A
    /// control block has a map of the control characters, then a field for each character (a code
    /// of four bits, or a data byte), then padding.
    pub struct Block34Encoder() {
        pub sink: Stream<In> = Layout::data(Shape::lanes(4, 8)).ctrl(4),
        pub source: Stream<Out> = Layout::data(BITS).registered(),
        code_table: Vec<Lookup> = (0..4).map(|_| code_table()),
        /// A control character's code is in the low half of its byte.
        coded: Stream = sink.layout().registered(),
        /// For each character, the fields from it on.
        tail: Vec<Bus> = (0..5).map(|_| 28),
        padding: Const = Word::from_lanes(4, [PADDING; 7]),
        data_header: Const = Word::new(2, DATA_HEADER),
        control_header: Const = Word::new(2, CONTROL_HEADER),
        pub latency: usize = (&coded, &source).latency(),
    }
}

fn code_table() -> Lookup {
    let summary = "The four-bit code of a control character, in line order.";
    let title = Title::new("control_character_code", summary);
    Lookup::new(title, 8, 4, |byte| reversed(control_code(byte as u8), 4))
}

impl Logic for Block34Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: look up the code of each control character.");
        Stream::join(&mut self.sink, &mut self.coded);
        for i in 0..4usize {
            self.code_table[i].key.next = self.sink.data[Lane(i)].val();
            if self.sink.ctrl[i].val() {
                self.coded.data[Lane(i)][..4].next = self.code_table[i].value.val();
            }
        }

        comment!("Step 2: pack the fields, from the last to the first.");
        self.tail[4].next = self.padding.val();
        for i in 0..4usize {
            self.tail[3 - i][..8].next = self.coded.data[Lane(3 - i)].val();
            if self.coded.ctrl[3 - i].val() {
                self.tail[3 - i][4..].next = self.tail[4 - i][..24].val();
            } else {
                self.tail[3 - i][8..].next = self.tail[4 - i][..20].val();
            }
        }

        comment!("Step 3: send a control block or a data block.");
        Marks::join(&mut self.coded, &mut self.source);
        if self.coded.ctrl.val().any() {
            self.source.data[..2].next = self.control_header.val();
            self.source.data[2..6].next = self.coded.ctrl.val();
            self.source.data[6..].next = self.tail[0].val();
        } else {
            self.source.data[..2].next = self.data_header.val();
            self.source.data[2..].next = self.coded.data.val();
        }
    }
}
