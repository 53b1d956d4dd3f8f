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
/// K28.1, K28.6, K28.7 and K23.7. The other reserved characters would be read as idles.
const RESERVED: [u8; 4] = [0x3c, 0xdc, 0xfc, 0xf7];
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

/// Whether an XGMII control character goes as the K character of the same byte.
pub fn is_passed(byte: u8) -> bool {
    [&[START, TERMINATE, ERROR][..], &ORDERED_SETS, &RESERVED].iter().any(|set| set.contains(&byte))
}

fn passed(character: Character) -> Character {
    if !character.is_control || is_passed(character.byte) { character } else { Character::ERROR }
}

pub struct Sender {
    encoders: [Encoder; LANES],
    random: Box<dyn Iterator<Item = bool>>,
    /// Words until an alignment column is due.
    wait: usize,
    last_column: Column,
    /// What was last sent in place of idles straight after a terminate's column.
    last_after_terminate: Character,
    /// The latest ordered set, until an alignment column lets it go.
    ordered_set: Option<Column>,
}

impl Sender {
    pub fn new() -> Self {
        Self {
            encoders: Default::default(),
            random: Box::new(Prbs::Order7.bits()),
            wait: 0,
            last_column: [Character::COMMA; LANES],
            last_after_terminate: Character::COMMA,
            ordered_set: None,
        }
    }

    pub fn send(&mut self, word: Xgmii) -> Lanes {
        let random: [bool; 5] = std::array::from_fn(|_| self.random.next() == Some(true));
        let mut is_due = self.wait == 0;
        self.wait = self.wait.saturating_sub(1);
        let mut lanes = [0; LANES];
        for (place, column) in columns(word).into_iter().enumerate() {
            let is_ordered_set = ORDERED_SETS.map(Character::control).contains(&column[0])
                && !column[1..].iter().any(|character| character.is_control);
            if is_ordered_set {
                self.ordered_set = Some(column);
            }
            let sent = if is_ordered_set || column == [XGMII_IDLE; LANES] {
                self.idle_column(is_due, random[place])
            } else {
                column.map(|character| {
                    if character == XGMII_IDLE { Character::COMMA } else { passed(character) }
                })
            };
            if sent == [ALIGN; LANES] {
                // From 17 to 31 columns on, whichever columns of their words the two take.
                let extra =
                    random[2..].iter().rev().fold(0, |sum, &bit| 2 * sum + usize::from(bit));
                (self.wait, is_due) = (7 + extra.max(1), false);
            }
            self.last_column = sent;
            for ((lane, encoder), character) in lanes.iter_mut().zip(&mut self.encoders).zip(sent) {
                *lane |= u64::from(encoder.encode(character)) << (10 * place);
            }
        }
        lanes
    }

    fn idle_column(&mut self, is_due: bool, draws_skip: bool) -> Column {
        if self.last_column.contains(&Character::control(TERMINATE)) {
            let aligns = is_due && self.last_after_terminate == Character::COMMA;
            self.last_after_terminate = if aligns { ALIGN } else { Character::COMMA };
            return [self.last_after_terminate; LANES];
        }
        let ordered_set = self.ordered_set.take_if(|_| self.last_column == [ALIGN; LANES]);
        ordered_set.unwrap_or(match (is_due, draws_skip) {
            (true, _) => [ALIGN; LANES],
            (false, true) => [SKIP; LANES],
            (false, false) => [Character::COMMA; LANES],
        })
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
        let aligns = |lane: usize, age: &usize| self.history[lane][*age] == ALIGN;
        // For each lane, the age of its latest part of an alignment column.
        let ages: [_; LANES] =
            std::array::from_fn(|lane| (0..self.unjudged).find(|age| aligns(lane, age)));
        let is_whole = !ages.contains(&None);
        let is_overdue = |lane| (MOST_SKEW..self.unjudged).any(|age| aligns(lane, &age));
        let is_judged = is_whole || (0..LANES).any(is_overdue);
        if is_judged {
            self.unjudged = 0;
        }
        if !self.lanes.iter().all(receiver::Receiver::is_locked) {
            (self.is_aligned, self.votes) = (false, 0);
        } else if is_judged {
            let latest = ages.iter().flatten().min().unwrap_or(&0);
            self.judge(is_whole.then(|| ages.map(|age| age.unwrap_or(0) - latest)));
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
