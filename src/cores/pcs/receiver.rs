//! `pcs-rx`: gearbox, block lock, descrambler, decoder and sequence check.

use super::block_lock::BlockLock;
use super::decoder::CheckedDecoder;
use super::options::{BLOCK_BITS, PcsOptions};
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::reverser::Reverser;
use crate::cores::line::scrambler::Descrambler;
use crate::hdl::prelude::*;

#[derive(LogicBlock)]
pub struct Receiver {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub signal_ok: Wire<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    pub out_ctrl: Bus<Out>,
    pub locked: Wire<Out>,
    pub high_ber: Wire<Out>,
    /// For a gearbox outside.
    pub slip: Wire<Out>,
    pub in_ready: Wire<Out>,
    is_busy: Flag,
    reverser: Vec<Reverser>,
    line: Bus,
    takes: Wire,
    gearbox: Vec<Gearbox>,
    block: Bus,
    block_valid: Wire,
    block_lock: BlockLock,
    descrambler: Vec<Descrambler>,
    held_block: Reg,
    held_valid: Flag,
    decoder: CheckedDecoder,
    has_gearbox: Switch,
    is_paced: Switch,
    has_signal_ok: Switch,
    _latency: usize,
}

top_level!(Receiver: rst, in_valid, in_data, signal_ok => out_valid, out_data, out_ctrl, locked, high_ber, slip, in_ready);

impl Receiver {
    /// With a gearbox even a 66-bit line may start at any bit.
    pub fn new(options: PcsOptions, has_gearbox: bool) -> Self {
        let gears =
            Gears { in_width: options.line_width, out_width: BLOCK_BITS, can_slip: true, lead: 0 };
        let gearing = if has_gearbox { gears.latency() } else { 0 };
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(options.line_width),
            signal_ok: Wire::input_if(options.has_signal_ok),
            out_valid: Wire::new(),
            out_data: Bus::new(8 * options.width.characters()),
            out_ctrl: Bus::new(options.width.characters()),
            locked: Wire::new(),
            high_ber: Wire::new(),
            slip: Wire::port_if(!has_gearbox),
            in_ready: Wire::port_if(options.paces_the_line()),
            is_busy: Flag::new(),
            reverser: Reverser::when(options.reverses_bits, options.line_width),
            line: Bus::new(options.line_width),
            takes: Wire::new(),
            gearbox: Vec::from_iter(has_gearbox.then(|| Gearbox::new(gears))),
            block: Bus::new(BLOCK_BITS),
            block_valid: Wire::new(),
            block_lock: BlockLock::new(options.slip_wait, options.scrambles),
            descrambler: Vec::from_iter(options.scrambles.then(|| Descrambler::new(64))),
            held_block: Reg::new(if options.scrambles { 2 } else { BLOCK_BITS }),
            held_valid: Flag::new(),
            decoder: CheckedDecoder::new(options.width),
            has_gearbox: Switch::new(has_gearbox),
            is_paced: Switch::new(options.paces_the_line()),
            has_signal_ok: Switch::new(options.has_signal_ok),
            _latency: gearing + 1 + CheckedDecoder::latency(options.width),
        }
    }

    /// From the line word that completes a block to that block's first word.
    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, is_busy, block_lock, held_block, held_valid, decoder);
        self.in_ready.next = !(self.is_paced.val() && self.is_busy.val());
        self.takes.next = self.in_valid.val() && self.in_ready.val();
        self.line.next = self.in_data.val();
        for k in 0..self.reverser.len() {
            self.reverser[k].word.next = self.in_data.val();
            self.line.next = self.reverser[k].reversed.val();
        }
        if self.has_signal_ok.val() && !self.signal_ok.val() {
            comment!("A dead line stands in, so that local fault comes out at the line's rate.");
            self.takes.next = self.in_ready.val();
            self.line.next = 0.into();
        }
        if self.is_paced.val() {
            self.is_busy.next = !self.rst.val() && self.takes.val();
        }
        for k in 0..self.gearbox.len() {
            clock!(self, clock, gearbox[k]);
            self.gearbox[k].rst.next = self.rst.val();
            self.gearbox[k].in_valid.next = self.takes.val();
            self.gearbox[k].in_data.next = self.line.val();
            self.gearbox[k].slip.next = self.block_lock.slip.val();
            self.block.next = self.gearbox[k].out_data.val();
            self.block_valid.next = self.gearbox[k].out_valid.val();
        }
        if !self.has_gearbox.val() {
            self.block.next = self.line.val();
            self.block_valid.next = self.takes.val();
        }

        self.block_lock.rst.next =
            self.rst.val() || (self.has_signal_ok.val() && !self.signal_ok.val());
        self.block_lock.valid.next = self.block_valid.val();
        self.block_lock.header.next = self.block[..self.block_lock.header.width()].val();
        self.locked.next = self.block_lock.locked.val();
        self.high_ber.next = self.block_lock.high_ber.val();
        self.slip.next = self.block_lock.slip.val();

        self.held_block.next = self.block[..self.held_block.width()].val();
        self.held_valid.next = !self.rst.val() && self.block_valid.val();
        self.decoder.in_data[..self.held_block.width()].next = self.held_block.val();
        for k in 0..self.descrambler.len() {
            clock!(self, clock, descrambler[k]);
            self.descrambler[k].rst.next = self.rst.val();
            self.descrambler[k].in_valid.next = self.block_valid.val();
            self.descrambler[k].in_data.next = self.block[2..].val();
            self.decoder.in_data[2..].next = self.descrambler[k].out_data.val();
        }
        self.decoder.rst.next = self.rst.val();
        self.decoder.in_valid.next = self.held_valid.val();
        self.decoder.is_link_up.next =
            self.block_lock.locked.val() && !self.block_lock.high_ber.val();
        self.out_valid.next = self.decoder.out_valid.val();
        self.out_data.next = self.decoder.out_data.val();
        self.out_ctrl.next = self.decoder.out_ctrl.val();
    }
}
