//! `rsfec-rx`.

use super::block_output::BlockOutput;
use super::group_cutter::{CutPlan, GroupCutter};
use super::marker_lock::MarkerLock;
use super::options::RsFec;
use super::ser_monitor::SerMonitor;
use crate::cores::common::EventCounter;
use crate::cores::fec::counters::{COUNTER_BITS, Counting};
use crate::cores::fec::receiver::RxParameters;
use crate::cores::fec::receiver::top::{FecReceiver, Latencies};
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::transcode257::decoder::Transcode257Decoder;
use crate::hdl::prelude::*;
use crate::model::rsfec::GROUPS;

/// What a model, or a link, must know of the hardware.
#[derive(Clone)]
pub struct Timing {
    pub gearbox: usize,
    pub fec: Latencies,
    /// From a codeword's first word out of the decoder to each of its groups on the output.
    pub to_groups: Vec<usize>,
    /// From the same to the change of lock that its marker makes.
    pub to_marker_lock: usize,
    /// From the decoder's loss of lock until the last blocks have left.
    pub tail: usize,
    /// From the monitor's flag to `hi_ser`.
    pub to_hi_ser: usize,
    /// The clocks in which a codeword's blocks leave.
    pub burst: usize,
}

block! {
    /// Finds the codewords by their parity, corrects them, and gives their blocks back. Where there
    /// are markers it then finds those, and leaves them out.
    pub struct RsFecReceiver(fec: &RsFec, search: &RxParameters, counting: Counting) {
        let (standard, link) = counting.widths();
        let output = BlockOutput::new(fec);
        pub sink: Stream<In> = fec.line_width,
        pub clear_counts: Option<Wire<In>> = standard.map(drop),
        pub source: Stream<Out> = &output.source,
        pub locked: Wire<Out>,
        pub hi_ser: Option<Wire<Out>> = fec.has_hi_ser().then_some(()),
        pub count_frames: Option<Bus<Out>> = link,
        pub count_corrected: Option<Bus<Out>> = standard,
        pub count_corrected_symbols: Bus<Out> = COUNTER_BITS,
        pub count_corrected_bits: Option<Bus<Out>> = link,
        pub count_uncorrectable: Bus<Out> = COUNTER_BITS,

        gearbox: Option<Gearbox> = fec.gears(0).map(|down| {
            Gearbox::new(Gears { in_width: down.out_width, out_width: down.in_width, ..down })
        }),
        codewords: FecReceiver =
            FecReceiver::new(&RxParameters { has_counters: link.is_some(), ..search.clone() }),
        cutter: GroupCutter = GroupCutter::new(fec),
        markers: Option<MarkerLock> = fec.framing.marker_period.map(MarkerLock::new),
        transcoder: Transcode257Decoder =
            Transcode257Decoder::in_rs_fec(fec.framing.mixes_headers),
        transcoded: Stream = Layout::marks().last().flag().error().delayed(beside(&transcoder)),
        output: BlockOutput = output,

        let plan = CutPlan::of(fec);
        let group_clocks = plan.group_clocks();
        let to_output = |clock: usize| (clock, &cutter, &transcoder).latency();
        let last_beat = to_output(group_clocks[GROUPS - 1]) + fec.group_beats();
        /// The decoder's lock, once the blocks before it have left.
        has_boundary: FlagDelay = Clocks(last_beat + 1 - fec.codec.frame_words()),
        had_boundary: Option<FlagDelay> = markers.is_some.then_some(Clocks(1)),
        /// For one clock only, as the next codeword may come before `has_boundary` rises.
        restarts: Option<Wire> = markers.is_some.then_some(()),
        ser_monitor: Option<SerMonitor> =
            hi_ser.is_some.then(|| SerMonitor::new(codewords.out_corrected.width())),
        /// It changes between the blocks of two codewords.
        has_high_ser: Option<FlagDelay> =
            ser_monitor.as_ref().map(|monitor| Clocks(to_output(group_clocks[0])).after(monitor)),

        corrected: Option<EventCounter> = standard.map(|bits| EventCounter::new(bits, None)),
        uncorrectable: Option<EventCounter> = standard.map(|bits| EventCounter::new(bits, None)),
        symbols: Option<EventCounter> =
            standard.map(|bits| EventCounter::new(bits, Some(codewords.out_corrected.width()))),

        pub timing: Plain<Timing> = Timing {
            gearbox: gearbox.latency(),
            fec: Latencies::of(&codewords),
            to_groups: group_clocks.iter().map(|&clock| to_output(clock) + output.latency).collect(),
            to_marker_lock: (group_clocks[0], &cutter, &markers).latency(),
            tail: has_boundary.latency(),
            to_hi_ser: has_high_ser.latency(),
            burst: plan.clocks(),
        },
        /// From a codeword's first word in to its first blocks out, without gaps.
        pub latency: usize = (fec.frame_clocks(), &gearbox, &codewords, timing.to_groups[0]).latency()
            - fec.codec.frame_words(),
    }
}

impl Logic for RsFecReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: find the codewords, and correct them.");
        if self.gearbox.is_some {
            Stream::join(&mut self.sink, &mut self.gearbox.sink);
            self.gearbox.slip.next = false;
            Stream::join(&mut self.gearbox.source, &mut self.codewords.sink);
        } else {
            Stream::join(&mut self.sink, &mut self.codewords.sink);
        }
        self.has_boundary.next = self.codewords.locked.val();

        comment!("Step 2: cut them into groups, and make blocks of those.");
        Stream::join(&mut self.codewords.source, &mut self.cutter.sink);
        Stream::join(&mut self.cutter.source, &mut self.transcoder.sink);
        Marks::join(&mut self.cutter.source, &mut self.transcoded);
        if self.markers.is_some {
            comment!(
                "A marker is left out, and no blocks leave until the markers have been found."
            );
            self.had_boundary.next = self.has_boundary.val();
            self.restarts.next =
                self.rst.val() || (self.had_boundary.val() && !self.has_boundary.val());
            self.markers.rst.next = self.restarts.val();
            self.markers.sink.valid.next = self.cutter.source.first.val();
            self.markers.sink.error.next = self.cutter.source.error.val();
            self.markers.sink.data.next =
                self.cutter.source.data[..self.markers.sink.data.width()].val();
            self.transcoder.sink.valid.next = self.cutter.source.valid.val()
                && !(self.cutter.source.first.val() && self.markers.is_due.val());
            self.locked.next = self.markers.locked.val();
        } else {
            self.locked.next = self.has_boundary.val();
        }

        comment!("Step 3: mark what has failed, and send the blocks.");
        Marks::join(&mut self.transcoded, &mut self.output.sink);
        self.output.sink.valid.next =
            self.transcoder.source.valid.val() && (!self.markers.is_some || self.locked.val());
        self.output.sink.data.next = self.transcoder.source.data.val();
        Stream::join(&mut self.output.source, &mut self.source);
        if self.ser_monitor.is_some {
            self.ser_monitor.rst.next = self.restarts.val();
            self.ser_monitor.sink.valid.next = self.codewords.source.first.val();
            self.ser_monitor.sink.data.next = self.codewords.out_corrected.val();
            self.ser_monitor.sink.error.next = self.codewords.source.error.val();
            self.has_high_ser.next = self.ser_monitor.hi_ser.val();
            self.output.spoils_all.next = self.has_high_ser.val();
            self.hi_ser.next = self.has_high_ser.val();
        }

        comment!("Step 4: count each codeword as its last word leaves the decoder.");
        if self.clear_counts.is_some {
            self.corrected.happens.next =
                self.codewords.source.last.val() && self.codewords.out_corrected.val().any();
            self.corrected.clear.next = self.clear_counts.val();
            self.count_corrected.next = self.corrected.count.val();
            self.symbols.happens.next = self.codewords.source.last.val();
            self.symbols.amount.next = self.codewords.out_corrected.val();
            self.symbols.clear.next = self.clear_counts.val();
            self.count_corrected_symbols.next = self.symbols.count.val();
            self.uncorrectable.happens.next =
                self.codewords.source.last.val() && self.codewords.source.error.val();
            self.uncorrectable.clear.next = self.clear_counts.val();
            self.count_uncorrectable.next = self.uncorrectable.count.val();
        } else {
            self.count_frames.next = self.codewords.count_frames.val();
            self.count_corrected_symbols.next = self.codewords.count_corrected_symbols.val();
            self.count_corrected_bits.next = self.codewords.count_corrected_bits.val();
            self.count_uncorrectable.next = self.codewords.count_uncorrectable.val();
        }
    }
}
