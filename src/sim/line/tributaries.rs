//! The bench of the `mux` link.

use super::channel::Faults;
use super::rig::{LineRig, find_port, port};
use super::sink::Sink;
use crate::cores::Design;
use crate::cores::mux::MuxPlan;
use crate::cores::mux::bench::{ClockedSender, Source};
use crate::error::{Error, ParameterError, in_range};
use crate::hdl::Direction;
use crate::sim::{FrameCounts, MuxCounts, Report, Settings, Traffic, TributaryCounts};

const MOST_PPM: f64 = 50_000.0;
/// After the lock, the stores fill and the sinks find their places.
const WARM_UP_FRAMES: usize = 1;
/// The smoothed clocks settle within this many; a short run gives them half of its frames.
const SETTLING_FRAMES: u64 = 150;

fn offsets(traffic: &Traffic, count: usize) -> Result<Vec<f64>, ParameterError> {
    if let Some(path) = traffic.pcap.as_ref().or(traffic.pcap_out.as_ref()) {
        return Err(ParameterError::new(
            "a capture",
            format!("{path:?}"),
            "left out: this link carries no Ethernet",
        ));
    }
    traffic.lost_tributary.map(|index| in_range("--lose", index, 0..=count - 1)).transpose()?;
    if let Some(ppm) = traffic.ppm.iter().find(|ppm| !(-MOST_PPM..=MOST_PPM).contains(ppm)) {
        return Err(ParameterError::new("--ppm", ppm, format!("from -{MOST_PPM} to {MOST_PPM}")));
    }
    match traffic.ppm[..] {
        [] => Ok(vec![0.0; count]),
        [ppm] => Ok(vec![ppm; count]),
        _ if traffic.ppm.len() == count => Ok(traffic.ppm.clone()),
        _ => {
            let given = format!("a list of {}", traffic.ppm.len());
            Err(ParameterError::new(
                "--ppm",
                given,
                format!("one offset, or one for each of {count} tributaries"),
            ))
        }
    }
}

pub fn carry(
    design: &Design,
    faults: Faults,
    plan: &MuxPlan,
    traffic: &Traffic,
    settings: &Settings,
) -> Result<Report, Error> {
    let offsets = offsets(traffic, plan.slots.tributaries())?;
    let mut rig = LineRig::start(design, faults, settings)?;
    let source = |(index, ppm): (usize, &f64)| {
        Source::new(plan.bits_a_clock(index) * (1.0 + ppm * 1e-6), &mut rig.rng)
    };
    let place = |direction, name| find_port(design, direction, name).unwrap_or_default();
    let mut bench = Bench {
        sources: offsets.iter().enumerate().map(source).collect(),
        sinks: offsets.iter().copied().map(Sink::new).collect(),
        rig,
        sender: ClockedSender::new(plan),
        pins_in: ["trib_in_clock", "trib_in_data"].map(|name| place(Direction::In, name)),
        pins_out: ["trib_out_clock", "trib_out_data", "trib_out_live"]
            .map(|name| place(Direction::Out, name)),
        status: ["word_locked", "alarm", "count_violations"]
            .map(|name| place(Direction::Out, name)),
        clocks_a_word: plan.clocks_a_word(),
        clocks_to_request: 0,
        clocks_a_frame: plan.slots.frame_bits() * plan.clocks_a_word() / 4,
        high_clocks: 0,
        word_lock_bits: None,
    };
    while !bench.rig.is_locked && !bench.rig.has_timed_out() {
        bench.clock()?;
        if bench.rig.output(bench.status[0]).any() {
            bench.word_lock_bits.get_or_insert(bench.rig.counts.line_bits);
        }
    }
    let mut frames = FrameCounts { lock_bits: bench.rig.lock_bits, ..FrameCounts::default() };
    if bench.rig.is_locked {
        bench.measure(traffic, &mut frames)?;
    }
    let tributaries =
        Vec::from_iter(bench.sinks.iter().zip(&bench.sender.multiplexer.tributaries).map(
            |(sink, sent)| TributaryCounts {
                stuffing_ratio: sent.stuffed_frames as f64 / sent.frames.max(1) as f64,
                jitter_ui: sink.jitter(),
                ..sink.counts
            },
        ));
    let is_whole = frames.frames_sent > 0 && frames.frames_intact == frames.frames_sent;
    let passed = is_whole && !tributaries.iter().any(|tributary| tributary.alarm);
    let lock_frames = frames
        .lock_bits
        .filter(|_| plan.format.is_stuffed)
        .map(|bits| bits as f64 / bench.rig.line.frame);
    let mux = MuxCounts { word_lock_bits: bench.word_lock_bits, lock_frames, tributaries };
    let report = bench.rig.finish()?;
    Ok(Report { passed: report.passed && passed, frames: Some(frames), mux: Some(mux), ..report })
}

struct Bench<'a> {
    rig: LineRig<'a>,
    sender: ClockedSender,
    sources: Vec<Source>,
    sinks: Vec<Sink>,
    /// Places of ports.
    pins_in: [usize; 2],
    pins_out: [usize; 3],
    status: [usize; 3],
    clocks_a_word: usize,
    clocks_to_request: usize,
    clocks_a_frame: usize,
    high_clocks: usize,
    word_lock_bits: Option<u64>,
}

impl Bench<'_> {
    fn measure(&mut self, traffic: &Traffic, frames: &mut FrameCounts) -> Result<(), Error> {
        self.rig.settings.progress.set_message("sending frames");
        (0..WARM_UP_FRAMES * self.clocks_a_frame).try_for_each(|_| self.clock())?;
        self.rig.medium.begin_traffic();
        for tributary in &mut self.sender.multiplexer.tributaries {
            (tributary.frames, tributary.stuffed_frames) = (0, 0);
        }
        // The violations as they stood before the last two frames, as damage takes time to come out.
        let mut violations = [self.rig.output(self.status[2]).index(); 2];
        while frames.frames_sent < traffic.frames
            || self.rig.report.cycles < self.rig.settings.cycles
        {
            if frames.frames_sent == SETTLING_FRAMES.min(traffic.frames / 2) {
                self.sinks.iter_mut().for_each(Sink::restart_jitter);
            }
            if let Some(index) =
                traffic.lost_tributary.filter(|_| frames.frames_sent == traffic.frames / 2)
            {
                self.sources[index].bits_a_clock = 0.0;
            }
            self.sinks.iter_mut().for_each(|sink| sink.is_damaged = false);
            let mut has_kept_lock = true;
            for _ in 0..self.clocks_a_frame {
                self.clock()?;
                has_kept_lock &= self.rig.is_locked;
            }
            let [_, alarms, violations_now] = self.status.map(|port| self.rig.output(port).index());
            for (index, sink) in self.sinks.iter_mut().enumerate() {
                sink.counts.alarm |= alarms >> index & 1 == 1;
            }
            let is_live = self.rig.output(self.pins_out[2]).all();
            frames.frames_sent += 1;
            *match self.sinks.iter().any(|sink| sink.is_damaged) {
                _ if !has_kept_lock => &mut frames.frames_lost,
                false => &mut frames.frames_intact,
                true if alarms != 0 || !is_live || violations_now != violations[0] => {
                    &mut frames.frames_flagged
                }
                true => &mut frames.frames_corrupt,
            } += 1;
            violations = [violations[1], violations_now];
        }
        Ok(())
    }

    fn clock(&mut self) -> Result<(), Error> {
        let (rig, count) = (&mut self.rig, self.sources.len());
        for (source, sink) in self.sources.iter_mut().zip(&mut self.sinks) {
            if source.advance(&mut rig.rng) {
                sink.sent(source.data);
            }
        }
        let (pins, requests) = (Source::pins(&self.sources), self.clocks_to_request == 0);
        self.clocks_to_request =
            if requests { self.clocks_a_word } else { self.clocks_to_request } - 1;
        for (port, pins) in self.pins_in.into_iter().zip(pins) {
            rig.inputs[port].assign(pins);
        }
        rig.inputs[port::IN_VALID].assign(requests);
        rig.report.words_in += u64::from(requests);
        let request = requests.then(|| rig.inputs[port::IN_DATA].field(0, count));
        if let Some(triplet) = self.sender.clock(request, pins) {
            rig.expected_line.push(6, triplet.0.into());
        }
        rig.clock()?;
        let [clocks, data, live] = self.pins_out.map(|port| rig.output(port).index());
        let rises = clocks & !std::mem::replace(&mut self.high_clocks, clocks);
        for index in (0..count).filter(|index| rises >> index & 1 == 1) {
            let bit = (live >> index & 1 == 1).then_some(data >> index & 1 == 1);
            self.sinks[index]
                .received(bit, rig.report.cycles as f64 * self.sources[index].bits_a_clock);
        }
        Ok(())
    }
}
