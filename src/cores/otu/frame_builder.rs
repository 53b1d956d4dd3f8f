//! From payload to the words of frames.

use super::bip::Bip8;
use super::byte_router::{ByteRouter, Routing};
use super::options::Otu;
use crate::cores::common::Timetable;
use crate::hdl::parts::Title;
use crate::hdl::prelude::*;
use crate::model::otn::{Content, NORMAL_PATH_SIGNAL, OA1, OA2};

const OVERHEAD_LANES: usize = 8;

/// Its lane of `overhead`.
fn overhead_lane(content: Content) -> Option<usize> {
    match content {
        Content::Oa1 => Some(0),
        Content::Oa2 => Some(1),
        Content::PathStatus => Some(2),
        Content::Mfas => Some(3),
        Content::SectionBip | Content::PathBip => Some(4),
        Content::Psi => Some(5),
        Content::ExperimentalLow => Some(6),
        Content::ExperimentalHigh => Some(7),
        Content::Payload | Content::Parity | Content::Zero => None,
    }
}

/// Whether each word takes one of the payload, and the ways from the overhead, that word and the
/// one before it.
fn plan(otu: Otu) -> (Vec<bool>, Routing) {
    let (mut takes, mut moves) = (Vec::new(), Vec::new());
    for (word, share) in otu.payload_shares().into_iter().enumerate() {
        let taken = share.before.next_multiple_of(otu.bytes);
        takes.push(share.before + share.lanes.len() > taken);
        let payload = (share.before..).zip(share.lanes).map(|(byte, lane)| {
            (OVERHEAD_LANES + byte % otu.bytes + usize::from(byte < taken) * otu.bytes, lane)
        });
        let overhead = otu.contents(word).enumerate();
        let overhead = overhead.filter_map(|(lane, content)| Some((overhead_lane(content)?, lane)));
        moves.push(payload.chain(overhead).collect());
    }
    (takes, Routing::new(&moves))
}

block! {
    /// Puts the overhead before each row's payload, and zeros for the parity after it. Those go out
    /// by themselves. Bytes are numbers here.
    pub struct FrameBuilder(otu: Otu, has_experimental: bool) {
        pub sink: Stream<In> = Layout::data(otu.word()).ready(),
        /// For row 3, columns 13 and 14.
        pub experimental: Option<Bus<In>> = has_experimental.then_some(16),
        /// `out_last` ends a frame's payload.
        pub source: Stream<Out> = Layout::data(otu.word()).last().registered(),

        let (takes, routing) = plan(otu);
        let entry = |word: usize| {
            let flags = Word::from_bits([takes[word], word == otu.last_message_word()]);
            Word::concat([&flags, &otu.opu_lanes(word), &routing.enables[word]])
        };
        timetable: Timetable = Timetable::new(
            Title::new(
                "frame_timetable",
                "For each word of a frame, from bit 0: it takes payload; it ends the payload; the \
                 bytes that BIP-8 covers; the router's enables.",
            ),
            &Vec::from_iter((0..otu.frame_words()).map(entry)),
        ),
        advances: Wire,

        oa1: Const = Word::new(8, OA1.into()),
        oa2: Const = Word::new(8, OA2.into()),
        normal_path_signal: Const = Word::new(8, NORMAL_PATH_SIGNAL.into()),
        payload_type: Const = Word::new(8, otu.format.payload_type.into()),
        mfas: Reg = 8,
        psi: Reg = 8,
        opu_lanes: Reg = otu.bytes,
        bip: Bip8 = Bip8::new(otu),
        overhead: Bus = Shape::lanes(OVERHEAD_LANES, 8),

        /// The last word of payload, of which some bytes may be left.
        held: Option<Reg> = otu.shifts_payload().then_some(otu.word()),
        router: ByteRouter = ByteRouter::new(
            OVERHEAD_LANES + otu.bytes * (1 + usize::from(held.is_some)),
            otu.bytes,
            routing,
        ),
        bytes: usize = otu.bytes,
        pub latency: usize = source.latency(),
    }
}

impl Logic for FrameBuilder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: go on to the next word, unless it needs payload and there is none.");
        self.sink.ready.next = self.timetable.entry[0].val();
        self.advances.next = self.sink.valid.val() || !self.sink.ready.val();
        self.timetable.advance.next = self.advances.val();

        comment!("Step 2: gather the overhead.");
        self.overhead[Lane(0)].next = self.oa1.val();
        self.overhead[Lane(1)].next = self.oa2.val();
        self.overhead[Lane(2)].next = self.normal_path_signal.val();
        self.overhead[Lane(3)].next = self.mfas.val();
        self.overhead[Lane(4)].next = self.bip.due.val();
        self.overhead[Lane(5)].next = self.psi.val();
        if self.experimental.is_some {
            self.overhead[48..].next = self.experimental.val();
        } else {
            self.overhead[48..].next = 0.into();
        }

        comment!("Step 3: put each byte into its lane.");
        self.router.bytes[..self.overhead.width()].next = self.overhead.val();
        self.router.bytes[self.overhead.width()..][..self.sink.data.width()].next =
            self.sink.data.val();
        if self.held.is_some {
            self.router.bytes[self.overhead.width() + self.held.width()..].next = self.held.val();
            if self.sink.valid.val() && self.sink.ready.val() {
                self.held.next = self.sink.data.val();
            }
        }
        self.router.enables.next = self.timetable.entry[2 + self.bytes..].val();
        self.source.valid.next = self.advances.val();
        self.source.last.next = self.advances.val() && self.timetable.entry[1].val();
        self.source.data.next = self.router.word.val();

        comment!("Step 4: count the frames, and sum each for its BIP-8.");
        if self.rst.val() {
            self.mfas.next = 0.into();
        } else if self.source.last.val() {
            self.mfas.next = self.mfas.val() + 1;
        }
        self.psi.next = self.payload_type.val() * (self.mfas.val() == 0);
        self.opu_lanes.next = self.timetable.entry[2..][..self.bytes].val();
        Stream::join(&mut self.source, &mut self.bip.sink);
        self.bip.sink.ctrl.next = self.opu_lanes.val();
    }
}
