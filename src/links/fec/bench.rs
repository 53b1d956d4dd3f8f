//! The line of the `fec` link, its model, and the damage that it must bear.

use super::buffered_packer::Buffering;
use super::options::{CLIENT, FecLink};
use super::receiver::FecLinkReceiver;
use super::sender::FecLinkSender;
use super::sender_model::FecSenderModel;
use crate::ParameterError;
use crate::hdl::Hardware;
use crate::links::client::Client;
use crate::links::contract::{Halves, LineLink, LinkModel};
use crate::links::damage::{Damage, ErrorWords};
use crate::links::line::{Correction, Line, Protection};

/// Besides the two groups in the transcoder, with room to spare.
const ROWS_IN_SENDER: usize = 48;

impl LineLink for FecLink {
    fn client(&self) -> Client {
        CLIENT
    }

    fn line(&self) -> Line {
        let symbols_a_bit = if self.ternary.is_some() { 0.75 } else { 1.0 };
        let (search, frame_bits) = (&self.rx.search, self.codec.code.frame_bits());
        let (frame, client_bits) = (frame_bits as f64 * symbols_a_bit, 64.0 * self.rows() as f64);
        let lock_bits = search.search_bits() + (search.plan.confirm + 2) * frame_bits;
        let lock_within = (lock_bits as f64 * symbols_a_bit) as u64;
        let in_flight = 66 * (2 * self.transcode.code.blocks() + ROWS_IN_SENDER)
            + 2 * (frame_bits - 64 * self.rows())
            + Buffering::of(self).map_or(0, |buffering| buffering.in_flight(self));
        Line {
            is_ternary: self.ternary.is_some(),
            counter_delay: Some(self.counter_delay() as u64),
            clean_to_lock: frame * search.plan.confirm as f64,
            ..Line::new(frame, lock_within, in_flight, client_bits / frame)
        }
    }

    fn protection(&self) -> Option<Protection> {
        Some(Protection {
            code: self.codec.code.clone(),
            correction: Correction::Symbols,
            table: self.ternary.map(|ternary| ternary.table),
            unsent_bits: 0,
        })
    }

    fn model(&self) -> LinkModel {
        let mut sender = FecSenderModel::new(self);
        LinkModel::Transparent(Box::new(move |word, line| sender.send(word.into(), line)))
    }

    /// The sender pauses for the padding and the parity. The receiver gives a codeword's rows as
    /// fast as its decoder can, and a group's at once. Both move a word of the codec at a time.
    fn halves(&self) -> Result<Halves, ParameterError> {
        let (rows, frame_bits) = (self.rows(), self.codec.code.frame_bits());
        if !self.client_keeps_up() {
            let most = frame_bits / rows;
            let most = if self.ternary.is_some() { most / 4 * 6 } else { most };
            let allowed =
                format!("at most {most} with --elastic, so that the client can fill the line");
            return Err(ParameterError::new("--line-width", self.line_width, allowed));
        }
        let granule = self.codec.word_bits().div_ceil(64) + 2;
        let pause = (rows * (frame_bits - self.group_bits())).div_ceil(frame_bits);
        let burst_share = self.group_words().max(rows) as f64 / self.clocks_a_frame();
        let burst = (rows as f64 * (1.0 - burst_share)).ceil() as usize;
        let idle_share = 1.0 - rows as f64 / self.clocks_a_frame();
        let group = (self.transcode.code.blocks() as f64 * idle_share).ceil() as usize;
        let link = self.clone();
        let build = move || {
            [Box::new(FecLinkSender::new(&link)) as _, Box::new(FecLinkReceiver::new(&link)) as _]
        };
        Ok(Halves { build: Box::new(build), swings: [pause + granule, burst + group + granule] })
    }

    /// The last codeword before the line dies has as many errors as the code corrects. A 4B3T line
    /// gets one, as more could cost it the word boundary.
    fn damage(&self) -> Damage {
        let (code, unlock) = (&self.codec.code, self.rx.search.plan.unlock);
        let frame_bits = code.frame_bits();
        let (period, errors) = if self.ternary.is_some() {
            let whole_words = (1..4).find(|frames| (frames * frame_bits).is_multiple_of(4));
            let bits = whole_words.unwrap_or(4) * frame_bits;
            (bits / 4 * 6, vec![(bits - frame_bits).div_ceil(4) * 6])
        } else {
            let (count, symbol_bits) = (code.correctable(), code.symbol_bits());
            let place =
                |number| number * code.length() / count * symbol_bits + number % symbol_bits;
            (frame_bits, (0..count).map(place).collect())
        };
        let failed = unlock - usize::from(!self.rx.corrected_frames_hold);
        Damage {
            period: Some(period),
            dead_from: period,
            length: period * (1 + unlock),
            on_the_way: vec![(0, ("count_corrected_bits", 0))],
            at_end: [
                ("count_corrected_symbols", errors.len()),
                ("count_corrected_bits", errors.len()),
            ]
            .into_iter()
            // If the correction alone ends the lock, a weak search may lock again as the line dies.
            .chain((failed > 0).then_some(("count_uncorrectable", failed)))
            .collect(),
            errors,
            error_words: ErrorWords::OfFailedCodewords(self.rows()),
            ..Damage::default()
        }
    }

    fn tester_width(&self) -> Result<usize, ParameterError> {
        Ok(self.line_width)
    }

    fn top_in_tester(&self) -> Box<dyn Hardware> {
        Box::new(self.pair())
    }
}
