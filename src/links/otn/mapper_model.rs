//! The golden model of the mapper.

use super::mapping::Mapping;
use crate::model::bit_queue::BitQueue;
use crate::model::otn::Sender;
use crate::model::pcs::Block;
use crate::model::scrambler::Scrambler;
use crate::model::transcode::Transcoder;

pub struct MapperModel {
    /// Those of the group that is not yet full.
    blocks: Vec<Block>,
    transcoder: Transcoder,
    scrambler: Scrambler,
    /// Less than a byte.
    payload: BitQueue,
    framer: Sender,
    /// What the line has before any payload, until that is sent.
    opening: Vec<u8>,
}

impl MapperModel {
    pub fn new(mapping: Mapping) -> Self {
        let [payload_bits, group_bits] =
            [mapping.carrier.payload_bits(), mapping.group_bits()].map(|bits| bits as u64);
        let pointer = move |frame: u64| {
            let next_frame = (frame + 1) * payload_bits;
            (next_frame.next_multiple_of(group_bits) - next_frame) as u16
        };
        Self::with_pointers(mapping, pointer)
    }

    /// Frame n holds `pointer(n)`, be that right or wrong.
    pub fn with_pointers(mapping: Mapping, pointer: impl Fn(u64) -> u16 + 'static) -> Self {
        let mut framer = Sender::new(mapping.carrier.otu.format, pointer);
        Self {
            blocks: Vec::new(),
            transcoder: mapping.transcode.code,
            scrambler: Scrambler::default(),
            payload: BitQueue::default(),
            opening: framer.opening(),
            framer,
        }
    }

    /// Adds to `line` all that this block settles.
    pub fn send(&mut self, block: Block, line: &mut BitQueue) {
        self.blocks.push(block);
        if self.blocks.len() < self.transcoder.blocks() {
            return;
        }
        let group = self.transcoder.encode(&self.blocks);
        self.blocks.clear();
        self.payload.push(1, group.flag.into());
        for row in group.rows {
            self.payload.push(64, self.scrambler.scramble_word(row));
        }
        let mut bytes = std::mem::take(&mut self.opening);
        while let Some(bits) = self.payload.pop(8) {
            bytes.extend(self.framer.send((bits as u8).reverse_bits()));
        }
        bytes.iter().for_each(|byte| line.push(8, byte.reverse_bits().into()));
    }
}
