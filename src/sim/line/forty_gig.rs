//! A client of 40GBASE-R: XGMII words to four skewed lanes, and back.

use std::array::from_fn;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use smallvec::{SmallVec, smallvec};

use super::client_port::Objection;
use crate::cores::lanes::ports::{row_of, row_word};
use crate::hdl::Word;
use crate::model::lanes::{
    IDLE, LANES, MARKER_PERIOD, Receiver, SKEW_BITS, Sender, Wires, bits_of, block_in,
};
use crate::model::pcs::tables::START;
use crate::model::pcs::{Block, Xgmii};
use crate::model::scrambler::Scrambler;

/// The types of Clause 49 that put a start or an ordered set in byte 4.
const FOREIGN_TYPES: [u8; 4] = [0x2d, 0x33, 0x66, 0x55];

/// Four characters, with their control bits.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Column(u32, u8);

impl Column {
    const IDLE: Self = Self(Xgmii::IDLE.data as u32, 0xf);

    fn both(word: Xgmii) -> [Self; 2] {
        [0, 4].map(|byte| Self((word.data >> (8 * byte)) as u32, word.ctrl >> byte & 0xf))
    }

    fn before(self, next: Self) -> Xgmii {
        Xgmii { data: u64::from(self.0) | u64::from(next.0) << 32, ctrl: self.1 | next.1 << 4 }
    }

    fn opens_with(self, character: u8) -> bool {
        self.1 == 1 && self.0 as u8 == character
    }

    fn is_sequence(self) -> bool {
        self.opens_with(Xgmii::LOCAL_FAULT.data as u8)
    }
}

pub struct LanePort {
    pub source: LaneSource,
    pub sink: LaneSink,
    /// Within so many words of the lanes, a receiver has locked to them.
    pub words_to_lock: usize,
}

impl LanePort {
    /// More than a link's buffers add between two local faults.
    pub const IDLES_TO_TRUST: usize = 200;
    /// For block lock, and for the skew.
    const WORDS_BEFORE_MARKERS: usize = 900;

    pub fn new(marker_period: usize, seed: u64) -> Self {
        Self {
            source: LaneSource::new(marker_period, seed),
            sink: LaneSink::new(marker_period),
            words_to_lock: 2 * marker_period + Self::WORDS_BEFORE_MARKERS,
        }
    }
}

/// The sending half.
pub struct LaneSource {
    pub wires: Wires,
    /// The first half of a word.
    column: Option<Column>,
    /// An idle column was added to move a start to byte 0, so the next such start drops one.
    has_added: bool,
    blocks_seen: usize,
    idles_owed: usize,
    scrambler: Scrambler,
    row: Vec<Block>,
    sender: Sender,
}

impl LaneSource {
    /// The lanes are in an order drawn from the seed. So is their skew, the largest allowed.
    pub fn new(marker_period: usize, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut order = from_fn(|lane| lane);
        order.shuffle(&mut rng);
        let [a, b] = from_fn(|_| rng.random_range(0..SKEW_BITS));
        let mut skew = [0, a, b, SKEW_BITS];
        skew.shuffle(&mut rng);
        Self {
            wires: Wires::new(order, skew),
            column: None,
            has_added: false,
            blocks_seen: 0,
            idles_owed: 0,
            scrambler: Scrambler::default(),
            row: Vec::new(),
            sender: Sender::new(marker_period),
        }
    }

    /// The words of the lanes that this completes. Frames may start in byte 0 or 4.
    pub fn send(&mut self, word: Xgmii) -> SmallVec<[Word; 2]> {
        let mut words = SmallVec::new();
        for column in Column::both(word) {
            let Some(first) = self.column.take() else {
                self.column = Some(column);
                continue;
            };
            if !column.opens_with(START) {
                self.send_columns(first, column, &mut words);
                continue;
            }
            if !(self.has_added && first == Column::IDLE) {
                self.send_columns(first, Column::IDLE, &mut words);
            }
            (self.column, self.has_added) = (Some(column), !self.has_added);
        }
        words
    }

    /// Idles make room for as many markers as the standard has. A shorter period slows the client.
    fn send_columns(&mut self, first: Column, second: Column, words: &mut SmallVec<[Word; 2]>) {
        let sequence = [first, second].into_iter().find(|column| column.is_sequence());
        let block = sequence.map_or(first.before(second), |it| it.before(Column::IDLE)).encode();
        self.blocks_seen += 1;
        self.idles_owed += usize::from(self.blocks_seen.is_multiple_of(MARKER_PERIOD));
        if block == IDLE && self.idles_owed > 0 {
            self.idles_owed -= 1;
            return;
        }
        self.row.push(Block { payload: self.scrambler.scramble_word(block.payload), ..block });
        while self.row.len() == LANES {
            let row = self.sender.send(|| {
                let blocks = std::mem::take(&mut self.row);
                from_fn(|lane| blocks[lane])
            });
            words.push(row_word(self.wires.carry(row).map(block_in)));
        }
    }
}

/// The receiving half.
pub struct LaneSink {
    receiver: Receiver,
    /// `None` until it has had a word since the lock.
    descrambler: Option<Scrambler>,
}

impl LaneSink {
    pub fn new(marker_period: usize) -> Self {
        Self { receiver: Receiver::new(marker_period), descrambler: None }
    }

    /// Four words, or none for markers. Without lock they are local fault, and an ordered set
    /// fills both halves of its word, as it does at 10G.
    pub fn receive(&mut self, lanes: &Word) -> (SmallVec<[Xgmii; LANES]>, Option<Objection>) {
        let was_aligned = self.receiver.is_aligned;
        let row = self.receiver.receive(row_of(lanes).map(bits_of));
        let faults = smallvec![Xgmii::LOCAL_FAULT; LANES];
        if !self.receiver.is_aligned {
            self.descrambler = None;
            return (faults, was_aligned.then_some("lanes that stay in lock"));
        }
        let bip = self.receiver.bip_errors.contains(&true).then_some("markers with the right BIP3");
        let Some(row) = row else { return (SmallVec::new(), bip) };
        let is_first = self.descrambler.is_none();
        let descrambler = self.descrambler.get_or_insert_default();
        let blocks = row.map(|it| Block { payload: descrambler.descramble_word(it.payload), ..it });
        if is_first {
            return (faults, bip);
        }
        (blocks.into_iter().map(characters).collect(), bip)
    }
}

fn characters(block: Block) -> Xgmii {
    if block.sync == Block::CONTROL && FOREIGN_TYPES.contains(&(block.payload as u8)) {
        return Xgmii::ERROR;
    }
    let word = block.decode();
    let [first, _] = Column::both(word);
    if first.is_sequence() { first.before(first) } else { word }
}
