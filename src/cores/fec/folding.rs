//! How far a decoder's key-equation solver can be folded.

/// The least hardware that solves one equation in every frame time.
#[derive(Clone, Copy)]
pub struct Folding {
    pub clocks_a_pass: usize,
    pub cells_a_clock: usize,
    /// More than one take turns, if even an unfolded solver is too slow.
    pub solvers: usize,
}

impl Folding {
    pub fn new(syndromes: usize, frame_words: usize) -> Self {
        let cells = syndromes + syndromes / 2 + 1;
        // Loading takes a clock too.
        let cells_a_clock = cells.div_ceil(((frame_words - 1) / syndromes).max(1));
        let clocks_a_pass = cells.div_ceil(cells_a_clock);
        Self {
            clocks_a_pass,
            cells_a_clock,
            solvers: (syndromes * clocks_a_pass + 1).div_ceil(frame_words),
        }
    }
}
