//! From corrected blocks, which come in bursts, to a steady stream of 8b/10b.

use crate::cores::block34::decoder::Block34Decoder;
use crate::cores::code8b10b::encoder::Encoder8b10b;
use crate::cores::common::FrameCounter;
use crate::cores::line::scrambler::Descrambler;
use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;
use crate::model::block34::BITS;
use crate::model::pon::{FRAME_WORDS, PAYLOAD_BLOCKS};

/// Clocks from a tick to its block, and to that block's characters.
const POPPING: usize = Ram::LATENCY + 1;
const UNPACKING: usize = POPPING + Descrambler::LATENCY + Block34Decoder::LATENCY;

block! {
    /// Plays the frames out as 8b/10b, at a fixed delay.
    /// Gives a word for each tick: a frame's characters a fixed number of ticks after its
    /// announcement, and otherwise K30.7.
    pub struct Player(delay: usize) {
        // The first character goes with the tick after `delay` more have passed.
        pub tick: Wire<In>,
        pub frame_follows: Wire<In>,
        pub push: Wire<In>,
        pub block: Bus<In> = BITS,
        pub is_sound: Wire<In>,
        pub source: Stream<Out> = 10,
        let waits = delay.div_ceil(FRAME_WORDS);
        let depth = (waits + 1) * PAYLOAD_BLOCKS;
        let ticks = (0..waits).map(|index| (delay + index) / waits).chain([FRAME_WORDS]);
        /// None is longer than a frame, so each has one frame to time. The last one times the playing.
        timer: Vec<Timer> = ticks.map(Timer::new),
        is_playing: Wire,
        characters: FrameCounter = FrameCounter::new(4),
        queue: Ram = Ram::new(depth, BITS + 1, Reading::TwoClocks),
        write_address: Reg = index_bits(depth),
        read_address: Reg = index_bits(depth),
        reads: FlagDelay = Clocks(Ram::LATENCY),
        /// Zero between frames.
        popped: Reg = BITS + 1,
        has_popped: FlagDelay = Clocks(POPPING),
        were_sound: Reg = 2,
        descrambler: Descrambler = Descrambler::new(32),
        header: Reg = 2,
        decoder: Block34Decoder = Block34Decoder::new(),
        unpacked: FlagDelay = Clocks(UNPACKING),
        bytes: Reg = 32,
        marks: Reg = 4,
        has_character: Flag,
        encoder: Encoder8b10b = Encoder8b10b::mending_idles(),
        last: usize = waits,
    }
}

impl Player {
    pub const LATENCY: usize = UNPACKING + 1 + Encoder8b10b::LATENCY;
}

impl Logic for Player {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.timer.len() {
            self.timer[i].tick.next = self.tick.val();
            if i == 0 {
                self.timer[i].start.next = self.frame_follows.val();
            } else {
                self.timer[i].start.next = self.timer[i - 1].ends.val();
            }
        }
        self.is_playing.next = self.timer[self.last].is_running.val();
        self.characters.valid.next = self.tick.val() && self.is_playing.val();
        self.characters.restart.next = false;
        self.queue.write.next = self.push.val();
        self.queue.write_address.next = self.write_address.val();
        self.queue.write_data[..self.block.width()].next = self.block.val();
        self.queue.write_data[self.block.width()].next = self.is_sound.val();
        self.queue.read.next = true;
        self.queue.read_address.next = self.read_address.val();
        self.reads.next = self.characters.valid.val() && self.characters.first.val();
        if self.push.val() {
            self.write_address.next = self.write_address.val() + 1;
        }
        if self.characters.valid.val() && self.characters.first.val() {
            self.read_address.next = self.read_address.val() + 1;
        }
        if self.rst.val() {
            self.write_address.next = 0.into();
            self.read_address.next = 0.into();
        }
        self.popped.next = self.queue.read_data.val() * self.reads.val();
        self.has_popped.next = self.tick.val() && self.characters.first.val();
        self.descrambler.sink.valid.next = self.has_popped.val();
        self.descrambler.sink.data.next = self.popped[2..self.block.width()].val();
        comment!(
            "A bad header gives K30.7. A block depends on two before it, through the descrambler."
        );
        self.header.next = self.popped[..2].val()
            * (self.popped[self.block.width()].val() && self.were_sound.val().all());
        if self.has_popped.val() {
            self.were_sound[0].next = self.popped[self.block.width()].val();
            self.were_sound[1].next = self.were_sound[0].val();
        }
        self.decoder.sink.valid.next = self.descrambler.source.valid.val();
        self.decoder.sink.data[..2].next = self.header.val();
        self.decoder.sink.data[2..].next = self.descrambler.source.data.val();
        self.unpacked.next = self.tick.val();
        if self.decoder.source.valid.val() {
            self.bytes.next = self.decoder.source.data.val();
            self.marks.next = self.decoder.source.ctrl.val();
        } else if self.unpacked.val() {
            self.bytes[..24].next = self.bytes[8..].val();
            self.marks[..3].next = self.marks[1..].val();
        }
        self.has_character.next = !self.rst.val() && self.unpacked.val();
        self.encoder.sink.valid.next = self.has_character.val();
        self.encoder.sink.data.next = self.bytes[..8].val();
        self.encoder.sink.ctrl.next = self.marks[..1].val();
        self.source.valid.next = self.encoder.source.valid.val();
        self.source.data.next = self.encoder.source.data.val();
    }
}

block! {
    /// Runs for a fixed number of ticks.
    /// Runs for a fixed number of ticks after `start`, which may come again with `ends`.
    struct Timer(ticks: usize) {
        tick: Wire<In>,
        start: Wire<In>,
        is_running: Flag<Out>,
        ends: Wire<Out>,
        counter: FrameCounter = FrameCounter::new(ticks),
    }
}

impl Logic for Timer {
    #[hdl_gen]
    fn update(&mut self) {
        self.counter.valid.next = self.tick.val() && self.is_running.val();
        self.counter.restart.next = false;
        self.ends.next = self.tick.val() && self.counter.last.val();
        self.is_running.next =
            !self.rst.val() && (self.start.val() || (self.is_running.val() && !self.ends.val()));
    }
}
