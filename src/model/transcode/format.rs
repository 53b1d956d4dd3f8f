//! The choice among the layouts of a control row.

use crate::error::named_choices;

/// The layout of a control row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An 8-bit header and the block's last 56 bits, for N = 2 to 8.
    Short,
    /// A longer header and shortened codes, for N = 2 to 32.
    Long,
    /// 512B/513B of ITU-T G.709 Annex B, for N = 8.
    G709,
}

named_choices!(Format, "--format", { Short => "short", Long => "long", G709 => "g709" });

impl Format {
    /// `Short` where it can be used, otherwise `Long`.
    pub fn default_for(blocks: usize) -> Self {
        if blocks <= 8 { Self::Short } else { Self::Long }
    }
}
