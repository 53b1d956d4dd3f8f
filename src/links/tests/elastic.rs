//! `--elastic`, judged by Ethernet's rules.

use std::collections::VecDeque;

use rand::Rng;

use super::otn::otn;
use super::sublayers::{clause74, rs};
use super::{baser, fec, small_ternary};
use crate::cores::Design;
use crate::hdl::Word;
use crate::links::{FecLinkOptions, Link};
use crate::model::pcs::tables::{IDLE, START, TERMINATE};
use crate::model::pcs::{Deframer, Framer, Xgmii};
use crate::sim::{Backend, Settings, Traffic, carry};
use crate::testing::{Rig, rng};

/// A link with its line looped back, and all that its client has received.
struct Loop {
    rig: Rig,
    name: String,
    line_clocks_a_word: f64,
    words_to_flush: usize,
    due: f64,
    ppm: f64,
    received: Vec<Xgmii>,
    /// Of the sender and of the receiver, whether its flag has been high.
    flags: [bool; 2],
    /// The line words that it has sent, and those of another link that it is to hear in their place.
    sent_line: Vec<Word>,
    far_line: VecDeque<Word>,
}

impl Loop {
    fn new(link: Link, ppm: f64) -> Self {
        let design = link.elastic().unwrap().into_design();
        let [line, client] =
            ["clk_mhz", "client_clk_mhz"].map(|key| design.sheet.figure(key).unwrap());
        let mut link = Self {
            rig: Rig::new(&design, Backend::Native),
            name: design.arguments(),
            line_clocks_a_word: line / client,
            words_to_flush: 1000.max((1.5 * design.latency() as f64 * client / line) as usize),
            due: 0.0,
            ppm,
            received: Vec::new(),
            flags: [false; 2],
            sent_line: Vec::new(),
            far_line: VecDeque::new(),
        };
        link.rig.reset();
        link.reset_client();
        link.settle();
        link
    }

    fn reset_client(&mut self) {
        self.rig.set("client_rst", true).set("client_clk", true).clock();
        self.rig.set("client_rst", false).set("client_clk", false);
    }

    fn clock_line(&mut self) {
        // A step shows the outputs from before its edge, so the line is a word long.
        self.rig.clock();
        let (is_valid, word) =
            (self.rig.flag("line_out_valid"), self.rig.get("line_out_data").clone());
        self.sent_line.extend(is_valid.then(|| word.clone()));
        let word = self.far_line.pop_front().unwrap_or(word);
        self.rig.set("line_in_valid", is_valid).set("line_in_data", word);
    }

    fn clock_client(&mut self, word: Xgmii) {
        self.rig.set("in_data", Word::new(64, word.data)).set("in_ctrl", usize::from(word.ctrl));
        self.rig.set("client_clk", true).clock();
        self.rig.set("client_clk", false);
        let [data, ctrl] = ["out_data", "out_ctrl"].map(|port| self.rig.get(port).field(0, 64));
        self.received.push(Xgmii { data, ctrl: ctrl as u8 });
        self.flags[0] |= self.rig.flag("tx_rate_error");
        self.flags[1] |= self.rig.flag("rx_rate_error");
    }

    fn send(&mut self, word: Xgmii) {
        self.due += self.line_clocks_a_word / (1.0 + self.ppm * 1e-6);
        while self.due >= 1.0 {
            self.clock_line();
            self.due -= 1.0;
        }
        self.clock_client(word);
    }

    /// Sends idles until only those come, and forgets the rest.
    fn settle(&mut self) {
        let mut idles = 0;
        while idles < 1000 {
            self.send(Xgmii::IDLE);
            idles = if self.received.last() == Some(&Xgmii::IDLE) { idles + 1 } else { 0 };
            assert!(self.received.len() < 2_000_000, "{} does not come up", self.name);
        }
        (self.received, self.flags) = Default::default();
    }

    fn flush(&mut self) -> Vec<Xgmii> {
        (0..self.words_to_flush).for_each(|_| self.send(Xgmii::IDLE));
        std::mem::take(&mut self.received)
    }

    /// Sends frames as closely as a MAC may. Gives the gaps that were sent and those that came back.
    fn assert_carries(&mut self, lengths: impl IntoIterator<Item = usize>) -> [Vec<usize>; 2] {
        let (frames, words) = frames(lengths);
        words.iter().for_each(|&word| self.send(word));
        let received = self.flush();
        assert!(
            sound_frames(&received) == frames && self.flags == [false; 2],
            "{} at {}",
            self.name,
            self.ppm
        );
        let gaps = [words, received].map(|words| gaps(&words));
        assert!(gaps[1].iter().all(|&gap| gap >= 5), "{}: {gaps:?}", self.name);
        gaps
    }
}

fn frames(lengths: impl IntoIterator<Item = usize>) -> (Vec<Vec<u8>>, Vec<Xgmii>) {
    let (mut framer, mut rng) = (Framer::default(), rng(1));
    let frames = Vec::from_iter(
        lengths.into_iter().map(|length| (0..length).map(|_| rng.random()).collect()),
    );
    let words = frames.iter().flat_map(|frame: &Vec<u8>| framer.send(frame)).collect();
    (frames, words)
}

/// Fails on a frame that has changed and is not flagged.
fn sound_frames(words: &[Xgmii]) -> Vec<Vec<u8>> {
    let mut deframer = Deframer::default();
    let arrivals = words.iter().flat_map(|&word| deframer.receive(word));
    arrivals
        .filter(|arrival| !arrival.flagged)
        .map(|arrival| arrival.sound_frame().unwrap().to_vec())
        .collect()
}

/// The characters from each terminate to the next start.
fn gaps(words: &[Xgmii]) -> Vec<usize> {
    let characters =
        Vec::from_iter(words.iter().flat_map(|word| (0..8).map(|lane| word.lane(lane))));
    let gap = |after: &[(u8, bool)]| {
        let idles = after.iter().take_while(|&&character| character == (IDLE, true)).count();
        (after.get(idles) == Some(&(START, true))).then_some(1 + idles)
    };
    characters.split(|&character| character == (TERMINATE, true)).skip(1).filter_map(gap).collect()
}

fn small_fec() -> Link {
    fec("rs:n=60,k=54,m=8", 6, 3).link().unwrap()
}

#[test]
fn jumbo_frames_at_the_smallest_gap_cross_at_200_ppm_either_way() {
    for ppm in [200.0, -200.0] {
        let [sent, received] = Loop::new(baser(64), ppm).assert_carries([11_996; 200]);
        assert!(
            sent.iter().all(|&gap| gap == 12) && received.iter().any(|&gap| gap < 12),
            "{received:?}"
        );
    }
}

/// The frames with gaps of 9 to 15 characters, as a MAC with a deficit idle count sends them.
fn with_deficit_idle_count(words: &[Xgmii]) -> Vec<Xgmii> {
    let (mut characters, mut deficit) = (Vec::new(), 0);
    let all = words.iter().flat_map(|word| (0..8).map(|lane| word.lane(lane)));
    for character in all.filter(|&character| character != (IDLE, true)) {
        characters.push(character);
        if character == (TERMINATE, true) {
            let start = (characters.len() + 11 + deficit) / 4 * 4;
            deficit = characters.len() + 11 + deficit - start;
            characters.resize(start, (IDLE, true));
        }
    }
    characters.resize(characters.len().next_multiple_of(8), (IDLE, true));
    characters.chunks(8).map(|lanes| Xgmii::of(lanes.iter().copied())).collect()
}

/// The receiver must drop idles from gaps that the sender has already shortened.
#[test]
fn jumbo_frames_cross_from_a_fast_mac_to_a_slow_one() {
    let (mut near, mut far) = (Loop::new(baser(66), 100.0), Loop::new(baser(66), -100.0));
    let (sent, words) = frames((0..300).map(|number| 11_996 - number % 7));
    let words = with_deficit_idle_count(&words);
    assert!(gaps(&words).contains(&9) && gaps(&words).contains(&15));
    [vec![Xgmii::IDLE; 50_000], words].concat().into_iter().for_each(|word| near.send(word));
    let on_the_line = gaps(&near.flush());
    far.far_line = near.sent_line.into();
    while far.far_line.len() > 100 {
        far.send(Xgmii::IDLE);
    }
    let start = far.received.iter().rposition(|&word| word == Xgmii::LOCAL_FAULT).unwrap_or(0);
    let received = &far.received[start..];
    assert!(sound_frames(received) == sent && near.flags == [false; 2]);
    let [before, after] = [on_the_line, gaps(received)];
    assert!(
        after.iter().all(|&gap| gap >= 5)
            && after.iter().sum::<usize>() + 400 < before.iter().sum()
    );
}

#[test]
fn with_equal_clocks_no_gap_changes() {
    for link in [baser(32), clause74(40), small_fec()] {
        let mut link = Loop::new(link, 0.0);
        link.assert_carries(60..300);
        let [sent, received] = link.assert_carries(60..300);
        assert_eq!(sent, received, "{}", link.name);
    }
}

/// At 200 ppm a buffer takes as many words as these to go from one of its levels to the other.
#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_frames_of_every_length_and_jumbo_frames_cross_every_link_at_200_ppm() {
    let usual_fec = fec("rs528", 6, 8).link().unwrap();
    let [clause_108, fc32] = [Some(1024), None].map(|period| rs(60, period).link().unwrap());
    for link in [baser(64), clause74(64), clause_108, fc32, usual_fec, otn("32", "64")] {
        let mut link = Loop::new(link, 0.0);
        for ppm in [200.0, -200.0] {
            link.ppm = ppm;
            link.assert_carries((60..=1518).chain([11_996; 160]));
        }
    }
}

#[test]
fn only_an_ordered_set_that_repeats_is_dropped() {
    let set = |number: u64| number << 8 | 0x9c;
    let mut link = Loop::new(baser(66), 30_000.0);
    let columns = Vec::from_iter(
        (0..8000).flat_map(|number| vec![set(number); 1 + usize::from(number % 3 == 0)]),
    );
    columns
        .as_chunks()
        .0
        .iter()
        .for_each(|[low, high]| link.send(Xgmii { data: high << 32 | low, ctrl: 0x11 }));
    let mut received = Vec::from_iter(
        link.flush().iter().flat_map(|word| [word.data as u32, (word.data >> 32) as u32]),
    );
    received.retain(|&column| column != 0x0707_0707);
    assert!(received.len() < columns.len() - 200 && link.flags == [false; 2], "{}", received.len());
    received.dedup();
    assert!(received.into_iter().map(u64::from).eq((0..7999).map(set)));
}

#[test]
fn a_clock_outside_the_range_gives_errors_and_flags_and_then_the_link_recovers() {
    for ppm in [50_000.0, -50_000.0] {
        let mut link = Loop::new(clause74(64), ppm);
        let (sent, words) = frames([9600, 60, 60].repeat(5));
        words.into_iter().for_each(|word| link.send(word));
        let received = link.flush();
        assert!(
            link.flags == [true; 2] && received.contains(&Xgmii::ERROR),
            "{ppm}: {:?}",
            link.flags
        );
        assert!(
            sound_frames(&received).iter().all(|frame| frame.len() == 60 && sent.contains(frame))
        );
        link.ppm = 0.0;
        link.settle();
        link.assert_carries([9600, 60]);
    }
}

#[test]
fn a_reset_or_a_stopped_clock_on_either_side_is_told_to_the_client_and_repeats_no_frame() {
    let upsets: [fn(&mut Loop); 4] = [
        |link| link.reset_client(),
        |link| link.rig.reset(),
        |link| (0..500).for_each(|_| link.clock_line()),
        |link| (0..500).for_each(|_| link.clock_client(Xgmii::IDLE)),
    ];
    for width in [8, 66] {
        let mut link = Loop::new(baser(width), 100.0);
        for (number, upset) in upsets.into_iter().enumerate().cycle().take(16) {
            let (sent, words) = frames(60..90 + number);
            let (before, after) =
                words.split_at(words.len() / 2 + link.rig.get("line_out_data").index() % 40);
            before.iter().for_each(|&word| link.send(word));
            upset(&mut link);
            after.iter().for_each(|&word| link.send(word));
            let received = link.flush();
            let is_told = received.contains(&Xgmii::LOCAL_FAULT) || link.flags[1];
            assert!(is_told, "{width} bits, upset {number}");
            let mut unseen = sent.iter();
            assert!(sound_frames(&received).iter().all(|frame| unseen.any(|sent| sent == frame)));
            link.settle();
            link.assert_carries([60, 61]);
        }
    }
}

#[test]
fn every_back_end_runs_two_clocks_alike() {
    let (link, traffic) = (
        baser(64).elastic().unwrap(),
        Traffic { frames: 8, ppm: vec![20_000.0], ..Traffic::default() },
    );
    let reports = Vec::from_iter(Backend::ALL.iter().map(|&backend| {
        let report =
            carry(&link, &traffic, &Settings { backend, is_brief: true, ..Settings::default() })
                .unwrap();
        assert!(report.passed, "{backend}: {report:#?}");
        report.line.unwrap()
    }));
    assert!(reports.iter().all(|report| *report == reports[0]), "{reports:?}");
    let ratio = reports[0].first_frame_latency.unwrap() as f64 / link.design.latency() as f64;
    assert!((0.7..1.3).contains(&ratio), "{ratio}");
}

/// How far a busy sender and a locked receiver stray from an even flow, in words.
fn swings(design: &Design) -> [f64; 2] {
    let (mut rig, mut words) = (Rig::new(design, Backend::Native), [Vec::new(), Vec::new()]);
    let line = design.line_link().unwrap().line();
    let symbols = design.ports().iter().find(|port| port.name == "line_in_data").unwrap().width
        / line.symbol_bits();
    let (rate, clocks) =
        (symbols as f64 * line.efficiency / 64.0, (12.0 * line.frame) as usize / symbols + 500);
    let (mut framed, mut locked_clocks) = (frames(60..100).1.into_iter().cycle().peekable(), 0);
    rig.reset();
    while words[0].len() < clocks {
        let word = *framed.peek().unwrap();
        rig.set("in_ctrl", usize::from(word.ctrl)).feed(Word::new(64, word.data));
        framed.next_if(|_| rig.flag("in_ready"));
        let (is_valid, line_word) = (rig.flag("line_out_valid"), rig.get("line_out_data").clone());
        rig.set("line_in_valid", is_valid).set("line_in_data", line_word);
        locked_clocks += usize::from(rig.flag("locked"));
        if locked_clocks > 2 * design.latency() {
            words
                .iter_mut()
                .zip(["in_ready", "out_valid"])
                .for_each(|(words, port)| words.push(rig.flag(port)));
        }
    }
    words.map(|moves| {
        let leads = moves.iter().scan(0.0, |lead, &moves| {
            *lead += f64::from(moves) - rate;
            Some(*lead)
        });
        let (least, most) = leads
            .fold((0.0, 0.0), |(least, most): (f64, f64), lead| (least.min(lead), most.max(lead)));
        most - least
    })
}

#[test]
fn no_link_moves_its_words_less_evenly_than_its_buffers_are_sized_for() {
    let sized = |code, parallel, blocks, width| {
        FecLinkOptions { line_width: Some(width), ..fec(code, parallel, blocks) }.link().unwrap()
    };
    let with_rs =
        [(16, Some(3)), (21, None), (32, Some(3)), (60, None), (61, Some(2)), (66, Some(2))];
    let links = [1, 32, 65].map(baser).into_iter().chain([16, 25, 49, 66].map(clause74));
    let links =
        links.chain(with_rs.map(|(width, period)| rs(width, period).link().unwrap())).chain([
            small_ternary(),
            sized("rs:n=60,k=56,m=8", 30, 2, 66),
            sized("rs:n=60,k=40,m=8", 10, 4, 80),
            sized("rs:n=60,k=56,m=8", 15, 6, 9),
            sized("rs:n=255,k=251,m=8", 5, 29, 40),
            sized("rs:n=255,k=251,m=8", 15, 16, 100),
            sized("rs:n=528,k=524,m=10", 8, 8, 32),
            otn("32", "64"),
            otn("29", "40"),
        ]);
    let too_small = Vec::from_iter(links.filter_map(|link| {
        let (stated, found) =
            (link.design.line_link().unwrap().halves().unwrap().swings, swings(&link.design));
        let text = format!("{}: {found:.1?} against {stated:?}", link.design.arguments());
        println!("{text}");
        (0..2).any(|half| found[half] > stated[half] as f64).then_some(text)
    }));
    assert!(too_small.is_empty(), "{too_small:#?}");
}
