//! The model and the stimulus of `otu-tx`.

use std::collections::VecDeque;

use rand_chacha::ChaCha8Rng;

use super::designs::TransmitterCore;
use crate::cores::contract::{Beat, Core, Flow, Length, Reference, Schedule, Stimulus};
use crate::hdl::Word;
use crate::model::otn::{COLUMNS, ROWS, Sender};

pub fn bytes_in(word: &Word) -> impl Iterator<Item = u8> {
    (0..word.width()).step_by(8).map(|low| word.field(low, 8) as u8)
}

/// Each byte's top bit goes first.
pub fn line_word(bytes: impl IntoIterator<Item = u8>) -> Word {
    Word::from_lanes(8, bytes.into_iter().map(|byte| byte.reverse_bits().into()))
}

impl Core for TransmitterCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let mut sender = Sender::new(self.otu.format, |_| 0);
        let line = sender.opening().into();
        Box::new(TransmitterModel { sender, line, bytes: self.otu.bytes, latency })
    }

    /// A BIP-8 first shows in the third frame.
    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let otu = self.otu;
        let words = length.pick(2, 3 * ROWS + 1) * otu.format.payload_bytes() / ROWS / otu.bytes;
        Box::new((0..words).map(move |_| Beat::input(Word::random(otu.word_bits(), &mut rng))))
    }

    /// A row's last word of payload sets off its parity and the next row's overhead.
    fn flow(&self) -> Flow {
        let unprompted = COLUMNS - self.otu.format.payload_bytes() / ROWS;
        Flow { burst: Some(unprompted.div_ceil(self.otu.bytes) + 3), ..Flow::default() }
    }
}

struct TransmitterModel {
    sender: Sender,
    /// The bytes that are settled and not yet sent.
    line: VecDeque<u8>,
    bytes: usize,
    latency: usize,
}

impl Reference for TransmitterModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        for byte in input.into_iter().flat_map(|beat| bytes_in(beat.data())) {
            self.line.extend(self.sender.send(byte));
        }
        if !self.is_ready() {
            schedule.word(self.latency, Beat::output(line_word(self.line.drain(..self.bytes))));
        }
    }

    fn is_ready(&self) -> bool {
        self.line.len() < self.bytes
    }
}
