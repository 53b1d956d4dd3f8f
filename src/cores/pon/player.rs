//! From corrected blocks, which come in bursts, to a steady stream of 8b/10b.

use super::timer::TickTimer;
use crate::cores::block34::decoder::Block34Decoder;
use crate::cores::code8b10b::encoder::Encoder8b10b;
use crate::cores::common::{Fifo, FrameCounter};
use crate::cores::line::scrambler::Descrambler;
use crate::hdl::prelude::*;
use crate::model::block34::BITS;
use crate::model::pon::{FRAME_WORDS, PAYLOAD_BLOCKS};

block! {
    /// Gives a word of 8b/10b for each tick: a frame's characters a fixed number of ticks after its
    /// announcement, and otherwise K30.7.
    pub struct FramePlayer(delay: usize, descrambles: bool) {
        // The first character goes with the tick after `delay` more have passed.
        /// Corrected blocks, in bursts.
        pub sink: Stream<In> = BITS,
        pub is_sound: Wire<In>,
        pub tick: Wire<In>,
        pub frame_follows: Wire<In>,
        pub source: Stream<Out> = 10,
        let waits = delay.div_ceil(FRAME_WORDS);
        let ticks = (0..waits).map(|index| (delay + index) / waits).chain([FRAME_WORDS]);
        /// None is longer than a frame, so each has one frame to time. The last one times the playing.
        timer: Vec<TickTimer> = ticks.map(TickTimer::new),
        last_timer: usize = waits,
        place: FrameCounter = FrameCounter::new(4),
        /// Each block is below the bit that says whether it is sound.
        queue: Fifo = Fifo::new(((waits + 1) * PAYLOAD_BLOCKS).next_power_of_two(), BITS + 1),
        sound_bit: usize = BITS,
        /// Zero between frames.
        popped: Reg = BITS + 1,
        has_popped: FlagDelay = beside((&queue, &popped)),
        /// A block depends on the two before it, through the descrambler.
        were_sound: Option<Reg> = descrambles.then_some(2),
        descrambler: Option<Descrambler> = descrambles.then(|| Descrambler::new(32)),
        header: Option<Delay> = descrambler.as_ref().map(|stage| beside(stage).of(2)),
        decoder: Block34Decoder = Block34Decoder::new(),
        late_tick: FlagDelay = beside((&has_popped, &descrambler, &decoder)),
        /// The characters of a block that are still to go, the next lowest.
        bytes: Reg = 32,
        controls: Reg = 4,
        has_character: FlagDelay = beside(&bytes),
        encoder: Encoder8b10b = Encoder8b10b::mending_idles(),
        /// From a tick to its word.
        pub latency: usize = (&late_tick, &has_character, &encoder).latency(),
    }
}

impl Logic for FramePlayer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: queue the blocks, and wait for their frame's time.");
        self.queue.push.next = self.sink.valid.val();
        self.queue.pushed[..self.sound_bit].next = self.sink.data.val();
        self.queue.pushed[self.sound_bit].next = self.is_sound.val();
        self.timer[0].start.next = self.frame_follows.val();
        for i in 1..self.timer.len() {
            self.timer[i].start.next = self.timer[i - 1].ends.val();
        }
        for i in 0..self.timer.len() {
            self.timer[i].tick.next = self.tick.val();
        }

        comment!("Step 2: take a block at every fourth tick.");
        self.place.valid.next = self.tick.val() && self.timer[self.last_timer].is_running.val();
        self.place.restart.next = false;
        self.queue.pop.next = self.place.valid.val() && self.place.first.val();
        self.popped.next = self.queue.popped.val();
        self.has_popped.next = self.tick.val() && self.place.first.val();

        comment!("Step 3: decode it. A header of 00 makes an unsound one K30.7.");
        if self.descrambler.is_some {
            self.descrambler.sink.valid.next = self.has_popped.val();
            self.descrambler.sink.data.next = self.popped[2..self.sound_bit].val();
            self.header.next = self.popped[..2].val()
                * (self.popped[self.sound_bit].val() && self.were_sound.val().all());
            if self.has_popped.val() {
                self.were_sound[0].next = self.popped[self.sound_bit].val();
                self.were_sound[1].next = self.were_sound[0].val();
            }
            Marks::join(&mut self.descrambler.source, &mut self.decoder.sink);
            self.decoder.sink.data[..2].next = self.header.val();
            self.decoder.sink.data[2..].next = self.descrambler.source.data.val();
        } else {
            self.decoder.sink.valid.next = self.has_popped.val();
            self.decoder.sink.data[..2].next =
                self.popped[..2].val() * self.popped[self.sound_bit].val();
            self.decoder.sink.data[2..].next = self.popped[2..self.sound_bit].val();
        }

        comment!("Step 4: encode one of its characters at each tick.");
        self.late_tick.next = self.tick.val();
        if self.decoder.source.valid.val() {
            self.bytes.next = self.decoder.source.data.val();
            self.controls.next = self.decoder.source.ctrl.val();
        } else if self.late_tick.val() {
            self.bytes[..24].next = self.bytes[8..].val();
            self.controls[..3].next = self.controls[1..].val();
        }
        self.has_character.next = self.late_tick.val();
        self.encoder.sink.valid.next = self.has_character.val();
        self.encoder.sink.data.next = self.bytes[..8].val();
        self.encoder.sink.ctrl.next = self.controls[..1].val();
        Stream::join(&mut self.encoder.source, &mut self.source);
    }
}
