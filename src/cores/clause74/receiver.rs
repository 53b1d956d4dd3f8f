//! `cl74-rx`.

use super::burst_locator::{BurstLocator, BurstSyndromes};
use super::burst_placer::BurstPlacer;
use super::options::Clause74Options;
use super::row_cutter::{RowCutter, last_word_of};
use crate::cores::common::{EventCounter, FrameCounter, Popcount};
use crate::cores::fec::counters::{COUNTER_BITS, Counting, FecCounters};
use crate::cores::fec::decoder::FrameStore;
use crate::cores::fec::masking::MaskSequence;
use crate::cores::fec::sync::options::SyncParameters;
use crate::cores::fec::sync::top::FecSync;
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::pcs::options::BLOCK_BITS;
use crate::hdl::prelude::*;

block! {
    /// Finds the frames by their parity, corrects a burst in each, and gives their blocks back. A
    /// frame's verdict is known as soon as its burst is, so marking costs no further delay.
    pub struct Clause74Receiver(options: Clause74Options, parameters: &SyncParameters, counting: Counting) {
        let (standard, link) = counting.widths();
        let (codec, line_width) = (parameters.codec(), options.line_width);
        let (width, words) = (codec.word_bits(), codec.frame_words());
        pub sink: Stream<In> = Layout::data(line_width).ready_if(line_width > BLOCK_BITS),
        pub clear_counts: Option<Wire<In>> = standard.map(drop),
        pub source: Stream<Out> = Layout::data(BLOCK_BITS).first().error(),
        pub out_corrected: Wire<Out>,
        pub locked: Wire<Out>,
        pub is_delivering: Flag<Out>,
        pub count_frames: Option<Bus<Out>> = link,
        pub count_corrected: Option<Bus<Out>> = standard,
        pub count_corrected_symbols: Option<Bus<Out>> = link,
        pub count_corrected_bits: Option<Bus<Out>> = link,
        pub count_uncorrectable: Bus<Out> = COUNTER_BITS,

        let gears = Gears { in_width: line_width, out_width: width, can_slip: false, lead: 0 };
        gearbox: Option<Gearbox> = (line_width != width).then(|| Gearbox::new(gears)),
        pub search: FecSync = FecSync::new(parameters),
        /// From the line word that completes a word of the search to that word on its output.
        pub finding: usize = (&gearbox, &search).latency(),

        counter: FrameCounter = FrameCounter::new(words),
        mask: MaskSequence = MaskSequence::new(&codec),
        received: Reg = width,
        /// The frame without its mask. The data comes a clock after its marks.
        frame: Stream = Layout::data(width).first().last().registered(),
        syndromes: BurstSyndromes = BurstSyndromes::new(width),
        locator: BurstLocator = BurstLocator::new(width),
        placer: BurstPlacer = BurstPlacer::new(width),
        let to_first_word = beside((&frame, &syndromes, &locator, &placer));
        store: FrameStore = FrameStore::new(words, words + to_first_word.latency(), width),
        /// The locator's verdict, as the frame is fetched for it.
        judged: Stream = locator.source.layout().delayed(beside(&placer).after(FrameStore::LATENCY)),
        is_corrected: Flag,
        has_failed: Flag,
        let fetching = beside(FrameStore::LATENCY).after(&has_failed);
        /// These two are for the word that leaves the store.
        word_is_corrected: BitDelay = fetching,
        word_has_failed: BitDelay = fetching,
        rows: RowCutter = RowCutter::new(width, options.marks),
        corrected_frames: Option<EventCounter> = standard.map(|bits| EventCounter::new(bits, None)),
        failed_frames: Option<EventCounter> = standard.map(|bits| EventCounter::new(bits, None)),
        counters: Option<FecCounters> = link.map(|_| FecCounters::new(locator.pattern.width(), 1)),
        let counting_bits = Clocks(Popcount::latency(locator.pattern.width()));
        /// The verdict, once the bits of its burst have been counted.
        counted: Option<Stream> = link.map(|_| locator.source.layout().delayed(counting_bits)),
        /// From the line word that ends a frame to a link's counters' showing it.
        pub counter_delay: usize = (finding, &frame, &syndromes, &locator, &counted).latency() + 1,
        /// From a frame's first word in to its first block out, without gaps.
        pub latency: usize =
            (options.frame_clocks() - 1, finding, to_first_word, last_word_of(0, width), &rows).latency(),
    }
}

impl Logic for Clause74Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: find the frames.");
        if self.gearbox.is_some {
            Stream::join(&mut self.sink, &mut self.gearbox.sink);
            self.gearbox.slip.next = false;
            Stream::join(&mut self.gearbox.source, &mut self.search.sink);
        } else {
            self.sink.ready.next = true;
            Stream::join(&mut self.sink, &mut self.search.sink);
        }
        self.locked.next = self.search.locked.val();

        comment!("Step 2: take off the mask, and keep the frame.");
        self.counter.valid.next = self.search.source.valid.val();
        self.counter.restart.next = false;
        Marks::join(&mut self.search.source, &mut self.mask.sink);
        Marks::join(&mut self.search.source, &mut self.frame);
        self.frame.last.next = self.counter.last.val();
        self.received.next = self.search.source.data.val();
        self.frame.data.next = self.received.val() ^ self.mask.bits.val();
        Stream::join(&mut self.frame, &mut self.store.sink);

        comment!("Step 3: find its burst.");
        Stream::join(&mut self.frame, &mut self.syndromes.sink);
        Stream::join(&mut self.syndromes.source, &mut self.locator.sink);
        Marks::join(&mut self.locator.source, &mut self.placer.sink);
        self.placer.first_distance.next = self.locator.distance.val();
        self.placer.burst.next = self.locator.pattern.val();

        comment!("Step 4: fetch the frame, correct it, and cut it into blocks.");
        Marks::join(&mut self.locator.source, &mut self.judged);
        self.store.fetch.next = self.judged.valid.val();
        if self.judged.valid.val() {
            self.is_corrected.next = self.judged.flag.val();
            self.has_failed.next = self.judged.error.val();
        }
        self.word_is_corrected.next = self.is_corrected.val();
        self.word_has_failed.next = self.has_failed.val();
        self.rows.sink.flag.next = self.word_is_corrected.val();
        self.rows.sink.error.next = self.word_has_failed.val();
        self.rows.sink.valid.next = self.store.source.valid.val();
        self.rows.sink.data.next = self.store.source.data.val() ^ self.placer.errors.val();
        Stream::join(&mut self.rows.source, &mut self.source);
        self.out_corrected.next = self.rows.source.flag.val();
        self.is_delivering.next = !self.rst.val()
            && self.locked.val()
            && (self.is_delivering.val() || self.rows.source.first.val());

        if self.clear_counts.is_some {
            comment!("Step 5: count each frame as its first block leaves.");
            self.corrected_frames.happens.next =
                self.rows.source.first.val() && self.rows.source.flag.val();
            self.corrected_frames.clear.next = self.clear_counts.val();
            self.count_corrected.next = self.corrected_frames.count.val();
            self.failed_frames.happens.next =
                self.rows.source.first.val() && self.rows.source.error.val();
            self.failed_frames.clear.next = self.clear_counts.val();
            self.count_uncorrectable.next = self.failed_frames.count.val();
        } else {
            comment!("Step 5: count each frame at its verdict. A burst counts as one symbol.");
            self.counters.has_flips.next =
                self.locator.source.valid.val() && self.locator.source.flag.val();
            self.counters.flips.next = self.locator.pattern.val();
            Marks::join(&mut self.locator.source, &mut self.counted);
            self.counters.frame_ends.next = self.counted.valid.val();
            self.counters.failed.next = self.counted.error.val();
            self.counters.corrected.next = self.counted.flag.val().into();
            self.count_frames.next = self.counters.frames.val();
            self.count_corrected_symbols.next = self.counters.corrected_symbols.val();
            self.count_corrected_bits.next = self.counters.corrected_bits.val();
            self.count_uncorrectable.next = self.counters.uncorrectable.val();
        }
    }
}
