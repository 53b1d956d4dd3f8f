//! The packer of a line that can take words faster than the rows make them.
//!
//! The client makes up its lag while the line sends zeros and parity, so the words wait in a
//! buffer, and the line starts only when the client is far enough ahead.

use super::gatherer::RowGatherer;
use super::message_counter::MessageCounter;
use super::options::FecLink;
use crate::cores::common::{Fifo, FrameCounter};
use crate::hdl::prelude::*;

/// How far the client runs ahead of the line.
#[derive(Clone, Copy)]
pub struct Buffering {
    /// The rows that are taken before the line starts.
    head_start: usize,
    /// No row is taken while this many words wait.
    enough_words: usize,
}

/// From a row's being taken until `has_room` knows of its word.
fn round_trip() -> usize {
    RowGatherer::latency() + 2
}

impl Buffering {
    /// `None` if the rows make each word before the line can ask for it.
    pub fn of(link: &FecLink) -> Option<Self> {
        let (width, carried) = (link.codec.word_bits(), link.carried_bits());
        if width.div_ceil(64) <= width / carried {
            return None;
        }
        let (head_start, clocks_to_cover) = if link.client_keeps_up() {
            let rows_needed = |word: usize| link.rows().min((word + 1) * width / 64 + 1);
            let lag = |word: usize| rows_needed(word).saturating_sub(word * width / carried);
            let longest_lag = (0..link.group_words()).map(lag).fold(1, usize::max);
            (longest_lag, longest_lag)
        } else {
            // Gaps cannot be helped, but the client need not wait for the padding to be sent.
            let from_tail = link.codec.frame_words() - link.group_words() + 1;
            (1, (from_tail * width).div_ceil(carried))
        };
        let enough_words = ((clocks_to_cover + round_trip()) * carried.max(65)).div_ceil(width) + 2;
        Some(Self { head_start, enough_words })
    }

    /// The clocks that a busy client's row spends in the buffer, roughly.
    pub fn waiting(self, link: &FecLink) -> usize {
        let is_filled = link.clocks_a_frame() > link.rows() as f64;
        let when_full = self.enough_words * link.codec.word_bits() / link.carried_bits();
        RowGatherer::latency() + if is_filled { when_full } else { self.head_start }
    }

    /// The most codeword bits that come of what it holds, with room to spare.
    pub fn in_flight(self, link: &FecLink) -> usize {
        2 * (self.enough_words + round_trip()) * link.codec.code.frame_bits() / link.group_words()
    }
}

block! {
    /// Lays whole groups into a codeword, and zeros after them. The words wait in a buffer, and the
    /// line starts only when the client is far enough ahead.
    pub struct BufferedPacker(link: &FecLink, buffering: Buffering) {
        pub has_row: Wire<In>,
        /// A row above its group's flag, as late after takes_row as a queue gives it.
        pub row: Bus<In> = 65,
        pub may_send: Wire<In>,
        pub takes_row: Wire<Out>,
        pub has_word: Wire<Out>,
        let width = link.codec.word_bits();
        enough_words: usize = buffering.enough_words,
        enough_tails: usize = enough_words.div_ceil(link.group_words()) + 1,
        has_room: Flag,
        gatherer: RowGatherer = RowGatherer::new(link),
        words: Fifo = Fifo::new((enough_words + round_trip()).next_power_of_two(), width),
        let most_tails = enough_tails + round_trip().div_ceil(link.rows());
        tails: Fifo = Fifo::new(most_tails.next_power_of_two(), gatherer.tail.data.width()),
        head_start: FrameCounter = FrameCounter::new(buffering.head_start),
        is_ahead: FlagDelay = beside(&gatherer.source),
        has_started: Flag,
        sends: Wire,
        place: MessageCounter = MessageCounter::new(link),
        tail: Bus = width,
        /// A word for each clock with has_word and may_send, some clocks later.
        pub source: Stream<Out> = Layout::data(width).marks_delayed(beside(&words)),
        latency: usize = source.latency(),
    }
}

impl Logic for BufferedPacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Gather the rows into words, and queue those.");
        self.has_room.next = self.rst.val()
            || (self.words.level.val() < self.enough_words
                && self.tails.level.val() < self.enough_tails);
        self.takes_row.next = self.has_row.val() && self.has_room.val();
        self.gatherer.takes_row.next = self.takes_row.val();
        self.gatherer.row.next = self.row.val();
        self.words.push.next = self.gatherer.source.valid.val();
        self.words.pushed.next = self.gatherer.source.data.val();
        self.tails.push.next = self.gatherer.tail.valid.val();
        self.tails.pushed.next = self.gatherer.tail.data.val();

        comment!("Wait until the line cannot catch up with the client.");
        self.head_start.valid.next = self.takes_row.val();
        self.head_start.restart.next = false;
        self.is_ahead.next = self.takes_row.val() && self.head_start.last.val();
        self.has_started.next = !self.rst.val() && (self.has_started.val() || self.is_ahead.val());

        comment!("Send the words, the tail, and then zeros, which an unread queue gives.");
        if self.place.is_tail.val() {
            self.has_word.next = self.has_started.val() && self.tails.has_word.val();
        } else {
            self.has_word.next = self.has_started.val()
                && (self.place.is_padding.val() || self.words.has_word.val());
        }
        self.sends.next = self.has_word.val() && self.may_send.val();
        self.place.valid.next = self.sends.val();
        self.words.pop.next =
            self.sends.val() && !self.place.is_tail.val() && !self.place.is_padding.val();
        self.tails.pop.next = self.sends.val() && self.place.is_tail.val();
        self.source.valid.next = self.sends.val();
        self.tail.next = self.tails.popped.val();
        self.source.data.next = self.words.popped.val() | self.tail.val();
    }
}
