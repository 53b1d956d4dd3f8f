//! The receiving half of the `fec` link.

use super::demapper::TernaryDemapper;
use super::options::FecLink;
use super::unpacker::GroupUnpacker;
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::fec::receiver::top::FecReceiver;
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::scrambler::Descrambler;
use crate::cores::transcode::decoder::TranscodeDecoder;
use crate::hdl::prelude::*;
use crate::links::client_decoder::ClientDecoder;
use crate::links::fault_pacer::FaultPacer;

block! {
    /// Finds and corrects the line's codewords, and gives the XGMII words of their groups. It gives
    /// error characters for a damaged group, and local fault while it has no lock.
    pub struct FecLinkReceiver(link: &FecLink) {
        pub sink: Stream<In> = link.line_width,
        pub source: Stream<Out> = Layout::data(64).ctrl(8),
        pub locked: Wire<Out>,
        pub count_frames: Bus<Out> = COUNTER_BITS,
        pub count_corrected_symbols: Bus<Out> = COUNTER_BITS,
        pub count_corrected_bits: Bus<Out> = COUNTER_BITS,
        pub count_uncorrectable: Bus<Out> = COUNTER_BITS,
        demapper: Option<TernaryDemapper> = link.ternary.map(TernaryDemapper::new),
        bits: Stream = link.carried_bits(),
        gearbox: Option<Gearbox> = link.gears(0).map(|down| {
            Gearbox::new(Gears { in_width: down.out_width, out_width: down.in_width, ..down })
        }),
        fec: FecReceiver = FecReceiver::new(&link.rx),
        unpacker: GroupUnpacker = GroupUnpacker::new(link),
        descrambler: Descrambler = Descrambler::new(64),
        descrambled: Stream = unpacker.source.layout().marks_delayed(beside(&descrambler)),
        /// A control row that is invalid in every format.
        invalid_row: Const = Word::new(64, 1),
        row: Stream = Layout::data(64).first().flag().registered(),
        transcoder: TranscodeDecoder = TranscodeDecoder::new(link.transcode),
        let fault_pacer =
            FaultPacer::new(link.rows(), link.codec.code.frame_bits(), link.carried_bits());
        client: ClientDecoder = ClientDecoder::new(fault_pacer),

        let to_codewords = beside((&demapper, &gearbox, &fec));
        /// From the line word that ends a codeword to the counters' showing it.
        pub counter_delay: usize = to_codewords.latency() + 1,
        // A codeword is taken in at the line's pace, and given out faster.
        let gathering = link.clocks_a_frame() as usize - link.codec.frame_words();
        let to_client = beside((&unpacker, &descrambler, &row, &transcoder, &client));
        /// Roughly.
        latency: usize = (to_codewords, gathering, to_client).latency(),
    }
}

impl Logic for FecLinkReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Make the codec's words from the line's.");
        if self.demapper.is_some {
            Stream::join(&mut self.sink, &mut self.demapper.sink);
            Stream::join(&mut self.demapper.source, &mut self.bits);
        } else {
            Stream::join(&mut self.sink, &mut self.bits);
        }
        if self.gearbox.is_some {
            Stream::join(&mut self.bits, &mut self.gearbox.sink);
            self.gearbox.slip.next = false;
            Stream::join(&mut self.gearbox.source, &mut self.fec.sink);
        } else {
            Stream::join(&mut self.bits, &mut self.fec.sink);
        }

        comment!("Find and correct the codewords, and take their rows out.");
        self.locked.next = self.fec.locked.val();
        self.count_frames.next = self.fec.count_frames.val();
        self.count_corrected_symbols.next = self.fec.count_corrected_symbols.val();
        self.count_corrected_bits.next = self.fec.count_corrected_bits.val();
        self.count_uncorrectable.next = self.fec.count_uncorrectable.val();
        Stream::join(&mut self.fec.source, &mut self.unpacker.sink);
        self.unpacker.locked.next = self.fec.locked.val();

        comment!(
            "Descramble the rows. Those of a damaged group are made invalid, and so become error blocks."
        );
        Stream::join(&mut self.unpacker.source, &mut self.descrambler.sink);
        Marks::join(&mut self.unpacker.source, &mut self.descrambled);
        self.descrambled.data.next = self.descrambler.source.data.val();
        Stream::join(&mut self.descrambled, &mut self.row);
        if self.descrambled.error.val() {
            self.row.flag.next = true;
            self.row.data.next = self.invalid_row.val();
        }
        Stream::join(&mut self.row, &mut self.transcoder.sink);

        comment!("Decode the blocks.");
        self.client.locked.next = self.fec.locked.val();
        self.client.line_valid.next = self.sink.valid.val();
        Stream::join(&mut self.transcoder.source, &mut self.client.sink);
        Stream::join(&mut self.client.source, &mut self.source);
    }
}
