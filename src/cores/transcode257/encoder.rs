//! `transcode257-enc`.

use crate::hdl::parts::FlagDelay;
use crate::hdl::prelude::*;
use crate::model::transcode257::Clause;

#[derive(LogicBlock)]
pub struct Encoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Reg<Out>,
    is_data: Bus,
    is_sound: Bus,
    payloads: Reg,
    map: Reg,
    /// Bit `j`: block `j` comes before the nibble that is dropped, or holds it, and so moves up.
    moves_up: Reg,
    has_control: Flag,
    group: Bus,
    valid: FlagDelay,
    scrambles_header: Switch,
}

top_level!(Encoder: rst, in_valid, in_data => out_valid, out_data);

impl Encoder {
    pub const LATENCY: usize = 2;

    pub fn new(clause: Clause) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::lanes(4, 66),
            out_valid: Wire::new(),
            out_data: Reg::new(257),
            is_data: Bus::new(4),
            is_sound: Bus::new(4),
            payloads: Reg::lanes(4, 64),
            map: Reg::new(4),
            moves_up: Reg::new(4),
            has_control: Flag::new(),
            group: Bus::new(257),
            valid: FlagDelay::new(Self::LATENCY),
            scrambles_header: Switch::new(clause == Clause::Ieee91),
        }
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, out_data, payloads, map, moves_up, has_control, valid);
        for j in 0..4usize {
            self.is_data[j].next = self.in_data[Lane(j)][..2].val() == 2;
            self.is_sound[j].next = self.in_data[Lane(j)][..2].val().xor();
        }
        comment!("Step 1: find the first control block. A bad header counts as one in block 0.");
        self.has_control.next = !self.is_data.val().all();
        for j in 0..4usize {
            self.payloads[Lane(j)].next = self.in_data[Lane(j)][2..].val();
            self.map[j].next = self.is_data[j].val() || !self.is_sound.val().all();
            self.moves_up[j].next = self.is_sound.val().all()
                && self.is_data[..j].val().all()
                && !self.is_data[j..].val().all();
        }

        self.group[0].next = !self.has_control.val();
        comment!("Step 2: the map goes first, and pushes bits up as far as the dropped nibble.");
        if self.has_control.val() {
            self.group[1..5].next = self.map.val();
            self.group[5..9].next = self.payloads[..4].val();
        } else {
            self.group[1..9].next = self.payloads[..8].val();
        }
        for j in 1..4usize {
            if self.moves_up[j].val() {
                self.group[64 * j - 55..64 * j + 9].next =
                    self.payloads[64 * j - 60..64 * j + 4].val();
            } else {
                self.group[64 * j - 55..64 * j + 9].next =
                    self.payloads[64 * j - 56..64 * j + 8].val();
            }
        }
        self.group[201..].next = self.payloads[200..].val();
        self.out_data.next = self.group.val();
        if self.scrambles_header.val() {
            self.out_data[..5].next = self.group[..5].val() ^ self.group[8..13].val();
        }
        self.valid.rst.next = self.rst.val();
        self.valid.d.next = self.in_valid.val();
        self.out_valid.next = self.valid.q.val();
    }
}
