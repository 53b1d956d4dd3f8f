//! The top block of `otu-rx`.

use super::alignment_status::AlignmentStatus;
use super::decoder::RowDecoder;
use super::frame_aligner::FrameAligner;
use super::options::Otu;
use super::overhead_monitor::OverheadMonitor;
use super::payload_picker::PayloadPicker;
use super::scrambler::FrameScrambler;
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::packet::TopBitFirst;
use crate::hdl::prelude::*;

/// In clocks from the line word that completes a word of the frame. With FEC that is the last of a
/// row, and what leaves is the row's first.
#[derive(Clone, Copy)]
pub struct ReceiverTiming {
    pub locks: usize,
    pub payload: usize,
    pub fec_counts: usize,
    pub payload_type: usize,
    pub bip_count: usize,
}

block! {
    /// Finds OTUk frames in a line at any offset, corrects their rows, and gives their payload.
    pub struct OtuReceiver(otu: Otu, in_link: bool) {
        let (width, counter) = (otu.word_bits(), otu.format.has_fec.then_some(COUNTER_BITS));
        pub sink: Stream<In> = width,
        pub source: Stream<Out> = Layout::data(width).first().error(),
        /// With `out_first`: this frame does not follow the one before.
        pub resumes: Option<Wire<Out>> = in_link.then_some(()),
        /// Row 3, columns 13 and 14.
        pub experimental: Option<Bus<Out>> = in_link.then_some(16),
        /// That row had no uncorrectable codeword.
        pub experimental_is_sound: Option<Wire<Out>> = in_link.then_some(()),
        pub locked: Wire<Out>,
        pub multiframe_locked: Wire<Out>,
        pub lof: Wire<Out>,
        pub lom: Wire<Out>,
        pub payload_type: Bus<Out> = 8,
        pub payload_mismatch: Wire<Out>,
        pub count_bip_errors: Bus<Out> = COUNTER_BITS,
        pub count_frames: Option<Bus<Out>> = counter,
        pub count_corrected_symbols: Option<Bus<Out>> = counter,
        pub count_corrected_bits: Option<Bus<Out>> = counter,
        pub count_uncorrectable: Option<Bus<Out>> = counter,

        aligner: FrameAligner = FrameAligner::new(otu),
        has_word: FlagDelay = Clocks(aligner.status_latency),
        status: AlignmentStatus = AlignmentStatus::new(otu),
        descrambler: FrameScrambler = FrameScrambler::new(otu),
        /// The flag marks the first word after a search.
        received: Stream = Layout::data(width).flag().marks_delayed(beside(&descrambler)),
        decoder: Option<RowDecoder> = otu.format.has_fec.then(|| RowDecoder::new(otu)),
        numbers: TopBitFirst = TopBitFirst::new(otu.bytes),
        frame: Stream = Layout::data(width).flag().error(),
        monitor: OverheadMonitor = OverheadMonitor::new(otu, in_link),
        picker: PayloadPicker = PayloadPicker::new(otu),
        is_resuming: Option<Flag> = in_link.then_some(()),

        let to_frame = (&aligner, &descrambler, &decoder).latency();
        /// From the line word that ends a row to the four counters' showing it.
        pub counter_delay: usize =
            (&aligner, &descrambler, decoder.as_ref().map_or(0, |decoder| decoder.count_latency)).latency(),
        pub timing: Plain<ReceiverTiming> = ReceiverTiming {
            locks: (&has_word, &status).latency(),
            payload: (to_frame, &picker).latency(),
            fec_counts: counter_delay,
            payload_type: to_frame + monitor.type_latency,
            bip_count: to_frame + monitor.count_latency,
        },
        /// From a word of the first row in to that word out, without gaps.
        pub latency: usize = timing.payload + decoder.as_ref().map_or(0, |_| otu.last_word_of_row(0)),
    }
}

impl Logic for OtuReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: find the frames and the multiframe.");
        Stream::join(&mut self.sink, &mut self.aligner.sink);
        self.has_word.next = self.sink.valid.val();
        self.status.has_word.next = self.has_word.val();
        self.status.is_in_frame.next = self.aligner.is_in_frame.val();
        Stream::join(&mut self.aligner.mfas, &mut self.status.mfas);
        self.locked.next = self.status.locked.val();
        self.multiframe_locked.next = self.status.multiframe_locked.val();
        self.lof.next = self.status.lof.val();
        self.lom.next = self.status.lom.val();

        comment!("Step 2: descramble them, and correct their rows if there is FEC.");
        Stream::join(&mut self.aligner.source, &mut self.descrambler.sink);
        Marks::join(&mut self.aligner.source, &mut self.received);
        self.received.data.next = self.descrambler.source.data.val();
        if self.decoder.is_some {
            Stream::join(&mut self.received, &mut self.decoder.sink);
            Marks::join(&mut self.decoder.source, &mut self.frame);
            self.numbers.word.next = self.decoder.source.data.val();
            self.count_frames.next = self.decoder.count_codewords.val();
            self.count_corrected_symbols.next = self.decoder.count_corrected_symbols.val();
            self.count_corrected_bits.next = self.decoder.count_corrected_bits.val();
            self.count_uncorrectable.next = self.decoder.count_uncorrectable.val();
        } else {
            Marks::join(&mut self.received, &mut self.frame);
            comment!("Its change falls in the parity's places, so it need not be delayed.");
            self.frame.error.next = self.aligner.has_wrong_fas.val();
            self.numbers.word.next = self.received.data.val();
        }
        self.frame.data.next = self.numbers.turned.val();

        comment!("Step 3: read the overhead.");
        Stream::join(&mut self.frame, &mut self.monitor.sink);
        self.payload_type.next = self.monitor.payload_type.val();
        self.payload_mismatch.next = self.monitor.payload_mismatch.val();
        self.count_bip_errors.next = self.monitor.count_bip_errors.val();

        comment!("Step 4: give the payload.");
        Stream::join(&mut self.frame, &mut self.picker.sink);
        Stream::join(&mut self.picker.source, &mut self.source);
        if self.resumes.is_some {
            self.experimental.next = self.monitor.experimental.val();
            self.experimental_is_sound.next = self.monitor.experimental_is_sound.val();
            self.is_resuming.next = (self.frame.valid.val() && self.frame.flag.val())
                || self.monitor.skips_frames.val()
                || (self.is_resuming.val() && !self.picker.source.first.val());
            self.resumes.next = self.is_resuming.val() && self.picker.source.first.val();
        }
    }
}
