//! The models and stimuli of the transcoder.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::designs::{TranscodeDecoderCore, TranscodeEncoderCore};
use super::options::{Header, TranscodeOptions};
use crate::cores::common::traffic;
use crate::cores::contract::{Beat, Core, Length, Reference, Schedule, Stimulus};
use crate::hdl::Word;
use crate::model::pcs::Block;
use crate::model::transcode::Group;

impl TranscodeOptions {
    pub(crate) fn word_of(self, blocks: &[Block]) -> Word {
        let mut word = Word::default();
        for block in blocks {
            match self.header {
                Header::TwoBits => word.push(2, block.sync.into()),
                Header::OneBit => word.push(1, (block.sync != Block::DATA).into()),
            }
            word.push(64, block.payload);
        }
        word
    }

    pub(crate) fn blocks_of(self, word: &Word) -> impl Iterator<Item = Block> {
        (0..word.width()).step_by(self.block_bits()).map(move |low| {
            let payload = word.field(low + self.header.bits(), 64);
            match self.header {
                Header::TwoBits => Block { sync: word.field(low, 2) as u8, payload },
                Header::OneBit if word.get_bit(low) => Block::control(payload),
                Header::OneBit => Block::data(payload),
            }
        })
    }

    fn stimulus_groups(self, length: Length) -> usize {
        length.pick(160usize.div_ceil(self.group_words()).clamp(12, 40), 400)
    }

    /// Schedules a group's words, once its last word has gone in.
    fn expect_group(self, words: Vec<Beat>, latency: usize, schedule: &mut Schedule) {
        let start = latency + 1 - self.group_words();
        for (index, word) in words.into_iter().enumerate() {
            schedule.word(start + index, word.with("out_first", index == 0));
        }
    }

    /// A model that gathers N blocks, and expects the words that `answer` makes of them.
    pub(crate) fn group_reference(
        self,
        latency: usize,
        answer: impl Fn(&[Block]) -> Vec<Beat> + 'static,
    ) -> Box<dyn Reference> {
        let mut blocks = Vec::new();
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            blocks.extend(self.blocks_of(input.data()));
            if blocks.len() == self.code.blocks() {
                self.expect_group(answer(&std::mem::take(&mut blocks)), latency, schedule);
            }
        })
    }

    pub(crate) fn decoded_words(self, group: &Group) -> Vec<Beat> {
        let decoded = self.code.decode(group);
        let is_damaged = decoded.is_none();
        let blocks = decoded.unwrap_or(vec![Block::ERROR; self.code.blocks()]);
        let word = |blocks| Beat::output(self.word_of(blocks)).with("out_error", is_damaged);
        blocks.chunks(self.lanes).map(word).collect()
    }
}

impl Core for TranscodeEncoderCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let options @ TranscodeOptions { code, lanes, .. } = self.0;
        options.group_reference(latency, move |blocks| {
            let group = code.encode(blocks);
            let has_error = !blocks.iter().all(|&block| code.carries(block));
            let word = |rows: &[u64]| {
                let word = Beat::output(Word::from_lanes(64, rows.iter().copied()));
                word.with("out_flag", group.flag).with("out_error", has_error)
            };
            group.rows.chunks(lanes).map(word).collect()
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let options = self.0;
        Box::new((0..options.stimulus_groups(length)).flat_map(move |_| {
            let mut blocks = traffic::sound_blocks(options.code.blocks(), &mut rng);
            while rng.random_bool(0.3) {
                let place = rng.random_range(0..blocks.len());
                blocks[place] = traffic::damaged(blocks[place], &mut rng);
            }
            let words = blocks.chunks(options.lanes).map(|blocks| options.word_of(blocks));
            words.map(Beat::input).collect::<Vec<_>>()
        }))
    }
}

impl Core for TranscodeDecoderCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let options = self.0;
        let mut group = Group { flag: false, rows: Vec::new() };
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            if input.flag("in_first") || group.rows.is_empty() {
                group = Group { flag: input.flag("in_flag"), rows: Vec::new() };
            }
            group.rows.extend(input.data().limbs());
            if group.rows.len() == options.code.blocks() {
                options.expect_group(options.decoded_words(&group), latency, schedule);
                group.rows.clear();
            }
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let TranscodeOptions { code, lanes, .. } = self.0;
        let words = self.0.group_words();
        Box::new((0..self.0.stimulus_groups(length)).flat_map(move |_| {
            let mut group = code.encode(&traffic::sound_blocks(code.blocks(), &mut rng));
            group.flag ^= rng.random_bool(0.05);
            while rng.random_bool(0.3) {
                // Mostly in the headers, and in the top rows, where control rows are.
                let (rows, bits) =
                    (rng.random_range(1..=code.blocks()), [6, 12, 64][rng.random_range(0..3)]);
                group.rows[rng.random_range(0..rows)] ^= 1 << rng.random_range(0..bits);
            }
            let kept = if rng.random_bool(0.05) { rng.random_range(1..=words) } else { words };
            let is_marked = rng.random_bool(0.95);
            let beats = group.rows.chunks(lanes).take(kept).enumerate().map(|(index, rows)| {
                Beat::input(Word::from_lanes(64, rows.iter().copied()))
                    .with("in_first", index == 0 && is_marked)
                    .with("in_flag", if index == 0 { group.flag } else { rng.random() })
            });
            beats.collect::<Vec<_>>()
        }))
    }
}
