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

#[derive(LogicBlock)]
pub struct Sender {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub in_ctrl: Bus<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    pub in_ready: Flag<Out>,
    /// Words that have been taken and have not left the queue. The pipeline before it never stalls.
    in_flight: Reg,
    was_taken: Flag,
    has_left: Flag,
    block_encoder: pcs::encoder::Encoder,
    transcoder: transcode::encoder::Encoder,
    scrambler: Scrambler,
    flag: Flag,
    queue: Fifo,
    takes_row: Wire,
    has_word: Wire,
    may_send: Wire,
    packer: Vec<Packer>,
    buffered_packer: Vec<BufferedPacker>,
    fec: fec::encoder::Encoder,
    gearbox: Vec<Gearbox>,
    bits_valid: Wire,
    bits: Bus,
    mapper: Vec<ternary::coders::Encoder>,
    credit: Size,
    has_gearbox: Switch,
    is_ternary: Switch,
    _latency: usize,
}

#[cfg(test)]
top_level!(Sender: rst, in_valid, in_data, in_ctrl => out_valid, out_data, in_ready);

impl Sender {
    pub fn new(link: &FecLink) -> Self {
        let (transcoder, scrambler) =
            (transcode::encoder::Encoder::new(link.transcode), Scrambler::new(64));
        let fec = fec::encoder::Encoder::new(&link.codec);
        let to_queue = pcs::encoder::Encoder::LATENCY + transcoder.latency() + scrambler.latency();
        // Enough that the queue does not run dry while credit goes round.
        let credit = to_queue + link.transcode.code.blocks() + 4;
        let depth = (credit + OVERRUN + 1).next_power_of_two();
        let buffering = Buffering::of(link);
        let coding =
            buffering.map_or(Packer::latency(), |_| BufferedPacker::LATENCY) + fec.latency();
        let gears = link.gears(coding);
        let mapping =
            link.ternary.map_or(0, |options| ternary::coders::Encoder::latency(options.words));
        // With a busy client, a word waits for all that were taken before it.
        let clocks_a_row = link.clocks_a_frame() / link.rows() as f64;
        let waiting = ((credit + OVERRUN) as f64 * clocks_a_row) as usize
            + buffering.map_or(0, |buffering| buffering.waiting(link));
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(64),
            in_ctrl: Bus::new(8),
            out_valid: Wire::new(),
            out_data: Bus::new(link.line_width),
            in_ready: Flag::new(),
            in_flight: Reg::new(index_bits(depth)),
            was_taken: Flag::new(),
            has_left: Flag::new(),
            block_encoder: pcs::encoder::Encoder::new(Width::Bits64, Order::Checked),
            transcoder,
            scrambler,
            flag: Flag::new(),
            queue: Fifo::new(depth, 65),
            takes_row: Wire::new(),
            has_word: Wire::new(),
            may_send: Wire::new(),
            packer: Vec::from_iter(buffering.is_none().then(|| Packer::new(link))),
            buffered_packer: Vec::from_iter(buffering.map(|plan| BufferedPacker::new(link, plan))),
            fec,
            gearbox: Vec::from_iter(gears.map(Gearbox::new)),
            bits_valid: Wire::new(),
            bits: Bus::new(link.carried_bits()),
            mapper: Vec::from_iter(link.ternary.map(ternary::coders::Encoder::new)),
            credit: Size::new(credit),
            has_gearbox: Switch::new(gears.is_some()),
            is_ternary: Switch::new(link.ternary.is_some()),
            _latency: waiting + gears.map_or(coding, |gears| gears.latency()) + mapping,
        }
    }

    /// Roughly, when the client always has a word.
    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, in_ready, in_flight, was_taken, has_left, block_encoder, transcoder);
        clock!(self, clock, scrambler, flag, queue, fec);
        self.was_taken.next = !self.rst.val() && self.in_valid.val() && self.in_ready.val();
        if self.rst.val() {
            self.in_flight.next = 0.into();
        } else if self.was_taken.val() && !self.has_left.val() {
            self.in_flight.next = self.in_flight.val() + 1;
        } else if self.has_left.val() && !self.was_taken.val() {
            self.in_flight.next = self.in_flight.val() - 1;
        }
        self.in_ready.next = self.rst.val() || self.in_flight.val() < self.credit.val();

        self.block_encoder.rst.next = self.rst.val();
        self.block_encoder.in_valid.next = self.in_valid.val() && self.in_ready.val();
        self.block_encoder.in_data.next = self.in_data.val();
        self.block_encoder.in_ctrl.next = self.in_ctrl.val();
        self.transcoder.rst.next = self.rst.val();
        self.transcoder.in_valid.next = self.block_encoder.out_valid.val();
        self.transcoder.in_data.next = self.block_encoder.out_data.val();
        comment!("The rows are scrambled; the flags, like sync headers, are not.");
        self.scrambler.rst.next = self.rst.val();
        self.scrambler.in_valid.next = self.transcoder.out_valid.val();
        self.scrambler.in_data.next = self.transcoder.out_data.val();
        self.flag.next = self.transcoder.out_flag.val();
        self.queue.rst.next = self.rst.val();
        self.queue.push.next = self.scrambler.out_valid.val();
        self.queue.pushed[0].next = self.flag.val();
        self.queue.pushed[1..].next = self.scrambler.out_data.val();

        self.may_send.next = true;
        for k in 0..self.gearbox.len() {
            self.may_send.next = self.gearbox[k].in_ready.val();
        }
        for k in 0..self.packer.len() {
            clock!(self, clock, packer[k]);
            self.packer[k].rst.next = self.rst.val();
            self.packer[k].has_row.next = self.queue.has_word.val();
            self.packer[k].row.next = self.queue.popped.val();
            self.packer[k].may_send.next = self.may_send.val();
            self.takes_row.next = self.packer[k].takes_row.val();
            self.has_word.next = self.packer[k].has_word.val();
            self.fec.in_valid.next = self.packer[k].out_valid.val();
            self.fec.in_data.next = self.packer[k].out_data.val();
        }
        for k in 0..self.buffered_packer.len() {
            clock!(self, clock, buffered_packer[k]);
            self.buffered_packer[k].rst.next = self.rst.val();
            self.buffered_packer[k].has_row.next = self.queue.has_word.val();
            self.buffered_packer[k].row.next = self.queue.popped.val();
            self.buffered_packer[k].may_send.next = self.may_send.val();
            self.takes_row.next = self.buffered_packer[k].takes_row.val();
            self.has_word.next = self.buffered_packer[k].has_word.val();
            self.fec.in_valid.next = self.buffered_packer[k].out_valid.val();
            self.fec.in_data.next = self.buffered_packer[k].out_data.val();
        }
        self.queue.pop.next = self.takes_row.val();
        self.has_left.next = !self.rst.val() && self.takes_row.val();
        self.fec.rst.next = self.rst.val();
        self.fec.in_first.next = false;
        for k in 0..self.gearbox.len() {
            clock!(self, clock, gearbox[k]);
            self.gearbox[k].rst.next = self.rst.val();
            self.gearbox[k].in_valid.next = self.has_word.val();
            self.gearbox[k].in_data.next = self.fec.out_data.val();
            self.gearbox[k].slip.next = false;
            self.bits_valid.next = self.gearbox[k].out_valid.val();
            self.bits.next = self.gearbox[k].out_data.val();
        }
        if !self.has_gearbox.val() {
            self.bits_valid.next = self.fec.out_valid.val();
            self.bits.next = self.fec.out_data.val();
        }
        for k in 0..self.mapper.len() {
            clock!(self, clock, mapper[k]);
            self.mapper[k].rst.next = self.rst.val();
            self.mapper[k].in_valid.next = self.bits_valid.val();
            self.mapper[k].in_data.next = self.bits.val();
            self.out_valid.next = self.mapper[k].out_valid.val();
            self.out_data.next = self.mapper[k].out_data.val();
        }
        if !self.is_ternary.val() {
            self.out_valid.next = self.bits_valid.val();
            self.out_data.next = self.bits.val();
        }
    }
}
