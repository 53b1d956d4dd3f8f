//! XAUI (IEEE 802.3 Clause 48): XGMII on four 8b/10b lanes, two columns at a time.

use std::collections::VecDeque;

use super::code8b10b::receiver::{self, SyncRule};
use super::code8b10b::{Character, Encoder};
use super::pcs::Xgmii;
use super::pcs::tables::{ERROR, IDLE, START, TERMINATE};
use super::prbs::Prbs;

pub const LANES: usize = 4;
pub const LANE_BITS: usize = 20;
/// K28.3, on which the receiver deskews.
pub const ALIGN: Character = Character::control(0x7c);
/// K28.0.
pub const SKIP: Character = Character::control(0x1c);
pub const ORDERED_SETS: [u8; 2] = [0x9c, 0x5c];
/// The XGMII control characters that go as the K character of the same byte.
pub const PASSED: [u8; 5] = [START, TERMINATE, ERROR, ORDERED_SETS[0], ORDERED_SETS[1]];
/// In columns, the skew that is always made good.
pub const MOST_SKEW: usize = 6;
const COLUMNS_TO_DECIDE: usize = 4;
const XGMII_IDLE: Character = Character::control(IDLE);

/// Twenty bits of each lane.
pub type Lanes = [u64; LANES];
type Column = [Character; LANES];

fn columns(word: Xgmii) -> [Column; 2] {
    let character = |(byte, is_control)| Character { byte, is_control };
    [0, LANES].map(|first| std::array::from_fn(|lane| character(word.lane(first + lane))))
}

fn passed(character: Character) -> Character {
    if !character.is_control || PASSED.contains(&character.byte) {
        character
    } else {
        Character::ERROR
    }
}

pub struct Sender {
    encoders: [Encoder; LANES],
    random: Box<dyn Iterator<Item = bool>>,
    /// Words until an alignment column is due.
    wait: usize,
    /// An ordered set that follows another gives way to idles, except just after an alignment column.
    is_repeat_spare: bool,
}

impl Sender {
    pub fn new() -> Self {
        let random = Box::new(Prbs::Order7.bits());
        Self { encoders: Default::default(), random, wait: 0, is_repeat_spare: false }
    }

    pub fn send(&mut self, word: Xgmii) -> Lanes {
        let random = Vec::from_iter(self.random.by_ref().take(5));
        let mut is_due = self.wait == 0;
        self.wait = self.wait.saturating_sub(1);
        let mut lanes = [0; LANES];
        for (place, column) in columns(word).into_iter().enumerate() {
            let is_ordered_set = ORDERED_SETS.map(Character::control).contains(&column[0])
                && !column[1..].iter().any(|character| character.is_control);
            let is_spare =
                column == [XGMII_IDLE; LANES] || (is_ordered_set && self.is_repeat_spare);
            self.is_repeat_spare = is_ordered_set && !(is_spare && is_due);
            let sent = if !is_spare {
                column.map(|character| {
                    if character == XGMII_IDLE { Character::COMMA } else { passed(character) }
                })
            } else if std::mem::take(&mut is_due) {
                // From 17 to 31 columns on, whichever columns of their words the two take.
                let extra =
                    random[2..].iter().rev().fold(0, |sum, &bit| 2 * sum + usize::from(bit));
                self.wait = 7 + extra.max(1);
                [ALIGN; LANES]
            } else {
                [if random[place] { SKIP } else { Character::COMMA }; LANES]
            };
            for ((lane, encoder), character) in lanes.iter_mut().zip(&mut self.encoders).zip(sent) {
                *lane |= u64::from(encoder.encode(character)) << (10 * place);
            }
        }
        lanes
    }
}

pub struct Receiver {
    lanes: [receiver::Receiver; LANES],
    /// Each lane's characters, the latest first.
    history: [VecDeque<Character>; LANES],
    /// How many of them have not been judged as part of an alignment column.
    unjudged: usize,
    delays: [usize; LANES],
    pub is_aligned: bool,
    /// Alignment columns that speak against the present state.
    votes: usize,
    held: [Column; 2],
}

impl Receiver {
    pub fn new() -> Self {
        Self {
            lanes: std::array::from_fn(|_| receiver::Receiver::new(SyncRule::Clause48, 2)),
            history: Default::default(),
            unjudged: 0,
            delays: [0; LANES],
            is_aligned: false,
            votes: 0,
            held: columns(Xgmii::LOCAL_FAULT),
        }
    }

    /// One clock. What comes out is the word before, as only the next column tells whether a
    /// frame's last characters were sound.
    pub fn clock(&mut self, bits: Option<Lanes>) -> Option<Xgmii> {
        for (index, (lane, history)) in self.lanes.iter_mut().zip(&mut self.history).enumerate() {
            for received in lane.clock(bits.map(|bits| bits[index])).iter() {
                received.characters().for_each(|character| history.push_front(character));
            }
            history.resize(MOST_SKEW + 3, Character::ERROR);
        }
        bits?;
        self.deskew();
        let fresh = if self.is_aligned {
            [1, 0].map(|age| self.column(age))
        } else {
            columns(Xgmii::LOCAL_FAULT)
        };
        let [first, second] = std::mem::replace(&mut self.held, fresh);
        let checked =
            |column: Column, next: Column| {
                let is_doubtful =
                    column.contains(&Character::ERROR) || next.contains(&Character::ERROR);
                let is_end = |character| character == Character::control(TERMINATE);
                column.map(|character| {
                    if is_doubtful && is_end(character) { Character::ERROR } else { character }
                })
            };
        let characters = [checked(first, second), checked(second, fresh[0])];
        Some(Xgmii::of(
            characters
                .as_flattened()
                .iter()
                .map(|character| (character.byte, character.is_control)),
        ))
    }

    fn column(&self, age: usize) -> Column {
        std::array::from_fn(|lane| match self.history[lane][age + self.delays[lane]] {
            ALIGN | SKIP | Character::COMMA => XGMII_IDLE,
            character => passed(character),
        })
    }

    fn deskew(&mut self) {
        self.unjudged = (self.unjudged + 2).min(MOST_SKEW + 2);
        let ages = self
            .history
            .each_ref()
            .map(|history| Vec::from_iter((0..self.unjudged).filter(|&age| history[age] == ALIGN)));
        let is_whole = ages.iter().all(|ages| !ages.is_empty());
        let is_judged = is_whole || ages.iter().flatten().any(|&age| age >= MOST_SKEW);
        if is_judged {
            self.unjudged = 0;
        }
        if !self.lanes.iter().all(receiver::Receiver::is_locked) {
            (self.is_aligned, self.votes) = (false, 0);
        } else if is_judged {
            let latest = ages.iter().flatten().min().unwrap_or(&0);
            self.judge(is_whole.then(|| ages.each_ref().map(|ages| ages[0] - latest)));
        }
    }

    /// `delays` would line the column up; it is `None` if a lane lacks its part.
    fn judge(&mut self, delays: Option<[usize; LANES]>) {
        let agrees = delays == Some(self.delays);
        self.votes = match (self.is_aligned, delays) {
            (true, _) if agrees => self.votes.saturating_sub(1),
            (true, _) => self.votes + 1,
            (false, _) if agrees => self.votes + 1,
            (false, Some(delays)) => {
                self.delays = delays;
                1
            }
            (false, None) => 0,
        };
        if self.votes == COLUMNS_TO_DECIDE {
            (self.is_aligned, self.votes) = (!self.is_aligned, 0);
        }
    }
}
