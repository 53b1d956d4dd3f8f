//! The line of the `baser` link, its model, and the damage that it must bear.

use super::designs::Baser;
use super::options::{CLIENT, in_tester};
use crate::ParameterError;
use crate::cores::PcsOptions;
use crate::hdl::Hardware;
use crate::links::client::Client;
use crate::links::contract::{ClientToLine, Halves, LineLink, LinkModel};
use crate::links::damage::{Damage, ErrorWords};
use crate::links::line::Line;
use crate::model::pcs::boundary::DOUBTS_TO_REFUTE;
use crate::model::pcs::lock::{TOO_MANY_BAD, WINDOW};
use crate::model::pcs::sequence::Sequence;
use crate::model::scrambler::Scrambler;

/// A wrong boundary shows a bad header within this many blocks, on average.
const BLOCKS_TO_BAD_HEADER: usize = 2;
/// Where unscrambled local fault looks like data; idles have only two such places.
const FALSE_BOUNDARIES: usize = 7;
/// With room to spare.
const BLOCKS_IN_SENDER: usize = 12;

impl LineLink for Baser {
    fn client(&self) -> Client {
        CLIENT
    }

    fn line(&self) -> Line {
        line(self.0)
    }

    fn model(&self) -> LinkModel {
        LinkModel::Transparent(sender(self.0))
    }

    /// The gearbox is at most a word off, and a terminate may wait for the next.
    fn halves(&self) -> Result<Halves, ParameterError> {
        let link = Self(self.0);
        let build = move || [Box::new(link.sender()) as _, Box::new(link.receiver()) as _];
        Ok(Halves { build: Box::new(build), swings: [1, 2] })
    }

    fn damage(&self) -> Damage {
        damage()
    }

    fn tester_width(&self) -> Result<usize, ParameterError> {
        Ok(self.0.line_width)
    }

    fn top_in_tester(&self) -> Box<dyn Hardware> {
        Box::new(Self(in_tester(self.0)).pair())
    }
}

pub fn line(options: PcsOptions) -> Line {
    let lingering = if options.scrambles { 0 } else { FALSE_BOUNDARIES * DOUBTS_TO_REFUTE };
    let search = 66 * (options.slip_wait + BLOCKS_TO_BAD_HEADER) + lingering;
    let lock_within = 66 * (search + WINDOW) as u64;
    Line {
        is_top_bit_first: options.reverses_bits,
        clean_to_lock: 2.0 * WINDOW as f64,
        ..Line::new(66.0, lock_within, 66 * BLOCKS_IN_SENDER, 64.0 / 66.0)
    }
}

/// Enough bad headers for high BER, too far apart to end the lock.
pub fn damage() -> Damage {
    const BLOCKS_APART: usize = 8;
    let errors = Vec::from_iter((0..TOO_MANY_BAD).map(|number| 66 * BLOCKS_APART * number));
    let last = errors[TOO_MANY_BAD - 1];
    let dead_from = last + 66 * 2 * BLOCKS_IN_SENDER;
    Damage {
        period: Some(66),
        errors,
        dead_from,
        length: dead_from + 66 * WINDOW,
        on_the_way: vec![
            (last, ("high_ber", 0)),
            (dead_from, ("high_ber", 1)),
            (dead_from, ("locked", 1)),
        ],
        at_end: vec![("locked", 0), ("high_ber", 0)],
        // The last bad header comes out as local fault.
        error_words: ErrorWords::Exactly(TOO_MANY_BAD - 1),
        ..Damage::default()
    }
}

pub fn sender(options: PcsOptions) -> ClientToLine {
    let (mut sequence, mut scrambler) = (Sequence::default(), Scrambler::default());
    Box::new(move |word, line| {
        let block = options.on_line(sequence.send(word.into()), &mut scrambler);
        line.push(2, block.field(0, 2));
        line.push(64, block.field(2, 64));
    })
}
