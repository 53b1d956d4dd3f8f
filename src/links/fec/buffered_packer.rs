//! The packer of a line that can take words faster than the rows make them.
//!
//! The client makes up its lag while the line sends zeros and parity, so the words wait in a
//! buffer, and the line starts only when the client is far enough ahead.

use super::gatherer::Gatherer;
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
    Gatherer::latency() + 2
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
        Gatherer::latency() + if is_filled { when_full } else { self.head_start }
    }

    /// The most codeword bits that come of what it holds, with room to spare.
    pub fn in_flight(self, link: &FecLink) -> usize {
        2 * (self.enough_words + round_trip()) * link.codec.code.frame_bits() / link.group_words()
    }
}

block! {
    /// Lays whole groups into a codeword, ahead of the line.
    /// Its ports are those of `Packer`.
    pub struct BufferedPacker(link: &FecLink, buffering: Buffering) {
        pub has_row: Wire<In>,
        pub takes_row: Wire<Out>,
        pub row: Bus<In> = 65,
        pub has_word: Wire<Out>,
        pub may_send: Wire<In>,
        let Buffering { head_start, enough_words } = buffering;
        let (gatherer, width) = (Gatherer::new(link), link.codec.word_bits());
        pub source: Stream<Out> = width,
        has_room: Flag,
        gatherer: Gatherer = gatherer,
        words: Fifo = Fifo::new((enough_words + round_trip()).next_power_of_two(), width),
        let enough_tails = enough_words.div_ceil(link.group_words()) + 1;
        let late_tails = round_trip().div_ceil(link.rows());
        tails: Fifo =
            Fifo::new((enough_tails + late_tails).next_power_of_two(), gatherer.tail.width()),
        tail: Bus = width,
        head_start: FrameCounter = FrameCounter::new(head_start),
        late_start: FlagDelay = Clocks(Gatherer::latency()),
        has_started: Flag,
        sends: Wire,
        place: MessageCounter = MessageCounter::new(link),
        late_sends: FlagDelay = Clocks(Self::LATENCY),
        enough_words: usize = enough_words,
        enough_tails: usize = enough_tails,
    }
}

impl BufferedPacker {
    pub const LATENCY: usize = Fifo::LATENCY;
}

impl Logic for BufferedPacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: gather the rows into words, and queue those.");
        self.has_room.next = self.rst.val()
            || (self.words.level.val() < self.enough_words
                && self.tails.level.val() < self.enough_tails);
        self.takes_row.next = self.has_row.val() && self.has_room.val();
        self.gatherer.takes_row.next = self.takes_row.val();
        self.gatherer.row.next = self.row.val();
        self.words.push.next = self.gatherer.word_valid.val();
        self.words.pushed.next = self.gatherer.word.val();
        self.tails.push.next = self.gatherer.tail_valid.val();
        self.tails.pushed.next = self.gatherer.tail.val();

        comment!("Step 2: wait until the line cannot catch up with the client.");
        self.head_start.valid.next = self.takes_row.val();
        self.head_start.restart.next = false;
        self.late_start.next = self.takes_row.val() && self.head_start.last.val();
        self.has_started.next =
            !self.rst.val() && (self.has_started.val() || self.late_start.val());

        comment!("Step 3: send the words, the tail, and then zeros, which an unread queue gives.");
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
        self.late_sends.next = self.sends.val();
        self.source.valid.next = self.late_sends.val();
        self.tail.next = self.tails.popped.val();
        self.source.data.next = self.words.popped.val() | self.tail.val();
    }
}
