//! The two halves back to back, with the timing of OTU3 between them.

use std::collections::VecDeque;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::blocks_to_lanes::{BlocksToLanes, LANE_WORDS, LINE_WORDS};
use super::lanes_to_blocks::LanesToBlocks;
use super::rate_adapter::RateAdapter;
use crate::cores::lanes::ports::{row_of, row_word};
use crate::hdl::{Target, Word};
use crate::model::lanes::{IDLE, LANES, LOCAL_FAULT, MARKER_PERIOD};
use crate::model::pcs::tables::TERMINATE;
use crate::model::pcs::{Block, Deframer, Framer, Xgmii};
use crate::sim::Backend;
use crate::sim::line::forty_gig::{LaneSink, LaneSource};
use crate::testing::{Rig, assert_twins_of, bare, rng};

const LINE_MHZ: f64 = 255.0 / 236.0 * 39_813.12 / 256.0;
const REMOTE_FAULT: Xgmii = Xgmii { data: 0x0200_009c_0200_009c, ctrl: 0x11 };
const LOW_POWER_IDLE: Xgmii = Xgmii { data: 0x0606_0606_0606_0606, ctrl: 0xff };

/// Sends frames that start in byte 0, with gaps of 12 bytes on average.
struct Mac {
    /// It takes these in turn, and sends `filler` if there are none.
    lengths: Vec<usize>,
    filler: Xgmii,
    words: VecDeque<Xgmii>,
    /// The bytes by which the gaps have been short.
    deficit: usize,
    count: usize,
    sent: VecDeque<Vec<u8>>,
    rng: ChaCha8Rng,
}

impl Mac {
    fn word(&mut self) -> Xgmii {
        if self.words.is_empty() && !self.lengths.is_empty() {
            let mut frame = vec![0; self.lengths[self.count % self.lengths.len()] - 4];
            self.rng.fill(&mut frame[..]);
            self.words = Framer::default().send(&frame).into();
            let bytes = 8 + frame.len() + 4 + 12 + self.deficit;
            self.words.resize(bytes / 8, Xgmii::IDLE);
            (self.deficit, self.count) = (bytes % 8, self.count + 1);
            self.sent.push_back(frame);
        }
        self.words.pop_front().unwrap_or(self.filler)
    }
}

#[derive(Default, Debug)]
struct Tally {
    frames: usize,
    lost: usize,
    faults: usize,
    remote_faults: usize,
    errors: usize,
    /// Clocks with `rate_error`, of the near half and of the far one.
    rate_errors: [usize; 2],
    lane_words: usize,
}

struct Link {
    mac: Mac,
    source: LaneSource,
    lane_words: VecDeque<Word>,
    ppm: f64,
    /// In words.
    client_time: f64,
    is_lane_dead: bool,
    near: Rig,
    clocks: usize,
    payload_bits: usize,
    is_taking: bool,
    is_link_up: bool,
    is_pacing: bool,
    takes: VecDeque<bool>,
    /// The blocks on their way, which arrive in bursts that are out of step with the takes.
    line: VecDeque<Word>,
    far: Rig,
    sink: LaneSink,
    deframer: Deframer,
    tally: Tally,
}

/// A row is 127.5 clocks, of which 119 are payload.
fn is_payload(clock: usize) -> bool {
    2 * clock % 255 < 238
}

impl Link {
    fn up(period: usize, ppm: f64) -> Self {
        let [mut near, mut far] =
            [bare(move || LanesToBlocks::new(period)), bare(move || BlocksToLanes::new(period))]
                .map(|design| Rig::new(&design, Backend::Native));
        near.reset();
        far.reset();
        let mac = Mac {
            lengths: Vec::new(),
            filler: Xgmii::IDLE,
            words: VecDeque::new(),
            deficit: 0,
            count: 0,
            sent: VecDeque::new(),
            rng: rng(40),
        };
        let mut link = Self {
            mac,
            source: LaneSource::new(period, period as u64),
            lane_words: VecDeque::new(),
            ppm,
            client_time: 0.0,
            is_lane_dead: false,
            near,
            clocks: 0,
            payload_bits: 0,
            is_taking: true,
            is_link_up: true,
            is_pacing: true,
            takes: vec![false; RateAdapter::new(period).latency].into(),
            line: VecDeque::new(),
            far,
            sink: LaneSink::new(period),
            deframer: Deframer::default(),
            tally: Tally::default(),
        };
        let start = link.run((2 * period + 900) * 11 / 10);
        assert!(link.near.flag("locked") && start.faults > 0, "{start:?}");
        assert_eq!((start.errors, start.rate_errors), (0, [0, 0]));
        link
    }

    fn run(&mut self, clocks: usize) -> Tally {
        for _ in 0..clocks {
            self.clock_near_half();
            self.clock_far_half();
            self.clocks += 1;
        }
        std::mem::take(&mut self.tally)
    }

    fn clock_near_half(&mut self) {
        // Four blocks take 256.5 bits of the payload.
        self.payload_bits += 512 * usize::from(is_payload(self.clocks) && self.is_taking);
        let takes = self.payload_bits >= 513;
        self.payload_bits %= 513;
        self.near.set("take", takes);
        self.client_time += 156.25 * (1.0 + self.ppm / 1e6) / LINE_MHZ;
        if self.client_time >= 1.0 {
            self.client_time -= 1.0;
            while self.lane_words.is_empty() {
                self.lane_words.extend(self.source.send(self.mac.word()));
            }
            let mut word = self.lane_words.pop_front().unwrap();
            word.set_slice(0..66 * usize::from(self.is_lane_dead), &Word::zero(66));
            self.near.feed(word);
        } else {
            self.near.idle();
        }
        self.takes.push_back(takes);
        assert_eq!(self.takes.pop_front(), Some(self.near.flag("out_valid")));
        if self.near.flag("out_valid") {
            self.line.push_back(self.near.get("out_data").clone());
        }
        self.tally.rate_errors[0] += usize::from(self.near.flag("rate_error"));
    }

    fn clock_far_half(&mut self) {
        self.far.set("is_link_up", self.is_link_up).set("line_valid", self.is_pacing);
        match (is_payload(self.clocks + 50) && self.clocks > 20).then(|| self.line.pop_front()) {
            Some(Some(word)) => self.far.feed(word),
            _ => self.far.idle(),
        }
        self.tally.rate_errors[1] += usize::from(self.far.flag("rate_error"));
        if !self.far.flag("out_valid") {
            return;
        }
        self.tally.lane_words += 1;
        let (words, objection) = self.sink.receive(self.far.get("out_data"));
        assert_eq!(objection, None);
        for word in words {
            self.tally.faults += usize::from(word == Xgmii::LOCAL_FAULT);
            self.tally.remote_faults += usize::from(word == REMOTE_FAULT);
            self.tally.errors += usize::from(word == Xgmii::ERROR);
            for arrival in self.deframer.receive(word).iter().filter(|it| !it.flagged) {
                let place =
                    self.mac.sent.iter().position(|it| Some(&it[..]) == arrival.sound_frame());
                let lost = place.expect("a frame that is not flagged is unchanged");
                self.mac.sent.drain(..=lost);
                self.tally.lost += lost;
                self.tally.frames += 1;
            }
        }
    }

    fn assert_carries(&mut self, lengths: &[usize], clocks: usize) {
        self.mac.lengths = lengths.into();
        let tally = self.run(clocks);
        let Tally { lost: 0, faults: 0, errors: 0, rate_errors: [0, 0], frames, .. } = tally else {
            panic!("{lengths:?} at {} ppm: {tally:?}", self.ppm)
        };
        let mean_bytes = lengths.iter().sum::<usize>() / lengths.len() + 20;
        assert!((frames + 2) * mean_bytes > 28 * (clocks - 200), "{tally:?}");
    }
}

#[test]
fn the_lanes_run_at_their_nominal_rate() {
    assert!((LANE_WORDS as f64 / LINE_WORDS as f64 * LINE_MHZ - 156.25).abs() < 1e-9);
    let mut rig = Rig::new(&bare(|| BlocksToLanes::new(64)), Backend::Native);
    rig.reset();
    let words = (0..LINE_WORDS * 11 / 10 + 20).filter(|clock| {
        rig.set("line_valid", clock % 11 != 0 && clock - clock / 11 <= LINE_WORDS).clock();
        rig.flag("out_valid")
    });
    assert_eq!(words.count(), LANE_WORDS);
}

fn carries_full_load(period: usize, ppm: f64, clocks: usize) {
    let mut link = Link::up(period, ppm);
    let mixed = Vec::from_iter((0..200).map(|_| link.mac.rng.random_range(64..1519)));
    // With these jumbo frames, only every other gap holds an idle block.
    for lengths in [&[64][..], &[9600], &[65, 71], &[16_384], &mixed] {
        link.assert_carries(lengths, clocks);
    }
}

#[test]
fn no_frame_is_lost_at_full_load_with_a_fast_or_a_slow_client() {
    carries_full_load(MARKER_PERIOD, 100.0, 12_000);
    carries_full_load(64, -100.0, 6000);
    carries_full_load(64, 100.0, 6000);
}

/// Long enough for 100 ppm to fill the buffer.
#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_no_frame_is_lost_in_a_million_clocks_of_jumbo_frames() {
    Link::up(MARKER_PERIOD, 100.0).assert_carries(&[9600], 1_000_000);
}

#[test]
fn every_idle_of_the_shortest_frames_can_be_dropped() {
    Link::up(256, 20_000.0).assert_carries(&[64], 15_000);
}

#[test]
fn a_dead_lane_or_a_line_that_is_down_gives_local_fault_until_it_is_mended() {
    let mut link = Link::up(128, 100.0);
    link.assert_carries(&[700], 500);
    for (is_lane_dead, is_link_up) in [(true, true), (false, false)] {
        (link.is_lane_dead, link.is_link_up) = (is_lane_dead, is_link_up);
        link.run(400);
        let down = link.run(500);
        assert!(down.frames == 0 && down.faults > LANES * 450, "{down:?}");
        assert_eq!((link.near.flag("locked"), down.rate_errors), (!is_lane_dead, [0, 0]));
        (link.is_lane_dead, link.is_link_up) = (false, true);
        let mending = link.run(1200);
        assert_eq!((mending.errors, mending.rate_errors), (0, [0, 0]));
        link.assert_carries(&[700], 1000);
    }
}

#[test]
fn a_buffer_that_runs_over_or_dry_flags_its_frame_and_recovers() {
    let mut link = Link::up(128, 0.0);
    let faults: [(fn(&mut Link), _); 4] = [
        (|link| link.ppm = -200_000.0, 0),
        (|link| link.ppm = 70_000.0, 0),
        (|link| link.is_pacing = false, 1),
        (|link| link.is_taking = false, 1),
    ];
    for (fault, half) in faults {
        link.assert_carries(&[9000], 1500);
        fault(&mut link);
        let failing = link.run(2500);
        assert!(failing.rate_errors[half] > 0, "{failing:?}");
        (link.ppm, link.is_pacing, link.is_taking) = (0.0, true, true);
        let mending = link.run(2000);
        assert!(failing.lost + mending.lost > 0, "{failing:?} {mending:?}");
        assert!(half == 1 || failing.errors > 0, "{failing:?}");
    }
    link.assert_carries(&[9000], 1500);
}

#[test]
fn ordered_sets_without_idles_pass_at_any_rate() {
    for ppm in [-20_000.0, 20_000.0] {
        let mut link = Link::up(128, ppm);
        link.mac.filler = REMOTE_FAULT;
        let tally = link.run(10_000);
        assert!(tally.remote_faults > 3 * tally.lane_words, "{tally:?}");
        assert_eq!((tally.errors, tally.faults, tally.rate_errors), (0, 0, [0, 0]));
    }
}

#[test]
fn a_long_run_of_low_power_idle_or_of_errors_raises_both_rate_errors() {
    let mut link = Link::up(64, 0.0);
    for filler in [LOW_POWER_IDLE, Xgmii::ERROR] {
        (link.mac.lengths, link.mac.filler) = (Vec::new(), filler);
        let failing = link.run(7000);
        assert!(failing.errors > 0 && !failing.rate_errors.contains(&0), "{failing:?}");
        link.mac.filler = Xgmii::IDLE;
        link.run(500);
        link.assert_carries(&[700], 500);
    }
}

#[test]
fn an_idle_block_inside_a_frame_is_never_dropped() {
    let mut rig = Rig::new(&bare(|| RateAdapter::new(64)), Backend::Native);
    let mut frame = Vec::from_iter(Framer::default().send(&[7; 60]).iter().map(|it| it.encode()));
    frame.resize(13, IDLE);
    frame[4] = IDLE;
    let (mut blocks, mut given) = (frame.iter().copied().cycle(), Vec::new());
    rig.reset();
    rig.set("is_link_up", true);
    for clock in 0..1000 {
        rig.set("take", clock % 8 != 0)
            .feed(row_word([(); LANES].map(|()| blocks.next().unwrap())));
        given.extend(
            rig.flag("out_valid").then(|| row_of(rig.get("out_data"))).into_iter().flatten(),
        );
        assert!(!rig.flag("rate_error"));
    }
    given.retain(|&block| block != LOCAL_FAULT);
    let starts = given.windows(10).filter(|blocks| blocks[0] == frame[0]);
    assert!(starts.clone().count() > 250 && starts.clone().all(|blocks| blocks[4] == IDLE));
}

#[test]
fn the_client_moves_starts_to_byte_0_and_keeps_the_mean_gap() {
    let (mut source, mut sink) = (LaneSource::new(64, 1), LaneSink::new(64));
    let (mut framer, mut deframer) = (Framer::default(), Deframer::default());
    let frames = Vec::from_iter((60..160).map(|length| vec![length as u8; length]));
    let traffic = Vec::from_iter(frames.iter().flat_map(|frame| framer.send(frame)));
    let words = [vec![Xgmii::IDLE; 3200], traffic.clone(), vec![Xgmii::IDLE; 200]].concat();
    let lanes = words.into_iter().flat_map(|word| source.send(word));
    let received = Vec::from_iter(lanes.flat_map(|lanes| match sink.receive(&lanes) {
        (words, None) => words,
        (_, Some(objection)) => panic!("{objection}"),
    }));
    let arrivals = Vec::from_iter(received.iter().flat_map(|&word| deframer.receive(word)));
    assert!(arrivals.iter().map(|it| it.sound_frame().unwrap()).eq(&frames));
    let span = |words: &[Xgmii]| {
        let ends = |word: &Xgmii| (0..8).any(|lane| word.lane(lane) == (TERMINATE, true));
        words.iter().rposition(ends).unwrap() - words.iter().position(ends).unwrap()
    };
    assert!(span(&received).abs_diff(span(&traffic)) <= 1);
}

#[test]
fn the_adapters_verilog_is_its_rust_with_inferred_memories_and_with_block_rams() {
    for target in [Target::Generic, Target::Ecp5] {
        let design = bare(|| RateAdapter::new(MARKER_PERIOD)).for_target(target);
        assert_eq!(design.verilog().unwrap().contains("DP16KD"), target == Target::Ecp5);
        let (mut rng, start) = (rng(1), Framer::default().send(&[])[0].encode());
        assert_twins_of(&design, 6, 700, move |clock, port| match port.name {
            "rst" => (clock == 0).into(),
            "is_link_up" => (clock != 600).into(),
            "in_valid" => rng.random_bool(if clock < 400 { 0.95 } else { 0.4 }).into(),
            "take" => rng.random_bool(0.6).into(),
            _ => row_word([(); LANES].map(|()| {
                let kinds = [IDLE, IDLE, LOCAL_FAULT, start, Block::data(rng.random())];
                kinds[rng.random_range(0..kinds.len())]
            })),
        });
    }
}
