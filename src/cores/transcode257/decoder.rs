//! `transcode257-dec`.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::scrambler::{FAR_TAP, NEAR_TAP};
use crate::model::transcode257::{BAD_HEADERS, Clause, high_nibble};

block! {
    pub struct Transcode257Decoder(clause: Clause) {
        pub sink: Stream<In> = 257,
        pub source: Stream<Out> = Layout::data(Shape::lanes(4, 66)).error().registered(),
        header: Bus = 5,
        group: Reg = 256,
        /// Bit `j`: block `j` comes before the missing nibble, or lacks it.
        moves_down: Reg = 4,
        is_data: Reg = 4,
        has_bad_map: Flag,
        spread: Reg = Shape::lanes(4, 64),
        lacks_nibble: Reg = 4,
        spread_is_data: Reg = 4,
        spread_bad_map: Flag,
        valid: FlagDelay = Clocks(2),
        /// The last payload of the group before.
        previous: Reg = 64,
        /// What the scrambler added to each block's type byte.
        key: Bus = Shape::lanes(4, 8),
        let nibble_table = |_| {
            let title = Title::new(
                "nibble_table",
                "A type's high nibble from its low one, below a bit for none.",
            );
            Lookup::new(title, 4, 5, |low| high_nibble(low as u8).unwrap_or(0x10).into())
        };
        nibble_table: Vec<Lookup> = (0..4).map(nibble_table),
        rebuilt: Reg = Shape::lanes(4, 64),
        unknown_type: Reg = 4,
        rebuilt_is_data: Reg = 4,
        rebuilt_bad_map: Flag,
        rebuilt_valid: Flag,
        payloads: Bus = Shape::lanes(4, 64),
        is_damaged: Wire,
        bad_header: Vec<Const> = BAD_HEADERS.map(|sync| Word::new(2, sync.into())),
        ones: Const = Word::ones(64),
        near: usize = 64 - NEAR_TAP,
        far: usize = 64 - FAR_TAP,
        is_scrambled: bool = clause == Clause::Ieee91,
    }
}

impl Transcode257Decoder {
    pub const LATENCY: usize = 4;
}

impl Logic for Transcode257Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        if self.is_scrambled {
            self.header.next = self.sink.data[..5].val() ^ self.sink.data[8..13].val();
        } else {
            self.header.next = self.sink.data[..5].val();
        }
        comment!("Step 1: read the map. One without a control block counts as one in block 0.");
        self.group[..4].next = self.header[1..].val();
        self.group[4..].next = self.sink.data[5..].val();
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
        self.valid.next = self.sink.valid.val();

        for j in 0..4usize {
            if !self.is_scrambled {
                self.key[Lane(j)].next = 0.into();
            } else if j == 0 {
                self.key[Lane(j)].next =
                    self.previous[self.near..][..8].val() ^ self.previous[self.far..][..8].val();
            } else {
                self.key[Lane(j)].next = self.spread[Lane(j - 1)][self.near..][..8].val()
                    ^ self.spread[Lane(j - 1)][self.far..][..8].val();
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
        if self.is_scrambled {
            if self.rst.val() {
                self.previous.next = self.ones.val();
            } else if self.valid.val() {
                self.previous.next = self.payloads[Lane(3)].val();
            }
        }
        self.rebuilt_is_data.next = self.spread_is_data.val();
        self.rebuilt_bad_map.next = self.spread_bad_map.val();
        self.rebuilt_valid.next = !self.rst.val() && self.valid.val();

        self.is_damaged.next = self.rebuilt_bad_map.val() || self.unknown_type.val().any();
        comment!("Step 4: add the sync headers.");
        for j in 0..4usize {
            self.source.data[Lane(j)][2..].next = self.rebuilt[Lane(j)].val();
            if self.is_damaged.val() {
                self.source.data[Lane(j)][..2].next = self.bad_header[j].val();
            } else {
                self.source.data[Lane(j)][0].next = !self.rebuilt_is_data[j].val();
                self.source.data[Lane(j)][1].next = self.rebuilt_is_data[j].val();
            }
        }
        self.source.valid.next = self.rebuilt_valid.val();
        self.source.error.next = self.rebuilt_valid.val() && self.is_damaged.val();
    }
}
