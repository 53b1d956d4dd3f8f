//! From the words of frames to those of their payload.

use super::byte_router::{ByteRouter, Routing};
use super::options::Otu;
use crate::cores::common::Timetable;
use crate::hdl::parts::Title;
use crate::hdl::prelude::*;

/// The timetable's entries, and the ways of the bytes if any changes its lane.
fn plan(otu: Otu) -> (Vec<Word>, Option<Routing>) {
    let (shares, words, bytes) = (otu.payload_shares(), otu.delivered_words(), otu.bytes);
    let (mut entries, mut moves) = (Vec::new(), Vec::new());
    for share in words.into_iter().map(|word| &shares[word]) {
        let (held, count) = (share.before % bytes, share.lanes.len());
        let completes = held + count >= bytes;
        let mut entry = Word::from_bits([completes, completes && share.before < bytes]);
        if otu.shifts_payload() {
            (0..bytes).for_each(|lane| entry.push(1, (lane < held).into()));
            (0..bytes)
                .for_each(|lane| entry.push(1, ((lane + bytes - held) % bytes < count).into()));
        }
        entries.push(entry);
        moves.push(share.lanes.iter().zip(held..).map(|(&from, to)| (from, to % bytes)).collect());
    }
    let Some(routing) = otu.shifts_payload().then(|| Routing::new(&moves)) else {
        return (entries, None);
    };
    let entries =
        entries.iter().zip(&routing.enables).map(|(own, routes)| Word::concat([own, routes]));
    (entries.collect(), Some(routing))
}

block! {
    /// Drops the overhead and any parity, and closes the gaps that they leave within words.
    pub struct PayloadPicker(otu: Otu) {
        /// Whole frames. With FEC they lack the words that are all parity.
        pub sink: Stream<In> = Layout::data(otu.word()).error(),
        /// `out_first` begins a frame. A word with any byte that came with `in_error` has `out_error`.
        pub source: Stream<Out> = Layout::data(otu.word()).first().error().registered(),
        let (entries, routing) = plan(otu);
        timetable: Timetable = Timetable::new(
            Title::new(
                "payload_timetable",
                "For each word of a frame, from bit 0: it completes a word of payload; that is the \
                 first. Then, if bytes change lanes: the lanes that earlier words have filled; \
                 those that this one fills; the router's enables.",
            ),
            &entries,
        ),
        completes: Wire,
        router: Option<ByteRouter> =
            routing.map(|routing| ByteRouter::new(otu.bytes, otu.bytes, routing)),
        /// The first bytes of the next word of payload.
        held: Option<Reg> = router.as_ref().map(|_| otu.word()),
        held_has_error: Option<Flag> = router.as_ref().map(drop),
        has_error: Wire,
        bytes: usize = otu.bytes,
        pub latency: usize = source.latency(),
    }
}

impl Logic for PayloadPicker {
    #[hdl_gen]
    fn update(&mut self) {
        self.timetable.advance.next = self.sink.valid.val();
        self.completes.next = self.sink.valid.val() && self.timetable.entry[0].val();
        if self.router.is_some {
            self.router.bytes.next = self.sink.data.val();
            self.router.enables.next = self.timetable.entry[2 + 2 * self.bytes..].val();
            for i in 0..self.bytes {
                if self.timetable.entry[2 + i].val() {
                    self.source.data[Lane(i)].next = self.held[Lane(i)].val();
                } else {
                    self.source.data[Lane(i)].next = self.router.word[Lane(i)].val();
                }
                if self.sink.valid.val() && self.timetable.entry[2 + self.bytes + i].val() {
                    self.held[Lane(i)].next = self.router.word[Lane(i)].val();
                }
            }
            self.has_error.next = self.sink.error.val()
                || (self.timetable.entry[2].val() && self.held_has_error.val());
            if self.completes.val() {
                self.held_has_error.next = self.sink.error.val();
            } else if self.sink.valid.val() {
                self.held_has_error.next = self.has_error.val();
            }
        } else {
            self.source.data.next = self.sink.data.val();
            self.has_error.next = self.sink.error.val();
        }
        self.source.valid.next = self.completes.val();
        self.source.first.next = self.sink.valid.val() && self.timetable.entry[1].val();
        self.source.error.next = self.completes.val() && self.has_error.val();
    }
}
