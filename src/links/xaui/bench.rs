//! The line of the `xaui` link, its model, and the damage that it must bear.

use super::designs::Xaui;
use super::options::CLIENT;
use crate::ParameterError;
use crate::cores::PcsOptions;
use crate::cores::pcs::BLOCK_BITS;
use crate::cores::pcs::ports::block_of;
use crate::hdl::{Hardware, Word};
use crate::links::baser::bench as baser;
use crate::links::baser::options::in_tester;
use crate::links::client::{Client, ClientWord};
use crate::links::contract::{LineLink, LinkModel};
use crate::links::damage::Damage;
use crate::links::line::Line;
use crate::model::bit_queue::BitQueue;
use crate::model::pcs::Block;
use crate::model::pcs::lock::BlockLock;
use crate::model::pcs::sequence::Sequence;
use crate::model::scrambler::Scrambler;
use crate::model::xaui as model;

/// Lane synchronisation and four alignment columns, with room to spare.
const WORDS_TO_DESKEW: usize = 150;
const WORDS_IN_DESKEW: usize = 24;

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

    fn top_in_tester(&self) -> Box<dyn Hardware> {
        Box::new(Self(in_tester(self.0)).pair())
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
