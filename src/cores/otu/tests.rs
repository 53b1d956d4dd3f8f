//! Most of these know the standard's rules and nothing of the hardware's timing.

use rand::Rng;

use super::OtuOptions;
use super::bench::bytes_in;
use super::stimulus::{add_errors, random_frames};
use crate::hdl::Word;
use crate::model::otn::{
    COLUMNS, Content, FRAME_BYTES, Format, INTERLEAVE, ROWS, Sender, bits_of, bytes_of, code, mask,
};
use crate::sim::Backend;
use crate::testing::{Rig, assert_passes, hex, line_bits, lint, rng, vectors};

const WIDTHS: [usize; 4] = [4, 8, 16, 32];
const STANDARD: Format = Format { borrows: false, has_fec: true, payload_type: 1 };
const WITHOUT_FEC: Format = Format { has_fec: false, ..STANDARD };

fn options(bytes: usize, format: Format) -> OtuOptions {
    let (borrows, has_fec) = (format.borrows, format.has_fec);
    OtuOptions { bytes, borrows, has_fec, alarm_frames: 6, ..OtuOptions::default() }
}

fn payload_of(frames: &[Vec<u8>], format: Format) -> Vec<u8> {
    let places =
        Vec::from_iter((0..FRAME_BYTES).filter(|&at| format.content(at) == Content::Payload));
    frames.iter().flat_map(|frame| places.iter().map(|&place| frame[place] ^ mask(place))).collect()
}

fn known_payload() -> Vec<u8> {
    (0..4).flat_map(|frame| (0..15_232).map(move |byte| ((byte + frame) % 251) as u8)).collect()
}

/// An `otu-rx` that is given a word in every clock.
struct Receiver {
    rig: Rig,
    word_bits: usize,
    waiting: Vec<bool>,
    payload: Vec<u8>,
    /// The bytes of `payload` that came with `out_error`.
    flagged: Vec<usize>,
}

impl Receiver {
    fn new(bytes: usize, format: Format, backend: Backend) -> Self {
        let mut rig = Rig::new(&options(bytes, format).receiver().unwrap(), backend);
        rig.reset();
        Self {
            rig,
            word_bits: 8 * bytes,
            waiting: Vec::new(),
            payload: Vec::new(),
            flagged: Vec::new(),
        }
    }

    fn send(&mut self, bytes: &[u8]) -> &mut Self {
        self.waiting.extend(bits_of(bytes));
        let whole = self.waiting.len() - self.waiting.len() % self.word_bits;
        for word in Vec::from_iter(self.waiting.drain(..whole)).chunks(self.word_bits) {
            self.rig.feed(Word::from_bits(word.iter().copied()));
            self.collect();
        }
        self
    }

    /// Waits for as long as three rows take.
    fn settle(&mut self) -> &mut Self {
        for _ in 0..3 * 8 * COLUMNS / self.word_bits {
            self.rig.idle();
            self.collect();
        }
        self
    }

    fn collect(&mut self) {
        if self.rig.flag("out_valid") {
            let start = self.payload.len();
            self.payload.extend(bytes_in(self.rig.get("out_data")));
            self.flagged.extend((start..self.payload.len()).filter(|_| self.rig.flag("out_error")));
        }
    }

    fn count(&self, what: &str) -> usize {
        self.rig.get(&format!("count_{what}")).index()
    }

    /// The value of a flag after each of these frames.
    fn trace(&mut self, port: &str, frames: &[Vec<u8>]) -> String {
        frames.iter().map(|frame| if self.send(frame).rig.flag(port) { '1' } else { '0' }).collect()
    }
}

/// The first frame is only there to be found.
fn assert_corrects(bytes: usize, sent: &[Vec<u8>], damaged: &[Vec<u8>], backend: Backend) {
    let mut receiver = Receiver::new(bytes, STANDARD, backend);
    receiver.waiting = vec![true; 5 * bytes + 1];
    receiver.send(&sent[0]);
    for frame in damaged {
        receiver.send(frame);
    }
    receiver.send(&[0; 32]).settle();
    assert!(receiver.payload == payload_of(sent, STANDARD), "{bytes} bytes");
    assert_eq!(receiver.flagged.first(), None);
    let (sent, damaged) = (sent.concat(), damaged.concat());
    let flips = sent.iter().zip(&damaged).map(|(sent, got)| (sent ^ got).count_ones() as usize);
    assert_eq!(
        ["frames", "corrected_symbols", "corrected_bits", "uncorrectable", "bip_errors"]
            .map(|what| receiver.count(what)),
        [
            sent.len() / COLUMNS * INTERLEAVE,
            flips.clone().filter(|&bits| bits > 0).count(),
            flips.sum(),
            0,
            0
        ]
    );
}

#[test]
fn it_sends_the_known_frames_without_a_gap() {
    for bytes in WIDTHS {
        let backend = if bytes < 16 { Backend::Native } else { Backend::Icarus };
        let mut rig = Rig::new(&options(bytes, STANDARD).transmitter().unwrap(), backend);
        let (payload, mut line) = (known_payload(), Vec::new());
        let mut words = payload.chunks(bytes).cycle().peekable();
        rig.reset();
        while line.len() < 4 * 8 * FRAME_BYTES {
            rig.feed(Word::from_lanes(8, words.peek().unwrap().iter().map(|&byte| byte.into())));
            words.next_if(|_| rig.flag("in_ready"));
            assert!(line.is_empty() || rig.flag("out_valid"), "the line has a gap");
            if rig.flag("out_valid") {
                line.extend(rig.get("out_data").bits());
            }
        }
        for (frame, known) in bytes_of(&line).chunks(FRAME_BYTES).zip(vectors("otn_frames")) {
            for (start, digits) in [0, 3824, FRAME_BYTES - 32].into_iter().zip(&known[1..]) {
                assert_eq!(frame[start..][..32], bytes_of(&line_bits(digits)), "{bytes} bytes");
            }
            assert_eq!(u64::from(crc32fast::hash(frame)), hex(&known[4]), "{bytes} bytes");
        }
    }
}

#[test]
fn the_verilog_receives_the_known_frames_with_a_burst_in_each_row() {
    let (mut sender, mut rng) = (Sender::new(STANDARD, |_| 0), rng(1));
    let mut line = sender.opening();
    line.extend(known_payload().into_iter().flat_map(|byte| sender.send(byte)));
    let sent = Vec::from_iter(line.chunks_exact(FRAME_BYTES).map(<[u8]>::to_vec));
    for (frame, known) in sent.iter().zip(vectors("otn_frames")) {
        assert_eq!(u64::from(crc32fast::hash(frame)), hex(&known[4]));
    }
    let damaged = with_bursts(&sent, (0..16).map(|_| rng.random_range(6..=COLUMNS - 128)));
    assert_corrects(16, &sent, &damaged, Backend::Icarus);
}

/// Each row has 128 wrong bytes, from the next of `starts`.
fn with_bursts(sent: &[Vec<u8>], starts: impl Iterator<Item = usize>) -> Vec<Vec<u8>> {
    let (mut damaged, mut rng) = (sent.to_vec(), rng(2));
    for (row, start) in damaged.iter_mut().flat_map(|frame| frame.chunks_mut(COLUMNS)).zip(starts) {
        row[start..][..128].iter_mut().for_each(|byte| *byte ^= rng.random_range(1..=u8::MAX));
    }
    damaged
}

/// The first frame's FAS is spared, as it confirms the alignment.
fn assert_corrects_bursts(bytes: usize, starts: Vec<usize>) {
    let sent = random_frames(STANDARD, (starts.len() + 1).div_ceil(ROWS), &mut rng(3));
    let damaged = with_bursts(&sent, [6].into_iter().chain(starts));
    assert_corrects(bytes, &sent, &damaged, Backend::Native);
}

#[test]
fn a_burst_of_128_bytes_is_corrected_at_each_end_of_any_row_and_of_its_parity() {
    for bytes in WIDTHS {
        assert_corrects_bursts(bytes, [0, 3696, 3760, 3824, 3952].repeat(ROWS));
    }
}

#[test]
#[ignore = "takes a while; scripts/test --slow runs it"]
fn slow_a_burst_of_128_bytes_is_corrected_anywhere_in_a_row() {
    assert_corrects_bursts(16, Vec::from_iter(0..=COLUMNS - 128));
}

#[test]
fn frames_with_eight_errors_in_every_codeword_pass_back_to_back() {
    for bytes in WIDTHS {
        let (sent, mut rng) = (random_frames(STANDARD, 6, &mut rng(4)), rng(bytes as u64));
        let mut damaged = sent.clone();
        for row in damaged.iter_mut().flat_map(|frame| frame.chunks_mut(COLUMNS)) {
            add_errors(row, &mut rng, |_| 8);
        }
        assert_corrects(bytes, &sent, &damaged, Backend::Native);
    }
}

/// The solver's first pass depends on whether the first syndrome is zero.
#[test]
fn errors_whose_first_syndromes_are_zero_are_corrected() {
    let (code, sent, mut rng) = (code(), random_frames(STANDARD, 2, &mut rng(5)), rng(6));
    let (field, mut damaged) = (&code.roots().unwrap().field, sent.clone());
    for row in damaged.iter_mut().flat_map(|frame| frame.chunks_mut(COLUMNS)) {
        for codeword in 0..INTERLEAVE {
            let (zeros, first_root) = (codeword % 7 + 1, usize::from(codeword >= 14));
            let (start, scale) = (rng.random_range(1..=247), rng.random_range(1..=255));
            let errors = field.polynomial_with_roots(first_root..first_root + zeros);
            for (stripe, error) in (start..).zip(errors) {
                row[stripe * INTERLEAVE + codeword] ^= field.multiply(error, scale) as u8;
            }
        }
    }
    for bytes in [4, 8, 16] {
        assert_corrects(bytes, &sent, &damaged, Backend::Native);
    }
}

#[test]
fn a_failed_codeword_stays_as_it_came_and_flags_just_the_words_with_a_byte_of_its_row() {
    let format = Format { borrows: true, ..STANDARD };
    let sent = random_frames(format, 2, &mut rng(7));
    let mut expected = sent.clone();
    expected[0][COLUMNS + 21..]
        .iter_mut()
        .step_by(INTERLEAVE)
        .take(20)
        .for_each(|byte| *byte ^= 0x5a);
    let mut damaged = expected.clone();
    damaged[0][COLUMNS + 22] ^= 1;
    for bytes in [4, 8, 16] {
        let mut receiver = Receiver::new(bytes, format, Backend::Native);
        receiver.send(&sent[1]).send(&damaged.concat()).settle();
        assert!(receiver.payload == payload_of(&expected, format));
        // The first row has 3,810 bytes of payload, and the second 3,813.
        assert_eq!(
            receiver.flagged,
            Vec::from_iter(3810 / bytes * bytes..7623usize.next_multiple_of(bytes))
        );
        assert_eq!(["corrected_symbols", "uncorrectable"].map(|what| receiver.count(what)), [1, 1]);
    }
}

#[test]
fn the_second_frame_comes_out_from_any_offset() {
    let sent = random_frames(WITHOUT_FEC, 2, &mut rng(8));
    let (line, second) =
        ([sent.concat(), vec![0; 128]].concat(), payload_of(&sent[1..], WITHOUT_FEC));
    for bytes in [4, 32] {
        let mut receiver = Receiver::new(bytes, WITHOUT_FEC, Backend::Native);
        for offset in 0..8 * bytes {
            receiver.rig.reset();
            (receiver.waiting, receiver.payload) = (vec![false; offset], Vec::new());
            assert!(
                receiver.send(&line).payload.starts_with(&second),
                "{bytes} bytes, offset {offset}"
            );
        }
    }
}

/// Each `x` has this byte wrong.
fn with_wrong_byte(place: usize, pattern: &str) -> Vec<Vec<u8>> {
    let mut frames = random_frames(WITHOUT_FEC, pattern.len(), &mut rng(9));
    for (frame, _) in frames.iter_mut().zip(pattern.chars()).filter(|(_, mark)| *mark == 'x') {
        frame[place] ^= 0x80;
    }
    frames
}

#[test]
fn the_locks_and_the_defects_keep_the_counts_of_g798() {
    let cases = [
        // A search needs columns 2 to 5 twice in a row, and in frame column 2 does not count.
        ("locked", 1, ".x..xxxxxx", "0001111111"),
        ("locked", 0, "xxx", "011"),
        ("locked", 5, "xxx", "011"),
        ("locked", 2, "..xxxx.xxxxx..", "01111111111001"),
        ("locked", 4, "..xxxxx..", "011111001"),
        ("multiframe_locked", 6, "...xxxx.xxxxx..", "001111111111001"),
        ("multiframe_locked", 3, "...xxxxx...", "00111110001"),
        // Six frames without alignment raise a defect, even with a short lock between them.
        ("lof", 3, "...xxxxxxxxx........", "00000000000011111100"),
        ("lof", 3, "xxx..xxxxx........", "000000000011111100"),
        ("lom", 6, ".x.x.x...", "000001100"),
    ];
    for bytes in [4, 16] {
        let mut receiver = Receiver::new(bytes, WITHOUT_FEC, Backend::Native);
        for (port, place, pattern, expected) in cases {
            receiver.rig.reset();
            // A defect is looked for once in each frame's time from the reset, here in mid-frame.
            receiver.send(&[0; FRAME_BYTES / 2]);
            let trace = receiver.trace(port, &with_wrong_byte(place, pattern));
            assert_eq!(trace, expected, "{port} with byte {place} wrong in {pattern}");
        }
    }
}

#[test]
fn by_default_the_defects_take_three_milliseconds_of_otu2() {
    let options = OtuOptions { bytes: 32, has_fec: false, ..OtuOptions::default() };
    let mut rig = Rig::new(&options.receiver().unwrap(), Backend::Native);
    rig.reset();
    for (frames, is_raised) in [(246.5, false), (1.0, true)] {
        (0..(frames * 510.0) as usize).for_each(|_| rig.feed(Word::new(256, 0)));
        assert_eq!([rig.flag("lof"), rig.flag("lom")], [is_raised; 2]);
    }
}

#[test]
fn without_fec_a_dead_line_is_flagged_and_no_damage_feigns_a_payload_type() {
    let mut frames = random_frames(WITHOUT_FEC, 5, &mut rng(11));
    frames[4][WITHOUT_FEC.place_of(Content::Mfas)] ^= 4;
    let size = WITHOUT_FEC.payload_bytes();
    for bytes in WIDTHS {
        let mut receiver = Receiver::new(bytes, WITHOUT_FEC, Backend::Native);
        receiver.send(&frames[3]).send(&frames.concat()).send(&[0xff; 6 * FRAME_BYTES]);
        assert!(receiver.flagged == Vec::from_iter(5 * size..9 * size), "{bytes} bytes");
        assert_eq!(receiver.payload.len(), 9 * size);
        assert_eq!(receiver.rig.get("payload_type").index(), 1);
    }
}

#[test]
fn the_payload_type_is_read_again_in_each_multiframe() {
    let format = Format { payload_type: 0xfd, ..WITHOUT_FEC };
    let mut frames = random_frames(format, 4, &mut rng(12));
    for (frame, mfas) in frames.iter_mut().zip([253, 254, 255, 0]) {
        let (at, psi) = (format.place_of(Content::Mfas), format.place_of(Content::Psi));
        (frame[at], frame[psi]) = (mfas ^ mask(at), mfas.wrapping_add(0xfd) ^ mask(psi));
    }
    for bytes in [4, 32] {
        let mut receiver = Receiver::new(bytes, WITHOUT_FEC, Backend::Native);
        assert_eq!(receiver.trace("payload_mismatch", &frames[..3]), "000");
        assert_eq!(receiver.send(&frames[3]).settle().rig.get("payload_type").index(), 0xfd);
    }
}

#[test]
fn bip8_counts_wrong_bits_from_column_15_to_the_parity_and_the_payload_type_is_read() {
    let sent = random_frames(Format { payload_type: 0xfd, ..WITHOUT_FEC }, 4, &mut rng(10));
    let mut damaged = sent.clone();
    for (column, flips) in [(14, 0x01), (15, 0x06), (3824, 0x18), (3825, 0x20)] {
        damaged[1][COLUMNS + column - 1] ^= flips;
    }
    for bytes in WIDTHS {
        let backend = if bytes == 4 { Backend::Icarus } else { Backend::Native };
        let mut receiver = Receiver::new(bytes, WITHOUT_FEC, backend);
        receiver.send(&sent[3]).send(&damaged.concat()).settle();
        assert_eq!(
            (receiver.count("bip_errors"), receiver.rig.get("payload_type").index()),
            (4, 0xfd)
        );
        assert!(receiver.rig.flag("payload_mismatch"));
    }
}

#[test]
fn every_form_matches_the_model_and_passes_lint() {
    let borrowing = Format { borrows: true, ..STANDARD };
    let forms = [(4, borrowing), (8, borrowing), (16, borrowing), (32, STANDARD)];
    let without_fec =
        [(4, WITHOUT_FEC), (8, Format { has_fec: false, ..borrowing }), (32, WITHOUT_FEC)];
    for (seed, (bytes, format)) in (1..).zip(forms.into_iter().chain(without_fec)) {
        let options = options(bytes, format);
        for design in [options.transmitter().unwrap(), options.receiver().unwrap()] {
            lint(&design);
            assert_passes(&design, Backend::Native, seed);
        }
    }
}

#[test]
fn wrong_options_are_refused_with_their_range() {
    let usual = OtuOptions::default();
    for (options, cause) in [
        (OtuOptions { bytes: 12, ..usual }, "4, 8, 16 or 32"),
        (OtuOptions { bytes: 32, borrows: true, ..usual }, "4, 8 or 16 with --borrow"),
        (OtuOptions { payload_type: 256, ..usual }, "from 0 to 255"),
        (OtuOptions { alarm_frames: 0, ..usual }, "from 1 to 65535"),
    ] {
        let refusal = options.receiver().err().unwrap().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
