//! `block34-dec`.

use crate::hdl::parts::Lookup;
use crate::hdl::prelude::*;
use crate::model::bits::reversed;
use crate::model::block34::BITS;
use crate::model::code8b10b::Character;
use crate::model::code8b10b::tables::CONTROL_BYTES;

#[derive(LogicBlock)]
pub struct Decoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    pub out_ctrl: Reg<Out>,
    pub out_error: Flag<Out>,
    /// For each character of a control block, the fields from it on.
    tail: Vec<Bus>,
    fields: Reg,
    map: Reg,
    is_malformed: Flag,
    is_cut: Flag,
    byte_table: Vec<Lookup>,
    is_bad: Wire,
    errors: Const,
}

top_level!(Decoder: rst, in_valid, in_data => out_valid, out_data, out_ctrl, out_error);

impl Decoder {
    pub const LATENCY: usize = 2;

    pub fn new() -> Self {
        let byte_table = |_| {
            Lookup::new("byte_table: The control character of a code.", 4, 8, |code| {
                CONTROL_BYTES
                    .get(reversed(code as u64, 4) as usize)
                    .map_or(0xff, |&byte| byte.into())
            })
        };
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(BITS),
            out_valid: Flag::new(),
            out_data: Reg::lanes(4, 8),
            out_ctrl: Reg::new(4),
            out_error: Flag::new(),
            tail: (0..4).map(|place| Bus::new(32 - 8 * place)).collect(),
            fields: Reg::lanes(4, 8),
            map: Reg::new(4),
            is_malformed: Flag::new(),
            is_cut: Flag::new(),
            byte_table: (0..4).map(byte_table).collect(),
            is_bad: Wire::new(),
            errors: Const::new(Word::from_lanes(8, [Character::ERROR.byte.into(); 4])),
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("block34_decoder: 34 bits to four characters, or to four K30.7.");
        clock!(self, clock, out_valid, out_data, out_ctrl, out_error, fields, map, is_malformed);
        clock!(self, clock, is_cut);
        self.tail[0].next = self.in_data[6..].val();
        for i in 0..3usize {
            if self.in_data[2 + i].val() {
                self.tail[i + 1].next = self.tail[i][4..28 - 8 * i].val();
            } else {
                self.tail[i + 1].next = self.tail[i][8..].val();
            }
        }
        self.fields.next = self.in_data[2..].val();
        for i in 0..4usize {
            if self.in_data[0].val() {
                self.fields[Lane(i)].next = self.tail[i][..8].val();
            }
        }
        self.map.next = self.in_data[2..6].val() * self.in_data[0].val();
        self.is_malformed.next = !self.in_data[..2].val().xor()
            || (self.in_data[0].val() && !self.in_data[2..6].val().any());

        self.is_bad.next = self.is_malformed.val();
        self.out_data.next = self.fields.val();
        self.out_ctrl.next = self.map.val();
        for i in 0..4usize {
            self.byte_table[i].key.next = self.fields[Lane(i)][..4].val();
            self.is_bad.next =
                self.is_bad.val() || (self.map[i].val() && self.fields[Lane(i)][..2].val().all());
            if self.map[i].val() {
                self.out_data[Lane(i)].next = self.byte_table[i].value.val();
            }
        }
        if self.is_bad.val() {
            self.out_data.next = self.errors.val();
            self.out_ctrl.next = 15.into();
        }
        self.is_cut.next = !self.rst.val() && self.in_valid.val();
        self.out_valid.next = !self.rst.val() && self.is_cut.val();
        self.out_error.next = !self.rst.val() && self.is_cut.val() && self.is_bad.val();
    }
}
