//! From OTU frames back to blocks.

use super::mapping::{Mapping, ROW_BITS};
use super::pointer::PointerInterpreter;
use super::unpacker::PayloadUnpacker;
use crate::cores::common::FrameCounter;
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::scrambler::Descrambler;
use crate::cores::otu::receiver::OtuReceiver;
use crate::cores::packet::TopBitFirst;
use crate::cores::transcode::decoder::TranscodeDecoder;
use crate::hdl::prelude::*;
use crate::model::pcs::Block;

block! {
    /// Finds and corrects OTU frames, and gives the blocks of the groups in their payload. A damaged
    /// group, and the one after it, leave as error blocks.
    pub struct OtnDemapper(mapping: Mapping) {
        let (carrier, width) = (mapping.carrier, mapping.carrier.word_bits());
        /// The line, at any offset.
        pub sink: Stream<In> = mapping.line_width,
        /// Unscrambled blocks. Those of a group come in consecutive clocks.
        pub source: Stream<Out> = Layout::data(Shape::lanes(carrier.lanes(), 66)).registered(),
        gearbox: Option<Gearbox> = mapping.gears().map(|down| {
            Gearbox::new(Gears { in_width: down.out_width, out_width: down.in_width, ..down })
        }),
        deframer: OtuReceiver = OtuReceiver::new(carrier.otu, true),
        payload_place: FrameCounter = FrameCounter::new(carrier.payload_bits() / width),
        pointer: PointerInterpreter = PointerInterpreter::new(mapping),
        bytes: TopBitFirst = TopBitFirst::new(carrier.otu.bytes),
        unpacker: PayloadUnpacker = PayloadUnpacker::new(mapping),
        descrambler: Descrambler = Descrambler::new(width),
        descrambled: Stream = unpacker.source.layout().marks_delayed(beside(&descrambler)),
        transcoder: TranscodeDecoder = TranscodeDecoder::new(mapping.transcode),

        /// Of a group that starts to leave the transcoder in the next clock.
        verdict: Stream = Layout::marks()
            .error()
            .delayed(beside(&transcoder).after(mapping.transcode.group_words())),
        /// The group that is leaving.
        is_damaged: Flag,
        error_block: Const = Word::concat([
            &Word::new(2, Block::ERROR.sync.into()),
            &Word::new(64, Block::ERROR.payload),
        ]),

        let to_blocks = beside((&unpacker, &descrambler, &transcoder, &source));
        /// The frames and their groups have been found. Blocks come only while it is high.
        pub locked: FlagDelay<Out> = to_blocks,
        pub frame_locked: Wire<Out>,
        pub lof: Wire<Out>,
        pub lom: Wire<Out>,
        pub count_frames: Bus<Out> = COUNTER_BITS,
        pub count_corrected_symbols: Bus<Out> = COUNTER_BITS,
        pub count_corrected_bits: Bus<Out> = COUNTER_BITS,
        pub count_uncorrectable: Bus<Out> = COUNTER_BITS,
        pub count_bip_errors: Bus<Out> = COUNTER_BITS,

        /// From the line word that ends a row to the counters' showing it.
        pub counter_delay: usize = gearbox.latency() + deframer.counter_delay,
        // A row is taken in at the line's pace and given out faster, so its middle waits longer.
        let gathering = (ROW_BITS / width / 2) as f64 * (mapping.clocks_a_word() - 1.0);
        /// Roughly.
        pub latency: usize = (&gearbox, gathering as usize, &deframer, to_blocks).latency(),
    }
}

impl Logic for OtnDemapper {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: find and correct the frames.");
        if self.gearbox.is_some {
            Stream::join(&mut self.sink, &mut self.gearbox.sink);
            self.gearbox.slip.next = false;
            Stream::join(&mut self.gearbox.source, &mut self.deframer.sink);
        } else {
            Stream::join(&mut self.sink, &mut self.deframer.sink);
        }
        self.frame_locked.next = self.deframer.locked.val();
        self.lof.next = self.deframer.lof.val();
        self.lom.next = self.deframer.lom.val();
        self.count_frames.next = self.deframer.count_frames.val();
        self.count_corrected_symbols.next = self.deframer.count_corrected_symbols.val();
        self.count_corrected_bits.next = self.deframer.count_corrected_bits.val();
        self.count_uncorrectable.next = self.deframer.count_uncorrectable.val();
        self.count_bip_errors.next = self.deframer.count_bip_errors.val();

        comment!("Step 2: follow the pointer. The last frame's payload outlasts the frame lock.");
        self.payload_place.valid.next = self.deframer.source.valid.val();
        self.payload_place.restart.next = false;
        self.pointer.is_lost.next = !self.deframer.locked.val() && self.payload_place.first.val();
        self.pointer.field.next = self.deframer.experimental.val();
        self.pointer.is_sound.next = self.deframer.experimental_is_sound.val();
        self.pointer.frame_starts.next =
            self.deframer.source.valid.val() && self.deframer.source.first.val();
        self.pointer.resumes.next = self.deframer.resumes.val();
        self.locked.next = self.pointer.is_aligned.val();

        comment!("Step 3: take the groups out of the payload, descramble them and decode them.");
        self.bytes.word.next = self.deframer.source.data.val();
        Marks::join(&mut self.deframer.source, &mut self.unpacker.sink);
        self.unpacker.sink.data.next = self.bytes.turned.val();
        self.unpacker.realigns.next = self.pointer.realigns.val();
        self.unpacker.pointer.next = self.pointer.pointer.val();
        self.unpacker.is_aligned.next = self.pointer.is_aligned.val();
        Stream::join(&mut self.unpacker.source, &mut self.descrambler.sink);
        Marks::join(&mut self.unpacker.source, &mut self.descrambled);
        self.descrambled.data.next = self.descrambler.source.data.val();
        Stream::join(&mut self.descrambled, &mut self.transcoder.sink);

        comment!("Step 4: a group's last word may show it to be damaged, so replace it only now.");
        self.verdict.valid.next = self.descrambled.last.val();
        self.verdict.error.next = self.descrambled.error.val();
        if self.verdict.valid.val() {
            self.is_damaged.next = self.verdict.error.val();
        }
        Stream::join(&mut self.transcoder.source, &mut self.source);
        if self.is_damaged.val() {
            for i in 0..self.source.data.lane_count() {
                self.source.data[Lane(i)].next = self.error_block.val();
            }
        }
    }
}
