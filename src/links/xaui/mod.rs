//! The `xaui` link: four lanes of 8b/10b to 10GBASE-R, and back.

mod bridge;

use super::pair::{self, pair};
use super::{Client, ClientWord, Damage, Line, LineLink, Link, LinkModel, LinkTop, baser};
use crate::ParameterError;
use crate::cores::PcsOptions;
use crate::cores::contract::{Circuit, Datasheet, Role};
use crate::cores::pcs::{BLOCK_BITS, ports::block_of};
use crate::cores::xaui::bench::{LANES_IN, LANES_OUT, LOCK};
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::model::bit_queue::BitQueue;
use crate::model::pcs::Block;
use crate::model::pcs::lock::BlockLock;
use crate::model::pcs::sequence::Sequence;
use crate::model::scrambler::Scrambler;
use crate::model::xaui as model;
use bridge::{ToLanes, ToSerial};

pub(crate) const CLIENT: Client = Client::Xaui;

/// Lane synchronisation and four alignment columns, with room to spare.
const WORDS_TO_DESKEW: usize = 150;
const WORDS_IN_DESKEW: usize = 24;

impl PcsOptions {
    /// The `xaui` link, whose line is that of [`PcsOptions::link`].
    pub fn xaui_link(self) -> Link {
        Link::with_line(Xaui(self.in_link()))
    }
}

pair!(XauiPair: ToSerial, ToLanes;
    sender takes [];
    receiver takes signal_ok if has_signal_ok;
    receiver gives [];
    sender shows [in_ready: Wire = in_ready, client_locked: Wire = locked];
    receiver shows [locked: Wire, high_ber: Wire]);

struct Xaui(PcsOptions);

impl Circuit for Xaui {
    fn datasheet(&self) -> Datasheet {
        let summary = "Bridge between XAUI and 10GBASE-R".to_owned();
        let mut sheet =
            pair::datasheet("xaui", "xaui_link", summary, self.line(), self.0.line_width);
        sheet.ports.extend([
            Role::Data.port("in_data", LANES_IN),
            Role::Data.port("out_data", LANES_OUT),
            Role::Level.port("client_locked", LOCK),
        ]);
        sheet.ports.extend(PcsOptions::status_notes());
        Datasheet { options: self.0.receiver_options(), definitions: self.0.definitions(), ..sheet }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let (tx, rx) = (ToSerial::new(self.0), ToLanes::new(self.0));
        let latency = tx.latency() + 65 / self.0.line_width + rx.latency();
        (Box::new(XauiPair::new(tx, rx)), latency)
    }
}

impl LineLink for Xaui {
    fn client(&self) -> Client {
        CLIENT
    }

    fn line(&self) -> Line {
        let serial = baser::line(self.0);
        Line {
            lock_within: serial.lock_within + (BLOCK_BITS * WORDS_TO_DESKEW) as u64,
            in_flight: serial.in_flight + BLOCK_BITS * WORDS_IN_DESKEW,
            ..serial
        }
    }

    fn model(&self) -> LinkModel {
        let (options, mut lanes, mut serial) =
            (self.0, model::Receiver::new(), baser::sender(self.0));
        let send = move |word: ClientWord, line: &mut BitQueue| {
            lanes.clock(Some(word.into())).into_iter().for_each(|word| serial(word.into(), line));
        };
        LinkModel::Recoding(Box::new(send), Box::new(move |line| received(options, line)))
    }

    fn damage(&self) -> Damage {
        let mut damage = baser::damage();
        damage.on_the_way.push((damage.dead_from, ("client_locked", 1)));
        damage
    }

    fn tester_width(&self) -> Result<usize, ParameterError> {
        if self.0.has_gearbox() {
            let allowed = format!("{BLOCK_BITS} in a tester of this link");
            return Err(ParameterError::new("--line-width", self.0.line_width, allowed));
        }
        Ok(BLOCK_BITS)
    }

    fn top_in_tester(&self) -> Box<dyn LinkTop> {
        let options = baser::in_tester(self.0);
        Box::new(XauiPair::new(ToSerial::new(options), ToLanes::new(options)))
    }
}

fn received(options: PcsOptions, line: &[bool]) -> Vec<ClientWord> {
    let mut descrambler = Scrambler::default();
    let mut lock = BlockLock::new(options.slip_wait, options.scrambles);
    let (mut sequence, mut lanes) = (Sequence::default(), model::Sender::new());
    let blocks = Vec::from_iter(line.chunks_exact(BLOCK_BITS).map(|bits| {
        let block = block_of(&Word::from_bits(bits.iter().copied()));
        let payload = descrambler.descramble_word(block.payload);
        if options.scrambles { Block { payload, ..block } } else { block }
    }));
    let word = |pair: &[Block]| {
        lock.block(pair[0]);
        lanes.send(sequence.receive(pair[0], pair[1], lock.locked && !lock.high_ber)).into()
    };
    blocks.windows(2).map(word).collect()
}
