//! `transcode257-dec`.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::scrambler::{FAR_TAP, NEAR_TAP};
use crate::model::transcode257::{BAD_HEADERS, Clause, high_nibble};

block! {
    /// Turns one 257-bit group back into four 66-bit blocks. The first control block lacks the
    /// high nibble of its type, which follows from the low one. A bad map or an unknown type
    /// gives bad sync headers.
    pub struct Transcode257Decoder(clause: Clause) {
        pub sink: Stream<In> = 257,
        pub source: Stream<Out> = Layout::data(Shape::lanes(4, 66)).error().registered(),

        let payloads = Layout::data(Shape::lanes(4, 64));
        /// The group's first five bits, descrambled. If bit 0 is 0, the others are the map.
        header: Bus = 5,
        /// The group without its first bit.
        group: Stream = payloads.registered(),
        /// Bit j: block j comes before the missing nibble, or lacks it.
        moves_down: Reg = 4,

        /// The payloads in their lanes, with a gap for the missing nibble.
        spread: Stream = payloads.registered(),
        /// A 1 for the block that has the gap.
        lacks_nibble: Reg = 4,

        let is_scrambled = clause == Clause::Ieee91;
        has_scrambled_header: bool = is_scrambled,
        /// The last payload of the group before.
        previous: Option<Reg> = is_scrambled.then_some(64),
        /// What the scrambler added to each block's type byte.
        type_mask: Bus = Shape::lanes(4, 8),
        nibble_table: Vec<Lookup> = (0..4).map(|_| nibble_table()),
        /// The payloads with the gap filled.
        filled: Stream = payloads,
        rebuilt: Stream = payloads.registered(),
        unknown_type: Reg = 4,

        let rebuilding = beside((&group, &spread, &rebuilt));
        /// A 1 for each rebuilt block that is a data block.
        is_data: Delay = rebuilding.of(4),
        has_bad_map: BitDelay = rebuilding,
        spoils_whole_groups: bool = true,
        is_damaged: Wire,
        /// It says that there is a control block, and its map has none.
        header_without_control: Const = Word::new(5, 0b11110),
        bad_sync: Vec<Const> = BAD_HEADERS.map(|sync| Word::new(2, sync.into())),
        scrambler_seed: Const = Word::ones(64),
        near: usize = 64 - NEAR_TAP,
        far: usize = 64 - FAR_TAP,
        pub latency: usize = (rebuilding, &source).latency(),
    }
}

impl Transcode257Decoder {
    /// For scrambled blocks, with or without the mixing of Clause 91. An unknown type spoils only
    /// its own block.
    pub fn in_rs_fec(mixes_header: bool) -> Self {
        Self {
            has_scrambled_header: mixes_header,
            spoils_whole_groups: false,
            ..Self::new(Clause::Ieee91)
        }
    }
}

impl Logic for Transcode257Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: read the map. One without a control block counts as one in block 0.");
        if self.has_scrambled_header {
            self.header.next = self.sink.data[..5].val() ^ self.sink.data[8..13].val();
        } else {
            self.header.next = self.sink.data[..5].val();
        }
        self.has_bad_map.next = self.header.val() == self.header_without_control.val();
        for j in 0..4usize {
            self.is_data[j].next = self.header[0].val() || self.header[1 + j].val();
            self.moves_down[j].next = !self.header[0].val()
                && self.header[1..1 + j].val().all()
                && (j == 0 || !self.header[1 + j..].val().all());
        }
        Marks::join(&mut self.sink, &mut self.group);
        self.group.data[..4].next = self.header[1..].val();
        self.group.data[4..].next = self.sink.data[5..].val();

        comment!("Step 2: open a gap for the missing nibble.");
        Stream::join(&mut self.group, &mut self.spread);
        if self.moves_down[0].val() {
            self.spread.data[..4].next = self.group.data[4..8].val();
        }
        for j in 1..4usize {
            if self.moves_down[j].val() {
                self.spread.data[64 * j - 60..][..64].next =
                    self.group.data[64 * j - 56..][..64].val();
            }
        }
        for j in 0..4usize {
            self.lacks_nibble[j].next =
                self.moves_down[j].val() && !self.moves_down[j + 1..].val().any();
        }

        comment!("Step 3: look the nibble up.");
        if self.previous.is_some {
            comment!("The blocks are scrambled, so the payload before a type gives its mask.");
            self.type_mask[Lane(0)].next =
                self.previous[self.near..][..8].val() ^ self.previous[self.far..][..8].val();
            for j in 1..4usize {
                self.type_mask[Lane(j)].next = self.spread.data[Lane(j - 1)][self.near..][..8]
                    .val()
                    ^ self.spread.data[Lane(j - 1)][self.far..][..8].val();
            }
        } else {
            self.type_mask.next = 0.into();
        }
        Stream::join(&mut self.spread, &mut self.filled);
        for j in 0..4usize {
            self.nibble_table[j].key.next =
                self.spread.data[Lane(j)][..4].val() ^ self.type_mask[Lane(j)][..4].val();
            if self.lacks_nibble[j].val() {
                self.filled.data[Lane(j)][4..8].next =
                    self.nibble_table[j].value[..4].val() ^ self.type_mask[Lane(j)][4..].val();
            }
            self.unknown_type[j].next =
                self.lacks_nibble[j].val() && self.nibble_table[j].value[4].val();
        }
        Stream::join(&mut self.filled, &mut self.rebuilt);
        if self.previous.is_some {
            if self.rst.val() {
                self.previous.next = self.scrambler_seed.val();
            } else if self.filled.valid.val() {
                self.previous.next = self.filled.data[Lane(3)].val();
            }
        }

        comment!("Step 4: add the sync headers.");
        self.is_damaged.next =
            self.has_bad_map.val() || (self.spoils_whole_groups && self.unknown_type.val().any());
        for j in 0..4usize {
            self.source.data[Lane(j)][2..].next = self.rebuilt.data[Lane(j)].val();
            if self.is_damaged.val() {
                self.source.data[Lane(j)][..2].next = self.bad_sync[j].val();
            } else if !self.spoils_whole_groups && self.unknown_type[j].val() {
                self.source.data[Lane(j)][..2].next = 3.into();
            } else {
                self.source.data[Lane(j)][0].next = !self.is_data[j].val();
                self.source.data[Lane(j)][1].next = self.is_data[j].val();
            }
        }
        Marks::join(&mut self.rebuilt, &mut self.source);
        self.source.error.next = self.rebuilt.valid.val() && self.is_damaged.val();
    }
}

fn nibble_table() -> Lookup {
    let title = Title::new(
        "type_high_nibble",
        "The high nibble of a block type, from its low one. Bit 4 is 1 if there is no such type.",
    );
    Lookup::new(title, 4, 5, |low| high_nibble(low as u8).unwrap_or(0x10).into())
}
