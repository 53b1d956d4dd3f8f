//! The sending half of the `fec` link.

use super::buffered_packer::{BufferedPacker, Buffering};
use super::options::FecLink;
use super::packer::GroupPacker;
use crate::cores::Width;
use crate::cores::common::Fifo;
use crate::cores::fec::encoder::FecEncoder;
use crate::cores::line::gearbox::Gearbox;
use crate::cores::line::scrambler::Scrambler;
use crate::cores::pcs::encoder::{Order, PcsEncoder};
use crate::cores::ternary::encoder::TernaryEncoder;
use crate::cores::transcode::encoder::TranscodeEncoder;
use crate::hdl::prelude::*;
use crate::links::credit::Credit;

block! {
    /// Codes XGMII words as groups of blocks, and sends whole groups in each codeword.
    pub struct FecLinkSender(link: &FecLink) {
        pub sink: Stream<In> = Layout::data(64).ctrl(8).ready(),
        pub source: Stream<Out> = link.line_width,
        takes_word: Wire,
        block_encoder: PcsEncoder = PcsEncoder::new(Width::Bits64, Order::Checked),
        transcoder: TranscodeEncoder = TranscodeEncoder::new(link.transcode),
        scrambler: Scrambler = Scrambler::new(64),
        flag: BitDelay = beside(&scrambler),
        // Enough that the queue does not run dry while credit goes round.
        let most_in_flight =
            (&block_encoder, &transcoder, &scrambler).latency() + link.transcode.code.blocks() + 4;
        queue: Fifo = Fifo::new((most_in_flight + Credit::OVERRUN + 1).next_power_of_two(), 65),

        let buffering = Buffering::of(link);
        packer: Option<GroupPacker> = buffering.is_none().then(|| GroupPacker::new(link)),
        buffered_packer: Option<BufferedPacker> =
            buffering.map(|buffering| BufferedPacker::new(link, buffering)),
        has_word: Wire,
        may_send: Wire,
        fec: FecEncoder = FecEncoder::new(&link.codec),
        let coding = (&packer, &buffered_packer, &fec).latency();
        /// Its handshake is with the packer, whose word reaches it through the encoder.
        gearbox: Option<Gearbox> = link.gears(coding).map(Gearbox::new),
        bits: Stream = link.carried_bits(),
        mapper: Option<TernaryEncoder> = link.ternary.map(TernaryEncoder::new),

        credit: Credit = Credit::new(most_in_flight, queue.level.width()),

        // With a busy client, a word waits for all that were taken before it.
        let clocks_a_row = link.clocks_a_frame() / link.rows() as f64;
        let waiting = ((most_in_flight + Credit::OVERRUN) as f64 * clocks_a_row) as usize
            + buffering.map_or(0, |buffering| buffering.waiting(link));
        let to_bits = gearbox.as_ref().map_or(coding, Latency::latency);
        /// Roughly, when the client always has a word.
        latency: usize = (waiting, to_bits, &mapper).latency(),
    }
}

impl Logic for FecLinkSender {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Code each word as a block, and the blocks as groups.");
        self.sink.ready.next = self.credit.remains.val();
        self.takes_word.next = self.sink.valid.val() && self.credit.remains.val();
        Stream::join(&mut self.sink, &mut self.block_encoder.sink);
        self.block_encoder.sink.valid.next = self.takes_word.val();
        Stream::join(&mut self.block_encoder.source, &mut self.transcoder.sink);

        comment!(
            "Scramble the rows and queue them. The flags, like sync headers, are not scrambled."
        );
        Stream::join(&mut self.transcoder.source, &mut self.scrambler.sink);
        self.flag.next = self.transcoder.source.flag.val();
        self.queue.push.next = self.scrambler.source.valid.val();
        self.queue.pushed[0].next = self.flag.val();
        self.queue.pushed[1..].next = self.scrambler.source.data.val();

        comment!("Pack the groups into messages as the line has room, and add the parity.");
        if self.gearbox.is_some {
            self.may_send.next = self.gearbox.sink.ready.val();
        } else {
            self.may_send.next = true;
        }
        if self.packer.is_some {
            self.packer.has_row.next = self.queue.has_word.val();
            self.packer.row.next = self.queue.popped.val();
            self.packer.may_send.next = self.may_send.val();
            self.queue.pop.next = self.packer.takes_row.val();
            self.has_word.next = self.packer.has_word.val();
            Stream::join(&mut self.packer.source, &mut self.fec.sink);
        } else {
            self.buffered_packer.has_row.next = self.queue.has_word.val();
            self.buffered_packer.row.next = self.queue.popped.val();
            self.buffered_packer.may_send.next = self.may_send.val();
            self.queue.pop.next = self.buffered_packer.takes_row.val();
            self.has_word.next = self.buffered_packer.has_word.val();
            Stream::join(&mut self.buffered_packer.source, &mut self.fec.sink);
        }
        self.fec.sink.first.next = false;

        comment!("Make the line's words from the codec's.");
        if self.gearbox.is_some {
            self.gearbox.sink.valid.next = self.has_word.val();
            self.gearbox.sink.data.next = self.fec.source.data.val();
            self.gearbox.slip.next = false;
            Stream::join(&mut self.gearbox.source, &mut self.bits);
        } else {
            Stream::join(&mut self.fec.source, &mut self.bits);
        }
        if self.mapper.is_some {
            Stream::join(&mut self.bits, &mut self.mapper.sink);
            Stream::join(&mut self.mapper.source, &mut self.source);
        } else {
            Stream::join(&mut self.bits, &mut self.source);
        }

        comment!(
            "Nothing before the queue can stall, so take only the words that it has room for."
        );
        self.credit.enters.next = self.takes_word.val();
        self.credit.leaves.next = self.queue.pop.val();
    }
}
