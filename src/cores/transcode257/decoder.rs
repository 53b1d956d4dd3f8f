//! `transcode257-dec`.

use crate::hdl::parts::{FlagDelay, Lookup};
use crate::hdl::prelude::*;
use crate::model::scrambler::{FAR_TAP, NEAR_TAP};
use crate::model::transcode257::{BAD_HEADERS, Clause, high_nibble};

#[derive(LogicBlock)]
pub struct Decoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    pub out_error: Flag<Out>,
    header: Bus,
    group: Reg,
    /// Bit `j`: block `j` comes before the missing nibble, or lacks it.
    moves_down: Reg,
    is_data: Reg,
    has_bad_map: Flag,
    spread: Reg,
    lacks_nibble: Reg,
    spread_is_data: Reg,
    spread_bad_map: Flag,
    valid: FlagDelay,
    /// The last payload of the group before.
    previous: Reg,
    /// What the scrambler added to each block's type byte.
    key: Bus,
    nibble_table: Vec<Lookup>,
    rebuilt: Reg,
    unknown_type: Reg,
    rebuilt_is_data: Reg,
    rebuilt_bad_map: Flag,
    rebuilt_valid: Flag,
    payloads: Bus,
    is_damaged: Wire,
    bad_header: Vec<Const>,
    ones: Const,
    near: Size,
    far: Size,
    is_scrambled: Switch,
}

top_level!(Decoder: rst, in_valid, in_data => out_valid, out_data, out_error);

impl Decoder {
    pub const LATENCY: usize = 4;

    pub fn new(clause: Clause) -> Self {
        let nibble_table = |_| {
            let title =
                "nibble_table: A type's high nibble from its low one, below a bit for none.";
            Lookup::new(title, 4, 5, |low| high_nibble(low as u8).unwrap_or(0x10).into())
        };
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(257),
            out_valid: Flag::new(),
            out_data: Reg::lanes(4, 66),
            out_error: Flag::new(),
            header: Bus::new(5),
            group: Reg::new(256),
            moves_down: Reg::new(4),
            is_data: Reg::new(4),
            has_bad_map: Flag::new(),
            spread: Reg::lanes(4, 64),
            lacks_nibble: Reg::new(4),
            spread_is_data: Reg::new(4),
            spread_bad_map: Flag::new(),
            valid: FlagDelay::new(2),
            previous: Reg::new(64),
            key: Bus::lanes(4, 8),
            nibble_table: (0..4).map(nibble_table).collect(),
            rebuilt: Reg::lanes(4, 64),
            unknown_type: Reg::new(4),
            rebuilt_is_data: Reg::new(4),
            rebuilt_bad_map: Flag::new(),
            rebuilt_valid: Flag::new(),
            payloads: Bus::lanes(4, 64),
            is_damaged: Wire::new(),
            bad_header: BAD_HEADERS.map(|sync| Const::new(Word::new(2, sync.into()))).into(),
            ones: Const::new(Word::ones(64)),
            near: Size::new(64 - NEAR_TAP),
            far: Size::new(64 - FAR_TAP),
            is_scrambled: Switch::new(clause == Clause::Ieee91),
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            out_valid,
            out_data,
            out_error,
            group,
            moves_down,
            is_data,
            has_bad_map
        );
        clock!(self, clock, spread, lacks_nibble, spread_is_data, spread_bad_map, valid, previous);
        clock!(self, clock, rebuilt, unknown_type, rebuilt_is_data, rebuilt_bad_map, rebuilt_valid);
        if self.is_scrambled.val() {
            self.header.next = self.in_data[..5].val() ^ self.in_data[8..13].val();
        } else {
            self.header.next = self.in_data[..5].val();
        }
        comment!("Step 1: read the map. One without a control block counts as one in block 0.");
        self.group[..4].next = self.header[1..].val();
        self.group[4..].next = self.in_data[5..].val();
        self.has_bad_map.next = self.header.val() == 0x1e;
        for j in 0..4usize {
            self.is_data[j].next = self.header[0].val() || self.header[1 + j].val();
            self.moves_down[j].next = !self.header[0].val()
                && self.header[1..1 + j].val().all()
                && (j == 0 || !self.header[1 + j..].val().all());
        }

        comment!("Step 2: open a gap for the missing nibble.");
        self.spread.next = self.group.val();
        if self.moves_down[0].val() {
            self.spread[..4].next = self.group[4..8].val();
        }
        for j in 1..4usize {
            if self.moves_down[j].val() {
                self.spread[64 * j - 60..64 * j + 4].next =
                    self.group[64 * j - 56..64 * j + 8].val();
            }
        }
        for j in 0..4usize {
            self.lacks_nibble[j].next =
                self.moves_down[j].val() && !self.moves_down[j + 1..].val().any();
        }
        self.spread_is_data.next = self.is_data.val();
        self.spread_bad_map.next = self.has_bad_map.val();
        self.valid.rst.next = self.rst.val();
        self.valid.d.next = self.in_valid.val();

        for j in 0..4usize {
            if !self.is_scrambled.val() {
                self.key[Lane(j)].next = 0.into();
            } else if j == 0 {
                self.key[Lane(j)].next = self.previous[self.near.val()..][..8].val()
                    ^ self.previous[self.far.val()..][..8].val();
            } else {
                self.key[Lane(j)].next = self.spread[Lane(j - 1)][self.near.val()..][..8].val()
                    ^ self.spread[Lane(j - 1)][self.far.val()..][..8].val();
            }
        }
        for j in 0..4usize {
            self.nibble_table[j].key.next =
                self.spread[Lane(j)][..4].val() ^ self.key[Lane(j)][..4].val();
            self.payloads[Lane(j)][..4].next = self.spread[Lane(j)][..4].val();
            if self.lacks_nibble[j].val() {
                self.payloads[Lane(j)][4..8].next =
                    self.nibble_table[j].value[..4].val() ^ self.key[Lane(j)][4..].val();
            } else {
                self.payloads[Lane(j)][4..8].next = self.spread[Lane(j)][4..8].val();
            }
            self.payloads[Lane(j)][8..].next = self.spread[Lane(j)][8..].val();
        }
        comment!("Step 3: look the nibble up.");
        self.rebuilt.next = self.payloads.val();
        for j in 0..4usize {
            self.unknown_type[j].next =
                self.lacks_nibble[j].val() && self.nibble_table[j].value[4].val();
        }
        if self.is_scrambled.val() {
            if self.rst.val() {
                self.previous.next = self.ones.val();
            } else if self.valid.q.val() {
                self.previous.next = self.payloads[Lane(3)].val();
            }
        }
        self.rebuilt_is_data.next = self.spread_is_data.val();
        self.rebuilt_bad_map.next = self.spread_bad_map.val();
        self.rebuilt_valid.next = !self.rst.val() && self.valid.q.val();

        self.is_damaged.next = self.rebuilt_bad_map.val() || self.unknown_type.val().any();
        comment!("Step 4: add the sync headers.");
        for j in 0..4usize {
            self.out_data[Lane(j)][2..].next = self.rebuilt[Lane(j)].val();
            if self.is_damaged.val() {
                self.out_data[Lane(j)][..2].next = self.bad_header[j].val();
            } else {
                self.out_data[Lane(j)][0].next = !self.rebuilt_is_data[j].val();
                self.out_data[Lane(j)][1].next = self.rebuilt_is_data[j].val();
            }
        }
        self.out_valid.next = !self.rst.val() && self.rebuilt_valid.val();
        self.out_error.next = !self.rst.val() && self.rebuilt_valid.val() && self.is_damaged.val();
    }
}
