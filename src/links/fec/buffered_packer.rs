//! The packer of a line that can take words faster than the rows make them.
//!
//! The client makes up its lag while the line sends zeros and parity, so the words wait in a
//! buffer, and the line starts only when the client is far enough ahead.

use super::gatherer::Gatherer;
use super::message_counter::MessageCounter;
use super::options::FecLink;
use crate::cores::common::{Fifo, FrameCounter};
use crate::hdl::parts::FlagDelay;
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

/// Its ports are those of `Packer`.
#[derive(LogicBlock)]
pub struct BufferedPacker {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub has_row: Wire<In>,
    pub takes_row: Wire<Out>,
    pub row: Bus<In>,
    pub has_word: Wire<Out>,
    pub may_send: Wire<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    has_room: Flag,
    gatherer: Gatherer,
    words: Fifo,
    tails: Fifo,
    tail: Bus,
    head_start: FrameCounter,
    late_start: FlagDelay,
    has_started: Flag,
    sends: Wire,
    place: MessageCounter,
    late_sends: FlagDelay,
    enough_words: Size,
    enough_tails: Size,
}

impl BufferedPacker {
    pub const LATENCY: usize = Fifo::LATENCY;

    pub fn new(link: &FecLink, buffering: Buffering) -> Self {
        let Buffering { head_start, enough_words } = buffering;
        let (gatherer, width) = (Gatherer::new(link), link.codec.word_bits());
        let enough_tails = enough_words.div_ceil(link.group_words()) + 1;
        let late_tails = round_trip().div_ceil(link.rows());
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            has_row: Wire::new(),
            takes_row: Wire::new(),
            row: Bus::new(65),
            has_word: Wire::new(),
            may_send: Wire::new(),
            out_valid: Wire::new(),
            out_data: Bus::new(width),
            has_room: Flag::new(),
            words: Fifo::new((enough_words + round_trip()).next_power_of_two(), width),
            tails: Fifo::new(
                (enough_tails + late_tails).next_power_of_two(),
                gatherer.tail.width(),
            ),
            tail: Bus::new(width),
            gatherer,
            head_start: FrameCounter::new(head_start),
            late_start: FlagDelay::new(Gatherer::latency()),
            has_started: Flag::new(),
            sends: Wire::new(),
            place: MessageCounter::new(link),
            late_sends: FlagDelay::new(Self::LATENCY),
            enough_words: Size::new(enough_words),
            enough_tails: Size::new(enough_tails),
        }
    }
}

impl Logic for BufferedPacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("buffered_packer: Lays whole groups into a codeword, ahead of the line.");
        clock!(self, clock, has_room, gatherer, words, tails, head_start, late_start);
        clock!(self, clock, has_started, place, late_sends);
        comment!("Step 1: gather the rows into words, and queue those.");
        self.has_room.next = self.rst.val()
            || (self.words.level.val() < self.enough_words.val()
                && self.tails.level.val() < self.enough_tails.val());
        self.takes_row.next = self.has_row.val() && self.has_room.val();
        self.gatherer.rst.next = self.rst.val();
        self.gatherer.takes_row.next = self.takes_row.val();
        self.gatherer.row.next = self.row.val();
        self.words.rst.next = self.rst.val();
        self.words.push.next = self.gatherer.word_valid.val();
        self.words.pushed.next = self.gatherer.word.val();
        self.tails.rst.next = self.rst.val();
        self.tails.push.next = self.gatherer.tail_valid.val();
        self.tails.pushed.next = self.gatherer.tail.val();

        comment!("Step 2: wait until the line cannot catch up with the client.");
        self.head_start.rst.next = self.rst.val();
        self.head_start.valid.next = self.takes_row.val();
        self.head_start.restart.next = false;
        self.late_start.rst.next = self.rst.val();
        self.late_start.d.next = self.takes_row.val() && self.head_start.last.val();
        self.has_started.next =
            !self.rst.val() && (self.has_started.val() || self.late_start.q.val());

        comment!("Step 3: send the words, the tail, and then zeros, which an unread queue gives.");
        if self.place.is_tail.val() {
            self.has_word.next = self.has_started.val() && self.tails.has_word.val();
        } else {
            self.has_word.next = self.has_started.val()
                && (self.place.is_padding.val() || self.words.has_word.val());
        }
        self.sends.next = self.has_word.val() && self.may_send.val();
        self.place.rst.next = self.rst.val();
        self.place.valid.next = self.sends.val();
        self.words.pop.next =
            self.sends.val() && !self.place.is_tail.val() && !self.place.is_padding.val();
        self.tails.pop.next = self.sends.val() && self.place.is_tail.val();
        self.late_sends.rst.next = self.rst.val();
        self.late_sends.d.next = self.sends.val();
        self.out_valid.next = self.late_sends.q.val();
        self.tail.next = self.tails.popped.val();
        self.out_data.next = self.words.popped.val() | self.tail.val();
    }
}
