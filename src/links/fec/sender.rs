//! The sending half of the `fec` link.

use super::buffered_packer::{BufferedPacker, Buffering};
use super::options::FecLink;
use super::packer::Packer;
use crate::cores::common::Fifo;
use crate::cores::line::gearbox::Gearbox;
use crate::cores::line::scrambler::Scrambler;
use crate::cores::pcs::encoder::Order;
use crate::cores::{Width, fec, pcs, ternary, transcode};
use crate::hdl::prelude::*;

/// `in_ready` is a register, so this many more words may come after the queue's credit runs out.
const OVERRUN: usize = 2;

block! {
    pub struct Sender(link: &FecLink) {
        pub sink: Stream<In> = Layout::data(64).ctrl(8).ready(),
        pub source: Stream<Out> = link.line_width,
        let (transcoder, scrambler) =
            (transcode::encoder::TranscodeEncoder::new(link.transcode), Scrambler::new(64));
        fec: fec::encoder::FecEncoder = fec::encoder::FecEncoder::new(&link.codec),
        let to_queue = pcs::encoder::PcsEncoder::LATENCY + transcoder.latency() + scrambler.latency();
        // Enough that the queue does not run dry while credit goes round.
        let credit = to_queue + link.transcode.code.blocks() + 4;
        let depth = (credit + OVERRUN + 1).next_power_of_two();
        /// Words that have been taken and have not left the queue. The pipeline before it never stalls.
        in_flight: Reg = index_bits(depth),
        has_credit: Flag,
        was_taken: Flag,
        has_left: Flag,
        block_encoder: pcs::encoder::PcsEncoder =
            pcs::encoder::PcsEncoder::new(Width::Bits64, Order::Checked),
        transcoder: transcode::encoder::TranscodeEncoder = transcoder,
        scrambler: Scrambler = scrambler,
        flag: Flag,
        queue: Fifo = Fifo::new(depth, 65),
        takes_row: Wire,
        has_word: Wire,
        may_send: Wire,
        let buffering = Buffering::of(link);
        packer: Option<Packer> = buffering.is_none().then(|| Packer::new(link)),
        buffered_packer: Option<BufferedPacker> =
            buffering.map(|plan| BufferedPacker::new(link, plan)),
        let coding =
            buffering.map_or(Packer::latency(), |_| BufferedPacker::LATENCY) + fec.latency();
        let gears = link.gears(coding);
        gearbox: Option<Gearbox> = gears.map(Gearbox::new),
        bits_valid: Wire,
        bits: Bus = link.carried_bits(),
        mapper: Option<ternary::encoder::TernaryEncoder> =
            link.ternary.map(ternary::encoder::TernaryEncoder::new),
        let mapping = link
            .ternary
            .map_or(0, |options| ternary::encoder::TernaryEncoder::latency(options.words));
        // With a busy client, a word waits for all that were taken before it.
        let clocks_a_row = link.clocks_a_frame() / link.rows() as f64;
        let waiting = ((credit + OVERRUN) as f64 * clocks_a_row) as usize
            + buffering.map_or(0, |buffering| buffering.waiting(link));
        credit: usize = credit,
        has_gearbox: bool = gears.is_some(),
        is_ternary: bool = link.ternary.is_some(),
        /// Roughly, when the client always has a word.
        pub latency: usize = waiting + gears.map_or(coding, |gears| gears.latency()) + mapping,
    }
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        self.sink.ready.next = self.has_credit.val();
        self.was_taken.next = !self.rst.val() && self.sink.valid.val() && self.sink.ready.val();
        if self.rst.val() {
            self.in_flight.next = 0.into();
        } else if self.was_taken.val() && !self.has_left.val() {
            self.in_flight.next = self.in_flight.val() + 1;
        } else if self.has_left.val() && !self.was_taken.val() {
            self.in_flight.next = self.in_flight.val() - 1;
        }
        self.has_credit.next = self.rst.val() || self.in_flight.val() < self.credit;

        self.block_encoder.sink.valid.next = self.sink.valid.val() && self.sink.ready.val();
        self.block_encoder.sink.data.next = self.sink.data.val();
        self.block_encoder.sink.ctrl.next = self.sink.ctrl.val();
        self.transcoder.sink.valid.next = self.block_encoder.source.valid.val();
        self.transcoder.sink.data.next = self.block_encoder.source.data.val();
        comment!("The rows are scrambled; the flags, like sync headers, are not.");
        self.scrambler.sink.valid.next = self.transcoder.source.valid.val();
        self.scrambler.sink.data.next = self.transcoder.source.data.val();
        self.flag.next = self.transcoder.source.flag.val();
        self.queue.push.next = self.scrambler.source.valid.val();
        self.queue.pushed[0].next = self.flag.val();
        self.queue.pushed[1..].next = self.scrambler.source.data.val();

        self.may_send.next = true;
        if self.gearbox.is_some {
            self.may_send.next = self.gearbox.sink.ready.val();
        }
        if self.packer.is_some {
            self.packer.has_row.next = self.queue.has_word.val();
            self.packer.row.next = self.queue.popped.val();
            self.packer.may_send.next = self.may_send.val();
            self.takes_row.next = self.packer.takes_row.val();
            self.has_word.next = self.packer.has_word.val();
            self.fec.sink.valid.next = self.packer.source.valid.val();
            self.fec.sink.data.next = self.packer.source.data.val();
        }
        if self.buffered_packer.is_some {
            self.buffered_packer.has_row.next = self.queue.has_word.val();
            self.buffered_packer.row.next = self.queue.popped.val();
            self.buffered_packer.may_send.next = self.may_send.val();
            self.takes_row.next = self.buffered_packer.takes_row.val();
            self.has_word.next = self.buffered_packer.has_word.val();
            self.fec.sink.valid.next = self.buffered_packer.source.valid.val();
            self.fec.sink.data.next = self.buffered_packer.source.data.val();
        }
        self.queue.pop.next = self.takes_row.val();
        self.has_left.next = !self.rst.val() && self.takes_row.val();
        self.fec.sink.first.next = false;
        if self.gearbox.is_some {
            self.gearbox.sink.valid.next = self.has_word.val();
            self.gearbox.sink.data.next = self.fec.source.data.val();
            self.gearbox.slip.next = false;
            self.bits_valid.next = self.gearbox.source.valid.val();
            self.bits.next = self.gearbox.source.data.val();
        }
        if !self.has_gearbox {
            self.bits_valid.next = self.fec.source.valid.val();
            self.bits.next = self.fec.source.data.val();
        }
        if self.mapper.is_some {
            self.mapper.sink.valid.next = self.bits_valid.val();
            self.mapper.sink.data.next = self.bits.val();
            self.source.valid.next = self.mapper.source.valid.val();
            self.source.data.next = self.mapper.source.data.val();
        }
        if !self.is_ternary {
            self.source.valid.next = self.bits_valid.val();
            self.source.data.next = self.bits.val();
        }
    }
}
