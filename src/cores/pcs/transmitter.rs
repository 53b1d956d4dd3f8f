//! `pcs-tx`: encoder, sequence check, scrambler and gearbox.

use super::encoder::{Encoder, Order};
use super::options::{BLOCK_BITS, PcsOptions};
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::reverser::Reverser;
use crate::cores::line::scrambler::Scrambler;
use crate::hdl::prelude::*;

#[derive(LogicBlock)]
pub struct Transmitter {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub in_ctrl: Bus<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    pub in_ready: Wire<Out>,
    encoder: Encoder,
    scrambler: Vec<Scrambler>,
    header: Reg,
    block: Bus,
    block_valid: Wire,
    gearbox: Vec<Gearbox>,
    line: Bus,
    reverser: Vec<Reverser>,
    scrambles: Switch,
    has_gearbox: Switch,
    _latency: usize,
}

top_level!(Transmitter: rst, in_valid, in_data, in_ctrl => out_valid, out_data, in_ready);

impl Transmitter {
    pub fn new(options: PcsOptions) -> Self {
        let scrambler = Vec::from_iter(options.scrambles.then(|| Scrambler::new(64)));
        let lead = Encoder::LATENCY + scrambler.iter().map(Scrambler::latency).sum::<usize>();
        let gears =
            Gears { in_width: BLOCK_BITS, out_width: options.line_width, can_slip: false, lead };
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(8 * options.width.characters()),
            in_ctrl: Bus::new(options.width.characters()),
            out_valid: Wire::new(),
            out_data: Bus::new(options.line_width),
            in_ready: Wire::port_if(options.line_bits_a_block() < BLOCK_BITS),
            encoder: Encoder::new(options.width, Order::Checked),
            scrambler,
            header: Reg::new(2),
            block: Bus::new(BLOCK_BITS),
            block_valid: Wire::new(),
            gearbox: Vec::from_iter(options.has_gearbox().then(|| Gearbox::new(gears))),
            line: Bus::new(options.line_width),
            reverser: Reverser::when(options.reverses_bits, options.line_width),
            scrambles: Switch::new(options.scrambles),
            has_gearbox: Switch::new(options.has_gearbox()),
            _latency: if options.has_gearbox() { gears.latency() } else { lead },
        }
    }

    /// From a block's last word to the first line word that it completes.
    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, encoder, header);
        if self.has_gearbox.val() {
            self.in_ready.next = self.gearbox[0].in_ready.val() || !self.encoder.completes.val();
        } else {
            self.in_ready.next = true;
        }
        self.encoder.rst.next = self.rst.val();
        self.encoder.in_valid.next = self.in_valid.val() && self.in_ready.val();
        self.encoder.in_data.next = self.in_data.val();
        self.encoder.in_ctrl.next = self.in_ctrl.val();

        for k in 0..self.scrambler.len() {
            clock!(self, clock, scrambler[k]);
            self.scrambler[k].rst.next = self.rst.val();
            self.scrambler[k].in_valid.next = self.encoder.out_valid.val();
            self.scrambler[k].in_data.next = self.encoder.out_data[2..].val();
            self.header.next = self.encoder.out_data[..2].val();
            self.block[..2].next = self.header.val();
            self.block[2..].next = self.scrambler[k].out_data.val();
            self.block_valid.next = self.scrambler[k].out_valid.val();
        }
        if !self.scrambles.val() {
            self.block.next = self.encoder.out_data.val();
            self.block_valid.next = self.encoder.out_valid.val();
        }

        for k in 0..self.gearbox.len() {
            clock!(self, clock, gearbox[k]);
            self.gearbox[k].rst.next = self.rst.val();
            comment!(
                "The gearbox counts a block as it enters the encoder, so nothing has to stall."
            );
            self.gearbox[k].in_valid.next = self.in_valid.val() && self.encoder.completes.val();
            self.gearbox[k].in_data.next = self.block.val();
            self.gearbox[k].slip.next = false;
            self.out_valid.next = self.gearbox[k].out_valid.val();
            self.line.next = self.gearbox[k].out_data.val();
        }
        if !self.has_gearbox.val() {
            self.out_valid.next = self.block_valid.val();
            self.line.next = self.block.val();
        }
        self.out_data.next = self.line.val();
        for k in 0..self.reverser.len() {
            self.reverser[k].word.next = self.line.val();
            self.out_data.next = self.reverser[k].reversed.val();
        }
    }
}
