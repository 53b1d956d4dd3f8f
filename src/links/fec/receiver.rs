//! The receiving half of the `fec` link.

use super::fault_pacer::FaultPacer;
use super::options::FecLink;
use super::unpacker::Unpacker;
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::fec::receiver::top as fec;
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::scrambler::Descrambler;
use crate::cores::pcs::decoder::PcsCheckedDecoder;
use crate::cores::{TernaryOptions, Width, ternary, transcode};
use crate::hdl::prelude::*;

block! {
    pub struct Receiver(link: &FecLink) {
        pub sink: Stream<In> = link.line_width,
        pub source: Stream<Out> = Layout::data(64).ctrl(8),
        pub locked: Wire<Out>,
        pub count_frames: Bus<Out> = COUNTER_BITS,
        pub count_corrected_symbols: Bus<Out> = COUNTER_BITS,
        pub count_corrected_bits: Bus<Out> = COUNTER_BITS,
        pub count_uncorrectable: Bus<Out> = COUNTER_BITS,
        demapper: Option<Demapper> = link.ternary.map(Demapper::new),
        bits_valid: Wire,
        bits: Bus = link.carried_bits(),
        let gears = link.gears(0).map(|down| Gears {
            in_width: down.out_width,
            out_width: down.in_width,
            ..down
        });
        gearbox: Option<Gearbox> = gears.map(Gearbox::new),
        let (fec, transcoder) = (
            fec::FecReceiver::new(&link.rx),
            transcode::decoder::TranscodeDecoder::new(link.transcode),
        );
        let to_codewords = link.ternary.map_or(0, Demapper::latency)
            + gears.map_or(0, Gears::latency)
            + fec.latency();
        fec: fec::FecReceiver = fec,
        unpacker: Unpacker = Unpacker::new(link),
        descrambler: Descrambler = Descrambler::new(64),
        descrambled_first: Flag,
        descrambled_flag: Flag,
        descrambled_spoilt: Flag,
        row_valid: Flag,
        row_first: Flag,
        row_flag: Flag,
        row: Reg = 64,
        // A codeword is taken in at the line's pace, and given out faster.
        let gathering = link.clocks_a_frame() as usize - link.codec.frame_words();
        let to_client = Unpacker::latency(link)
            + Descrambler::LATENCY
            + 1
            + transcoder.latency()
            + PcsCheckedDecoder::latency(Width::Bits64);
        transcoder: transcode::decoder::TranscodeDecoder = transcoder,
        fault_pacer: FaultPacer = FaultPacer::new(link),
        block_decoder: PcsCheckedDecoder = PcsCheckedDecoder::new(Width::Bits64),
        has_gearbox: bool = gears.is_some(),
        is_ternary: bool = link.ternary.is_some(),
        to_codewords: usize = to_codewords,
        /// Roughly.
        pub latency: usize = to_codewords + gathering + to_client,
    }
}

impl Receiver {
    /// From the line word that ends a codeword to the counters' showing it.
    pub fn counter_delay(&self) -> usize {
        self.to_codewords + 1
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        if self.demapper.is_some {
            self.demapper.valid.next = self.sink.valid.val();
            self.demapper.symbols.next = self.sink.data.val();
            self.bits_valid.next = self.demapper.source.valid.val();
            self.bits.next = self.demapper.bits.val();
        }
        if !self.is_ternary {
            self.bits_valid.next = self.sink.valid.val();
            self.bits.next = self.sink.data.val();
        }
        if self.gearbox.is_some {
            self.gearbox.sink.valid.next = self.bits_valid.val();
            self.gearbox.sink.data.next = self.bits.val();
            self.gearbox.slip.next = false;
            self.fec.sink.valid.next = self.gearbox.source.valid.val();
            self.fec.sink.data.next = self.gearbox.source.data.val();
        }
        if !self.has_gearbox {
            self.fec.sink.valid.next = self.bits_valid.val();
            self.fec.sink.data.next = self.bits.val();
        }
        self.locked.next = self.fec.locked.val();
        self.count_frames.next = self.fec.count_frames.val();
        self.count_corrected_symbols.next = self.fec.count_corrected_symbols.val();
        self.count_corrected_bits.next = self.fec.count_corrected_bits.val();
        self.count_uncorrectable.next = self.fec.count_uncorrectable.val();

        self.unpacker.valid.next = self.fec.source.valid.val();
        self.unpacker.first.next = self.fec.source.first.val();
        self.unpacker.failed.next = self.fec.source.error.val();
        self.unpacker.locked.next = self.fec.locked.val();
        self.unpacker.word.next = self.fec.source.data.val();
        self.descrambler.sink.valid.next = self.unpacker.source.valid.val();
        self.descrambler.sink.data.next = self.unpacker.row[1..].val();
        self.descrambled_first.next = self.unpacker.source.first.val();
        self.descrambled_flag.next = self.unpacker.row[0].val();
        self.descrambled_spoilt.next = self.unpacker.is_spoilt.val();
        self.row_valid.next = !self.rst.val() && self.descrambler.source.valid.val();
        self.row_first.next = self.descrambled_first.val();
        comment!(
            "Control rows of value 1 are invalid in every format, so the group becomes error blocks."
        );
        if self.descrambled_spoilt.val() {
            self.row_flag.next = true;
            self.row.next = 1.into();
        } else {
            self.row_flag.next = self.descrambled_flag.val();
            self.row.next = self.descrambler.source.data.val();
        }
        self.transcoder.sink.valid.next = self.row_valid.val();
        self.transcoder.sink.data.next = self.row.val();
        self.transcoder.sink.first.next = self.row_first.val();
        self.transcoder.sink.flag.next = self.row_flag.val();

        comment!("Without lock there are no blocks, so local fault comes at their rate.");
        self.fault_pacer.rst.next = self.rst.val() || self.fec.locked.val();
        self.fault_pacer.line_valid.next = self.sink.valid.val();
        self.block_decoder.sink.valid.next =
            self.transcoder.source.valid.val() || self.fault_pacer.is_due.val();
        self.block_decoder.is_link_up.next = self.transcoder.source.valid.val();
        if self.transcoder.source.valid.val() {
            self.block_decoder.sink.data[..2].next = self.transcoder.source.data[..2].val();
        } else {
            self.block_decoder.sink.data[..2].next = 0.into();
        }
        self.block_decoder.sink.data[2..].next = self.transcoder.source.data[2..].val();
        self.source.valid.next = self.block_decoder.source.valid.val();
        self.source.data.next = self.block_decoder.source.data.val();
        self.source.ctrl.next = self.block_decoder.source.ctrl.val();
    }
}

block! {
    /// Ternary symbols at any offset to bits.
    /// The 4B3T aligner and decoder. Words pass even while the aligner hunts, so that the FEC
    /// receiver sees a dead line as bad frames and not as a pause.
    struct Demapper(options: TernaryOptions) {
        valid: Wire<In>,
        symbols: Bus<In> = 6 * options.words,
        source: Stream<Out> = Layout::marks(),
        bits: Bus<Out> = 4 * options.words,
        aligner: ternary::aligner::TernaryAligner =
            ternary::aligner::TernaryAligner::new(options),
        aligned: FlagDelay = Clocks(ternary::aligner::TernaryAligner::latency(options.words)),
        decoder: ternary::decoder::TernaryDecoder =
            ternary::decoder::TernaryDecoder::new(options),
    }
}

impl Demapper {
    fn latency(options: TernaryOptions) -> usize {
        ternary::aligner::TernaryAligner::latency(options.words)
            + ternary::decoder::TernaryDecoder::latency(options.words)
    }
}

impl Logic for Demapper {
    #[hdl_gen]
    fn update(&mut self) {
        self.aligner.sink.valid.next = self.valid.val();
        self.aligner.sink.data.next = self.symbols.val();
        self.aligned.next = self.valid.val();
        self.decoder.sink.valid.next = self.aligned.val();
        self.decoder.sink.data.next = self.aligner.source.data.val();
        self.source.valid.next = self.decoder.source.valid.val();
        self.bits.next = self.decoder.source.data.val();
    }
}
