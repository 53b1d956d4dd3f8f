//! From a block's solution to its errors and its verdict.

use super::change_counter::ChangeCounter;
use super::extent::PlaceMarker;
use crate::cores::fec::decoder::{ChienSearch, Frame};
use crate::cores::packet::line_order::TopBitFirst;
use crate::cores::packet::options::PacketCodec;
use crate::hdl::prelude::*;

/// Of its verdict. Nothing here waits for it.
const LEAST_NOTICE: usize = 1;

block! {
    /// Searches a block for its errors, and gives those of its last word together with the verdict.
    pub struct Corrector(codec: &PacketCodec, frame: Frame) {
        search: ChienSearch = ChienSearch::new(frame, LEAST_NOTICE, true),
        marker: PlaceMarker = PlaceMarker::new(codec),
        /// A solution of the key equations, which starts a search.
        pub sink: Stream<In> = &search.sink,
        /// What the meter says of that block, which it has measured long before.
        pub extent: Stream<In> = marker.sink.layout().ready(),
        /// A clock late where there is time, as the start of a search has far to go.
        has_extent: FlagDelay = Clocks(usize::from(frame.words > 1)),
        in_use: Delay = beside(search.in_use_latency).after(&marker).of(codec.places()),
        bytes: Option<TopBitFirst> = codec.code().is_binary().then(|| TopBitFirst::new(codec.lanes)),

        changes: Option<ChangeCounter> = codec.takes_erasures.then(|| {
            ChangeCounter::new((&search.errors).into(), search.error_count.width())
        }),
        /// The marks of the errors.
        found: Option<Stream> = changes.as_ref().map(|_| {
            Layout::marks().last().delayed(beside(search.error_latency).after(&marker))
        }),
        let searching = beside(&search).after(frame.words - 1);
        let judging = searching.max(beside((search.error_latency, &changes)));
        let marking = judging.after(&marker);
        /// What to XOR onto each word of the block, with the marker's `out_flag` and `out_last`.
        pub source: Stream<Out> = Layout::data(codec.word_bits()).last().flag()
            .marks_delayed(marking)
            .data_delayed(judging.after(search.error_latency)),
        /// The block's last word is on `out_data`, and `last_keep`, `failed` and `count` hold.
        pub is_judged: FlagDelay<Out> = marking,
        pub last_keep: Delay<Out> = marking.of(codec.lanes),
        pub failed: Wire<Out>,
        pub count: Bus<Out> = &search.error_count,
        is_misshapen: BitDelay = marking,
        search_failed: BitDelay = judging.after(searching),
        changed: Option<Delay> = changes.as_ref().map(|changes| {
            judging.after((search.error_latency, changes)).of(&count)
        }),
        /// From the solution to the verdict.
        pub latency: usize = (judging, frame.words - 1).latency(),
    }
}

impl Logic for Corrector {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: search the places that the block has.");
        Stream::join(&mut self.sink, &mut self.search.sink);
        Stream::join(&mut self.extent, &mut self.marker.sink);
        self.marker.sink.valid.next = self.sink.valid.val();
        self.has_extent.next = self.sink.valid.val();
        self.extent.ready.next = self.has_extent.val();
        self.in_use.next = self.marker.source.data.val();
        self.search.in_use.next = self.in_use.val();

        comment!("Step 2: hold the errors back until the last come with the verdict.");
        Marks::join(&mut self.marker.source, &mut self.source);
        if self.bytes.is_some {
            self.bytes.word.next = self.search.errors.val();
            self.source.data.next = self.bytes.turned.val();
        } else {
            self.source.data.next = self.search.errors.val();
        }
        self.is_judged.next = self.marker.block_ends.val();
        self.last_keep.next = self.marker.source.ctrl.val();
        self.is_misshapen.next = self.marker.source.error.val();
        self.search_failed.next = self.search.failed.val();
        self.failed.next = self.search_failed.val() || self.is_misshapen.val();
        if self.changes.is_some {
            self.found.valid.next = self.marker.source.valid.val();
            self.found.last.next = self.marker.block_ends.val();
            Marks::join(&mut self.found, &mut self.changes.sink);
            self.changes.sink.data.next = self.search.errors.val();
            self.changed.next = self.changes.count.val();
            self.count.next = self.changed.val() * !self.failed.val();
        } else {
            self.count.next = self.search.error_count.val() * !self.failed.val();
        }
    }
}
