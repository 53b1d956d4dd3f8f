//! The bench of a link that carries Ethernet frames.

use rand::{Rng, RngCore};

use super::channel::Faults;
use super::client_clock::ClientClock;
use super::client_port::{ClientPort, Objection};
use super::forty_gig::LanePort;
use super::rig::{LineRig, find_port, port};
use crate::Error;
use crate::cores::Design;
use crate::hdl::{Direction, Word};
use crate::links::{ClientToLine, ClientWord};
use crate::model::pcs::Xgmii;
use crate::model::pcs::tables::START;
use crate::sim::frames::Endpoints;
use crate::sim::{Report, Settings, Traffic};

const CLIENT_GAP_CHANCE: f64 = 0.02;

/// What is at the link's client side.
pub enum Equipment {
    Words(ClientPort),
    Lanes(Box<LanePort>),
}

impl Equipment {
    fn idles_to_trust(&self) -> usize {
        match self {
            Self::Words(port) => port.idles_to_trust(),
            Self::Lanes(_) => LanePort::IDLES_TO_TRUST,
        }
    }

    fn skew(&self) -> Option<[usize; 4]> {
        match self {
            Self::Words(port) => port.skew(),
            Self::Lanes(port) => Some(port.source.wires.delays),
        }
    }
}

pub fn carry(
    design: &Design,
    faults: Faults,
    client: Equipment,
    sender: Option<ClientToLine>,
    traffic: &Traffic,
    settings: &Settings,
) -> Result<Report, Error> {
    let mut bench = Bench {
        client_clock: ClientClock::of(design, faults.line, &traffic.ppm)?,
        endpoints: Endpoints::open(traffic, settings)?,
        rig: LineRig::start(design, faults, settings)?,
        idles_to_come: client.idles_to_trust(),
        client,
        sender,
        in_data: find_port(design, Direction::In, "in_data").unwrap_or_default(),
        out_data: find_port(design, Direction::Out, "out_data").unwrap_or_default(),
        in_ctrl: find_port(design, Direction::In, "in_ctrl"),
        out_ctrl: find_port(design, Direction::Out, "out_ctrl"),
        in_ready: find_port(design, Direction::Out, "in_ready"),
        first_start: None,
    };
    bench.rig.adds_idles = bench.sender.is_none();
    if let Equipment::Lanes(port) = &bench.client {
        bench.rig.client_lock_clocks =
            (port.words_to_lock as f64 / bench.rig.line.efficiency) as u64;
    }
    while bench.idles_to_come > 0 && !bench.rig.has_timed_out() {
        bench.send(Xgmii::IDLE)?;
    }
    let is_up = bench.idles_to_come == 0;
    if is_up {
        bench.send_traffic()?;
    }
    let (lock_bits, skew_bits) = (bench.rig.lock_bits, bench.client.skew());
    let rate_errors = bench.client_clock.as_ref().map(|clock| clock.rate_errors);
    let report = bench.endpoints.close(|| bench.rig.finish(), lock_bits)?;
    let passed = report.passed && is_up && rate_errors.is_none_or(|count| count == 0);
    Ok(Report { passed, skew_bits, rate_errors, ..report })
}

struct Bench<'a> {
    rig: LineRig<'a>,
    endpoints: Endpoints,
    client: Equipment,
    /// A link that adds idles has a clock in place of a sender's model.
    sender: Option<ClientToLine>,
    client_clock: Option<ClientClock>,
    in_data: usize,
    out_data: usize,
    in_ctrl: Option<usize>,
    out_ctrl: Option<usize>,
    in_ready: Option<usize>,
    /// The traffic begins when they have come out of a locked receiver.
    idles_to_come: usize,
    /// When the first frame began, until it is seen to arrive.
    first_start: Option<u64>,
}

impl Bench<'_> {
    fn send_traffic(&mut self) -> Result<(), Error> {
        self.rig.settings.progress.set_message("sending frames");
        self.rig.medium.begin_traffic();
        let mut is_first = true;
        while let Some(words) = self.endpoints.send()? {
            for word in words {
                self.send(word)?;
                if std::mem::take(&mut is_first) {
                    self.first_start = Some(self.rig.report.cycles - 1);
                }
            }
        }
        let end = self.rig.settings.cycles.max(self.rig.report.cycles + self.rig.pipeline_clocks());
        while self.rig.report.cycles < end {
            self.send(Xgmii::IDLE)?;
        }
        Ok(())
    }

    fn send(&mut self, word: Xgmii) -> Result<(), Error> {
        match &mut self.client {
            Equipment::Words(ClientPort::Xgmii) => self.offer(word.into()),
            Equipment::Words(port) => port.send(word).iter().try_for_each(|&word| self.offer(word)),
            Equipment::Lanes(port) => {
                port.source.send(word).iter().try_for_each(|lanes| self.give_lanes(lanes))
            }
        }
    }

    /// They come at the client's own rate, with random bits in the gaps.
    fn give_lanes(&mut self, lanes: &Word) -> Result<(), Error> {
        let clocks = self.client_clock.as_mut().map_or(1, ClientClock::clocks_to_next_word);
        for is_valid in (1..=clocks).map(|clock| clock == clocks) {
            let rig = &mut self.rig;
            rig.inputs[port::IN_VALID].assign(is_valid);
            if is_valid {
                rig.inputs[self.in_data].clone_from(lanes);
            } else {
                rig.inputs[self.in_data].fill_with(|_| rig.rng.next_u64());
            }
            rig.clock()?;
            self.client_clock.iter_mut().for_each(|clock| clock.watch_flags(rig));
            self.watch_client()?;
        }
        self.rig.report.words_in += 1;
        Ok(())
    }

    fn offer(&mut self, word: ClientWord) -> Result<(), Error> {
        self.rig.inputs[self.in_data].assign(word.0);
        if let Some(in_ctrl) = self.in_ctrl {
            self.rig.inputs[in_ctrl].assign(word.0 >> 64);
        }
        if let Some(clock) = &mut self.client_clock {
            clock.run_to_next_word(&mut self.rig)?;
            self.rig.report.words_in += 1;
            return self.watch_client();
        }
        loop {
            let is_valid = !self.rig.rng.random_bool(CLIENT_GAP_CHANCE);
            self.rig.inputs[port::IN_VALID].assign(is_valid);
            self.rig.clock()?;
            self.watch_client()?;
            if self.in_ready.is_none_or(|in_ready| self.rig.output(in_ready).any()) && is_valid {
                self.rig.report.words_in += 1;
                self.sender.iter_mut().for_each(|sender| sender(word, &mut self.rig.expected_line));
                return Ok(());
            }
        }
    }

    fn watch_client(&mut self) -> Result<(), Error> {
        let rig = &mut self.rig;
        if rig.out_valid.is_some_and(|out_valid| !rig.output(out_valid).any()) {
            return Ok(());
        }
        let data = rig.output(self.out_data);
        match &mut self.client {
            Equipment::Words(port) => {
                let (low, high) = (data.field(0, 64), data.field(64, 64));
                let high = self.out_ctrl.map_or(high, |out_ctrl| rig.output(out_ctrl).field(0, 8));
                let received = port.receive(ClientWord(u128::from(low) | u128::from(high) << 64));
                self.judge(received)
            }
            Equipment::Lanes(port) => {
                let received = port.sink.receive(data);
                self.judge(received)
            }
        }
    }

    fn judge(
        &mut self,
        (words, objection): (impl IntoIterator<Item = Xgmii>, Option<Objection>),
    ) -> Result<(), Error> {
        if let Some(objection) = objection {
            let data = self.rig.output(self.out_data).clone();
            self.rig.report.add_mismatch("out_data", objection.to_owned(), Some(&data));
        }
        words.into_iter().try_for_each(|word| self.receive(word))
    }

    fn receive(&mut self, word: Xgmii) -> Result<(), Error> {
        let rig = &mut self.rig;
        if self.idles_to_come > 0 {
            let is_idle = rig.is_locked && word == Xgmii::IDLE;
            self.idles_to_come =
                if is_idle { self.idles_to_come - 1 } else { self.client.idles_to_trust() };
            return Ok(());
        }
        if let Some(sent) =
            self.first_start.take_if(|_| (0..8).any(|lane| word.lane(lane) == (START, true)))
        {
            rig.counts.first_frame_latency = Some(rig.report.cycles - 1 - sent);
        }
        self.endpoints.receive(word)
    }
}
