//! The receiving half of the `fec` link.

use super::fault_pacer::FaultPacer;
use super::options::FecLink;
use super::unpacker::Unpacker;
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::fec::receiver::top as fec;
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::scrambler::Descrambler;
use crate::cores::pcs::decoder::CheckedDecoder;
use crate::cores::{TernaryOptions, Width, ternary, transcode};
use crate::hdl::parts::FlagDelay;
use crate::hdl::prelude::*;

#[derive(LogicBlock)]
pub struct Receiver {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    pub out_ctrl: Bus<Out>,
    pub locked: Wire<Out>,
    pub count_frames: Bus<Out>,
    pub count_corrected_symbols: Bus<Out>,
    pub count_corrected_bits: Bus<Out>,
    pub count_uncorrectable: Bus<Out>,
    demapper: Vec<Demapper>,
    bits_valid: Wire,
    bits: Bus,
    gearbox: Vec<Gearbox>,
    fec: fec::Receiver,
    unpacker: Unpacker,
    descrambler: Descrambler,
    descrambled_first: Flag,
    descrambled_flag: Flag,
    descrambled_spoilt: Flag,
    row_valid: Flag,
    row_first: Flag,
    row_flag: Flag,
    row: Reg,
    transcoder: transcode::decoder::Decoder,
    fault_pacer: FaultPacer,
    block_decoder: CheckedDecoder,
    has_gearbox: Switch,
    is_ternary: Switch,
    _to_codewords: usize,
    _latency: usize,
}

impl Receiver {
    pub fn new(link: &FecLink) -> Self {
        let gears = link.gears(0).map(|down| Gears {
            in_width: down.out_width,
            out_width: down.in_width,
            ..down
        });
        let (fec, transcoder) =
            (fec::Receiver::new(&link.rx), transcode::decoder::Decoder::new(link.transcode));
        let to_codewords = link.ternary.map_or(0, Demapper::latency)
            + gears.map_or(0, Gears::latency)
            + fec.latency();
        // A codeword is taken in at the line's pace, and given out faster.
        let gathering = link.clocks_a_frame() as usize - link.codec.frame_words();
        let to_client = Unpacker::latency(link)
            + Descrambler::LATENCY
            + 1
            + transcoder.latency()
            + CheckedDecoder::latency(Width::Bits64);
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(link.line_width),
            out_valid: Wire::new(),
            out_data: Bus::new(64),
            out_ctrl: Bus::new(8),
            locked: Wire::new(),
            count_frames: Bus::new(COUNTER_BITS),
            count_corrected_symbols: Bus::new(COUNTER_BITS),
            count_corrected_bits: Bus::new(COUNTER_BITS),
            count_uncorrectable: Bus::new(COUNTER_BITS),
            demapper: Vec::from_iter(link.ternary.map(Demapper::new)),
            bits_valid: Wire::new(),
            bits: Bus::new(link.carried_bits()),
            gearbox: Vec::from_iter(gears.map(Gearbox::new)),
            fec,
            unpacker: Unpacker::new(link),
            descrambler: Descrambler::new(64),
            descrambled_first: Flag::new(),
            descrambled_flag: Flag::new(),
            descrambled_spoilt: Flag::new(),
            row_valid: Flag::new(),
            row_first: Flag::new(),
            row_flag: Flag::new(),
            row: Reg::new(64),
            transcoder,
            fault_pacer: FaultPacer::new(link),
            block_decoder: CheckedDecoder::new(Width::Bits64),
            has_gearbox: Switch::new(gears.is_some()),
            is_ternary: Switch::new(link.ternary.is_some()),
            _to_codewords: to_codewords,
            _latency: to_codewords + gathering + to_client,
        }
    }

    /// From the line word that ends a codeword to the counters' showing it.
    pub fn counter_delay(&self) -> usize {
        self._to_codewords + 1
    }

    /// Roughly.
    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            fec,
            unpacker,
            descrambler,
            descrambled_first,
            descrambled_flag,
            descrambled_spoilt
        );
        clock!(
            self,
            clock,
            row_valid,
            row_first,
            row_flag,
            row,
            transcoder,
            fault_pacer,
            block_decoder
        );
        for k in 0..self.demapper.len() {
            clock!(self, clock, demapper[k]);
            self.demapper[k].rst.next = self.rst.val();
            self.demapper[k].valid.next = self.in_valid.val();
            self.demapper[k].symbols.next = self.in_data.val();
            self.bits_valid.next = self.demapper[k].out_valid.val();
            self.bits.next = self.demapper[k].bits.val();
        }
        if !self.is_ternary.val() {
            self.bits_valid.next = self.in_valid.val();
            self.bits.next = self.in_data.val();
        }
        self.fec.rst.next = self.rst.val();
        for k in 0..self.gearbox.len() {
            clock!(self, clock, gearbox[k]);
            self.gearbox[k].rst.next = self.rst.val();
            self.gearbox[k].in_valid.next = self.bits_valid.val();
            self.gearbox[k].in_data.next = self.bits.val();
            self.gearbox[k].slip.next = false;
            self.fec.in_valid.next = self.gearbox[k].out_valid.val();
            self.fec.in_data.next = self.gearbox[k].out_data.val();
        }
        if !self.has_gearbox.val() {
            self.fec.in_valid.next = self.bits_valid.val();
            self.fec.in_data.next = self.bits.val();
        }
        self.locked.next = self.fec.locked.val();
        self.count_frames.next = self.fec.count_frames.val();
        self.count_corrected_symbols.next = self.fec.count_corrected_symbols.val();
        self.count_corrected_bits.next = self.fec.count_corrected_bits.val();
        self.count_uncorrectable.next = self.fec.count_uncorrectable.val();

        self.unpacker.rst.next = self.rst.val();
        self.unpacker.valid.next = self.fec.out_valid.val();
        self.unpacker.first.next = self.fec.out_first.val();
        self.unpacker.failed.next = self.fec.out_error.val();
        self.unpacker.locked.next = self.fec.locked.val();
        self.unpacker.word.next = self.fec.out_data.val();
        self.descrambler.rst.next = self.rst.val();
        self.descrambler.in_valid.next = self.unpacker.out_valid.val();
        self.descrambler.in_data.next = self.unpacker.row[1..].val();
        self.descrambled_first.next = self.unpacker.out_first.val();
        self.descrambled_flag.next = self.unpacker.row[0].val();
        self.descrambled_spoilt.next = self.unpacker.is_spoilt.val();
        self.row_valid.next = !self.rst.val() && self.descrambler.out_valid.val();
        self.row_first.next = self.descrambled_first.val();
        comment!(
            "Control rows of value 1 are invalid in every format, so the group becomes error blocks."
        );
        if self.descrambled_spoilt.val() {
            self.row_flag.next = true;
            self.row.next = 1.into();
        } else {
            self.row_flag.next = self.descrambled_flag.val();
            self.row.next = self.descrambler.out_data.val();
        }
        self.transcoder.rst.next = self.rst.val();
        self.transcoder.in_valid.next = self.row_valid.val();
        self.transcoder.in_data.next = self.row.val();
        self.transcoder.in_first.next = self.row_first.val();
        self.transcoder.in_flag.next = self.row_flag.val();

        comment!("Without lock there are no blocks, so local fault comes at their rate.");
        self.fault_pacer.rst.next = self.rst.val() || self.fec.locked.val();
        self.fault_pacer.line_valid.next = self.in_valid.val();
        self.block_decoder.rst.next = self.rst.val();
        self.block_decoder.in_valid.next =
            self.transcoder.out_valid.val() || self.fault_pacer.is_due.val();
        self.block_decoder.is_link_up.next = self.transcoder.out_valid.val();
        if self.transcoder.out_valid.val() {
            self.block_decoder.in_data[..2].next = self.transcoder.out_data[..2].val();
        } else {
            self.block_decoder.in_data[..2].next = 0.into();
        }
        self.block_decoder.in_data[2..].next = self.transcoder.out_data[2..].val();
        self.out_valid.next = self.block_decoder.out_valid.val();
        self.out_data.next = self.block_decoder.out_data.val();
        self.out_ctrl.next = self.block_decoder.out_ctrl.val();
    }
}

/// The 4B3T aligner and decoder. Words pass even while the aligner hunts, so that the FEC
/// receiver sees a dead line as bad frames and not as a pause.
#[derive(LogicBlock)]
struct Demapper {
    clock: ClockIn,
    rst: Wire<In>,
    valid: Wire<In>,
    symbols: Bus<In>,
    out_valid: Wire<Out>,
    bits: Bus<Out>,
    aligner: ternary::aligner::Aligner,
    aligned: FlagDelay,
    decoder: ternary::coders::Decoder,
}

impl Demapper {
    fn new(options: TernaryOptions) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            symbols: Bus::new(6 * options.words),
            out_valid: Wire::new(),
            bits: Bus::new(4 * options.words),
            aligner: ternary::aligner::Aligner::new(options),
            aligned: FlagDelay::new(ternary::aligner::Aligner::latency(options.words)),
            decoder: ternary::coders::Decoder::new(options),
        }
    }

    fn latency(options: TernaryOptions) -> usize {
        ternary::aligner::Aligner::latency(options.words)
            + ternary::coders::Decoder::latency(options.words)
    }
}

impl Logic for Demapper {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("demapper: Ternary symbols at any offset to bits.");
        clock!(self, clock, aligner, aligned, decoder);
        self.aligner.rst.next = self.rst.val();
        self.aligner.in_valid.next = self.valid.val();
        self.aligner.in_data.next = self.symbols.val();
        self.aligned.rst.next = self.rst.val();
        self.aligned.d.next = self.valid.val();
        self.decoder.rst.next = self.rst.val();
        self.decoder.in_valid.next = self.aligned.q.val();
        self.decoder.in_data.next = self.aligner.out_data.val();
        self.out_valid.next = self.decoder.out_valid.val();
        self.bits.next = self.decoder.out_data.val();
    }
}
