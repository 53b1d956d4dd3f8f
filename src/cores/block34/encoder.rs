//! `block34-enc`.

use crate::hdl::parts::Lookup;
use crate::hdl::prelude::*;
use crate::model::bits::reversed;
use crate::model::block34::{BITS, CONTROL_HEADER, DATA_HEADER, PADDING, control_code};

#[derive(LogicBlock)]
pub struct Encoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub in_ctrl: Bus<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    code_table: Vec<Lookup>,
    /// A control character's code is in the low half of its byte.
    bytes: Reg,
    map: Reg,
    coded: Flag,
    /// For each character, the fields from it on.
    tail: Vec<Bus>,
    padding: Const,
    data_header: Const,
    control_header: Const,
}

top_level!(Encoder: rst, in_valid, in_data, in_ctrl => out_valid, out_data);

impl Encoder {
    pub const LATENCY: usize = 2;

    pub fn new() -> Self {
        let code_table = |_| {
            Lookup::new("code_table: A control character's code, in line order.", 8, 4, |byte| {
                reversed(control_code(byte as u8), 4)
            })
        };
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::lanes(4, 8),
            in_ctrl: Bus::new(4),
            out_valid: Flag::new(),
            out_data: Reg::new(BITS),
            code_table: (0..4).map(code_table).collect(),
            bytes: Reg::lanes(4, 8),
            map: Reg::new(4),
            coded: Flag::new(),
            tail: (0..5).map(|_| Bus::new(28)).collect(),
            padding: Const::new(Word::from_lanes(4, [PADDING; 7])),
            data_header: Const::new(Word::new(2, DATA_HEADER)),
            control_header: Const::new(Word::new(2, CONTROL_HEADER)),
        }
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("block34_encoder: Four characters to 34 bits.");
        clock!(self, clock, out_valid, out_data, bytes, map, coded);
        self.bytes.next = self.in_data.val();
        self.map.next = self.in_ctrl.val();
        for i in 0..4usize {
            self.code_table[i].key.next = self.in_data[Lane(i)].val();
            if self.in_ctrl[i].val() {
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
            self.out_data[..2].next = self.control_header.val();
            self.out_data[2..6].next = self.map.val();
            self.out_data[6..].next = self.tail[0].val();
        } else {
            self.out_data[..2].next = self.data_header.val();
            self.out_data[2..].next = self.bytes.val();
        }
        self.coded.next = !self.rst.val() && self.in_valid.val();
        self.out_valid.next = !self.rst.val() && self.coded.val();
    }
}
