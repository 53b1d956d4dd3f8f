//! 66b to (64N+1)B: N blocks become one flag bit and N rows of 64 bits.

mod format;
mod row;
pub(crate) mod tables;
#[cfg(test)]
pub(crate) mod tests;

pub use format::Format;

use super::pcs::Block;
use crate::error::ParameterError;
use row::ControlRow;

/// N transcoded blocks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// True when there is a control row.
    pub flag: bool,
    /// The control rows, then the data rows. Bit 0 is sent first.
    pub rows: Vec<u64>,
}

/// A (64N+1)B code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transcoder {
    blocks: usize,
    format: Format,
}

impl Transcoder {
    /// The code for groups of `blocks` blocks.
    pub fn new(blocks: usize, format: Format) -> Result<Self, ParameterError> {
        let (range, allowed) = match format {
            Format::Short => (2..=8, "from 2 to 8 in format short (format long takes 2 to 32)"),
            Format::Long => (2..=32, "from 2 to 32"),
            Format::G709 => (8..=8, "8 in format g709 (format long takes 2 to 32)"),
        };
        if !range.contains(&blocks) {
            return Err(ParameterError::new("--blocks", blocks, allowed));
        }
        Ok(Self { blocks, format })
    }

    /// N.
    pub fn blocks(self) -> usize {
        self.blocks
    }

    /// The layout of a control row.
    pub fn format(self) -> Format {
        self.format
    }

    /// The line rate divided by the payload rate: (64N+1)/(64N).
    pub fn rate_ratio(self) -> f64 {
        1.0 + 1.0 / (64 * self.blocks) as f64
    }

    /// Whether a block can be sent. One that cannot is sent as [`Block::ERROR`].
    pub fn carries(self, block: Block) -> bool {
        block.sync == Block::DATA
            || ControlRow { block, place: 0, is_last: true }.pack(self.format).is_some()
    }

    /// Encodes one group.
    ///
    /// # Panics
    /// If there are not N blocks.
    pub fn encode(self, blocks: &[Block]) -> Group {
        assert_eq!(blocks.len(), self.blocks, "a group has N blocks");
        let is_control = |block: &Block| block.sync != Block::DATA;
        let last_control = blocks.iter().rposition(is_control);
        let mut rows = Vec::with_capacity(blocks.len());
        for (place, &block) in blocks.iter().enumerate().filter(|(_, block)| is_control(block)) {
            let is_last = Some(place) == last_control;
            let pack = |block| ControlRow { block, place, is_last }.pack(self.format);
            rows.extend(pack(block).or_else(|| pack(Block::ERROR)));
        }
        blocks.iter().filter(|block| !is_control(block)).for_each(|block| rows.push(block.payload));
        Group { flag: last_control.is_some(), rows }
    }

    /// Decodes one group, or gives `None` if it is damaged. A receiver then sends N error blocks.
    ///
    /// # Panics
    /// If there are not N rows.
    pub fn decode(self, group: &Group) -> Option<Vec<Block>> {
        assert_eq!(group.rows.len(), self.blocks, "a group has N rows");
        let mut rows = group.rows.iter().copied();
        let mut blocks = vec![None; self.blocks];
        let mut first_free = 0;
        let mut more_control = group.flag;
        while more_control {
            let row = ControlRow::unpack(rows.next()?, self.format)?;
            if !(first_free..self.blocks).contains(&row.place) {
                return None;
            }
            blocks[row.place] = Some(row.block);
            first_free = row.place + 1;
            more_control = !row.is_last;
        }
        blocks.into_iter().map(|block| block.or_else(|| rows.next().map(Block::data))).collect()
    }
}
