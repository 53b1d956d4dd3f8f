use super::PonOptions;
use crate::cores::code8b10b::ports::idles_and_data;
use crate::hdl::Word;
use crate::model::block34;
use crate::model::code8b10b::{Character, Decoder};
use crate::model::pon::{self as model, FRAME_WORDS, ZERO_BITS};
use crate::sim::Backend;
use crate::testing::{Rig, assert_passes, rng, sent_bits};

const FRAME_BITS: usize = 10 * FRAME_WORDS;
const FRAMES: usize = 12;
const UNSCRAMBLED: PonOptions = PonOptions { is_unscrambled: true };

#[test]
fn the_verilog_matches_the_model() {
    assert_passes(&super::transmitter(), Backend::Native, 1);
    assert_passes(&super::transmitter(), Backend::Icarus, 2);
    (1..5).for_each(|seed| assert_passes(&super::receiver(), Backend::Verilator, seed));
}

fn line(options: PonOptions) -> (Vec<Character>, Vec<bool>) {
    let (characters, mut sender) = (
        idles_and_data(FRAMES * FRAME_WORDS, &mut rng(3)),
        model::Sender::new(options.scrambles()),
    );
    characters.iter().for_each(|&character| sender.send(character));
    (characters, sender.line.into())
}

#[test]
fn a_frame_is_a_delimiter_and_a_codeword_without_its_zeros() {
    for frame in line(PonOptions::default()).1.chunks_exact(FRAME_BITS) {
        let blocks = Vec::from_iter(frame.chunks(34));
        let delimiter = Word::from_bits(blocks[0].iter().copied());
        assert_eq!(delimiter.field(0, 34), sent_bits("1110001101110100010101101001001100"));
        assert!(blocks[1..52].iter().all(|block| block[0] != block[1]));
        let parity = Vec::from_iter(blocks[52..].iter().map(|block| &block[2..]));
        let codeword = [&[false; 10][..], &frame[34..52 * 34], &parity.concat()].concat();
        assert!(model::code().is_codeword(&model::code().to_symbols(&codeword)));
    }
}

/// For frames 2 to 7, how many characters came out as K30.7; all others must be right. Then the
/// counts of corrected bits, uncorrectable frames and missed delimiters.
fn lost_after(damage: impl Fn(&mut [bool])) -> (Vec<usize>, [usize; 3]) {
    lost_with(PonOptions::default(), damage)
}

fn lost_with(options: PonOptions, damage: impl Fn(&mut [bool])) -> (Vec<usize>, [usize; 3]) {
    let ((sent, mut line), design) = (line(options), options.receiver());
    damage(&mut line);
    let (mut rig, mut decoder, mut received) =
        (Rig::brief(&design), Decoder::default(), Vec::new());
    rig.reset();
    for word in line.chunks_exact(10) {
        rig.feed(Word::from_bits(word.iter().copied()));
        let word = rig.flag("out_valid").then(|| rig.get("out_data").index() as u16);
        received.push(word.map(|word| decoder.decode(word).expect("valid 8b/10b")));
    }
    let is_lost = |&place: &usize| {
        let (sent, received) = (sent[place], received[place + design.latency()].unwrap());
        let is_right = received == sent || (sent.can_end_an_idle() && received.can_end_an_idle());
        assert!(is_right || received == Character::ERROR, "character {place}");
        !is_right
    };
    let lost =
        (2..8).map(|frame| (frame * FRAME_WORDS..).take(FRAME_WORDS).filter(is_lost).count());
    let counters = ["count_corrected_bits", "count_uncorrectable", "count_missed_delimiters"];
    (lost.collect(), counters.map(|counter| rig.get(counter).index()))
}

fn flip(line: &mut [bool], frame: usize, bits: impl IntoIterator<Item = usize>) {
    bits.into_iter().for_each(|bit| line[frame * FRAME_BITS + bit] ^= true);
}

#[test]
fn a_delimiter_may_have_three_wrong_bits_and_lock_outlasts_three_misses() {
    let each_with = |wrong: usize| {
        lost_after(|line| {
            (0..FRAMES).for_each(|frame| flip(line, frame, (0..wrong).map(|bit| 11 * bit)))
        })
    };
    assert_eq!(each_with(3), (vec![0; 6], [0; 3]));
    assert_eq!(each_with(4).0, [FRAME_WORDS; 6]);
    let missing =
        |count: usize| lost_after(|line| (2..2 + count).for_each(|frame| flip(line, frame, 0..34)));
    assert_eq!(missing(3), (vec![0; 6], [0, 0, 3]));
    assert_eq!(missing(4), (vec![0, 0, 0, FRAME_WORDS, FRAME_WORDS, 8], [0, 0, 4]));
}

#[test]
fn sixteen_wrong_bytes_are_corrected_and_a_frame_with_more_is_marked() {
    let wrong_bytes =
        |count: usize| lost_after(|line| flip(line, 3, (0..count).map(|byte| 40 + 100 * byte)));
    assert_eq!(wrong_bytes(16), (vec![0; 6], [16, 0, 0]));
    assert_eq!(wrong_bytes(17), (vec![0, FRAME_WORDS, 8, 0, 0, 0], [0, 1, 0]));
}

#[test]
fn a_correction_among_the_zeros_makes_the_frame_uncorrectable() {
    let code = model::code();
    let with_parity_of = |bit: usize| {
        let message = Vec::from_iter((0..218 * 8).map(|place| place == bit));
        let codeword = code.to_bits(&code.encode(&code.to_symbols(&message)));
        let parity = (0..256).filter(|place| codeword[message.len() + place]);
        let places = Vec::from_iter(parity.map(|place| 52 * 34 + place / 32 * 34 + 2 + place % 32));
        lost_after(|line| flip(line, 3, places.iter().copied()))
    };
    for bit in [0, ZERO_BITS - 1] {
        assert_eq!(with_parity_of(bit), (vec![0, FRAME_WORDS, 8, 0, 0, 0], [0, 1, 0]));
    }
}

#[test]
fn the_unscrambled_cores_match_the_model() {
    assert_passes(&UNSCRAMBLED.transmitter(), Backend::Icarus, 1);
    assert_passes(&UNSCRAMBLED.receiver(), Backend::Native, 1);
}

#[test]
fn unscrambled_blocks_are_on_the_line_as_they_are() {
    let (characters, line) = line(UNSCRAMBLED);
    let blocks = line.chunks_exact(FRAME_BITS).flat_map(|frame| frame.chunks(34).skip(1).take(51));
    let sent = blocks.map(|bits| Word::from_bits(bits.iter().copied()).field(0, 34));
    assert!(sent.eq(characters.chunks(4).map(|four| block34::encode(four.try_into().unwrap()))));
}

#[test]
fn without_the_scrambler_a_lost_frame_spoils_nothing_after_it() {
    let lost = lost_with(UNSCRAMBLED, |line| flip(line, 3, (0..17).map(|byte| 40 + 100 * byte)));
    assert_eq!(lost, (vec![0, FRAME_WORDS, 0, 0, 0, 0], [0, 1, 0]));
}
