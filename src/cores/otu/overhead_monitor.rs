//! What a receiver reads in the overhead.

use super::bip::Bip8;
use super::options::Otu;
use crate::cores::common::{Popcount, Timetable};
use crate::cores::fec::counters::COUNTER_BITS;
use crate::hdl::parts::Title;
use crate::hdl::prelude::*;
use crate::model::otn::Content;

/// In the order of their bits in the timetable. Both experimental bytes lie in one word.
const READ: [Content; 4] =
    [Content::Mfas, Content::SectionBip, Content::Psi, Content::ExperimentalHigh];

block! {
    /// Checks the section BIP-8 and the payload type at the end of each frame's payload.
    pub struct OverheadMonitor(otu: Otu, in_link: bool) {
        /// Whole frames, with bytes as numbers. `in_flag` marks the first word after a search.
        pub sink: Stream<In> = Layout::data(otu.word()).flag().error(),
        /// That of the last frame that opened a multiframe and had no `in_error`.
        pub payload_type: Reg<Out> = 8,
        pub payload_mismatch: Flag<Out>,
        pub count_bip_errors: Reg<Out> = COUNTER_BITS,
        pub experimental: Option<Reg<Out>> = in_link.then_some(16),
        pub experimental_is_sound: Option<Flag<Out>> = in_link.then_some(()),
        /// This word has a sound MFAS that is out of turn, so frames are missing before it.
        pub skips_frames: Option<Wire<Out>> = in_link.then_some(()),
        next_mfas: Option<Reg> = in_link.then_some(8),
        knows_mfas: Option<Flag> = in_link.then_some(()),

        let places = READ.map(|content| otu.format.place_of(content));
        let entry = |word| {
            let reads = Word::from_bits(places.map(|place| place / otu.bytes == word));
            Word::concat([&reads, &(word == otu.last_message_word()).into(), &otu.opu_lanes(word)])
        };
        timetable: Timetable = Timetable::new(
            Title::new(
                "overhead_timetable",
                "For each word of a frame, from bit 0: it has the MFAS; the section BIP-8; the PSI; \
                 the experimental bytes; the payload's end. Then the bytes that BIP-8 covers.",
            ),
            &Vec::from_iter(otu.delivered_words().into_iter().map(entry)),
        ),
        lane: Vec<usize> = places.map(|place| place % otu.bytes),
        /// The last frame had MFAS 255, or there was none. One wrong bit then cannot feign a 0.
        may_open_multiframe: Flag,
        opens_multiframe: Flag,
        received_bip: Reg = 8,
        psi: Reg = 8,
        has_error: Flag,
        has_ended: FlagDelay = Clocks(1),

        expected_type: Const = Word::new(8, otu.format.payload_type.into()),
        bip: Bip8 = Bip8::new(otu),
        /// A 1 comes in with each frame since the search. A BIP-8 tells of the frame two before.
        earlier_frames: Reg = 2,
        wrong_bits: Popcount = Popcount::new(8),
        is_counting: FlagDelay = beside(&wrong_bits),
        /// From the payload's last word to the payload type, and to the count.
        pub type_latency: usize = (&has_ended, &payload_type).latency(),
        pub count_latency: usize = (&has_ended, &is_counting, &count_bip_errors).latency(),
    }
}

impl Logic for OverheadMonitor {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: keep the bytes that matter as they pass.");
        self.timetable.advance.next = self.sink.valid.val();
        if self.sink.valid.val() && self.timetable.entry[0].val() {
            self.may_open_multiframe.next = self.sink.data[Lane(self.lane[0])].val().all();
            self.opens_multiframe.next = self.sink.data[Lane(self.lane[0])].val() == 0
                && (self.may_open_multiframe.val() || self.sink.flag.val());
        } else if self.sink.valid.val() && self.sink.flag.val() {
            self.may_open_multiframe.next = true;
        }
        if self.timetable.entry[1].val() {
            self.received_bip.next = self.sink.data[Lane(self.lane[1])].val();
        }
        if self.timetable.entry[2].val() {
            self.psi.next = self.sink.data[Lane(self.lane[2])].val();
        }
        if self.experimental.is_some && self.sink.valid.val() && self.timetable.entry[3].val() {
            self.experimental[8..].next = self.sink.data[Lane(self.lane[3])].val();
            self.experimental[..8].next = self.sink.data[Lane(self.lane[3] + 1)].val();
            self.experimental_is_sound.next = !self.sink.error.val();
        }
        self.has_error.next = !self.timetable.entry[0].val()
            && (self.has_error.val() || (self.sink.valid.val() && self.sink.error.val()));
        self.has_ended.next = self.sink.valid.val() && self.timetable.entry[4].val();

        if self.skips_frames.is_some {
            comment!("Count the frames on through failed rows.");
            self.skips_frames.next = false;
            if self.sink.valid.val() && self.sink.flag.val() {
                self.knows_mfas.next = false;
            }
            if self.sink.valid.val() && self.timetable.entry[0].val() {
                if self.sink.error.val() {
                    self.next_mfas.next = self.next_mfas.val() + 1;
                } else {
                    self.skips_frames.next = self.knows_mfas.val()
                        && self.sink.data[Lane(self.lane[0])].val() != self.next_mfas.val();
                    self.next_mfas.next = self.sink.data[Lane(self.lane[0])].val() + 1;
                    self.knows_mfas.next = true;
                }
            }
            if self.rst.val() {
                self.knows_mfas.next = false;
            }
        }

        comment!("Step 2: take the payload type from a sound frame that opens a multiframe.");
        if self.rst.val() {
            self.payload_type.next = 0.into();
            self.payload_mismatch.next = false;
        } else if self.has_ended.val() && self.opens_multiframe.val() && !self.has_error.val() {
            self.payload_type.next = self.psi.val();
            self.payload_mismatch.next = self.psi.val() != self.expected_type.val();
        }

        comment!(
            "Step 3: count the bits in which the BIP-8 differs from that of the frame two before."
        );
        Stream::join(&mut self.sink, &mut self.bip.sink);
        self.bip.sink.last.next = self.timetable.entry[4].val();
        self.bip.sink.ctrl.next = self.timetable.entry[5..].val();
        if self.sink.valid.val() && self.sink.flag.val() {
            self.earlier_frames.next = 0.into();
        } else if self.has_ended.val() {
            self.earlier_frames[0].next = true;
            self.earlier_frames[1].next = self.earlier_frames[0].val();
        }
        self.wrong_bits.bits.next = self.received_bip.val() ^ self.bip.due.val();
        self.is_counting.next = self.has_ended.val() && self.earlier_frames[1].val();
        if self.rst.val() {
            self.count_bip_errors.next = 0.into();
        } else if self.is_counting.val() {
            self.count_bip_errors.next = self.count_bip_errors.val() + self.wrong_bits.count.val();
        }
    }
}
