//! The line of the `pon` link, its model, and the damage that it must bear.

use super::designs::{Pon, WORD_BITS};
use super::options::{CLIENT, CLIENT_GBPS};
use crate::ParameterError;
use crate::cores::pon::bench::WordSender;
use crate::cores::pon::codeword::CODEC_WORDS;
use crate::cores::pon::transmitter::LEAD_IN;
use crate::hdl::{Hardware, Word};
use crate::links::client::{Client, ClientWord};
use crate::links::contract::{LineLink, LinkModel};
use crate::links::damage::Damage;
use crate::links::line::{Correction, Line, Protection};
use crate::model::bit_queue::BitQueue;
use crate::model::block34;
use crate::model::code8b10b::IdleMender;
use crate::model::pon::{self as model, FRAME_WORDS, MISSES_TO_UNLOCK, TOLERANCE};

const FRAME_BITS: usize = WORD_BITS * FRAME_WORDS;

impl LineLink for Pon {
    fn client(&self) -> Client {
        CLIENT
    }

    fn line(&self) -> Line {
        Line {
            counter_delay: Some((self.timing.decoding + CODEC_WORDS) as u64),
            // Two delimiters, but for the errors that they may have.
            clean_to_lock: 17.0,
            most_client_bits: 8.0,
            client_gbps: CLIENT_GBPS,
            lead_in: (WORD_BITS * LEAD_IN) as u64,
            // A false candidate costs up to two frames, and the true one as many.
            ..Line::new(FRAME_BITS as f64, 5 * FRAME_BITS as u64, 64 * WORD_BITS, 0.8)
        }
    }

    fn protection(&self) -> Option<Protection> {
        Some(Protection {
            code: model::code(),
            correction: Correction::Symbols,
            table: None,
            unsent_bits: model::ZERO_BITS,
        })
    }

    fn model(&self) -> LinkModel {
        let mut sender = WordSender::new(self.options);
        let send = move |word: ClientWord, line: &mut BitQueue| {
            if let Some((word, _)) = sender.clock(Some(word.0 as u64)) {
                line.push(WORD_BITS, word.field(0, WORD_BITS));
            }
        };
        let (delay, descrambles) = (self.timing.delay, self.options.scrambles());
        let receive = move |line: &[bool]| {
            let mut receiver = model::Receiver::new(delay, descrambles);
            let mut encoder = IdleMender::default();
            let words = line
                .chunks_exact(WORD_BITS)
                .map(|bits| Word::from_bits(bits.iter().copied()).index() as u16);
            words
                .map(|word| ClientWord(encoder.encode(receiver.receive(word).character).into()))
                .collect()
        };
        LinkModel::Recoding(Box::new(send), Box::new(receive))
    }

    /// One frame has all the errors that it can bear, and the last before the line dies has more.
    fn damage(&self) -> Damage {
        const CORRECTED_FRAME: usize = 3;
        const DEAD_FRAME: usize = 7;
        const BITS_APART: usize = 70;
        let start = |frame: usize| WORD_BITS * LEAD_IN + frame * FRAME_BITS;
        let in_payload = |frame, count| {
            (0..count).map(move |number| start(frame) + block34::BITS + BITS_APART * number)
        };
        let correctable = model::code().correctable();
        let errors = (start(CORRECTED_FRAME)..start(CORRECTED_FRAME) + TOLERANCE)
            .chain(in_payload(CORRECTED_FRAME, correctable))
            .chain(in_payload(DEAD_FRAME - 1, correctable + 1));
        Damage {
            errors: errors.collect(),
            dead_from: start(DEAD_FRAME),
            // The last frame is counted over two frames after the loss of lock.
            length: start(DEAD_FRAME + MISSES_TO_UNLOCK + 1) + FRAME_BITS / 2,
            // The end of an idle, which leaves the disparity as it would have been.
            invalid_word: Some(2 * FRAME_WORDS + 1),
            on_the_way: Vec::from(
                ["locked", "client_locked", "count_code_errors"]
                    .map(|port| (start(DEAD_FRAME), (port, 1))),
            ),
            at_end: vec![
                ("locked", 0),
                // Neither the first frame is decoded, nor the one that ends the lock.
                ("count_frames", DEAD_FRAME + MISSES_TO_UNLOCK - 2),
                ("count_corrected_symbols", correctable),
                ("count_corrected_bits", correctable),
                // A dead frame is the codeword of all zeros.
                ("count_uncorrectable", 1),
                ("count_missed_delimiters", MISSES_TO_UNLOCK),
            ],
            ..Damage::default()
        }
    }

    fn tester_width(&self) -> Result<usize, ParameterError> {
        Ok(self.phy_width)
    }

    fn top_in_tester(&self) -> Box<dyn Hardware> {
        Box::new(self.pair())
    }
}
