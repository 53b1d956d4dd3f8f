//! `transcode257-enc`.

use crate::hdl::prelude::*;
use crate::model::transcode257::Clause;

block! {
    pub struct Transcode257Encoder(clause: Clause) {
        pub sink: Stream<In> = Shape::lanes(4, 66),
        pub source: Stream<Out> = Layout::data(257).data_delayed(Clocks(1)),
        is_data: Bus = 4,
        is_sound: Bus = 4,
        payloads: Reg = Shape::lanes(4, 64),
        map: Reg = 4,
        /// Bit `j`: block `j` comes before the nibble that is dropped, or holds it, and so moves up.
        moves_up: Reg = 4,
        has_control: Flag,
        group: Bus = 257,
        valid: FlagDelay = Clocks(Self::LATENCY),
        scrambles_header: bool = clause == Clause::Ieee91,
    }
}

impl Transcode257Encoder {
    pub const LATENCY: usize = 2;
}

impl Logic for Transcode257Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        for j in 0..4usize {
            self.is_data[j].next = self.sink.data[Lane(j)][..2].val() == 2;
            self.is_sound[j].next = self.sink.data[Lane(j)][..2].val().xor();
        }
        comment!("Step 1: find the first control block. A bad header counts as one in block 0.");
        self.has_control.next = !self.is_data.val().all();
        for j in 0..4usize {
            self.payloads[Lane(j)].next = self.sink.data[Lane(j)][2..].val();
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
        self.source.data.next = self.group.val();
        if self.scrambles_header {
            self.source.data[..5].next = self.group[..5].val() ^ self.group[8..13].val();
        }
        self.valid.next = self.sink.valid.val();
        self.source.valid.next = self.valid.val();
    }
}
