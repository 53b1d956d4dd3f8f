//! The equipment at a link's client side: XGMII words to what its ports take, and back.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use smallvec::{SmallVec, smallvec};

use crate::error::{ParameterError, in_range};
use crate::links::{Client, ClientWord};
use crate::model::code8b10b::{Character, Decoder, IdleMender};
use crate::model::pcs::Xgmii;
use crate::model::pcs::tables::{IDLE, TERMINATE};
use crate::model::xaui::{self, LANE_BITS, LANES, Lanes};

/// K23.7, which follows the end of a frame until an idle can begin.
const CARRIER_EXTEND: Character = Character::control(0xf7);
const USUAL_SKEW_BITS: usize = 40;
const MOST_SKEW_BITS: usize = 100;

pub enum ClientPort {
    Xgmii,
    Gigabit(Gigabit),
    Xaui(Box<Xaui>),
}

/// What a client would object to in a stream.
pub type Objection = &'static str;

impl ClientPort {
    pub fn new(
        client: Client,
        skew: Option<[usize; LANES]>,
        seed: u64,
    ) -> Result<Self, ParameterError> {
        match client {
            Client::Xaui => {}
            Client::Gigabit => return Ok(Self::Gigabit(Gigabit::default())),
            Client::Xgmii | Client::Blocks | Client::FortyGigabit | Client::Tributaries => {
                return Ok(Self::Xgmii);
            }
        }
        let skew = skew.unwrap_or_else(|| {
            let (mut rng, half) = (ChaCha8Rng::seed_from_u64(seed), USUAL_SKEW_BITS / 2);
            let mut skew = [
                0,
                rng.random_range(1..half),
                rng.random_range(half..USUAL_SKEW_BITS),
                USUAL_SKEW_BITS,
            ];
            skew.shuffle(&mut rng);
            skew
        });
        skew.iter().try_for_each(|&bits| in_range("--skew", bits, 0..=MOST_SKEW_BITS).map(drop))?;
        Ok(Self::Xaui(Box::new(Xaui {
            sender: xaui::Sender::new(),
            skew,
            late_bits: [0; LANES],
            watchers: Default::default(),
            receiver: xaui::Receiver::new(),
        })))
    }

    pub fn skew(&self) -> Option<[usize; LANES]> {
        if let Self::Xaui(port) = self { Some(port.skew) } else { None }
    }

    /// So many words of idles in a row show that the link is up. XAUI also has them between faults.
    pub fn idles_to_trust(&self) -> usize {
        if let Self::Xaui(_) = self { 20 } else { 1 }
    }

    pub fn send(&mut self, word: Xgmii) -> SmallVec<[ClientWord; 8]> {
        match self {
            Self::Xgmii => smallvec![word.into()],
            Self::Gigabit(port) => {
                (0..8).map(|lane| port.send(word.lane(lane), lane % 2 == 0)).collect()
            }
            Self::Xaui(port) => smallvec![port.send(word)],
        }
    }

    #[inline]
    pub fn receive(&mut self, word: ClientWord) -> (Option<Xgmii>, Option<Objection>) {
        match self {
            Self::Xgmii => (Some(word.into()), None),
            Self::Gigabit(port) => port.receive(word.0 as u16),
            Self::Xaui(port) => port.receive(word.into()),
        }
    }
}

/// 1000BASE-X.
#[derive(Default)]
pub struct Gigabit {
    encoder: IdleMender,
    last_sent: Option<Character>,
    decoder: Decoder,
    follows_comma: bool,
    lanes: Vec<(u8, bool)>,
}

impl Gigabit {
    fn send(&mut self, (byte, is_control): (u8, bool), is_even: bool) -> ClientWord {
        let character = match self.last_sent {
            _ if (byte, is_control) != (IDLE, true) => Character { byte, is_control },
            Some(Character::COMMA) => Character::IDLE_END,
            last if is_even && last != Some(Character::control(TERMINATE)) => Character::COMMA,
            _ => CARRIER_EXTEND,
        };
        self.last_sent = Some(character);
        ClientWord(self.encoder.encode(character).into())
    }

    fn receive(&mut self, word: u16) -> (Option<Xgmii>, Option<Objection>) {
        let meaning = self.decoder.decode(word);
        let character = meaning.unwrap_or(Character::ERROR);
        let ends_idle = self.follows_comma && character.can_end_an_idle();
        self.follows_comma = character == Character::COMMA;
        let is_idle = ends_idle || self.follows_comma || character == CARRIER_EXTEND;
        self.lanes.push(if is_idle {
            (IDLE, true)
        } else {
            (character.byte, character.is_control)
        });
        let objection = match meaning {
            None => Some("valid 8b/10b"),
            _ => (ends_idle && self.decoder.is_positive)
                .then_some("an idle that ends at negative disparity"),
        };
        ((self.lanes.len() == 8).then(|| Xgmii::of(self.lanes.drain(..))), objection)
    }
}

pub struct Xaui {
    sender: xaui::Sender,
    skew: [usize; LANES],
    late_bits: [u128; LANES],
    watchers: [Decoder; LANES],
    receiver: xaui::Receiver,
}

impl Xaui {
    fn send(&mut self, word: Xgmii) -> ClientWord {
        let mut lanes = self.sender.send(word);
        for ((lane, late_bits), skew) in lanes.iter_mut().zip(&mut self.late_bits).zip(self.skew) {
            let bits = *late_bits | u128::from(*lane) << skew;
            (*lane, *late_bits) = (bits as u64 % (1 << LANE_BITS), bits >> LANE_BITS);
        }
        lanes.into()
    }

    fn receive(&mut self, lanes: Lanes) -> (Option<Xgmii>, Option<Objection>) {
        let meanings =
            self.watchers.iter_mut().zip(lanes).flat_map(|(watcher, lane)| {
                [lane, lane >> 10].map(|word| watcher.decode(word as u16))
            });
        let invalid_words = meanings.filter(Option::is_none).count();
        (self.receiver.clock(Some(lanes)), (invalid_words > 0).then_some("valid 8b/10b"))
    }
}
