//! The faults that a link's generated bench puts on its line.

/// An output, and the value that it must have.
pub type Status = (&'static str, usize);

/// What a link's generated bench does to the line, and what must come of it. Places count the
/// bits of the line's port from the start of the damage.
#[derive(Default)]
pub struct Damage {
    /// It starts at a multiple of this once the frames have crossed; otherwise with the line.
    pub period: Option<usize>,
    /// The wrong bits. On a ternary line, the words whose first decoded bit is wrong.
    pub errors: Vec<usize>,
    /// From here on the line is all zeros.
    pub dead_from: usize,
    /// By here the receiver has lost its lock, and its counters stand still.
    pub length: usize,
    /// The number of a coded client's word that is made invalid.
    pub invalid_word: Option<usize>,
    /// With the place that the line has then reached, which is at most `dead_from`.
    pub on_the_way: Vec<(usize, Status)>,
    pub at_end: Vec<Status>,
    /// Counters that must have moved by then, but by how much depends on the frames.
    pub counting: Vec<&'static str>,
    pub error_words: ErrorWords,
}

/// The words of error characters that an XGMII client gets, or the error blocks on its lanes.
#[derive(Clone, Copy)]
pub enum ErrorWords {
    Exactly(usize),
    /// It depends on where the groups happen to lie in the frame.
    Between(usize, usize),
    /// All of each codeword that fails, where a codeword has so many words.
    OfFailedCodewords(usize),
    /// Some, among the words that a dead line happens to decode as.
    AmongOthers,
}

impl Default for ErrorWords {
    fn default() -> Self {
        Self::Exactly(0)
    }
}
