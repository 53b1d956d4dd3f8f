//! The `otn` link as a whole.

use super::{noise_after_lock, run};
use crate::hdl::Word;
use crate::links::Link;
use crate::links::otn::FORM;
use crate::model::lanes::Wires;
use crate::model::pcs::{Deframer, Framer, Xgmii};
use crate::sim::line::forty_gig::LanePort;
use crate::sim::{Backend, Channel, Settings, Traffic, carry};
use crate::testing::Rig;

const FRAME_BITS: u64 = 130_560;

fn with_options(options: &[(&str, &str)]) -> Link {
    let typed = |flag: &str| options.iter().find(|it| it.0 == flag).map(|it| it.1);
    FORM.options.filled(typed).unwrap().link(None).unwrap()
}

pub fn otn(blocks: &str, line_width: &str) -> Link {
    with_options(&[("--blocks", blocks), ("--line-width", line_width)])
}

fn on_lanes(blocks: &str, marker_period: &str) -> Link {
    with_options(&[("--client", "40g"), ("--blocks", blocks), ("--marker-period", marker_period)])
}

fn both_clients() -> [Link; 2] {
    [otn("32", "64"), on_lanes("8", "256")]
}

#[test]
fn errors_within_the_codes_strength_are_corrected_and_counted_at_about_the_stated_latency() {
    // A burst of so many bits touches 128 bytes at most.
    let bursts = Channel { burst: 1017, every: Some(70_001), ..Channel::default() };
    for (link, channel) in [
        (otn("32", "64"), noise_after_lock(1e-4)),
        (otn("28", "40"), bursts.clone()),
        (on_lanes("8", "256"), noise_after_lock(1e-4)),
        (on_lanes("32", "64"), bursts),
    ] {
        let (frames, line) = run(&link, 1200, channel);
        assert_eq!((frames.frames_intact, line.errors_after_fec, line.lock_losses), (1200, 0, 0));
        assert!(
            line.corrected_bits > 200 && line.corrected_bits == line.errors_before_fec,
            "{line:?}"
        );
        let ratio = line.first_frame_latency.unwrap() as f64 / link.design.latency() as f64;
        assert!((0.7..1.3).contains(&ratio), "{}: {ratio}", link.design.arguments());
    }
}

/// About a third of the rows fail, and so of the pointers.
#[test]
fn past_the_codes_strength_no_frame_arrives_changed_without_a_mark() {
    for link in both_clients() {
        let (frames, line) = run(&link, 2400, noise_after_lock(2e-3));
        assert!(line.uncorrectable_codewords > 40 && line.lock_losses == 0, "{line:?}");
        assert!(frames.frames_corrupt == 0 && frames.frames_flagged > 20, "{frames:?}");
        assert!(frames.frames_intact > 1200, "{frames:?}");
        // Each failed codeword has at least nine errors, and seldom many more.
        let errors_in_each = line.errors_after_fec as f64 / line.uncorrectable_codewords as f64;
        assert!((9.0..11.0).contains(&errors_in_each), "{line:?}");
    }
}

#[test]
fn the_receiver_recovers_from_a_slip_a_burst_and_a_dead_line() {
    let (long, every) = (6 * FRAME_BITS as usize, Some(20 * FRAME_BITS as usize));
    let channel = Channel { slip: 1, burst: long, dropout: long, every, ..Channel::default() };
    for link in both_clients() {
        let (frames, line) = run(&link, 3000, channel.clone());
        assert!(line.lock_losses == 3 && line.line_bits > 55 * FRAME_BITS, "{line:?}");
        // Each costs less than ten OTU frames, which hold about 53 Ethernet frames each.
        assert!(frames.frames_corrupt == 0 && frames.frames_intact > 3000 - 3 * 530, "{frames:?}");
    }
}

/// A client on lanes, and a line that is looped back.
struct LaneLoop {
    rig: Rig,
    client: LanePort,
    framer: Framer,
    deframer: Deframer,
    due: f64,
    words_a_clock: f64,
    is_lane_dead: bool,
    is_line_paused: bool,
    /// Bits to invert in the next word of the lanes.
    lane_errors: Vec<usize>,
    /// `tx_rate_error` and `rx_rate_error` have been high.
    rate_errors: [bool; 2],
}

impl LaneLoop {
    const FRAME: [u8; 500] = [0x5a; 500];

    fn new() -> Self {
        let link = on_lanes("8", "64");
        let mut rig = Rig::new(&link.design, Backend::Native);
        rig.reset();
        Self {
            rig,
            client: LanePort::new(64, 1),
            framer: Framer::default(),
            deframer: Deframer::default(),
            due: 0.0,
            words_a_clock: link.design.line_link().unwrap().line().efficiency,
            is_lane_dead: false,
            is_line_paused: false,
            lane_errors: Vec::new(),
            rate_errors: [false; 2],
        }
    }

    /// Sends so many frames. Gives those that came out sound, and the words of local fault.
    fn send(&mut self, frames: usize) -> (usize, usize) {
        let words = Vec::from_iter((0..frames).flat_map(|_| self.framer.send(&Self::FRAME)));
        self.carry(words)
    }

    fn carry(&mut self, words: Vec<Xgmii>) -> (usize, usize) {
        let mut received = Vec::new();
        for word in words {
            for mut lanes in self.client.source.send(word) {
                lanes.set_slice(0..66 * usize::from(self.is_lane_dead), &Word::zero(66));
                for bit in self.lane_errors.drain(..) {
                    lanes.set_bit(bit, !lanes.get_bit(bit));
                }
                self.due += 1.0 / self.words_a_clock;
                while self.due >= 1.0 {
                    self.due -= 1.0;
                    self.rig.set("in_valid", self.due < 1.0).set("in_data", lanes.clone());
                    received.extend(self.clock());
                }
            }
        }
        let arrivals = received.iter().flat_map(|&word| self.deframer.receive(word));
        let sound = arrivals.filter(|arrival| !arrival.flagged);
        let sound =
            sound.inspect(|it| assert_eq!(it.sound_frame(), Some(&Self::FRAME[..]))).count();
        (sound, received.iter().filter(|&&word| word == Xgmii::LOCAL_FAULT).count())
    }

    fn clock(&mut self) -> Vec<Xgmii> {
        let rig = &mut self.rig;
        rig.clock();
        self.rate_errors[0] |= rig.flag("tx_rate_error");
        self.rate_errors[1] |= rig.flag("rx_rate_error");
        let (is_valid, word) = (rig.flag("line_out_valid"), rig.get("line_out_data").clone());
        rig.set("line_in_valid", is_valid && !self.is_line_paused).set("line_in_data", word);
        if !rig.flag("out_valid") {
            return Vec::new();
        }
        let (words, objection) = self.client.sink.receive(rig.get("out_data"));
        assert_eq!(objection, None);
        words.to_vec()
    }

    /// Gives the words that come out in so many clocks without a word from the client.
    fn wait(&mut self, clocks: usize) -> Vec<Xgmii> {
        self.rig.set("in_valid", false);
        Vec::from_iter((0..clocks).flat_map(|_| self.clock()))
    }

    fn assert_recovers(&mut self, frames: usize) {
        self.send(frames);
        let (sound, faults) = self.send(50);
        assert!(sound >= 49 && faults == 0, "{sound} frames, {faults} faults");
        let flags = ["client_locked", "tx_rate_error", "rx_rate_error"].map(|it| self.rig.flag(it));
        assert_eq!(flags, [true, false, false]);
    }
}

#[test]
fn forty_gigabits_recover_from_faults_of_the_lanes_and_from_a_line_that_stops() {
    let mut link = LaneLoop::new();
    link.assert_recovers(120);

    link.is_lane_dead = true;
    link.send(50);
    let (sound, faults) = link.send(20);
    assert!(sound == 0 && faults > 1000 && link.rig.flag("locked"), "{sound}, {faults}");
    assert!(!link.rig.flag("client_locked"));
    link.is_lane_dead = false;
    link.assert_recovers(100);

    // A slip of a few bits, whose wrong blocks come out until the lock is lost.
    link.client.source.wires.delays = [3, 900, 1500, 41];
    link.assert_recovers(150);

    link.is_line_paused = true;
    link.send(20);
    assert!(link.wait(50).is_empty() && link.rig.flag("locked"));
    link.is_line_paused = false;
    link.assert_recovers(350);
}

#[test]
fn a_client_whose_words_stop_gives_local_fault_until_they_come_again() {
    let mut link = LaneLoop::new();
    link.assert_recovers(120);
    // Among idles the buffer waits, and inside a frame it runs dry.
    let half_a_frame = Framer::default().send(&[0x5a; 6400])[..400].to_vec();
    for (last_words, runs_dry) in [(vec![Xgmii::IDLE; 400], false), (half_a_frame, true)] {
        link.carry(last_words);
        link.wait(120);
        assert!(link.rig.flag("client_locked"));
        link.wait(20);
        assert!(!link.rig.flag("client_locked") && !link.rig.flag("tx_rate_error"));
        assert_eq!(link.rate_errors[0], runs_dry);
        link.wait(600);
        let words = link.wait(300);
        assert!(words.len() > 1000 && words.iter().all(|&word| word == Xgmii::LOCAL_FAULT));
        link.assert_recovers(60);
    }
}

#[test]
fn each_rate_error_tells_of_its_own_buffer() {
    let mut link = LaneLoop::new();
    link.assert_recovers(120);
    assert_eq!(link.rate_errors, [false, false]);

    // The line is faster than the lanes, and nothing inside a frame can be added or dropped.
    let mut endless_frame = link.framer.send(&vec![0x5a; 300_000]);
    endless_frame.truncate(30_000);
    let rest = endless_frame.split_off(8000);
    link.carry(endless_frame);
    assert_eq!(link.rate_errors, [true, false]);
    link.carry(rest);
    assert_eq!(link.rate_errors, [true, true]);
    link.assert_recovers(60);
}

#[test]
fn wrong_parity_on_the_clients_lanes_is_counted_for_each_lane() {
    let mut link = LaneLoop::new();
    link.client.source.wires = Wires::new([0, 1, 2, 3], [0; 4]);
    link.assert_recovers(120);
    let idles = vec![Xgmii::IDLE; 600];
    link.carry(idles.clone());
    for lanes in [&[0, 2][..], &[2]] {
        link.lane_errors = Vec::from_iter(lanes.iter().map(|lane| 66 * lane + 29));
        link.carry(idles.clone());
    }
    assert_eq!(link.rig.get("count_client_bip_errors"), &Word::new(64, 2 << 32 | 1));
    assert!(link.rig.flag("client_locked"));
}

/// The frames follow each other at the smallest gap. Gives the OTU frames that they took.
fn assert_carries_a_full_load(link: &Link, frames: u64, ppm: f64) -> u64 {
    let traffic = Traffic { frames, ppm: vec![ppm], ..Traffic::default() };
    let report = carry(link, &traffic, &Settings::default()).unwrap();
    assert!(report.passed && report.rate_errors == Some(0), "{report:#?}");
    assert_eq!(report.frames.unwrap().frames_intact, frames);
    report.line.unwrap().line_bits / FRAME_BITS
}

/// The clocks drift by more than a buffer has to spare.
#[test]
fn idles_fit_the_client_to_the_payload() {
    let elastic = otn("32", "64").elastic().unwrap();
    for ppm in [3000.0, -3000.0] {
        assert!(assert_carries_a_full_load(&elastic, 2000, ppm) > 35);
    }
    // This payload has 1,806 ppm to spare, and the markers leave 244 more.
    for ppm in [10_000.0, -3000.0] {
        assert!(assert_carries_a_full_load(&on_lanes("8", "4096"), 2000, ppm) > 35);
    }
}

/// The smallest groups of 10g leave 20 ppm to spare, so that idles must be dropped.
#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_a_full_load_at_100_ppm_loses_no_frame_in_2000_otu_frames() {
    let [usual, smallest] = ["32", "28"].map(|blocks| otn(blocks, "64").elastic().unwrap());
    for link in [usual, smallest, on_lanes("8", "16384")] {
        // The lanes take 70 OTU frames to lock.
        assert!(assert_carries_a_full_load(&link, 115_000, 100.0) >= 2070);
    }
}
