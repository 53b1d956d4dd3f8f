//! The line of `baser` with FEC, its model, and the damage that it must bear.

use super::designs::BaserFec;
use super::options::Sublayer;
use crate::ParameterError;
use crate::cores::RsFecStandard;
use crate::cores::pcs::BLOCK_BITS;
use crate::cores::rsfec::options::{given, left_out};
use crate::hdl::Hardware;
use crate::links::baser::options::{CLIENT, in_tester};
use crate::links::client::Client;
use crate::links::contract::{Halves, LineLink, LinkModel};
use crate::links::damage::{Damage, ErrorWords};
use crate::links::line::{Correction, Line, Protection, TEN_GIGABIT_GBPS};
use crate::model::clause74::{self, LONGEST_BURST};
use crate::model::pcs::Block;
use crate::model::pcs::sequence::Sequence;
use crate::model::rsfec::{self, GROUP_BLOCKS, GROUPS, MARKER_PERIOD};
use crate::model::scrambler::Scrambler;

/// Besides those that the FEC holds back, with room to spare: the PCS, a marker and the parity.
const BLOCKS_IN_SENDER: usize = 32;
/// Between the line and the client, with room to spare.
const CODEWORDS_IN_RECEIVER: usize = 5;

impl BaserFec {
    fn frame_bits(&self) -> usize {
        self.sublayer.search().plan.code.frame_bits()
    }
}

impl LineLink for BaserFec {
    fn client(&self) -> Client {
        CLIENT
    }

    fn line(&self) -> Line {
        let (search, frame, (held_blocks, timing)) =
            (self.sublayer.search(), self.frame_bits(), self.measures());
        let period = self.sublayer.marker_period();
        let to_markers = period.map_or(0, |period| 2 * period);
        let lock_within = search.search_bits()
            + (search.plan.confirm + to_markers + CODEWORDS_IN_RECEIVER) * frame;
        // The standard's markers take the place of idles. More of them need a faster line.
        let extra_markers =
            period.filter(|&period| period < MARKER_PERIOD).map(|period| GROUPS * period);
        let share = extra_markers.map_or(1.0, |groups| 1.0 - 1.0 / groups as f64);
        let in_flight = BLOCK_BITS * (held_blocks + BLOCKS_IN_SENDER);
        let clean_frames = match self.sublayer.rs() {
            Some(fec) if fec.options.corrects => 1,
            _ => search.plan.confirm + to_markers,
        };
        Line {
            is_top_bit_first: self.line.reverses_bits,
            clean_to_lock: (clean_frames * frame) as f64,
            counter_delay: Some(timing.counter_delay as u64),
            client_gbps: match self.sublayer.rs().map(|fec| fec.options.standard) {
                None => TEN_GIGABIT_GBPS,
                Some(RsFecStandard::Clause108) => 25.0,
                Some(RsFecStandard::Fc32) => 27.2,
            },
            ..Line::new(frame as f64, lock_within as u64, in_flight, share * 64.0 / 66.0)
        }
    }

    fn protection(&self) -> Option<Protection> {
        let correction = match self.sublayer {
            Sublayer::Clause74(..) => Correction::Burst(LONGEST_BURST),
            Sublayer::Rs(..) if self.sublayer.corrects() => Correction::Symbols,
            Sublayer::Rs(..) => Correction::Nothing,
        };
        Some(Protection {
            code: self.sublayer.search().plan.code.clone(),
            correction,
            table: None,
            unsent_bits: 0,
        })
    }

    fn model(&self) -> LinkModel {
        let mut send: Box<dyn FnMut(Block) -> Vec<bool>> = match self.sublayer.rs() {
            None => {
                let mut sender = clause74::Sender::default();
                Box::new(move |block| sender.send(block))
            }
            Some(fec) => {
                let mut sender = rsfec::Sender::new(fec.framing);
                Box::new(move |block| sender.send(block))
            }
        };
        let (mut sequence, mut scrambler) = (Sequence::default(), Scrambler::default());
        LinkModel::Transparent(Box::new(move |word, line| {
            let block = sequence.send(word.into());
            for bits in
                send(Block { payload: scrambler.scramble_word(block.payload), ..block }).chunks(64)
            {
                line.push(
                    bits.len(),
                    bits.iter().rfold(0, |word, &bit| word << 1 | u64::from(bit)),
                );
            }
        }))
    }

    /// A codeword's blocks leave the receiver as fast as its decoder gives them. With RS-FEC both
    /// halves also move a group at a time, and pause for the parity and for a marker.
    fn halves(&self) -> Result<Halves, ParameterError> {
        let blocks = self.frame_bits() / BLOCK_BITS;
        let burst = blocks - self.measures().1.burst * self.line.line_width / BLOCK_BITS;
        let groups = usize::from(self.sublayer.rs().is_some())
            + usize::from(self.sublayer.marker_period().is_some());
        let swing = 3 + groups * GROUP_BLOCKS;
        let link = self.clone();
        let build = move || [Box::new(link.sender()) as _, Box::new(link.receiver()) as _];
        Ok(Halves { build: Box::new(build), swings: [swing, swing + burst] })
    }

    /// One codeword has as many errors as the code corrects, and has come out before the line dies.
    /// A receiver that corrects nothing takes it for the first of those that end the lock.
    fn damage(&self) -> Damage {
        let (plan, frame) = (&self.sublayer.search().plan, self.frame_bits());
        let (errors, symbols) = match self.sublayer.rs() {
            None => (Vec::from_iter(2042..2042 + LONGEST_BURST), 1),
            Some(_) => {
                let count = plan.code.correctable();
                (Vec::from_iter((0..count).map(|number| 11 + number * (frame / count))), count)
            }
        };
        let (symbols, bits, frames) = match self.sublayer.corrects() {
            true => (symbols, errors.len(), CODEWORDS_IN_RECEIVER),
            false => (0, 0, 1),
        };
        Damage {
            period: Some(frame),
            errors,
            dead_from: frames * frame,
            length: (frames + plan.unlock + CODEWORDS_IN_RECEIVER) * frame,
            on_the_way: vec![(0, ("count_corrected_bits", 0)), (frames * frame, ("high_ber", 0))],
            at_end: vec![
                ("count_corrected_symbols", symbols),
                ("count_corrected_bits", bits),
                ("count_uncorrectable", plan.unlock),
            ],
            error_words: ErrorWords::AmongOthers,
            ..Damage::default()
        }
    }

    fn tester_width(&self) -> Result<usize, ParameterError> {
        let cause = "of a tester, which counts a line's errors as they are corrected";
        left_out("--no-correct", given(!self.sublayer.corrects()), cause)?;
        Ok(self.line.line_width)
    }

    fn top_in_tester(&self) -> Box<dyn Hardware> {
        Box::new(Self::new(in_tester(self.line), self.sublayer.clone()).pair())
    }
}
