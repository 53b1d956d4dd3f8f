//! From groups to the words of a message.

use super::options::RsFec;
use super::pace::Pace;
use crate::cores::common::{Fifo, FrameCounter, ScheduledShifter};
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::rsfec::{GROUP_BITS, MESSAGE_BITS};

/// Besides the credit: an entry that is begun, a beat that overruns, and the place that stays free.
const SPARE_ENTRIES: usize = 3;

block! {
    /// Queues the groups, and lays twenty end to end in each codeword. The parity places hold anything.
    pub struct MessagePacker(fec: &RsFec, pace: Pace) {
        let (width, words, entry_bits) = (fec.codec.word_bits(), fec.codec.frame_words(), pace.entry_bits());
        pub sink: Stream<In> = GROUP_BITS,
        pub has_word: Wire<Out>,
        /// Asks for that word.
        pub sends: Wire<In>,
        /// An entry leaves the queue.
        pub frees_entry: Wire<Out>,

        pair: FrameCounter = FrameCounter::new(pace.entry_groups),
        first_of_pair: Option<Reg> = (pace.entry_groups > 1).then_some(GROUP_BITS),
        let depth = (pace.credit() / pace.entry_beats + SPARE_ENTRIES).next_power_of_two();
        queue: Fifo = Fifo::new(depth, entry_bits),

        word: FrameCounter = FrameCounter::new(words),
        let title = Title::new("next_takes_entry", "Whether the word after this one reaches into a new entry.");
        next_takes_entry: Lookup =
            Lookup::new(title, word.index.width(), 1, |word| pace.takes_entry((word + 1) % words).into()),
        takes_entry: Flag,
        loads: FlagDelay = beside(&queue),
        /// The latest entry, above what a word can still need of the one before.
        history: Reg = entry_bits + width - 1,
        old_bits: usize = width - 1,
        let start = |word: usize| {
            let newest = (pace.entries_in(word + 1) - 1) * entry_bits;
            (word * width < MESSAGE_BITS).then(|| word * width + old_bits - newest)
        };
        shifter: ScheduledShifter =
            ScheduledShifter::new(history.width(), width, &Vec::from_iter((0..words).map(start))),
        cut_word: Delay = beside(&queue).of(&word.index),
        pub source: Stream<Out> =
            Layout::data(width).marks_delayed(beside((&queue, &history, &shifter))),
        /// From `sends`.
        pub latency: usize = source.latency(),
    }
}

impl Logic for MessagePacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: queue the groups.");
        self.pair.valid.next = self.sink.valid.val();
        self.pair.restart.next = false;
        self.queue.push.next = self.sink.valid.val() && self.pair.last.val();
        if self.first_of_pair.is_some {
            comment!("A word is longer than a group, so they go in pairs.");
            if self.sink.valid.val() {
                self.first_of_pair.next = self.sink.data.val();
            }
            self.queue.pushed[..self.sink.data.width()].next = self.first_of_pair.val();
            self.queue.pushed[self.sink.data.width()..].next = self.sink.data.val();
        } else {
            self.queue.pushed.next = self.sink.data.val();
        }

        comment!("Step 2: take an entry for each word that reaches into it.");
        self.has_word.next = !self.takes_entry.val() || self.queue.has_word.val();
        self.frees_entry.next = self.sends.val() && self.takes_entry.val();
        self.queue.pop.next = self.frees_entry.val();
        self.word.valid.next = self.sends.val();
        self.word.restart.next = false;
        self.next_takes_entry.key.next = self.word.index.val();
        if self.rst.val() {
            self.takes_entry.next = true;
        } else if self.sends.val() {
            self.takes_entry.next = self.next_takes_entry.value[0].val();
        }
        self.loads.next = self.frees_entry.val();
        if self.loads.val() {
            self.history[..self.old_bits].next = self.history[self.queue.popped.width()..].val();
            self.history[self.old_bits..].next = self.queue.popped.val();
        }

        comment!("Step 3: cut the word out of the latest entries.");
        self.cut_word.next = self.word.index.val();
        self.shifter.step.next = self.cut_word.val();
        self.shifter.bits.next = self.history.val();
        self.source.valid.next = self.sends.val();
        self.source.data.next = self.shifter.word.val();
    }
}
