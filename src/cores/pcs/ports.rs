//! XGMII words and blocks as values of ports.

use super::layouts::block_word;
use super::options::{PcsOptions, Width};
use crate::cores::contract::{Beat, PortNote, Role, Schedule};
use crate::hdl::Word;
use crate::model::pcs::{Block, Xgmii};
use crate::model::scrambler::Scrambler;

/// The data and control ports of an XGMII side.
pub type Side = [&'static str; 2];
pub const INPUT: Side = ["in_data", "in_ctrl"];
pub const OUTPUT: Side = ["out_data", "out_ctrl"];

impl Width {
    pub(crate) fn notes(self, [data, ctrl]: Side) -> [PortNote; 2] {
        [
            Role::Data.port(data, format!("{} XGMII characters, lane 0 lowest", self.characters())),
            Role::Data.port(ctrl, "bit k is 1 if lane k is a control character"),
        ]
    }

    pub(crate) fn beats(self, [data, ctrl]: Side, word: Xgmii) -> impl Iterator<Item = Beat> {
        let characters = self.characters();
        (0..8).step_by(characters).map(move |lane| {
            let beat =
                Beat::default().with(data, Word::new(8 * characters, word.data >> (8 * lane)));
            beat.with(ctrl, Word::new(characters, u64::from(word.ctrl) >> lane))
        })
    }

    pub(crate) fn expect(self, word: Xgmii, after_clocks: usize, schedule: &mut Schedule) {
        self.beats(OUTPUT, word)
            .zip(after_clocks..)
            .for_each(|(beat, clocks)| schedule.word(clocks, beat));
    }
}

/// Gathers input words until they make eight characters.
#[derive(Default)]
pub struct Joiner {
    data: Word,
    ctrl: Word,
}

impl Joiner {
    pub fn is_empty(&self) -> bool {
        self.data.width() == 0
    }

    pub fn take(&mut self, beat: &Beat) -> Option<Xgmii> {
        self.data = Word::concat([&self.data, beat.data()]);
        self.ctrl = Word::concat([&self.ctrl].into_iter().chain(beat.find("in_ctrl")));
        let Self { data, ctrl } = (self.ctrl.width() == 8).then(|| std::mem::take(self))?;
        Some(Xgmii { data: data.field(0, 64), ctrl: ctrl.index() as u8 })
    }
}

impl From<Block> for Word {
    fn from(block: Block) -> Word {
        block_word(block)
    }
}

pub fn block_of(word: &Word) -> Block {
    Block { sync: word.field(0, 2) as u8, payload: word.field(2, 64) }
}

impl PcsOptions {
    /// From line bits in sending order to the value of their port, or back.
    pub(super) fn in_port_order(self, word: Word) -> Word {
        if self.reverses_bits { Word::from_bits(word.bits().rev()) } else { word }
    }

    /// A block as it stands on the line.
    pub(crate) fn on_line(self, block: Block, scrambler: &mut Scrambler) -> Word {
        let payload =
            if self.scrambles { scrambler.scramble_word(block.payload) } else { block.payload };
        Block { payload, ..block }.into()
    }
}
