//! From blocks to OTU frames.

use super::mapping::{Mapping, ROW_BITS};
use super::narrower::Narrower;
use super::packer::{FlagPause, PayloadPacker};
use super::pointer::PointerSource;
use crate::cores::axis::options::{QUEUE_CLOCKS, QueueSize};
use crate::cores::axis::queues::OutputQueue;
use crate::cores::line::scrambler::Scrambler;
use crate::cores::otu::transmitter::OtuTransmitter;
use crate::cores::packet::TopBitFirst;
use crate::cores::transcode::encoder::TranscodeEncoder;
use crate::hdl::prelude::*;
use crate::links::credit::Credit;
use crate::model::otn::ROWS;

/// From a word's leaving the queue until another may be taken for it, and a clock to spare. One more
/// is for the word that a flag ends, which uses up credit before its group is whole.
const CREDIT_CLOCKS: usize = 5;

block! {
    /// Codes blocks as groups, and fills the payload of OTU frames with those. If a beat is there
    /// whenever in_ready is high, the line has no gap after its first word.
    pub struct OtnMapper(mapping: Mapping, lead: usize) {
        let (carrier, width) = (mapping.carrier, mapping.carrier.word_bits());
        /// Unscrambled blocks. A beat is on in_data `lead` clocks after its handshake.
        pub sink: Stream<In> = Layout::data(Shape::lanes(carrier.lanes(), 66)).ready(),
        pub source: Stream<Out> = mapping.line_width,
        takes_beat: Wire,
        pause: FlagPause = FlagPause::new(width, mapping.transcode.group_words()),
        arrives: FlagDelay = Clocks(lead),
        transcoder: TranscodeEncoder = TranscodeEncoder::new(mapping.transcode),
        scrambler: Scrambler = Scrambler::new(width),
        scrambled: Stream = Layout::data(width).first().flag().marks_delayed(beside(&scrambler)),
        packer: PayloadPacker = PayloadPacker::new(width),

        let to_queue = (&arrives, &transcoder, &scrambler, &packer).latency();
        let most_in_flight = to_queue + QUEUE_CLOCKS + CREDIT_CLOCKS;
        // The word of a pause comes on top, whatever the credit.
        pub most_held: usize = most_in_flight + Credit::OVERRUN + 1,
        let size = QueueSize::holding(most_held);
        credit: Credit = Credit::new(most_in_flight, index_bits(size.depth)),
        queue: OutputQueue = OutputQueue::new(size, width),

        has_started: Flag,
        may_frame: Wire,
        bytes: TopBitFirst = TopBitFirst::new(carrier.otu.bytes),
        framer: OtuTransmitter = OtuTransmitter::new(carrier.otu, true),
        pointer: PointerSource = PointerSource::new(mapping),
        let line_queue = QueueSize::behind(framer.latency() + unasked_words(mapping), framer.latency());
        narrower: Option<Narrower> = mapping.gears().map(|gears| Narrower::new(gears, line_queue)),
        /// The most words of the frame between the payload's queue and the line.
        pub most_framed: usize =
            framer.latency() + unasked_words(mapping) + usize::from(narrower.is_some) * line_queue.depth,
        /// The most words by which the taking of payload falls behind an even flow.
        pub swing: usize = unasked_words(mapping) + usize::from(narrower.is_some) * (framer.latency() + 2),

        // With a busy client, a beat waits for all that were taken before it.
        let waiting = most_held + usize::from(narrower.is_some) * line_queue.threshold;
        let framing = if narrower.is_some { narrower.latency() } else { framer.latency() };
        /// Roughly, when the client always has a beat.
        pub latency: usize = (waiting as f64 * mapping.clocks_a_word()) as usize + framing,
    }
}

/// The most words of parity and overhead that follow a word of payload.
fn unasked_words(mapping: Mapping) -> usize {
    (ROW_BITS - mapping.carrier.payload_bits() / ROWS).div_ceil(mapping.carrier.word_bits()) + 1
}

impl Logic for OtnMapper {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: nothing before the queue can stall, so take only what it has room for.");
        self.sink.ready.next = self.credit.remains.val() && !self.pause.pauses.val();
        self.takes_beat.next = self.sink.valid.val() && self.sink.ready.val();
        self.pause.takes_beat.next = self.takes_beat.val();
        self.credit.enters.next = self.takes_beat.val() || self.pause.pauses.val();
        self.arrives.next = self.takes_beat.val();

        comment!("Step 2: code the blocks as groups, and scramble the rows but not the flags.");
        self.transcoder.sink.valid.next = self.arrives.val();
        self.transcoder.sink.data.next = self.sink.data.val();
        Stream::join(&mut self.transcoder.source, &mut self.scrambler.sink);
        Marks::join(&mut self.transcoder.source, &mut self.scrambled);
        self.scrambled.data.next = self.scrambler.source.data.val();

        comment!("Step 3: join them into words of payload, and queue those.");
        Stream::join(&mut self.scrambled, &mut self.packer.sink);
        Stream::join(&mut self.packer.source, &mut self.queue.sink);

        comment!("Step 4: frame them. The first frame waits until there is payload for it.");
        self.has_started.next =
            !self.rst.val() && (self.has_started.val() || self.queue.source.valid.val());
        self.framer.rst.next = self.rst.val() || !self.has_started.val();
        self.may_frame.next =
            self.has_started.val() && (!self.narrower.is_some || self.narrower.has_room.val());
        self.queue.source.ready.next = self.framer.sink.ready.val() && self.may_frame.val();
        self.credit.leaves.next = self.queue.source.valid.val() && self.queue.source.ready.val();
        self.bytes.word.next = self.queue.source.data.val();
        self.framer.sink.valid.next = self.queue.source.valid.val() && self.may_frame.val();
        self.framer.sink.data.next = self.bytes.turned.val();
        self.pointer.frame_ends.next = self.framer.frame_ends.val();
        self.framer.experimental.next = self.pointer.field.val();
        if self.narrower.is_some {
            Stream::join(&mut self.framer.source, &mut self.narrower.sink);
            Stream::join(&mut self.narrower.source, &mut self.source);
        } else {
            Stream::join(&mut self.framer.source, &mut self.source);
        }
    }
}
