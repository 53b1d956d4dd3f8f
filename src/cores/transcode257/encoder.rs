//! `transcode257-enc`.

use crate::hdl::prelude::*;
use crate::model::transcode257::Clause;

block! {
    /// Turns four 66-bit blocks into one 257-bit group. Four data blocks become a 1 and their
    /// payloads. Otherwise the group is a 0, a map with a 1 for each data block, and the payloads
    /// without the high nibble of the first control block's type.
    pub struct Transcode257Encoder(clause: Clause) {
        pub sink: Stream<In> = Shape::lanes(4, 66),
        pub source: Stream<Out> = Layout::data(257).registered(),

        is_data: Bus = 4,
        /// A 1 for each block whose sync header is 01 or 10.
        is_sound: Bus = 4,
        payloads: Stream = Layout::data(Shape::lanes(4, 64)).registered(),
        has_control: Flag,
        /// A 1 for each data block. It is all ones after a bad sync header.
        map: Reg = 4,
        /// Bit j: block j comes before the nibble that is dropped, or holds it, and so moves up.
        moves_up: Reg = 4,
        /// The group, before any scrambling of its first five bits.
        group: Bus = 257,
        sync_data: Const = Word::new(2, 0b10),
        scrambles_header: bool = clause == Clause::Ieee91,
        pub latency: usize = (&payloads, &source).latency(),
    }
}

impl Transcode257Encoder {
    /// For scrambled blocks, with or without the mixing of Clause 91.
    pub fn in_rs_fec(mixes_header: bool) -> Self {
        Self { scrambles_header: mixes_header, ..Self::new(Clause::Ieee91) }
    }
}

impl Logic for Transcode257Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: find the first control block. A bad header counts as one in block 0.");
        for j in 0..4usize {
            self.is_data[j].next = self.sink.data[Lane(j)][..2].val() == self.sync_data.val();
            self.is_sound[j].next = self.sink.data[Lane(j)][..2].val().xor();
        }
        self.has_control.next = !self.is_data.val().all();
        for j in 0..4usize {
            self.map[j].next = self.is_data[j].val() || !self.is_sound.val().all();
            self.moves_up[j].next = self.is_sound.val().all()
                && self.is_data[..j].val().all()
                && !self.is_data[j..].val().all();
            self.payloads.data[Lane(j)].next = self.sink.data[Lane(j)][2..].val();
        }
        Marks::join(&mut self.sink, &mut self.payloads);

        comment!("Step 2: the map goes first, and pushes bits up as far as the dropped nibble.");
        self.group[0].next = !self.has_control.val();
        if self.has_control.val() {
            self.group[1..5].next = self.map.val();
            self.group[5..9].next = self.payloads.data[..4].val();
        } else {
            self.group[1..9].next = self.payloads.data[..8].val();
        }
        for j in 1..4usize {
            if self.moves_up[j].val() {
                self.group[64 * j - 55..][..64].next =
                    self.payloads.data[64 * j - 60..][..64].val();
            } else {
                self.group[64 * j - 55..][..64].next =
                    self.payloads.data[64 * j - 56..][..64].val();
            }
        }
        self.group[201..].next = self.payloads.data[200..].val();
        self.source.data.next = self.group.val();
        if self.scrambles_header {
            comment!("Clause 91 scrambles the first five bits with five later ones.");
            self.source.data[..5].next = self.group[..5].val() ^ self.group[8..13].val();
        }
        Marks::join(&mut self.payloads, &mut self.source);
    }
}
