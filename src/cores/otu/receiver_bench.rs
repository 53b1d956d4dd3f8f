//! The model of `otu-rx` at its ports.

use rand_chacha::ChaCha8Rng;

use super::designs::ReceiverCore;
use super::options::Otu;
use super::receiver::ReceiverTiming;
use super::stimulus::{brief_line, eventful_line};
use crate::cores::contract::{Beat, Core, Flow, Length, Reference, Schedule, Stimulus};
use crate::hdl::Word;
use crate::model::fec::Code;
use crate::model::otn::{
    Alignment, COLUMNS, Content, Defect, FAS, FRAME_BYTES, INTERLEAVE, MESSAGE_COLUMNS, Multiframe,
    ROWS, bip8, code, correct_row, mask,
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
    last_mfas: Option<u8>,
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
            last_mfas: None,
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
            self.last_mfas = None;
        } else if start == 0 && !bytes.is_empty() {
            self.multiframe.receive(self.frame[FAS.len()]);
        }
        self.show_alignment(schedule);

        let row = self.passed..self.passed + COLUMNS;
        if !self.otu.format.has_fec {
            self.frame_has_failed = self.alignment.has_wrong_fas();
            self.pass_on(self.frame.len(), self.frame_has_failed, schedule);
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
        let is_in_turn = self.last_mfas.replace(mfas).is_none_or(|last| last == u8::MAX);
        if mfas == 0 && is_in_turn && !self.frame_has_failed {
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
