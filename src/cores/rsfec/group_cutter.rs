//! From a codeword's words back to groups.

use super::options::RsFec;
use crate::cores::common::{Burst, Fifo, FrameCounter, ScheduledShifter};
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::rsfec::{GROUP_BITS, GROUP_BLOCKS, GROUPS, MARKED_BLOCKS, MESSAGE_BITS};

/// What happens in one clock of a codeword.
#[derive(Clone, Copy, Default)]
struct Step {
    takes_word: bool,
    /// If a piece is cut, the bits that have come after it.
    lag: Option<usize>,
    /// The group that the piece completes.
    group: Option<usize>,
}

/// When each part of a codeword is cut out. A group is cut in as many pieces as it has clocks,
/// which narrows the shifter.
pub struct CutPlan {
    steps: Vec<Step>,
    pieces: usize,
    /// Words come faster than blocks can leave, and wait in a queue.
    is_queued: bool,
}

impl CutPlan {
    pub fn of(fec: &RsFec) -> Self {
        let (width, beats) = (fec.codec.word_bits(), fec.group_beats());
        let is_queued = width * beats > GROUP_BITS;
        // The first piece of a group overlaps the group before, and must still end in a later word.
        let fits =
            |&pieces: &usize| (pieces - 1) * GROUP_BITS.div_ceil(pieces) + width <= GROUP_BITS;
        let pieces =
            if is_queued { beats } else { (1..=GROUP_BITS / width).rfind(fits).unwrap_or(1) };
        let length = if is_queued { GROUPS * pieces } else { fec.codec.frame_words() };
        let (mut steps, mut words_taken) = (vec![Step::default(); length], 0);
        for (number, group) in (0..GROUPS * pieces).map(|number| (number, number / pieces)) {
            let later_pieces = (group + 1) * pieces - 1 - number;
            let end = (group + 1) * GROUP_BITS - later_pieces * GROUP_BITS.div_ceil(pieces);
            let words = end.div_ceil(width);
            steps[if is_queued { number } else { words - 1 }] = Step {
                takes_word: std::mem::replace(&mut words_taken, words) < words,
                lag: Some(words * width - end),
                group: (later_pieces == 0).then_some(group),
            };
        }
        Self { steps, pieces, is_queued }
    }

    /// For each group, the clock of its codeword in which it is complete.
    pub fn group_clocks(&self) -> Vec<usize> {
        (0..self.steps.len()).filter(|&clock| self.steps[clock].group.is_some()).collect()
    }

    /// The clocks in which a codeword's groups leave, if the next follows at once.
    pub fn clocks(&self) -> usize {
        self.steps.len()
    }

    fn table(&self, index_bits: usize) -> Lookup {
        let summary = "For a clock of the codeword, from bit 0: a word is taken; a piece is cut; that \
                       completes a group; it is the first; it is the last; its first block gets marked.";
        Lookup::new(Title::new("cuts", summary), index_bits, 6, |clock| {
            let Step { takes_word, lag, group } =
                self.steps.get(clock).copied().unwrap_or_default();
            let is_marked =
                group.is_some_and(|group| MARKED_BLOCKS.contains(&(group * GROUP_BLOCKS)));
            let [is_first, is_last] = [0, GROUPS - 1].map(|it| group == Some(it));
            let bits = [takes_word, lag.is_some(), group.is_some(), is_first, is_last, is_marked];
            Word::from_bits(bits).index() as u64
        })
    }
}

block! {
    /// Cuts a codeword into its twenty groups, no faster than their blocks can leave.
    pub struct GroupCutter(fec: &RsFec) {
        let (plan, width, words) = (CutPlan::of(fec), fec.codec.word_bits(), fec.codec.frame_words());
        /// A codeword comes in consecutive clocks, with `in_error` if it has failed.
        pub sink: Stream<In> = Layout::data(width).first().last().error(),

        let message_words = MESSAGE_BITS.div_ceil(width);
        let waiting_words = words - words * words / plan.clocks() + Fifo::LATENCY + 2;
        queue: Option<Fifo> = plan.is_queued.then(|| Fifo::new(waiting_words.next_power_of_two(), width)),
        ends_in_parity: bool = message_words < words,
        reading: Option<Burst> = plan.is_queued.then(|| Burst::new(plan.clocks())),
        has_failed: Option<Flag> = plan.is_queued.then_some(()),
        /// One for each clock of the codeword.
        step: Stream = Layout::marks().error(),
        counter: FrameCounter = FrameCounter::new(plan.clocks()),
        cuts: Lookup = plan.table(counter.index.width()),
        pops: Option<FlagDelay> = plan.is_queued.then_some(Clocks(1)),
        loads: Option<FlagDelay> = plan.is_queued.then(|| beside(&queue)),

        let piece_bits = GROUP_BITS.div_ceil(plan.pieces);
        let longest_lag = plan.steps.iter().filter_map(|step| step.lag).fold(0, usize::max);
        /// The latest bits, with the newest at the top.
        history: Reg = width.max(piece_bits + longest_lag),
        old_bits: usize = history.width() - width,
        let start = |step: &Step| step.lag.map(|lag| history.width() - lag - piece_bits);
        shifter: ScheduledShifter =
            ScheduledShifter::new(history.width(), piece_bits, &Vec::from_iter(plan.steps.iter().map(start))),
        cut_step: Delay = beside((&pops, &loads)).of(&counter.index),
        let cutting = beside((&cut_step, &history, &shifter));
        /// The pieces of a group before its last.
        earlier: Option<Reg> = (plan.pieces > 1).then_some((plan.pieces - 1) * piece_bits),
        has_piece: Option<BitDelay> = earlier.is_some.then_some(cutting),
        pieces: Bus = plan.pieces * piece_bits,
        overlap: usize = pieces.width() - GROUP_BITS,
        /// `out_flag` says that the group's first block is one that gets marked.
        pub source: Stream<Out> =
            Layout::data(GROUP_BITS).first().last().flag().error().marks_delayed(cutting),
        /// From a codeword's first word to a group, less the clock that the plan gives the group.
        pub latency: usize = (&reading, cutting).latency(),
    }
}

impl Logic for GroupCutter {
    #[hdl_gen]
    fn update(&mut self) {
        if self.queue.is_some {
            comment!("Step 1: queue the words, which come faster than blocks can leave.");
            self.queue.push.next =
                self.sink.valid.val() && !(self.ends_in_parity && self.sink.last.val());
            self.queue.pushed.next = self.sink.data.val();
            self.reading.start.next = self.sink.first.val();
            if self.sink.first.val() {
                self.has_failed.next = self.sink.error.val();
            }
            self.step.valid.next = self.reading.valid.val();
            self.step.error.next = self.has_failed.val();
        } else {
            comment!("Step 1: each word is a step.");
            Marks::join(&mut self.sink, &mut self.step);
        }
        self.counter.valid.next = self.step.valid.val();
        self.counter.restart.next = false;
        self.cuts.key.next = self.counter.index.val();

        comment!("Step 2: cut a piece out of the latest words.");
        if self.queue.is_some {
            self.pops.next = self.step.valid.val() && self.cuts.value[0].val();
            self.queue.pop.next = self.pops.val();
            self.loads.next = self.pops.val();
            if self.loads.val() {
                self.history[..self.old_bits].next = self.history[self.sink.data.width()..].val();
                self.history[self.old_bits..].next = self.queue.popped.val();
            }
        } else {
            self.history[..self.old_bits].next = self.history[self.sink.data.width()..].val();
            self.history[self.old_bits..].next = self.sink.data.val();
        }
        self.cut_step.next = self.counter.index.val();
        self.shifter.step.next = self.cut_step.val();
        self.shifter.bits.next = self.history.val();

        comment!("Step 3: join the pieces of a group.");
        if self.earlier.is_some {
            self.pieces[..self.earlier.width()].next = self.earlier.val();
            self.pieces[self.earlier.width()..].next = self.shifter.word.val();
            self.has_piece.next = self.cuts.value[1].val();
            if self.has_piece.val() {
                self.earlier.next = self.pieces[self.shifter.word.width()..].val();
            }
        } else {
            self.pieces.next = self.shifter.word.val();
        }
        self.source.data.next = self.pieces[self.overlap..].val();
        self.source.valid.next = self.step.valid.val() && self.cuts.value[2].val();
        self.source.first.next = self.step.valid.val() && self.cuts.value[3].val();
        self.source.last.next = self.cuts.value[4].val();
        self.source.flag.next = self.cuts.value[5].val();
        self.source.error.next = self.step.error.val();
    }
}
