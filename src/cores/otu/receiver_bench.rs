//! The model and the stimulus of `otu-rx`.

use rand::Rng;
use rand::seq::index::sample;
use rand_chacha::ChaCha8Rng;

use super::designs::ReceiverCore;
use super::options::Otu;
use super::receiver::ReceiverTiming;
use crate::cores::contract::{Beat, Core, Flow, Length, Reference, Schedule, Stimulus};
use crate::hdl::Word;
use crate::model::fec::Code;
use crate::model::otn::{
    Alignment, COLUMNS, Content, Defect, FAS, FRAME_BYTES, Format, INTERLEAVE, MESSAGE_COLUMNS,
    Multiframe, ROWS, Sender, bip8, bits_of, code, correct_row, mask,
};

impl Core for ReceiverCore {
    fn reference(&self, _: usize) -> Box<dyn Reference> {
        let mut model = ReceiverModel::new(self.otu, self.timing());
        Box::new(move |input: &Beat, schedule: &mut Schedule| model.receive(input.data(), schedule))
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let line = match length {
            Length::Brief => brief_line(self.otu.format, &mut rng),
            Length::Full => eventful_line(self.otu.format, &mut rng),
        };
        let word = |bits: &[bool]| Beat::input(Word::from_bits(bits.iter().copied()));
        Box::new(Vec::from_iter(line.chunks_exact(self.otu.word_bits()).map(word)).into_iter())
    }

    /// With FEC a row's last word sets off the whole row.
    fn flow(&self) -> Flow {
        let burst = if self.otu.format.has_fec { self.otu.row_clocks() + 1 } else { 2 };
        Flow { delay: Some(self.timing().payload), burst: Some(burst), ..Flow::default() }
    }
}

/// Frames of random payload, as they are on the line.
pub fn random_frames(format: Format, count: usize, rng: &mut impl Rng) -> Vec<Vec<u8>> {
    let mut sender = Sender::new(format, |_| 0);
    let mut line = sender.opening();
    (0..count * format.payload_bytes()).for_each(|_| line.extend(sender.send(rng.random())));
    line.chunks_exact(FRAME_BYTES).map(<[u8]>::to_vec).collect()
}

/// Gives each codeword of a row as many wrong bytes as `count` says. The first stripe has none, unless
/// they come in a run.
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
    (0..rng.random_range(0..512)).map(|_| rng.random()).collect()
}

/// A frame to find, and of the next a row that can be corrected and one that cannot.
fn brief_line(format: Format, rng: &mut impl Rng) -> Vec<bool> {
    let mut line = random_frames(format, 2, rng).concat();
    line.truncate(FRAME_BYTES + 2 * COLUMNS + 64);
    for (row, most) in line[FRAME_BYTES..].chunks_exact_mut(COLUMNS).zip([8, 12]) {
        add_errors(row, rng, |rng| rng.random_range(most - 8..=most));
    }
    lead_in(rng).into_iter().chain(bits_of(&line)).collect()
}

/// A false FAS, errors up to the limit and past it, a wrong MFAS and FAS, a slip, and a dead line.
fn eventful_line(format: Format, rng: &mut impl Rng) -> Vec<bool> {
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

struct ReceiverModel {
    otu: Otu,
    timing: ReceiverTiming,
    code: Code,
    alignment: Alignment,
    multiframe: Multiframe,
    lof: Defect,
    lom: Defect,
    words: usize,
    /// This frame so far, descrambled, and how many of its bytes have been passed on.
    frame: Vec<u8>,
    passed: usize,
    frame_has_failed: bool,
    /// Those of the frames since the last search.
    bips: Vec<u8>,
    /// Less than a word, each with whether its row has failed.
    payload: Vec<(u8, bool)>,
    opens_frame: bool,
    /// In the order of [`FEC_COUNTS`].
    counts: [u32; 4],
    bip_errors: u32,
}

const FEC_COUNTS: [&str; 4] =
    ["count_frames", "count_corrected_symbols", "count_corrected_bits", "count_uncorrectable"];

impl ReceiverModel {
    fn new(otu: Otu, timing: ReceiverTiming) -> Self {
        Self {
            otu,
            timing,
            code: code(),
            alignment: Alignment::new(otu.bytes),
            multiframe: Multiframe::default(),
            lof: Defect::new(otu.alarm_frames, otu.alarm_frames),
            lom: Defect::new(otu.alarm_frames, 1),
            words: 0,
            frame: Vec::new(),
            passed: 0,
            frame_has_failed: false,
            bips: Vec::new(),
            payload: Vec::new(),
            opens_frame: true,
            counts: [0; 4],
            bip_errors: 0,
        }
    }

    fn receive(&mut self, word: &Word, schedule: &mut Schedule) {
        let start = self.frame.len();
        let bytes = self.alignment.receive(word.bits());
        self.frame.extend(bytes.iter().zip(start..).map(|(byte, place)| byte ^ mask(place)));
        if !self.alignment.is_in_frame {
            self.multiframe = Multiframe::default();
            self.bips.clear();
        } else if start == 0 && !bytes.is_empty() {
            self.multiframe.receive(self.frame[FAS.len()]);
        }
        self.show_alignment(schedule);

        let row = self.passed..self.passed + COLUMNS;
        if !self.otu.format.has_fec {
            self.pass_on(self.frame.len(), false, schedule);
        } else if self.frame.len() >= row.end {
            let has_failed = self.correct(schedule);
            self.pass_on(row.end, has_failed, schedule);
        }
        if self.passed == FRAME_BYTES {
            self.frame.clear();
            (self.passed, self.frame_has_failed, self.opens_frame) = (0, false, true);
        }
    }

    fn show_alignment(&mut self, schedule: &mut Schedule) {
        let (locks, in_frame) = (self.timing.locks, self.alignment.is_in_frame);
        schedule.level(locks, "locked", in_frame);
        schedule.level(locks, "multiframe_locked", self.multiframe.is_aligned);
        self.words += 1;
        if self.words.is_multiple_of(self.otu.frame_words()) {
            schedule.level(locks + 1, "lof", self.lof.tick(in_frame));
            schedule.level(locks + 1, "lom", self.lom.tick(self.multiframe.is_aligned));
        }
    }

    /// Corrects the next row, and tells whether any of its codewords has failed.
    fn correct(&mut self, schedule: &mut Schedule) -> bool {
        let row = &mut self.frame[self.passed..][..COLUMNS];
        let received = row.to_vec();
        let failures = correct_row(&self.code, row);
        let flips = row.iter().zip(received).map(|(now, before)| (now ^ before).count_ones());
        let (symbols, bits) = (flips.clone().filter(|&bits| bits > 0).count(), flips.sum());
        let amounts = [INTERLEAVE as u32, symbols as u32, bits, failures as u32];
        for ((count, amount), port) in self.counts.iter_mut().zip(amounts).zip(FEC_COUNTS) {
            *count = count.wrapping_add(amount);
            schedule.level(self.timing.fec_counts, port, *count as usize);
        }
        self.frame_has_failed |= failures > 0;
        failures > 0
    }

    /// The words that hold the frame's bytes up to `end` leave in consecutive clocks.
    fn pass_on(&mut self, end: usize, has_failed: bool, schedule: &mut Schedule) {
        let (bytes, start) = (self.otu.bytes, std::mem::replace(&mut self.passed, end));
        for place in start..end {
            let later = place / bytes - start / bytes;
            if self.otu.format.content(place) == Content::Payload {
                self.payload.push((self.frame[place], has_failed));
            }
            if self.payload.len() == bytes {
                let has_error = self.payload.iter().any(|&(_, has_failed)| has_failed);
                let data = Word::from_lanes(8, self.payload.drain(..).map(|(byte, _)| byte.into()));
                let is_first = std::mem::take(&mut self.opens_frame);
                let word =
                    Beat::output(data).with("out_first", is_first).with("out_error", has_error);
                schedule.word(self.timing.payload + later, word);
            }
            if place + 1 == (ROWS - 1) * COLUMNS + MESSAGE_COLUMNS {
                self.read_overhead(later, schedule);
            }
        }
    }

    fn read_overhead(&mut self, later: usize, schedule: &mut Schedule) {
        let format = self.otu.format;
        let [mfas, bip, psi] = [Content::Mfas, Content::SectionBip, Content::Psi]
            .map(|content| self.frame[format.place_of(content)]);
        if mfas == 0 && !self.frame_has_failed {
            let clocks = self.timing.payload_type + later;
            schedule.level(clocks, "payload_type", usize::from(psi));
            schedule.level(clocks, "payload_mismatch", psi != format.payload_type);
        }
        if let [.., two_before, _] = self.bips[..] {
            self.bip_errors = self.bip_errors.wrapping_add((bip ^ two_before).count_ones());
            let clocks = self.timing.bip_count + later;
            schedule.level(clocks, "count_bip_errors", self.bip_errors as usize);
        }
        self.bips.push(bip8(&self.frame));
    }
}
