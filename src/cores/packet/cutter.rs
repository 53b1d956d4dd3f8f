//! The input side of every packet codec.

use crate::cores::axis::options::{QUEUE_CLOCKS, QueueSize};
use crate::cores::axis::queues::OutputQueue;
use crate::cores::common::{Aligner, FrameCounter};
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;

const REGISTER: Clocks = Clocks(1);

block! {
    /// Cuts packets into blocks of at most a given length, each of which begins in lane 0. A block's
    /// unused lanes are zero. Its last word may be empty, but not its first.
    pub struct Cutter(lanes: usize, lane_bits: usize, longest: usize) {
        let (words, word) = (longest.div_ceil(lanes), Shape::lanes(lanes, lane_bits));
        /// Beats of AXI4-Stream, with `tkeep` on `in_ctrl`.
        pub sink: Stream<In> = Layout::data(word).ctrl(lanes).last().ready(),
        pub source: Stream<Out> = sink.layout().first(),

        is_open: Flag,
        counter: FrameCounter = FrameCounter::new(words),
        /// The lanes of the last word of a full block.
        tail: usize = longest - (words - 1) * lanes,
        leftover: Option<Leftover> = (tail < lanes).then(|| Leftover::new(lanes, tail)),
        takes: Wire,
        /// A word is made, of this beat or of what is left of the one before.
        steps: Wire,
        packet_ends: Wire,

        beat: Reg = word,
        /// Above the keep bits is one for all that follows in the packet.
        beat_keep: Reg = lanes + 1,
        realigner: Option<Realigner> =
            leftover.as_ref().map(|_| Realigner::new(lanes, lane_bits, lag_unit(lanes, tail))),
        /// A word is aligned. `aligned_last` says that it fills a block.
        aligned: Stream = Layout::marks().last().delayed(beside((REGISTER, &realigner))),
        aligned_word: Bus = word,
        aligned_keep: Bus = &beat_keep,

        keep: Bus = lanes,
        block_ends: Wire,
        is_in_block: Flag,
        let delay = (REGISTER, &aligned).latency();
        /// Each word's data, its keep bits, and its marks `first` and `last`.
        queue: OutputQueue = OutputQueue::new(QueueSize::behind(delay, delay), word.width() + lanes + 2),
        marks_low: usize = word.width() + lanes,
        pub latency: usize = (&aligned, QUEUE_CLOCKS).latency(),
    }
}

impl Logic for Cutter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: take a beat for each word, unless enough is left over from the last.");
        self.is_open.next = !self.rst.val() && self.queue.has_room.val();
        if self.leftover.is_some {
            self.leftover.fills_block.next = self.counter.last.val();
            self.sink.ready.next = self.is_open.val() && self.leftover.needs_beat.val();
            self.takes.next = self.sink.valid.val() && self.sink.ready.val();
            self.steps.next =
                self.is_open.val() && (self.sink.valid.val() || !self.leftover.needs_beat.val());
            self.leftover.steps.next = self.steps.val();
            self.leftover.is_last_beat.next = self.sink.last.val();
            self.leftover.is_past_tail.next = self.sink.ctrl[self.tail].val();
            self.packet_ends.next = self.leftover.packet_ends.val();
        } else {
            self.sink.ready.next = self.is_open.val();
            self.takes.next = self.sink.valid.val() && self.is_open.val();
            self.steps.next = self.takes.val();
            self.packet_ends.next = self.takes.val() && self.sink.last.val();
        }
        self.counter.rst.next = self.rst.val() || self.packet_ends.val();
        self.counter.valid.next = self.steps.val();
        self.counter.restart.next = false;
        self.aligned.valid.next = self.steps.val();
        self.aligned.last.next = self.counter.last.val();

        comment!("Step 2: heed tkeep only in a last beat, which ends at its first low bit.");
        self.beat.next = self.sink.data.val();
        for i in 0..self.keep.width() {
            self.beat_keep[i].next = !self.sink.last.val() || self.sink.ctrl[..i + 1].val().all();
        }
        self.beat_keep[self.keep.width()].next = !self.sink.last.val();
        if self.leftover.is_some && self.leftover.is_draining.val() {
            self.beat_keep.next = 0.into();
        }

        comment!("Step 3: put what is left over before the beat.");
        if self.realigner.is_some {
            self.realigner.takes.next = self.takes.val();
            self.realigner.lag.next = self.leftover.lag.val();
            self.realigner.beat.next = self.beat.val();
            self.realigner.beat_keep.next = self.beat_keep.val();
            self.aligned_word.next = self.realigner.word.val();
            self.aligned_keep.next = self.realigner.keep.val();
        } else {
            self.aligned_word.next = self.beat.val();
            self.aligned_keep.next = self.beat_keep.val();
        }

        comment!("Step 4: end the block where it is full or the packet ends, and queue the word.");
        self.keep.next = self.aligned_keep[..self.keep.width()].val();
        if self.aligned.last.val() {
            self.keep[self.tail..].next = 0.into();
        }
        self.block_ends.next =
            self.aligned.last.val() || !self.aligned_keep[self.keep.width()].val();
        if self.rst.val() {
            self.is_in_block.next = false;
        } else if self.aligned.valid.val() {
            self.is_in_block.next = !self.block_ends.val();
        }
        self.queue.sink.valid.next =
            self.aligned.valid.val() && (self.is_in_block.val() || self.aligned_keep[0].val());
        for i in 0..self.keep.width() {
            self.queue.sink.data[i * self.beat.lane_width()..][..self.beat.lane_width()].next =
                self.aligned_word[Lane(i)].val() * self.keep[i].val();
        }
        self.queue.sink.data[self.beat.width()..self.marks_low].next = self.keep.val();
        self.queue.sink.data[self.marks_low].next = !self.is_in_block.val();
        self.queue.sink.data[self.marks_low + 1].next = self.block_ends.val();

        self.queue.source.ready.next = self.source.ready.val();
        self.source.valid.next = self.queue.source.valid.val();
        self.source.data.next = self.queue.source.data[..self.beat.width()].val();
        self.source.ctrl.next = self.queue.source.data[self.beat.width()..self.marks_low].val();
        self.source.first.next = self.queue.source.data[self.marks_low].val();
        self.source.last.next = self.queue.source.data[self.marks_low + 1].val();
    }
}

/// What is left over is always a multiple of this many lanes.
fn lag_unit(lanes: usize, tail: usize) -> usize {
    (1..=tail).rfind(|&unit| lanes.is_multiple_of(unit) && tail.is_multiple_of(unit)).unwrap_or(1)
}

block! {
    /// Counts the lanes of the last beat that no block has taken yet. Some are left over when a full
    /// block ends inside a beat.
    struct Leftover(lanes: usize, tail: usize) {
        let unit = lag_unit(lanes, tail);
        let (lags, tail) = (lanes / unit, tail / unit);
        /// The next word fills a block.
        fills_block: Wire<In>,
        steps: Wire<In>,
        is_last_beat: Wire<In>,
        /// The beat has more symbols than the last word of a full block.
        is_past_tail: Wire<In>,
        needs_beat: Wire<Out>,
        packet_ends: Wire<Out>,
        /// The packet's last beat has been taken, but not all of it has been sent on.
        is_draining: Flag<Out>,
        /// How much is left over, in the least steps that it can take.
        lag: Reg<Out> = index_bits(lags),
        /// That is enough for the last word of a full block.
        has_tail: Flag,
        needs_only_leftover: Wire,
        after_block: Lookup = Lookup::new(
            Title::new("lag_after_block", "The lag after a full block, with its has_tail as the top bit."),
            lag.width(),
            lag.width() + 1,
            |before| {
                let after = (before + lags - tail) % lags;
                (usize::from(after >= tail) << lag.width() | after) as u64
            },
        ),
    }
}

impl Logic for Leftover {
    #[hdl_gen]
    fn update(&mut self) {
        self.needs_only_leftover.next = self.fills_block.val() && self.has_tail.val();
        self.needs_beat.next = !self.is_draining.val() && !self.needs_only_leftover.val();
        self.packet_ends.next = self.steps.val()
            && !self.needs_only_leftover.val()
            && (self.is_draining.val()
                || (self.is_last_beat.val()
                    && self.lag.val() == 0
                    && !(self.fills_block.val() && self.is_past_tail.val())));
        self.after_block.key.next = self.lag.val();
        if self.steps.val() && self.fills_block.val() {
            self.lag.next = self.after_block.value[..self.lag.width()].val();
            self.has_tail.next = self.after_block.value[self.lag.width()].val();
        }
        if self.steps.val() && self.needs_beat.val() {
            self.is_draining.next = self.is_last_beat.val();
        }
        if self.rst.val() || self.packet_ends.val() {
            self.lag.next = 0.into();
            self.has_tail.next = false;
            self.is_draining.next = false;
        }
    }
}

block! {
    /// Makes a word of the last lanes of one beat and the first of the next.
    struct Realigner(lanes: usize, lane_bits: usize, unit: usize) {
        /// This and the lag come a clock before the beat.
        takes: Wire<In>,
        let most = lanes / unit - 1;
        lag: Bus<In> = index_bits(most + 1),
        beat: Bus<In> = lanes * lane_bits,
        beat_keep: Bus<In> = lanes + 1,
        word: Bus<Out> = &beat,
        keep: Bus<Out> = &beat_keep,
        has_taken: Flag,
        late_lag: Reg = &lag,
        /// Of the last beat that was taken, all that can be left over.
        earlier: Reg = (lanes - unit) * lane_bits,
        earlier_keep: Reg = lanes - unit,
        unit: usize = unit,
        word_shift: Aligner = Aligner::new(beat.width(), most, unit * lane_bits),
        keep_shift: Aligner = Aligner::new(beat_keep.width(), most, unit),
        latency: usize = word_shift.latency(),
    }
}

impl Logic for Realigner {
    #[hdl_gen]
    fn update(&mut self) {
        self.has_taken.next = self.takes.val();
        self.late_lag.next = self.lag.val();
        if self.has_taken.val() {
            self.earlier.next = self.beat[self.beat.width() - self.earlier.width()..].val();
            self.earlier_keep.next = self.beat_keep[self.unit..][..self.earlier_keep.width()].val();
        }
        self.word_shift.bits[..self.earlier.width()].next = self.earlier.val();
        self.word_shift.bits[self.earlier.width()..].next = self.beat.val();
        self.word_shift.lag.next = self.late_lag.val();
        self.word.next = self.word_shift.word.val();
        self.keep_shift.bits[..self.earlier_keep.width()].next = self.earlier_keep.val();
        self.keep_shift.bits[self.earlier_keep.width()..].next = self.beat_keep.val();
        self.keep_shift.lag.next = self.late_lag.val();
        self.keep.next = self.keep_shift.word.val();
    }
}
