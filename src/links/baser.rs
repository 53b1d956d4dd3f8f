//! The `baser` link: 10GBASE-R.

use super::pair::{self, pair};
use super::{Client, Damage, Line, LineLink, Link, LinkModel, LinkTop, SenderModel};
use crate::ParameterError;
use crate::cores::PcsOptions;
use crate::cores::contract::{Circuit, Datasheet};
use crate::cores::pcs::receiver::Receiver;
use crate::cores::pcs::transmitter::Transmitter;
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::model::pcs::boundary::DOUBTS_TO_REFUTE;
use crate::model::pcs::lock::{TOO_MANY_BAD, WINDOW};
use crate::model::pcs::sequence::Sequence;
use crate::model::scrambler::Scrambler;

pub(crate) const CLIENT: Client = Client::Xgmii;

/// A wrong boundary shows a bad header within this many blocks, on average.
const BLOCKS_TO_BAD_HEADER: usize = 2;
/// Where unscrambled local fault looks like data; idles have only two such places.
const FALSE_BOUNDARIES: usize = 7;
/// With room to spare.
const BLOCKS_IN_SENDER: usize = 12;

impl PcsOptions {
    /// The `baser` link. Its XGMII side is always 64 bits wide.
    pub fn link(self) -> Link {
        Link::with_line(Baser(self.in_link()))
    }
}

pair!(BaserPair: Transmitter, Receiver;
    sender takes [in_ctrl];
    receiver takes signal_ok if has_signal_ok;
    receiver gives [out_ctrl];
    sender shows [in_ready: Wire = in_ready];
    receiver shows [locked: Wire, high_ber: Wire]);

struct Baser(PcsOptions);

impl Baser {
    /// With its latency.
    fn pair(&self) -> (BaserPair, usize) {
        let (mut tx, rx) = (Transmitter::new(self.0), Receiver::new(self.0, true));
        tx.in_ready = Wire::new();
        let latency = tx.latency() + 65 / self.0.line_width + rx.latency();
        (BaserPair::new(tx, rx), latency)
    }
}

impl Circuit for Baser {
    fn datasheet(&self) -> Datasheet {
        let mut sheet = pair::datasheet(
            "baser",
            "baser",
            "10GBASE-R link".to_owned(),
            self.line(),
            self.0.line_width,
        );
        sheet.ports.extend(pair::xgmii_notes().chain(PcsOptions::status_notes()));
        Datasheet { options: self.0.receiver_options(), definitions: self.0.definitions(), ..sheet }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let (pair, latency) = self.pair();
        (Box::new(pair), latency)
    }
}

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

    fn damage(&self) -> Damage {
        damage()
    }

    fn tester_width(&self) -> Result<usize, ParameterError> {
        Ok(self.0.line_width)
    }

    fn top_in_tester(&self) -> Box<dyn LinkTop> {
        Box::new(Self(in_tester(self.0)).pair().0)
    }
}

/// A tester's PHYs send bit 0 first and report no loss of signal. So it would turn the bits back
/// and tie `signal_ok` high, which leaves the link without either.
pub(super) fn in_tester(options: PcsOptions) -> PcsOptions {
    PcsOptions { reverses_bits: false, has_signal_ok: false, ..options }
}

pub(super) fn line(options: PcsOptions) -> Line {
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
pub(super) fn damage() -> Damage {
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
        error_words: TOO_MANY_BAD - 1,
        ..Damage::default()
    }
}

pub(super) fn sender(options: PcsOptions) -> SenderModel {
    let (mut sequence, mut scrambler) = (Sequence::default(), Scrambler::default());
    Box::new(move |word, line| {
        let block = options.on_line(sequence.send(word.into()), &mut scrambler);
        line.push(2, block.field(0, 2));
        line.push(64, block.field(2, 64));
    })
}
