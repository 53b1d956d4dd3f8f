//! The line of the `otn` link, its model, and the damage that it must bear.

use super::mapper_model::MapperModel;
use super::mapping::{FRAME_BITS, ROW_BITS};
use super::options::{CLIENT, OtnLink};
use super::receiver::OtnReceiver;
use super::sender::OtnSender;
use crate::ParameterError;
use crate::cores::contract::Circuit;
use crate::hdl::Hardware;
use crate::links::client::Client;
use crate::links::contract::{Halves, LineLink, LinkModel};
use crate::links::damage::{Damage, ErrorWords};
use crate::links::line::{Correction, Line, Protection};
use crate::model::bit_queue::BitQueue;
use crate::model::lanes::LOCAL_FAULT;
use crate::model::otn::{self, BAD_FRAMES_TO_LOSE_ALIGNMENT, INTERLEAVE, ROWS};
use crate::model::pcs::sequence::Sequence;

/// One to find the alignment signal, one to confirm it, one for its pointer, and the decoder's time.
const FRAMES_TO_LOCK: usize = 4;
/// Four bytes of the alignment signal, twice.
const BITS_TO_ALIGN: f64 = 64.0;
/// With the parity that follows them, and room to spare.
const WORDS_IN_SENDER: usize = 256;

impl LineLink for OtnLink {
    fn client(&self) -> Client {
        if self.marker_period.is_some() { Client::FortyGigabit } else { CLIENT }
    }

    /// The efficiency is that of the client's nominal rate, as the line's rate is fixed and idles
    /// fill the rest of the payload.
    fn line(&self) -> Line {
        let carrier = self.mapping.carrier;
        Line {
            rows: ROWS,
            interleave: INTERLEAVE,
            clean_to_lock: BITS_TO_ALIGN,
            sound_to_lock: INTERLEAVE,
            counter_delay: Some(self.counter_delay() as u64),
            most_client_bits: carrier.word_bits() as f64,
            client_gbps: carrier.client_gbps,
            ..Line::new(
                FRAME_BITS as f64,
                (FRAMES_TO_LOCK * FRAME_BITS) as u64,
                WORDS_IN_SENDER * carrier.word_bits(),
                carrier.client_gbps / carrier.line_gbps,
            )
        }
    }

    fn protection(&self) -> Option<Protection> {
        let correction = Correction::Symbols;
        Some(Protection { code: otn::code(), correction, table: None, unsent_bits: 0 })
    }

    fn model(&self) -> LinkModel {
        let (mut sequence, mut mapper) = (Sequence::default(), MapperModel::new(self.mapping));
        if let Some(marker_period) = self.marker_period {
            // No lanes lock within a row: that takes 64 blocks, and then a period.
            let mut line = BitQueue::default();
            while line.len() < ROW_BITS {
                mapper.send(LOCAL_FAULT, &mut line);
            }
            return LinkModel::Lanes { marker_period, opening: Vec::from(line)[..ROW_BITS].into() };
        }
        LinkModel::Transparent(Box::new(move |word, line| {
            mapper.send(sequence.send(word.into()), line)
        }))
    }

    /// The sender pauses for each row's parity. The receiver gives a row's payload at a word in
    /// every clock, and only in whole groups.
    fn halves(&self) -> Result<Halves, ParameterError> {
        let mapping = self.mapping;
        let words_a_row = mapping.blocks_a_frame() / ROWS as f64;
        let idle_share = 1.0 - words_a_row * mapping.line_width as f64 / ROW_BITS as f64;
        let burst = ((words_a_row + mapping.blocks() as f64) * idle_share).ceil() as usize;
        let build = move || {
            [Box::new(OtnSender::new(mapping)) as _, Box::new(OtnReceiver::new(mapping, None)) as _]
        };
        let swings = [OtnSender::new(mapping).mapper.swing, burst + 3];
        Ok(Halves { build: Box::new(build), swings })
    }

    /// Each codeword of a frame's first row has as many errors as it can correct, and the line dies
    /// with that row. One is in the alignment signal, which brings the loss of frame a frame nearer.
    fn damage(&self) -> Damage {
        let count = INTERLEAVE * otn::code().correctable();
        let errors = Vec::from_iter((0..count).map(|number| 8 * 31 * number + 16 + number % 8));
        let dead_rows = (BAD_FRAMES_TO_LOSE_ALIGNMENT - 1) * ROWS - 1;
        let dead_words = (dead_rows as f64 * self.mapping.blocks_a_frame() / ROWS as f64) as usize;
        // A buffer lies before the lanes, and the loss of lock empties it.
        let buffered = if self.marker_period.is_some() { dead_words / 16 } else { 0 };
        let slack = self.mapping.blocks() + 2 + buffered;
        Damage {
            period: Some(FRAME_BITS),
            errors,
            dead_from: ROW_BITS,
            length: BAD_FRAMES_TO_LOSE_ALIGNMENT * FRAME_BITS,
            on_the_way: vec![(0, ("count_corrected_bits", 0)), (0, ("frame_locked", 1))],
            at_end: vec![
                ("count_corrected_symbols", count),
                ("count_corrected_bits", count),
                ("count_uncorrectable", dead_rows * INTERLEAVE),
                ("frame_locked", 0),
            ],
            counting: vec!["count_frames", "count_bip_errors"],
            error_words: ErrorWords::Between(dead_words - slack, dead_words + slack),
            ..Damage::default()
        }
    }

    fn tester_width(&self) -> Result<usize, ParameterError> {
        Ok(self.mapping.line_width)
    }

    fn top_in_tester(&self) -> Box<dyn Hardware> {
        self.hardware().0
    }
}
