//! The check that blocks come in an order that makes frames.

use super::tables::{BLOCK_TYPES, ERROR};
use super::{Block, Xgmii};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Control,
    Start,
    Data,
    Terminate,
    Error,
}

impl Class {
    /// Of a sound control block with these kinds of character.
    pub fn of_characters(kinds: &[u8; 8]) -> Self {
        match (kinds.contains(&b'S'), kinds.contains(&b'T')) {
            (true, _) => Self::Start,
            (_, true) => Self::Terminate,
            _ => Self::Control,
        }
    }

    pub fn of(block: Block) -> Self {
        if block.sync == Block::DATA {
            return Self::Data;
        }
        let characters = block.decode();
        let has_error = (0..8).any(|lane| characters.lane(lane) == (ERROR, true));
        match block.type_index() {
            Some(kind) if characters != Xgmii::ERROR && !(kind == 0 && has_error) => {
                Self::of_characters(BLOCK_TYPES[kind].characters)
            }
            _ => Self::Error,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Sequence {
    /// Also the state after a reset, and while the link is down.
    #[default]
    BetweenFrames,
    InFrame,
    Error,
}

impl Sequence {
    /// Moves on by a block, and tells whether it may pass.
    pub fn admits(&mut self, class: Class) -> bool {
        *self = match (*self, class) {
            (Self::BetweenFrames | Self::Error, Class::Control) => Self::BetweenFrames,
            (Self::BetweenFrames, Class::Start) => Self::InFrame,
            (Self::InFrame | Self::Error, Class::Data) => Self::InFrame,
            (Self::InFrame | Self::Error, Class::Terminate) => Self::BetweenFrames,
            _ => Self::Error,
        };
        *self != Self::Error
    }

    pub fn send(&mut self, characters: Xgmii) -> Block {
        let block = characters.encode();
        if self.admits(Class::of(block)) { block } else { Block::ERROR }
    }

    /// `next` matters only after a terminate, which must be followed by a start or by control.
    pub fn receive(&mut self, block: Block, next: Block, is_link_up: bool) -> Xgmii {
        if !is_link_up {
            *self = Self::default();
            return Xgmii::LOCAL_FAULT;
        }
        let class = match (Class::of(block), Class::of(next)) {
            (Class::Terminate, Class::Data | Class::Terminate | Class::Error) => Class::Error,
            (class, _) => class,
        };
        if self.admits(class) { block.decode() } else { Xgmii::ERROR }
    }
}
