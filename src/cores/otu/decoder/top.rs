//! The stages of the decoder of rows.

use super::engine::Engine;
use super::error_lists::ErrorLists;
use super::plan::{DecoderPlan, SLOTS};
use super::remainder_store::RemainderStore;
use super::row_counters::RowCounter;
use crate::cores::common::Timetable;
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::fec::decoder::FrameStore;
use crate::cores::otu::options::Otu;
use crate::cores::otu::row_divider::RowDivider;
use crate::hdl::parts::Title;
use crate::hdl::prelude::*;
use crate::model::otn::INTERLEAVE;

const _: () = assert!(ErrorLists::WRITING.0 <= FrameStore::LATENCY);

fn store_entry(otu: Otu, word: usize) -> Word {
    let row = (0..2).map(|row| otu.message_words(row)).find(|words| words.contains(&word));
    Word::from_bits(
        row.map_or([false; 3], |words| [true, word == words.start, word + 1 == words.end]),
    )
}

block! {
    /// Corrects each codeword of a row, or leaves it as it is and flags the row. A row leaves in
    /// consecutive clocks and without its parity, a fixed time after its last word.
    pub struct RowDecoder(otu: Otu) {
        let (plan, width, row_words) = (DecoderPlan::new(otu), otu.word_bits(), otu.message_words(0).len());
        /// Whole frames, from a reset. A flag stays with its word.
        pub sink: Stream<In> = Layout::data(width).flag(),
        pub source: Stream<Out> = Layout::data(width).flag().error().registered(),
        /// The counts change together, once for each row.
        pub count_codewords: Reg<Out> = COUNTER_BITS,
        pub count_corrected_symbols: Bus<Out> = COUNTER_BITS,
        pub count_corrected_bits: Bus<Out> = COUNTER_BITS,
        pub count_uncorrectable: Bus<Out> = COUNTER_BITS,

        divider: RowDivider = RowDivider::new(otu, false),
        remainders: RemainderStore = RemainderStore::new(otu, &plan),
        engine: Vec<Engine> = (0..plan.engines).map(|_| Engine::new(&plan)),
        rounds: usize = plan.rounds,
        /// One bit is set: that of the round whose slots are coming.
        round: Reg = rounds,
        is_late_row: Flag,
        is_row_solved: Wire,
        let solving = (&divider, &remainders, &engine[0], (rounds - 1) * plan.round_clocks, SLOTS - 1).latency();
        let stripes = otu.stripes_a_word();
        lists: Vec<ErrorLists> =
            (0..stripes * plan.engines).map(|index| ErrorLists::new(rounds, index / plan.engines, stripes)),
        engine_of: Vec<usize> = (0..lists.len()).map(|index| index % plan.engines),
        failures: Bus = plan.engines,
        any_has_failed: Flag,
        row_has_failed: Flag,

        timetable: Timetable = Timetable::new(
            Title::new(
                "row_timetable",
                "For each word of two rows, from bit 0: it is not all parity; it is the first such \
                 word of a row; it is the last.",
            ),
            &Vec::from_iter((0..otu.frame_words() / 2).map(|word| store_entry(otu, word))),
        ),
        flag: BitDelay = beside(&divider),
        message: Delay = beside(&divider).of(width),
        store: FrameStore = FrameStore::new(row_words, otu.row_clocks() + solving + SLOTS, width + 1),
        read_bank: Flag,
        /// One bit is set: that of the word of a stripe which leaves the store.
        word_of_stripe: Reg = INTERLEAVE.div_ceil(otu.bytes),
        last_word: usize = word_of_stripe.width() - 1,
        time: Reg = 8,
        stored: Stream = Layout::data(width).flag().delayed(ErrorLists::READING),
        errors: Bus = Shape::lanes(word_of_stripe.width(), width),
        corrected: Bus = width,
        bytes: usize = otu.bytes,

        symbols: RowCounter = RowCounter::new(plan.engines),
        bits: RowCounter = RowCounter::new(8 * plan.engines),
        uncorrectable: RowCounter = RowCounter::new(plan.engines),
        is_counted: FlagDelay = RowCounter::SETTLING,
        codewords_a_row: Const = Word::new(COUNTER_BITS, INTERLEAVE as u64),
        /// From a row's last word.
        pub count_latency: usize = (solving, &is_counted, &count_codewords).latency(),
        /// From a row's last word in to its first word out.
        pub latency: usize = (solving, FrameStore::LATENCY, &stored, &source).latency(),
    }
}

impl Logic for RowDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!(
            "Step 1: divide the row by the generator, and keep its message and its remainders."
        );
        Stream::join(&mut self.sink, &mut self.divider.sink);
        Stream::join(&mut self.divider.source, &mut self.remainders.sink);
        self.timetable.advance.next = self.sink.valid.val();
        self.flag.next = self.sink.flag.val();
        self.message.next = self.sink.data.val();
        self.store.sink.valid.next = self.sink.valid.val() && self.timetable.entry[0].val();
        self.store.sink.first.next = self.timetable.entry[1].val();
        self.store.sink.last.next = self.timetable.entry[2].val();
        self.store.sink.data[0].next = self.flag.val();
        self.store.sink.data[1..].next = self.message.val();

        comment!("Step 2: find the errors of each codeword in turn.");
        for i in 0..self.engine.len() {
            Marks::join(&mut self.remainders.source, &mut self.engine[i].sink);
            self.engine[i].sink.data.next = self.remainders.source.data[Lane(i)].val();
            self.failures[i].next = self.engine[i].source.error.val();
        }
        self.is_row_solved.next =
            self.engine[0].source.last.val() && self.round[self.rounds - 1].val();
        if self.engine[0].source.last.val() {
            self.round[0].next = self.round[self.rounds - 1].val();
            self.round[1..].next = self.round[..self.rounds - 1].val();
        }
        self.any_has_failed.next = self.any_has_failed.val() || self.failures.val().any();
        if self.is_row_solved.val() {
            self.is_late_row.next = !self.is_late_row.val();
            self.read_bank.next = self.is_late_row.val();
            self.row_has_failed.next = self.any_has_failed.val() || self.failures.val().any();
            self.any_has_failed.next = false;
        }
        if self.rst.val() {
            self.round.next = 1.into();
            self.is_late_row.next = false;
            self.any_has_failed.next = false;
        }

        comment!("Step 3: after the last, fetch the row, and with each word its errors.");
        self.store.fetch.next = self.is_row_solved.val();
        if self.store.source.valid.val() {
            self.word_of_stripe[0].next = self.word_of_stripe[self.last_word].val();
            self.word_of_stripe[1..].next = self.word_of_stripe[..self.last_word].val();
            self.time.next = self.time.val() + self.word_of_stripe[self.last_word].val();
        } else {
            self.word_of_stripe.next = 1.into();
            self.time.next = 0.into();
        }
        for i in 0..self.lists.len() {
            Stream::join(&mut self.engine[self.engine_of[i]].source, &mut self.lists[i].sink);
            self.lists[i].codeword.next = self.round.val();
            self.lists[i].is_late_row.next = self.is_late_row.val();
            self.lists[i].read_bank.next = self.read_bank.val();
            self.lists[i].is_reading.next = self.store.source.valid.val();
            self.lists[i].time.next = self.time.val();
            for j in 0..self.rounds {
                self.lists[i].has_lane[j].next = self.store.source.valid.val()
                    && self.word_of_stripe[(i * self.rounds + j) / self.bytes].val();
            }
            self.errors[8 * self.rounds * i..][..8 * self.rounds].next = self.lists[i].errors.val();
        }

        comment!("Step 4: send it on, corrected.");
        self.stored.valid.next = self.store.source.valid.val();
        self.stored.flag.next = self.store.source.data[0].val();
        self.stored.data.next = self.store.source.data[1..].val();
        self.corrected.next = self.stored.data.val();
        for i in 0..self.errors.lane_count() {
            self.corrected.next = self.corrected.val() ^ self.errors[Lane(i)].val();
        }
        Marks::join(&mut self.stored, &mut self.source);
        self.source.error.next = self.stored.valid.val() && self.row_has_failed.val();
        self.source.data.next = self.corrected.val();

        comment!("Step 5: count what the engines have found.");
        for i in 0..self.engine.len() {
            self.symbols.bits[i].next = self.engine[i].source.flag.val();
            self.bits.bits[8 * i..][..8].next = self.engine[i].source.data.val();
        }
        self.uncorrectable.bits.next = self.failures.val();
        self.is_counted.next = self.is_row_solved.val();
        self.symbols.has_bits.next = self.engine[0].source.valid.val();
        self.symbols.shows.next = self.is_counted.val();
        self.bits.has_bits.next = self.engine[0].source.valid.val();
        self.bits.shows.next = self.is_counted.val();
        self.uncorrectable.has_bits.next = self.engine[0].source.valid.val();
        self.uncorrectable.shows.next = self.is_counted.val();
        self.count_corrected_symbols.next = self.symbols.count.val();
        self.count_corrected_bits.next = self.bits.count.val();
        self.count_uncorrectable.next = self.uncorrectable.count.val();
        if self.rst.val() {
            self.count_codewords.next = 0.into();
        } else if self.is_counted.val() {
            self.count_codewords.next = self.count_codewords.val() + self.codewords_a_row.val();
        }
    }
}
