//! Where blocks wait for their verdict, and then for the sink.

use crate::cores::axis::options::QueueSize;
use crate::cores::axis::queues::OutputQueue;
use crate::cores::packet::options::PacketCodec;
use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;

/// From a verdict until the block's first word is read.
const RELEASING: Clocks = Clocks(2);
/// A word, or the end of a block, counts against the room this many clocks after it was admitted.
const COUNTING_CLOCKS: usize = 4;

block! {
    /// Keeps each word of a block, and later its errors under the same address. The words of a block
    /// that has been judged are read as the sink has room, and corrected unless it has failed.
    pub struct BlockStore(codec: &PacketCodec, judging: Clocks) {
        let (width, lanes) = (codec.word_bits(), codec.lanes);
        pub sink: Stream<In> = Layout::data(width).last(),
        /// Another word may be admitted, to come here in the next clock.
        pub has_room: Flag<Out>,
        /// `errors_flag` marks the words that are sent on, and `errors_last` the last of those.
        pub errors: Stream<In> = Layout::data(width).last().flag(),
        /// With the errors of a block's last word: its `tuser`, and its last `tkeep` on `judged_ctrl`.
        pub judged: Stream<In> = Layout::data(codec.verdict_bits()).ctrl(lanes),
        pub sink_has_room: Wire<In>,
        pub source: Stream<Out> = Layout::data(width).ctrl(lanes).last(),
        pub verdict: Bus<Out> = &judged.data,

        // At full rate each word stays this long, which must leave the level below its threshold.
        let stay = (codec.block_words() - 1, judging, RELEASING).latency();
        let depth = (stay + COUNTING_CLOCKS + 2).next_power_of_two();
        let address_bits = index_bits(depth);
        write_address: Reg = address_bits,
        words: Ram = Ram::new(depth, width, Reading::TwoClocks),
        error_address: Reg = address_bits,
        /// A word's errors, and above them its marks `flag` and `last`.
        corrections: Ram = Ram::new(depth, width + 2, Reading::TwoClocks),
        /// The address after the last block that has been judged.
        released: Reg = address_bits,
        read_address: Reg = address_bits,
        following_address: Reg = address_bits,
        can_read: Flag,
        reads: Wire,
        is_read: FlagDelay = beside(&words),
        fetched: Stream = Layout::data(width).last().registered(),
        fetched_errors: Reg = width,

        let queue = QueueSize::holding(Self::most_blocks(codec, judging));
        /// A verdict is at its head before the first word of its block has been fetched.
        verdicts: OutputQueue = OutputQueue::new(queue, verdict.width() + lanes),
        width: usize = width,
        all_lanes: Const = Word::ones(lanes),

        level: Reg = address_bits,
        word_threshold: Const = Word::new(address_bits, (depth - 1 - COUNTING_CLOCKS) as u64),
        block_comes: Wire,
        blocks: Reg = index_bits(queue.depth),
        block_threshold: Const = Word::new(blocks.width(), (queue.depth - 1 - COUNTING_CLOCKS) as u64),
        /// From a verdict to the first word of its block.
        pub latency: usize = (RELEASING, Self::FETCHING).latency(),
    }
}

impl BlockStore {
    /// From `sink_has_room` to the word that it lets out.
    pub const FETCHING: Clocks = Clocks(Ram::LATENCY + 1);

    /// The whole blocks that it must be able to hold, if they are judged so long after their last word.
    pub fn most_blocks(codec: &PacketCodec, judging: Clocks) -> usize {
        let stay = (judging, RELEASING, Self::FETCHING, codec.block_words()).latency();
        stay.div_ceil(codec.block_words()) + COUNTING_CLOCKS + 1
    }
}

impl Logic for BlockStore {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: write the words as they come.");
        self.words.write.next = self.sink.valid.val();
        self.words.write_address.next = self.write_address.val();
        self.words.write_data.next = self.sink.data.val();
        if self.sink.valid.val() {
            self.write_address.next = self.write_address.val() + 1;
        }

        comment!("Step 2: write their errors, and release the block with its verdict.");
        self.corrections.write.next = self.errors.valid.val();
        self.corrections.write_address.next = self.error_address.val();
        self.corrections.write_data[..self.width].next = self.errors.data.val();
        self.corrections.write_data[self.width].next = self.errors.flag.val();
        self.corrections.write_data[self.width + 1].next = self.errors.last.val();
        if self.errors.valid.val() {
            self.error_address.next = self.error_address.val() + 1;
        }
        if self.judged.valid.val() {
            self.released.next = self.error_address.val() + 1;
        }
        self.verdicts.sink.valid.next = self.judged.valid.val();
        self.verdicts.sink.data[..self.verdict.width()].next = self.judged.data.val();
        self.verdicts.sink.data[self.verdict.width()..].next = self.judged.ctrl.val();

        comment!(
            "Step 3: read both while the sink has room, and drop the words that are not sent on."
        );
        self.reads.next = self.can_read.val() && self.sink_has_room.val();
        if self.reads.val() {
            self.read_address.next = self.following_address.val();
            self.following_address.next = self.following_address.val() + 1;
            self.can_read.next = self.following_address.val() != self.released.val();
        } else {
            self.can_read.next = self.read_address.val() != self.released.val();
        }
        self.words.read.next = true;
        self.words.read_address.next = self.read_address.val();
        self.corrections.read.next = true;
        self.corrections.read_address.next = self.read_address.val();
        self.is_read.next = self.reads.val();
        self.fetched.valid.next =
            self.is_read.val() && self.corrections.read_data[self.width].val();
        self.fetched.last.next =
            self.is_read.val() && self.corrections.read_data[self.width + 1].val();
        self.fetched.data.next = self.words.read_data.val();
        self.fetched_errors.next = self.corrections.read_data[..self.width].val();

        comment!("Step 4: correct each word, unless its block has failed.");
        self.verdict.next = self.verdicts.source.data[..self.verdict.width()].val();
        Marks::join(&mut self.fetched, &mut self.source);
        self.source.data.next =
            self.fetched.data.val() ^ (self.fetched_errors.val() * !self.verdict[0].val());
        if self.fetched.last.val() {
            self.source.ctrl.next = self.verdicts.source.data[self.verdict.width()..].val();
        } else {
            self.source.ctrl.next = self.all_lanes.val();
        }
        self.verdicts.source.ready.next = self.fetched.last.val();

        comment!("Step 5: count the words and the blocks that are held.");
        self.level.next = self.write_address.val() - self.read_address.val();
        self.block_comes.next = self.sink.valid.val() && self.sink.last.val();
        if self.block_comes.val() && !self.fetched.last.val() {
            self.blocks.next = self.blocks.val() + 1;
        } else if self.fetched.last.val() && !self.block_comes.val() {
            self.blocks.next = self.blocks.val() - 1;
        }
        self.has_room.next = self.rst.val()
            || (self.level.val() <= self.word_threshold.val()
                && self.blocks.val() <= self.block_threshold.val());
        if self.rst.val() {
            self.write_address.next = 0.into();
            self.error_address.next = 0.into();
            self.released.next = 0.into();
            self.read_address.next = 0.into();
            self.following_address.next = 1.into();
            self.can_read.next = false;
            self.level.next = 0.into();
            self.blocks.next = 0.into();
        }
    }
}
