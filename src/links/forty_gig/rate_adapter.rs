//! A buffer of unscrambled blocks between two rates.

use super::idle_deleter::IdleDeleter;
use super::idle_inserter::IdleInserter;
use super::levels::Levels;
use super::packer::BlockPacker;
use crate::cores::lanes::ports::ROW;
use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;
use crate::model::lanes::{IDLE, LANES, LOCAL_FAULT};
use crate::model::pcs::Block;

block! {
    /// Gives four blocks for each `take`, and adds or drops idle blocks between frames to do so. If
    /// it runs over or dry it empties itself, and gives error blocks until it has filled again.
    pub struct RateAdapter(marker_period: usize) {
        let levels = Levels::for_marker_period(marker_period);
        pub sink: Stream<In> = ROW,
        /// While it is low the buffer is empty, and local fault is given until it has filled.
        pub is_link_up: Wire<In>,
        pub take: Wire<In>,
        pub source: Stream<Out> = Layout::data(ROW).registered(),
        /// Those error blocks are being given.
        pub rate_error: Flag<Out>,

        deleter: IdleDeleter = IdleDeleter::new(),
        packer: BlockPacker = BlockPacker::new(levels.depth),
        memory: Vec<Ram> =
            (0..LANES).map(|_| Ram::new(levels.depth, ROW.lane_width, Reading::TwoClocks)),
        gap_memory: Ram = Ram::new(levels.depth, LANES, Reading::OneClock),
        inserter: IdleInserter = IdleInserter::new(levels.depth),

        level: Reg = &inserter.address,
        let mark = |words: usize| Word::new(level.width(), words as u64);
        dry: Const = mark(levels.dry),
        low: Const = mark(levels.low),
        high: Const = mark(levels.high),
        full: Const = mark(levels.full),
        is_dry: Flag,
        is_low: Flag,
        is_high: Flag,
        is_full: Flag,
        fails: Wire,
        empties: Flag,
        /// It has filled, and has not failed since.
        is_running: Flag,
        /// It has run, and has given no error or fault since. Until it does it stays empty, or two
        /// frames could be joined unnoticed.
        owes_notice: Flag,
        /// It runs, and does not fail in this clock.
        reads: Wire,

        is_asked: FlagDelay = Clocks(1),
        is_read: FlagDelay = beside(&memory[0]),
        idles: Delay = beside(&is_read).of(LANES),
        gives_errors: BitDelay = beside(&is_read),
        gives_faults: BitDelay = beside(&is_read),
        idle: Const = Word::from(IDLE),
        error: Const = Word::from(Block::ERROR),
        local_fault: Const = Word::from(LOCAL_FAULT),
        /// Roughly how long a block stays if idles are being added, and if they are being dropped.
        pub shortest_stay: usize = levels.low + deleter.source.latency(),
        pub longest_stay: usize = levels.high + deleter.source.latency(),
        /// From `take`.
        pub latency: usize = (&is_asked, &is_read, &source).latency(),
    }
}

impl Logic for RateAdapter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: store the blocks, less the idles that there is no room for.");
        self.deleter.rst.next = self.empties.val();
        Stream::join(&mut self.sink, &mut self.deleter.sink);
        self.deleter.is_wanted.next = self.is_high.val();
        self.packer.rst.next = self.empties.val();
        Stream::join(&mut self.deleter.source, &mut self.packer.sink);
        self.packer.kept.next = self.deleter.kept.val();
        self.packer.marks.next = self.deleter.gaps.val();
        for i in 0..self.memory.len() {
            self.memory[i].write.next = self.packer.writes[i].val();
            self.memory[i].write_address.next = self.packer.addresses[Lane(i)].val();
            self.memory[i].write_data.next = self.packer.blocks[Lane(i)].val();
        }
        self.gap_memory.write.next = self.packer.writes[3].val();
        self.gap_memory.write_address.next = self.packer.addresses[Lane(3)].val();
        self.gap_memory.write_data.next = self.packer.word_marks.val();

        comment!(
            "Step 2: watch the level. Run once it is no longer low, until it is out of bounds."
        );
        self.level.next = self.packer.addresses[Lane(3)].val() - self.inserter.address.val();
        self.is_dry.next = self.level.val() < self.dry.val();
        self.is_low.next = self.level.val() < self.low.val();
        self.is_high.next = self.level.val() >= self.high.val();
        self.is_full.next = self.level.val() >= self.full.val();
        self.fails.next = self.is_running.val() && (self.is_dry.val() || self.is_full.val());
        self.owes_notice.next = !self.rst.val()
            && (self.is_running.val() || (self.owes_notice.val() && !self.is_asked.val()));
        self.empties.next = self.rst.val()
            || !self.is_link_up.val()
            || self.fails.val()
            || (self.owes_notice.val() && !self.is_running.val());
        if self.empties.val() {
            self.level.next = 0.into();
            self.is_low.next = true;
        }
        if self.rst.val() || !self.is_link_up.val() || self.fails.val() {
            self.is_running.next = false;
            self.rate_error.next = !self.rst.val() && self.is_link_up.val();
        } else if !self.empties.val() && !self.is_low.val() {
            self.is_running.next = true;
            self.rate_error.next = false;
        }

        comment!("Step 3: read a word, with idles for the blocks that wait or have gone.");
        self.is_asked.next = self.take.val();
        self.inserter.rst.next = self.empties.val();
        self.inserter.gives_word.next = self.is_asked.val() && self.is_running.val();
        self.inserter.is_low.next = self.is_low.val();
        self.gap_memory.read_address.next = self.inserter.next_address.val();
        self.inserter.next_gaps.next = self.gap_memory.read_data.val();
        self.reads.next = self.is_running.val() && !self.fails.val();
        for i in 0..self.memory.len() {
            self.memory[i].read.next = self.reads.val() && !self.inserter.idles[i].val();
            self.memory[i].read_address.next = self.inserter.address.val();
        }
        self.is_read.next = self.is_asked.val();
        self.idles.next = self.inserter.idles.val() * self.reads.val();
        self.gives_errors.next = self.rate_error.val() || self.fails.val();
        self.gives_faults.next = !self.is_running.val() && !self.rate_error.val();

        comment!("Step 4: a memory that was not read gives zeros, so add what stands in for it.");
        self.source.valid.next = self.is_read.val();
        for i in 0..self.memory.len() {
            self.source.data[Lane(i)].next = self.memory[i].read_data.val()
                | (self.idle.val() * self.idles[i].val())
                | (self.error.val() * self.gives_errors.val())
                | (self.local_fault.val() * self.gives_faults.val());
        }
    }
}
