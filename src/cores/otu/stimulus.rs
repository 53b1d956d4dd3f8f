//! Lines for `otu-rx`.

use rand::Rng;
use rand::seq::index::sample;

use crate::model::otn::{
    COLUMNS, Content, FAS, FRAME_BYTES, Format, INTERLEAVE, Sender, WATCHED_BYTES, bits_of,
};

/// Frames of random payload, as they are on the line.
pub fn random_frames(format: Format, count: usize, rng: &mut impl Rng) -> Vec<Vec<u8>> {
    let mut sender = Sender::new(format, |_| 0);
    let mut line = sender.opening();
    (0..count * format.payload_bytes()).for_each(|_| line.extend(sender.send(rng.random())));
    line.chunks_exact(FRAME_BYTES).map(<[u8]>::to_vec).collect()
}

/// Gives each codeword of a row as many wrong bytes as `count` says. The first stripe, which
/// may hold the FAS, gets none.
pub fn add_errors<R: Rng>(row: &mut [u8], rng: &mut R, mut count: impl FnMut(&mut R) -> usize) {
    for codeword in 0..INTERLEAVE {
        let (count, stripes) = (count(rng), COLUMNS / INTERLEAVE);
        let (first, span) = match rng.random_bool(0.3) {
            true => (rng.random_range(1..=stripes - 2 * count.max(1)), 2 * count),
            false => (1, stripes - 1),
        };
        for stripe in sample(rng, span, count) {
            row[(first + stripe) * INTERLEAVE + codeword] ^= rng.random_range(1..=u8::MAX);
        }
    }
}

fn lead_in(rng: &mut impl Rng) -> Vec<bool> {
    (0..rng.random_range(1..512)).map(|_| rng.random()).collect()
}

/// The least that shows every output: a frame to find, and three more. The first of those has another
/// payload type and errors that can be corrected. In the others a codeword fails, with the BIP-8 in it,
/// and the last has a wrong FAS.
pub fn brief_line(format: Format, rng: &mut impl Rng) -> Vec<bool> {
    let payload_type = if format.payload_type == 0xfd { 0xfe } else { 0xfd };
    let mut frames = random_frames(Format { payload_type, ..format }, 3, rng);
    let first = frames[0].clone();
    add_errors(&mut frames[0][..COLUMNS], rng, |rng| rng.random_range(0..=8));
    for frame in &mut frames[1..] {
        let codeword = frame[format.place_of(Content::SectionBip)..].iter_mut().step_by(INTERLEAVE);
        codeword.take(12).for_each(|byte| *byte ^= rng.random_range(1..=u8::MAX));
    }
    frames[2][WATCHED_BYTES.start] ^= 0x01;
    let line = [first, frames.concat(), vec![0; 32]].concat();
    lead_in(rng).into_iter().chain(bits_of(&line)).collect()
}

/// A false FAS, errors up to the limit and past it, a wrong MFAS and FAS, a slip, and a dead line.
pub fn eventful_line(format: Format, rng: &mut impl Rng) -> Vec<bool> {
    let mut frames = random_frames(format, 17, rng);
    for (index, row) in
        frames[..6].iter_mut().flat_map(|frame| frame.chunks_mut(COLUMNS)).enumerate()
    {
        match index % 5 {
            0 => add_errors(row, rng, |_| 8),
            1 => add_errors(row, rng, |rng| rng.random_range(0..=9)),
            2 => add_errors(row, rng, |rng| rng.random_range(0..3)),
            3 => add_errors(row, rng, |rng| rng.random_range(5..=8)),
            _ => add_errors(row, rng, |rng| if rng.random_bool(0.1) { 40 } else { 0 }),
        }
    }
    frames[4][format.place_of(Content::Mfas)] ^= 0x10;
    frames[5][rng.random_range(0..FAS.len())] ^= 0x04;
    frames[14..].iter_mut().for_each(|frame| frame.fill(0));
    // The false one fails just before the true one comes, in the same word or the one before.
    let mut line = lead_in(rng);
    line.extend(bits_of(&FAS).chain(bits_of(&frames[0][FAS.len()..])));
    line.extend((0..rng.random_range(1..40)).map(|_| false));
    line.extend(bits_of(&frames[..6].concat()));
    line.extend(bits_of(&frames[6..].concat()).skip(rng.random_range(1..300)));
    line
}
