//! The end of a mapper whose line is narrower than the frame's words.

use crate::cores::axis::options::QueueSize;
use crate::cores::common::Fifo;
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::hdl::prelude::*;

block! {
    /// Makes the line's words from the frame's. Overhead and parity come without being asked for,
    /// so they wait in a queue.
    pub struct Narrower(gears: Gears, size: QueueSize) {
        pub sink: Stream<In> = gears.in_width,
        pub source: Stream<Out> = gears.out_width,
        /// Another word of payload may be framed.
        pub has_room: Flag<Out>,
        queue: Fifo = Fifo::new(size.depth, gears.in_width),
        threshold: Const = Word::new(queue.level.width(), size.threshold as u64),
        gearbox: Gearbox = Gearbox::new(Gears { lead: queue.latency(), ..gears }),
        /// When the queue is empty.
        pub latency: usize = (&queue.has_word, &gearbox).latency(),
    }
}

impl Logic for Narrower {
    #[hdl_gen]
    fn update(&mut self) {
        self.queue.push.next = self.sink.valid.val();
        self.queue.pushed.next = self.sink.data.val();
        self.has_room.next = self.rst.val() || self.queue.level.val() <= self.threshold.val();
        self.queue.pop.next = self.queue.has_word.val() && self.gearbox.sink.ready.val();
        self.gearbox.sink.valid.next = self.queue.has_word.val();
        self.gearbox.sink.data.next = self.queue.popped.val();
        self.gearbox.slip.next = false;
        Stream::join(&mut self.gearbox.source, &mut self.source);
    }
}
