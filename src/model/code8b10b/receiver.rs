//! Comma alignment, and the rules that gain and lose synchronisation.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::tables::COMMAS;
use super::{Character, Decoder};

/// The alignment of a word depends on the lock as it was this many clocks before.
const FEEDBACK_CLOCKS: usize = 6;
const CARRIED_BITS: usize = 9;
const BAD_TO_UNLOCK: usize = 4;
const GOOD_TO_FORGIVE: usize = 4;
const STRAYS_TO_YIELD: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SyncRule {
    /// Three commas at even places, each followed by data.
    Clause36,
    /// Four commas anywhere, as on a lane of XAUI.
    Clause48,
    /// The same, and commas that keep coming at another offset move the boundary despite the lock.
    /// Where commas are sparse, the good words between would forgive a slip for ever.
    AnyComma,
}

#[derive(Clone, Copy)]
enum State {
    Hunting { commas: usize },
    AwaitingData { commas: usize },
    Locked { bad: usize, good: usize },
}

const LOST: State = State::Hunting { commas: 0 };

/// What one clock's words meant.
pub struct Received {
    /// `None` for an invalid word.
    pub meanings: SmallVec<[Option<Character>; 4]>,
    /// There was lock before these words, and they were cut at the same place.
    pub is_trusted: bool,
}

impl Received {
    /// With K30.7 for all that is invalid or not to be trusted.
    pub fn characters(&self) -> impl Iterator<Item = Character> {
        let trusted = self.meanings.iter().map(|meaning| meaning.filter(|_| self.is_trusted));
        trusted.map(|meaning| meaning.unwrap_or(Character::ERROR))
    }
}

pub struct Receiver {
    rule: SyncRule,
    characters: usize,
    carried: u64,
    /// How many bits before the end of the input a word ends.
    lag: usize,
    decoder: Decoder,
    state: State,
    is_odd: bool,
    past_locks: VecDeque<bool>,
    /// For the latest clocks in a row whose commas were all off the boundary, at which lag.
    strays: Vec<usize>,
}

impl Receiver {
    pub fn new(rule: SyncRule, characters: usize) -> Self {
        Self {
            rule,
            characters,
            carried: 0,
            lag: 0,
            decoder: Decoder::default(),
            state: LOST,
            is_odd: false,
            past_locks: [false; FEEDBACK_CLOCKS].into(),
            strays: Vec::new(),
        }
    }

    #[inline]
    pub fn is_locked(&self) -> bool {
        matches!(self.state, State::Locked { .. })
    }

    /// One clock, with or without ten line bits for each character.
    pub fn clock(&mut self, bits: Option<u64>) -> Option<Received> {
        let may_move = self.past_locks.pop_front() == Some(false);
        let received = bits.map(|bits| self.receive(bits, may_move));
        self.past_locks.push_back(self.is_locked());
        received
    }

    fn receive(&mut self, bits: u64, may_move: bool) -> Received {
        let (window, characters) = (self.carried | bits << CARRIED_BITS, self.characters);
        self.carried = window >> (10 * characters);
        let words =
            |lag| (0..characters).map(move |word| window >> (CARRIED_BITS - lag + 10 * word));
        let has_comma = |word: u64| COMMAS.contains(&(word & 0x7f));
        let is_seeking = may_move || self.rule == SyncRule::AnyComma;
        if is_seeking && let Some(lag) = (0..10).find(|&lag| words(lag).any(has_comma)) {
            let yields = self.rule == SyncRule::AnyComma
                && self.has_had_enough_strays((!words(self.lag).any(has_comma)).then_some(lag));
            if (may_move || yields) && lag != self.lag {
                (self.lag, self.state) = (lag, LOST);
            }
        }
        let is_trusted = self.is_locked();
        let meanings = words(self.lag).map(|word| {
            let meaning = self.decoder.decode(word as u16);
            self.follow(meaning, has_comma(word));
            meaning
        });
        Received { meanings: meanings.collect(), is_trusted }
    }

    /// Judges by the commas before this one, which is `None` if it is on the boundary.
    fn has_had_enough_strays(&mut self, stray: Option<usize>) -> bool {
        let is_enough = self.strays.len() == STRAYS_TO_YIELD;
        self.strays.retain(|&lag| Some(lag) == stray && !is_enough);
        self.strays.extend(stray.filter(|_| !is_enough));
        is_enough
    }

    fn follow(&mut self, meaning: Option<Character>, has_comma: bool) {
        let is_ethernet = self.rule == SyncRule::Clause36;
        let is_bad = meaning.is_none() || (is_ethernet && has_comma && self.is_odd);
        let is_data = meaning.is_some_and(|character| !character.is_control);
        let locked = State::Locked { bad: 0, good: 0 };
        self.is_odd = !self.is_odd;
        self.state = match self.state {
            State::Hunting { commas } if has_comma && (commas == 0 || !is_bad) => {
                self.is_odd = true;
                match commas + 1 {
                    commas if is_ethernet => State::AwaitingData { commas },
                    4 => locked,
                    commas => State::Hunting { commas },
                }
            }
            State::Hunting { .. } if !is_bad => self.state,
            State::AwaitingData { commas: 3 } if is_data => locked,
            State::AwaitingData { commas } if is_data => State::Hunting { commas },
            State::Locked { bad: 0, .. } if !is_bad => locked,
            State::Locked { bad, good } if !is_bad => match good + 1 {
                GOOD_TO_FORGIVE => State::Locked { bad: bad - 1, good: 0 },
                good => State::Locked { bad, good },
            },
            State::Locked { bad, .. } if bad + 1 < BAD_TO_UNLOCK => {
                State::Locked { bad: bad + 1, good: 0 }
            }
            _ => LOST,
        };
    }
}
