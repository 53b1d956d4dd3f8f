//! The model of the `transcode` link, and how XGMII words get to its ports.

use rand_chacha::ChaCha8Rng;

use super::designs::TranscodeLink;
use crate::cores::contract::{Beat, Core, Length, Reference, Stimulus};
use crate::cores::transcode::designs::TranscodeEncoderCore;
use crate::links::contract::BlockPorts;
use crate::model::pcs::{Block, Xgmii};

impl Core for TranscodeLink {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let options = self.0;
        options.group_reference(latency, move |blocks| {
            options.decoded_words(&options.code.encode(blocks))
        })
    }

    fn stimulus(&self, length: Length, rng: ChaCha8Rng) -> Stimulus {
        TranscodeEncoderCore(self.0).stimulus(length, rng)
    }
}

impl BlockPorts for TranscodeLink {
    fn words_per_beat(&self) -> usize {
        self.0.lanes
    }

    fn to_ports(&self, words: &[Xgmii]) -> Beat {
        Beat::input(self.0.word_of(&words.iter().map(|word| word.encode()).collect::<Vec<_>>()))
    }

    fn to_xgmii(&self, beat: &Beat) -> Vec<Xgmii> {
        self.0.blocks_of(beat.data()).map(Block::decode).collect()
    }

    fn words_to_flush(&self) -> usize {
        self.0.code.blocks()
    }
}
