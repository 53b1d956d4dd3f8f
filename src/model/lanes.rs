//! The four PCS lanes of 40GBASE-R (IEEE 802.3 Clause 82): markers, their parity, lock and deskew.

use std::array::from_fn;
use std::collections::VecDeque;

use super::pcs::Block;

pub const LANES: usize = 4;
/// Blocks on each lane from one marker to the next.
pub const MARKER_PERIOD: usize = 16_384;
/// 180 ns.
pub const SKEW_BITS: usize = 1856;
const WORD_BITS: usize = 66;
/// By how many words the ends of two blocks can then be apart.
pub const SKEW_WORDS: usize = SKEW_BITS.div_ceil(WORD_BITS);
/// M0, M1 and M2 of each lane.
const MARKER_BYTES: [[u8; 3]; LANES] =
    [[0x90, 0x76, 0x47], [0xf0, 0xc4, 0xe6], [0xc5, 0x65, 0x9b], [0xa2, 0x79, 0x3d]];

pub const GOOD_HEADERS_TO_LOCK: usize = 64;
pub const BAD_HEADERS_TO_UNLOCK: usize = 65;
pub const HEADER_WINDOW: usize = 1024;
/// The headers that are ignored after a slip, while it is carried out.
pub const SLIP_WAIT: usize = 5;
pub const WRONG_MARKERS_TO_UNLOCK: usize = 4;
pub const BER_BAD_HEADERS: usize = 97;
/// 1.25 ms, in rows.
pub const BER_WINDOW: usize = 195_312;

pub const IDLE: Block = Block::control(0x1e);
/// At 40G an ordered set has a block to itself.
pub const LOCAL_FAULT: Block = Block::control(0x0100_004b);
/// That of the only block that starts a frame.
pub const START_TYPE: u8 = 0x78;

/// A block of each lane, lane 0 first.
pub type Row = [Block; LANES];
/// 66 bits of each wire, bit 0 first. They need not be a block.
pub type LaneWords = [u128; LANES];

pub fn bits_of(block: Block) -> u128 {
    u128::from(block.payload) << 2 | u128::from(block.sync)
}

/// Of the lowest 66 bits.
pub fn block_in(bits: u128) -> Block {
    Block { sync: bits as u8 & 3, payload: (bits >> 2) as u64 }
}

/// The 66 bits that end `lag` bits before the end of `word`.
fn lagging(previous: u128, word: u128, lag: usize) -> u128 {
    bits_of(block_in(word << lag | previous >> (WORD_BITS - lag)))
}

pub fn marker(lane: usize, bip: u8) -> Block {
    let [m0, m1, m2] = MARKER_BYTES[lane];
    Block::control(u64::from_le_bytes([m0, m1, m2, bip, !m0, !m1, !m2, !bip]))
}

/// The lane whose marker this is, whatever its parity bytes hold.
fn lane_of(block: Block) -> Option<usize> {
    let fixed = |block: Block| (block.sync, block.payload & 0x00ff_ffff_00ff_ffff);
    (0..LANES).find(|&lane| fixed(block) == fixed(marker(lane, 0)))
}

/// A block's share of BIP3.
pub fn parity(block: Block) -> u8 {
    block.payload.to_le_bytes().iter().fold(block.sync << 3, |sum, byte| sum ^ byte)
}

fn has_bad_header(block: Block) -> bool {
    ![Block::DATA, Block::CONTROL].contains(&block.sync)
}

/// It opens with a row of markers.
pub struct Sender {
    period: usize,
    rows: usize,
    sums: [u8; LANES],
}

impl Sender {
    pub fn new(period: usize) -> Self {
        Self { period, rows: 0, sums: [0; LANES] }
    }

    pub fn owes_markers(&self) -> bool {
        self.rows.is_multiple_of(self.period)
    }

    /// The next row on the lanes. It asks for `blocks` unless it owes markers.
    pub fn send(&mut self, blocks: impl FnOnce() -> Row) -> Row {
        let row = match self.owes_markers() {
            true => from_fn(|lane| marker(lane, std::mem::take(&mut self.sums[lane]))),
            false => blocks(),
        };
        self.sums.iter_mut().zip(row).for_each(|(sum, block)| *sum ^= parity(block));
        self.rows += 1;
        row
    }
}

/// What lies between a sender and a receiver. Its fields may change at any time.
pub struct Wires {
    /// The lane that each wire carries.
    pub order: [usize; LANES],
    /// Of each wire, in bits.
    pub delays: [usize; LANES],
    /// The latest first.
    rows: VecDeque<Row>,
}

impl Wires {
    const MOST_ROWS: usize = 256;

    pub fn new(order: [usize; LANES], delays: [usize; LANES]) -> Self {
        Self { order, delays, rows: VecDeque::new() }
    }

    /// A wire gives zeros until its first bit arrives, and for ever if it is over 16,830 bits long.
    pub fn carry(&mut self, row: Row) -> LaneWords {
        self.rows.push_front(row);
        self.rows.truncate(Self::MOST_ROWS);
        from_fn(|wire| {
            let (age, lag) = (self.delays[wire] / WORD_BITS, self.delays[wire] % WORD_BITS);
            let word = |age| self.rows.get(age).map_or(0, |row| bits_of(row[self.order[wire]]));
            lagging(word(age + 1), word(age), lag)
        })
    }
}

#[derive(Default)]
pub struct BlockLock {
    pub is_locked: bool,
    previous: u128,
    lag: usize,
    to_ignore: usize,
    headers: usize,
    bad_headers: usize,
}

impl BlockLock {
    /// The block that ends in this word, if there is lock.
    fn receive(&mut self, word: u128) -> Option<Block> {
        let block = block_in(lagging(std::mem::replace(&mut self.previous, word), word, self.lag));
        if self.to_ignore > 0 {
            self.to_ignore -= 1;
            return None;
        }
        self.headers += 1;
        self.bad_headers += usize::from(has_bad_header(block));
        let (window, too_many) = match self.is_locked {
            true => (HEADER_WINDOW, BAD_HEADERS_TO_UNLOCK),
            false => (GOOD_HEADERS_TO_LOCK, 1),
        };
        if self.bad_headers == too_many {
            let lag = (self.lag + 1) % WORD_BITS;
            *self = Self { previous: word, lag, to_ignore: SLIP_WAIT, ..Self::default() };
        } else if self.headers == window {
            (self.is_locked, self.headers, self.bad_headers) = (true, 0, 0);
        }
        self.is_locked.then_some(block)
    }
}

#[derive(Default)]
pub struct MarkerLock {
    pub is_locked: bool,
    /// That of the marker which it follows, or last followed.
    pub lane: usize,
    /// How many blocks ago that marker's place was.
    age: Option<usize>,
    wrong_markers: usize,
    sum: u8,
}

impl MarkerLock {
    /// Tells whether the block stands in a marker's place, with the wrong parity.
    fn receive(&mut self, block: Option<Block>, period: usize) -> bool {
        let Some(block) = block else {
            (self.age, self.is_locked) = (None, false);
            return false;
        };
        self.age = self.age.map(|age| (age + 1) % period);
        match (self.age, lane_of(block)) {
            (None, Some(lane)) => (self.age, self.lane) = (Some(0), lane),
            (Some(0), lane) if lane == Some(self.lane) => {
                (self.is_locked, self.wrong_markers) = (true, 0);
            }
            (Some(0), _) => {
                self.wrong_markers += 1;
                self.is_locked &= self.wrong_markers < WRONG_MARKERS_TO_UNLOCK;
                self.age = self.is_locked.then_some(0);
            }
            _ => {}
        }
        let is_wrong =
            self.age == Some(0) && std::mem::take(&mut self.sum) != block.payload.to_le_bytes()[3];
        self.sum ^= parity(block);
        is_wrong
    }
}

/// One input of a receiver.
#[derive(Default)]
pub struct Input {
    pub blocks: BlockLock,
    pub markers: MarkerLock,
    /// What waits for the other lanes, with `None` in a marker's place.
    queue: VecDeque<Option<Block>>,
}

#[derive(Default)]
pub struct Receiver {
    pub inputs: [Input; LANES],
    pub is_aligned: bool,
    pub high_ber: bool,
    /// The lanes whose parity the last words showed to be wrong.
    pub bip_errors: [bool; LANES],
    period: usize,
    window_rows: usize,
    bad_headers: usize,
}

impl Receiver {
    pub fn new(period: usize) -> Self {
        Self { period, ..Self::default() }
    }

    /// The row that these words complete, unless it is of markers or the lanes are not aligned.
    pub fn receive(&mut self, words: LaneWords) -> Option<Row> {
        self.bip_errors = [false; LANES];
        for (input, word) in self.inputs.iter_mut().zip(words) {
            let block = input.blocks.receive(word);
            let is_wrong = input.markers.receive(block, self.period);
            self.bip_errors[input.markers.lane] |= is_wrong && self.is_aligned;
            input.queue.push_back(block.filter(|_| input.markers.age != Some(0)));
            if input.queue.len() > SKEW_WORDS + 1 {
                input.queue.pop_front();
            }
        }
        let row = self.deskewed();
        self.watch_headers(row);
        row
    }

    fn deskewed(&mut self) -> Option<Row> {
        let carrier = |lane| {
            self.inputs.iter().position(|it| it.markers.is_locked && it.markers.lane == lane)
        };
        let carriers: [_; LANES] = from_fn(carrier);
        let has_all_lanes = carriers.iter().all(Option::is_some);
        self.is_aligned &= has_all_lanes;
        if !self.is_aligned {
            let holds_marker = |input: &Input| input.markers.age.is_some_and(|it| it <= SKEW_WORDS);
            let has_new_marker = self.inputs.iter().any(|input| input.markers.age == Some(0));
            if has_all_lanes && has_new_marker && self.inputs.iter().all(holds_marker) {
                self.is_aligned = true;
                for Input { queue, markers, .. } in &mut self.inputs {
                    queue.drain(..queue.len() - markers.age?);
                }
            }
            return None;
        }
        let [a, b, c, d] = carriers.map(|input| self.inputs[input?].queue.pop_front()?);
        Some([a?, b?, c?, d?])
    }

    fn watch_headers(&mut self, row: Option<Row>) {
        if let Some(row) = row {
            self.window_rows += 1;
            self.bad_headers += row.into_iter().filter(|&block| has_bad_header(block)).count();
        }
        let is_high = self.is_aligned && self.bad_headers >= BER_BAD_HEADERS;
        self.high_ber |= is_high;
        if !self.is_aligned || self.window_rows == BER_WINDOW {
            (self.high_ber, self.window_rows, self.bad_headers) = (is_high, 0, 0);
        }
    }
}
