//! RS-FEC on one lane, as in IEEE 802.3 Clause 108 and 32GFC: 80 scrambled blocks in a codeword.

use super::fec::{Code, FrameMask};
use super::pcs::Block;
use super::transcode257::{Clause, Decoder};

pub const GROUPS: usize = 20;
pub const GROUP_BLOCKS: usize = 4;
pub const GROUP_BITS: usize = 257;
pub const BLOCKS: usize = GROUPS * GROUP_BLOCKS;
pub const MESSAGE_BITS: usize = GROUPS * GROUP_BITS;
pub const FRAME_BITS: usize = 5280;
/// The codewords from one marker of Clause 108 to the next.
pub const MARKER_PERIOD: usize = 1024;
/// Where the nibbles start by which a marker is known. Vendors differ in its other bits.
pub const COMPARED_NIBBLES: [usize; 12] = [0, 4, 8, 12, 16, 20, 32, 36, 40, 44, 48, 52];
pub const MOST_WRONG_NIBBLES: usize = 3;
/// Those that get a bad header in a codeword that cannot be corrected. No Ethernet frame fits between them.
pub const MARKED_BLOCKS: [usize; 12] = [0, 4, 8, 16, 24, 32, 40, 48, 56, 64, 72, 79];
pub const BAD_HEADER: u8 = 0b11;

/// In codewords.
pub const SER_WINDOW: usize = 8192;
pub const MOST_SYMBOL_ERRORS: usize = 417;
/// 67 ms at 25GE's rate.
pub const SER_WINDOWS_HELD: usize = 40;
/// An uncorrectable codeword has at least so many wrong symbols.
pub const SYMBOLS_OF_A_FAILURE: usize = 8;

const MARKER_BYTES: [[u8; 8]; 4] = [
    [0xc1, 0x68, 0x21, 0x33, 0x3e, 0x97, 0xde, 0xcc],
    [0xf0, 0xc4, 0xe6, 0x33, 0x0f, 0x3b, 0x19, 0xcc],
    [0xc5, 0x65, 0x9b, 0x33, 0x3a, 0x9a, 0x64, 0xcc],
    [0xa2, 0x79, 0x3d, 0x33, 0x5d, 0x86, 0xc2, 0xcc],
];

pub type Group = [bool; GROUP_BITS];

pub fn code() -> Code {
    "rs528".parse().expect("it is a preset")
}

pub fn marker() -> Group {
    let bytes = MARKER_BYTES.as_flattened();
    std::array::from_fn(|bit| bytes.get(bit / 8).is_some_and(|byte| byte >> (bit % 8) & 1 == 1))
}

/// What the two ends of a line must agree on.
#[derive(Clone, Copy)]
pub struct Framing {
    /// In codewords, if there are markers.
    pub marker_period: Option<usize>,
    pub mixes_headers: bool,
    pub mask: FrameMask,
}

impl Framing {
    /// Between a group of Clause 91 and one of this line, either way.
    fn converted(self, group: Group) -> Group {
        if self.mixes_headers { group } else { Clause::Ieee91.scramble_header(group) }
    }
}

/// Makes the line of a stream of blocks.
pub struct Sender {
    framing: Framing,
    code: Code,
    mask: Vec<bool>,
    blocks: Vec<Block>,
    message: Vec<bool>,
    /// The bits of the message that have been given out.
    sent: usize,
    codewords_to_marker: usize,
}

impl Sender {
    pub fn new(framing: Framing) -> Self {
        Self::with_marker_after(framing, 0)
    }

    /// As it would stand some codewords before a marker.
    pub fn with_marker_after(framing: Framing, codewords: usize) -> Self {
        let mut sender = Self {
            framing,
            code: code(),
            mask: framing.mask.bits(FRAME_BITS),
            blocks: Vec::new(),
            message: Vec::new(),
            sent: 0,
            codewords_to_marker: codewords,
        };
        sender.open_codeword();
        sender
    }

    /// The line bits that this block settles.
    pub fn send(&mut self, block: Block) -> Vec<bool> {
        self.blocks.push(block);
        if let Ok(blocks) = self.blocks[..].try_into() {
            self.message.extend(self.framing.converted(Clause::Ieee91.encode(blocks)));
            self.blocks.clear();
        }
        if self.message.len() < MESSAGE_BITS {
            return self.unsent_bits();
        }
        self.message = self.code.to_bits(&self.code.encode(&self.code.to_symbols(&self.message)));
        let end = self.unsent_bits();
        self.open_codeword();
        [end, self.unsent_bits()].concat()
    }

    fn open_codeword(&mut self) {
        (self.message, self.sent) = (Vec::new(), 0);
        let Some(period) = self.framing.marker_period else { return };
        if self.codewords_to_marker.is_multiple_of(period) {
            self.message.extend(marker());
            self.codewords_to_marker = period;
        }
        self.codewords_to_marker -= 1;
    }

    fn unsent_bits(&mut self) -> Vec<bool> {
        let start = std::mem::replace(&mut self.sent, self.message.len());
        self.message.iter().zip(&self.mask).skip(start).map(|(bit, mask)| bit ^ mask).collect()
    }
}

/// Where markers are expected.
#[derive(Clone, Copy)]
struct Cadence {
    codewords_since: usize,
    is_confirmed: bool,
}

/// Gives the blocks of codewords that have been found and decoded.
pub struct Receiver {
    framing: Framing,
    decoder: Decoder,
    cadence: Option<Cadence>,
}

impl Receiver {
    pub fn new(framing: Framing) -> Self {
        Self { framing, decoder: Decoder::in_rs_fec(), cadence: None }
    }

    /// Whether it knows which codewords have markers.
    pub fn has_marker_lock(&self) -> bool {
        self.framing.marker_period.is_none() || self.cadence.is_some_and(|it| it.is_confirmed)
    }

    pub fn lose_boundary(&mut self) {
        self.cadence = None;
    }

    /// The blocks that come out, each with its place in the codeword.
    pub fn receive(
        &mut self,
        unmasked: &[bool],
        has_failed: bool,
        marks: bool,
    ) -> Vec<(usize, Block)> {
        let groups = &unmasked.as_chunks().0[..GROUPS];
        let was_locked = self.has_marker_lock();
        let skipped = usize::from(self.expects_marker_in(&groups[0], has_failed));
        let blocks = groups[skipped..]
            .iter()
            .flat_map(|&group| self.decoder.decode(&self.framing.converted(group)));
        let mut blocks = Vec::from_iter((skipped * GROUP_BLOCKS..).zip(blocks));
        for (place, block) in &mut blocks {
            if has_failed && marks && MARKED_BLOCKS.contains(place) {
                block.sync = BAD_HEADER;
            }
        }
        // The verdict on a first group comes too late for that group itself.
        blocks.retain(
            |&(place, _)| if place < GROUP_BLOCKS { was_locked } else { self.has_marker_lock() },
        );
        blocks
    }

    /// Follows the markers by the first group of each codeword. They can move while the codewords
    /// stay, as when the far end restarts, and the standard's rules alone would never notice.
    fn expects_marker_in(&mut self, group: &Group, has_failed: bool) -> bool {
        let Some(period) = self.framing.marker_period else { return false };
        let differs = |&&low: &&usize| group[low..low + 4] != marker()[low..low + 4];
        let wrong_nibbles = COMPARED_NIBBLES.iter().filter(differs).count();
        let is_match = wrong_nibbles <= MOST_WRONG_NIBBLES;
        let Some(cadence) = &mut self.cadence else {
            self.cadence = is_match.then_some(Cadence { codewords_since: 0, is_confirmed: false });
            return false;
        };
        cadence.codewords_since += 1;
        if cadence.codewords_since < period {
            self.cadence.take_if(|_| wrong_nibbles == 0);
            return false;
        }
        let goes_on = is_match || (cadence.is_confirmed && has_failed);
        self.cadence = goes_on.then_some(Cadence { codewords_since: 0, is_confirmed: true });
        true
    }
}

/// `hi_ser`, for a receiver that does not mark.
#[derive(Default)]
pub struct SymbolErrorRate {
    codewords: usize,
    errors: usize,
    codewords_to_hold: usize,
}

impl SymbolErrorRate {
    /// Takes the wrong symbols of a codeword, and tells whether the rate is high.
    pub fn is_high_after(&mut self, symbols: usize) -> bool {
        self.codewords += 1;
        self.errors += symbols;
        self.codewords_to_hold = self.codewords_to_hold.saturating_sub(1);
        if self.errors > MOST_SYMBOL_ERRORS {
            self.codewords_to_hold = SER_WINDOWS_HELD * SER_WINDOW;
        }
        if self.errors > MOST_SYMBOL_ERRORS || self.codewords == SER_WINDOW {
            (self.codewords, self.errors) = (0, 0);
        }
        self.codewords_to_hold > 0
    }
}
