//! The receiving half of `baser` with FEC.

use super::options::Sublayer;
use crate::cores::PcsOptions;
use crate::cores::clause74::receiver::Clause74Receiver;
use crate::cores::fec::counters::{COUNTER_BITS, Counting};
use crate::cores::line::reverser::Reverser;
use crate::cores::line::scrambler::Descrambler;
use crate::cores::pcs::BLOCK_BITS;
use crate::cores::pcs::ber_monitor::{BerLimit, BerMonitor};
use crate::cores::pcs::decoder::PcsCheckedDecoder;
use crate::cores::rsfec::receiver::RsFecReceiver;
use crate::hdl::prelude::*;
use crate::hdl::{Hardware, Socket};
use crate::links::fault_pacer::FaultPacer;

/// After lock, the descrambler and the 257B decoder may get the blocks before this one wrong.
const FIRST_SOUND_BLOCK: usize = 3;

block! {
    /// The ports that the receiver of a sublayer may have.
    struct ReceiverPorts(width: &dyn Fn(&str) -> usize) {
        sink: Stream<In> = width("in_data"),
        source: Stream<Out> = width("out_data"),
        locked: Wire<Out>,
        is_delivering: Wire<Out>,
        hi_ser: Wire<Out>,
        count_frames: Bus<Out> = COUNTER_BITS,
        count_corrected_symbols: Bus<Out> = COUNTER_BITS,
        count_corrected_bits: Bus<Out> = COUNTER_BITS,
        count_uncorrectable: Bus<Out> = COUNTER_BITS,
    }
}

impl Logic for ReceiverPorts {
    fn update(&mut self) {}
}

/// What a link's benches and buffers must know of a sublayer's receiver.
#[derive(Clone, Copy)]
pub struct SublayerTiming {
    latency: usize,
    /// From the line word that ends a codeword to the counters' showing it.
    pub counter_delay: usize,
    /// The clocks in which a codeword's blocks leave.
    pub burst: usize,
}

fn receiver(sublayer: &Sublayer) -> (Box<dyn Hardware>, SublayerTiming) {
    match sublayer {
        Sublayer::Clause74(options, search) => {
            let receiver = Clause74Receiver::new(*options, search, Counting::Link);
            let (latency, counter_delay) = (receiver.latency, receiver.counter_delay);
            (
                Box::new(receiver),
                SublayerTiming { latency, counter_delay, burst: search.plan.frame_words() },
            )
        }
        Sublayer::Rs(fec, search) => {
            let receiver = RsFecReceiver::new(fec, search, Counting::Link);
            let (latency, burst) = (receiver.latency, receiver.timing.burst);
            let counter_delay = receiver.timing.gearbox + receiver.timing.fec.whole + 1;
            (Box::new(receiver), SublayerTiming { latency, counter_delay, burst })
        }
    }
}

block! {
    /// Takes the blocks out of the FEC, which stands in for block lock, and decodes them. Without lock,
    /// or with a high error rate, it gives local fault.
    pub struct BaserFecReceiver(line: PcsOptions, sublayer: &Sublayer) {
        pub sink: Stream<In> = line.line_width,
        pub signal_ok: Option<Wire<In>> = line.has_signal_ok.then_some(()),
        pub source: Stream<Out> = line.width.xgmii(),
        pub locked: Wire<Out>,
        pub high_ber: Wire<Out>,
        pub count_frames: Bus<Out> = COUNTER_BITS,
        pub count_corrected_symbols: Bus<Out> = COUNTER_BITS,
        pub count_corrected_bits: Bus<Out> = COUNTER_BITS,
        pub count_uncorrectable: Bus<Out> = COUNTER_BITS,
        pub hi_ser: Option<Wire<Out>> = sublayer.rs().filter(|fec| fec.has_hi_ser()).map(drop),

        reverser: Option<Reverser> = line.reverses_bits.then(|| Reverser::new(line.line_width)),
        bits: Stream = line.line_width,
        let (receiver, timing) = receiver(sublayer);
        fec: Socket<ReceiverPorts> = Socket::new(receiver, ReceiverPorts::new),
        is_clause74: bool = sublayer.rs().is_none(),
        has_blocks: Wire,
        fault_pacer: FaultPacer = FaultPacer::new(1, BLOCK_BITS, line.line_width),
        descrambler: Descrambler = Descrambler::new(64),
        header: Stream = Layout::data(2).delayed(beside(&descrambler)),
        /// A 1 comes in with each block after the lock.
        settling: Reg = FIRST_SOUND_BLOCK,
        is_settled: Wire,
        ber_monitor: BerMonitor =
            BerMonitor::new(if is_clause74 { BerLimit::TEN_GIGABIT } else { BerLimit::TWENTY_FIVE_GIGABIT }),
        decoder: PcsCheckedDecoder = PcsCheckedDecoder::new(line.width),
        pub timing: Plain<SublayerTiming> = timing,
        /// Roughly.
        latency: usize = (timing.latency, &header, &decoder).latency(),
    }
}

impl Logic for BaserFecReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: take the blocks out of the FEC.");
        Stream::join(&mut self.sink, &mut self.bits);
        if self.reverser.is_some {
            self.reverser.word.next = self.sink.data.val();
            self.bits.data.next = self.reverser.reversed.val();
        }
        if self.signal_ok.is_some && !self.signal_ok.val() {
            comment!("With no signal a dead line stands in, which keeps local fault coming.");
            self.bits.valid.next = true;
            self.bits.data.next = 0.into();
        }
        Stream::join(&mut self.bits, &mut self.fec.sink);
        if self.is_clause74 {
            self.has_blocks.next = self.fec.is_delivering.val();
        } else {
            self.has_blocks.next = self.fec.locked.val();
        }
        self.locked.next =
            self.has_blocks.val() && (!self.signal_ok.is_some || self.signal_ok.val());
        self.count_frames.next = self.fec.count_frames.val();
        self.count_corrected_symbols.next = self.fec.count_corrected_symbols.val();
        self.count_corrected_bits.next = self.fec.count_corrected_bits.val();
        self.count_uncorrectable.next = self.fec.count_uncorrectable.val();
        if self.hi_ser.is_some {
            self.hi_ser.next = self.fec.hi_ser.val();
        }

        comment!(
            "Step 2: descramble them. Without lock there are none, so bad ones come at their rate."
        );
        self.descrambler.sink.valid.next = self.fec.source.valid.val();
        self.descrambler.sink.data.next = self.fec.source.data[2..].val();
        self.fault_pacer.rst.next = self.rst.val() || self.locked.val();
        self.fault_pacer.line_valid.next = self.bits.valid.val();
        if self.locked.val() {
            self.header.valid.next = self.fec.source.valid.val();
            self.header.data.next = self.fec.source.data[..2].val();
        } else {
            self.header.valid.next = self.fault_pacer.is_due.val();
            self.header.data.next = 0.into();
        }
        if self.rst.val() || !self.locked.val() {
            self.settling.next = 0.into();
        } else if self.fec.source.valid.val() {
            self.settling[0].next = true;
            self.settling[1..].next = self.settling[..self.settling.width() - 1].val();
        }
        self.is_settled.next = self.settling[self.settling.width() - 1].val();

        comment!("Step 3: watch their error rate, and decode them.");
        self.ber_monitor.valid.next = self.header.valid.val();
        self.ber_monitor.is_bad_header.next = !self.header.data.val().xor();
        self.ber_monitor.locked.next = self.is_settled.val();
        self.high_ber.next = self.ber_monitor.high_ber.val();
        self.decoder.sink.valid.next = self.header.valid.val();
        self.decoder.sink.data[..2].next = self.header.data.val();
        self.decoder.sink.data[2..].next = self.descrambler.source.data.val();
        self.decoder.is_link_up.next = self.is_settled.val() && !self.high_ber.val();
        Stream::join(&mut self.decoder.source, &mut self.source);
    }
}
