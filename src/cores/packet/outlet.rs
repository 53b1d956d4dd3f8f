//! The output side of every packet codec.

use super::options::PacketCodec;
use crate::cores::axis::options::{QUEUE_CLOCKS, QueueSize};
use crate::cores::axis::queues::OutputQueue;
use crate::hdl::prelude::*;

block! {
    /// Queues the beats of a pipeline that cannot stall, until the sink takes them.
    pub struct Outlet(codec: &PacketCodec, pipeline: Clocks) {
        let verdict_bits = Some(codec.verdict_bits()).filter(|&bits| bits > 0);
        /// With `tkeep` on `in_ctrl`.
        pub sink: Stream<In> = Layout::data(codec.word_bits()).ctrl(codec.lanes).last(),
        /// Counts only with `in_last`.
        pub verdict: Option<Bus<In>> = verdict_bits,
        pub source: Stream<Out> = sink.layout().ready(),
        /// The verdict on a last beat, and zero on the others.
        pub user: Option<Bus<Out>> = verdict_bits,
        /// The pipeline may start on another beat.
        pub has_room: Wire<Out>,
        last_bit: usize = codec.word_bits() + codec.lanes,
        queue: OutputQueue = OutputQueue::new(
            QueueSize::behind(pipeline.latency(), pipeline.latency()),
            last_bit + 1 + codec.verdict_bits(),
        ),
        pub latency: usize = QUEUE_CLOCKS,
    }
}

impl Logic for Outlet {
    #[hdl_gen]
    fn update(&mut self) {
        self.has_room.next = self.queue.has_room.val();
        self.queue.sink.valid.next = self.sink.valid.val();
        self.queue.sink.data[..self.sink.data.width()].next = self.sink.data.val();
        self.queue.sink.data[self.sink.data.width()..self.last_bit].next = self.sink.ctrl.val();
        self.queue.sink.data[self.last_bit].next = self.sink.last.val();

        self.queue.source.ready.next = self.source.ready.val();
        self.source.valid.next = self.queue.source.valid.val();
        self.source.data.next = self.queue.source.data[..self.sink.data.width()].val();
        self.source.ctrl.next = self.queue.source.data[self.sink.data.width()..self.last_bit].val();
        self.source.last.next = self.queue.source.data[self.last_bit].val();
        if self.verdict.is_some {
            self.queue.sink.data[self.last_bit + 1..].next =
                self.verdict.val() * self.sink.last.val();
            self.user.next = self.queue.source.data[self.last_bit + 1..].val();
        }
    }
}
