//! The stages of the decoder of blocks.

use super::corrector::Corrector;
use super::erasure_list::ErasureList;
use super::erasure_picker::ErasurePicker;
use super::extent::BlockMeter;
use super::padding_blanker::PaddingBlanker;
use super::solver_rounds::SolverRounds;
use super::store::BlockStore;
use crate::cores::common::Burst;
use crate::cores::fec::decoder::{Frame, SolverBank, Syndromes};
use crate::cores::packet::line_order::TopBitFirst;
use crate::cores::packet::options::PacketCodec;
use crate::hdl::prelude::*;

block! {
    /// Corrects a block, or flags it and passes it on unchanged. From a block's last word to its
    /// verdict nothing stalls, so a word is admitted only if all that follows has room for it.
    pub struct BlockDecoder(codec: &PacketCodec) {
        let (width, lanes, words) = (codec.word_bits(), codec.lanes, codec.block_words());
        let (code, equations) = (codec.code(), codec.equations());
        let frame = Frame { code, equations, parallel: codec.places(), words, has_unused_places: true };
        let word = Layout::data(width).ctrl(lanes).first().last();
        picker: Option<ErasurePicker> = codec.takes_erasures.then(|| ErasurePicker::new(frame)),
        /// With the keep bits on `in_ctrl`.
        pub sink: Stream<In> = picker.as_ref().map_or(word.ready(), |picker| picker.sink.layout()),
        pub has_room: Wire<In>,
        pub source: Stream<Out> = Layout::data(width).ctrl(lanes).last(),
        /// With each word. Bit 0: its block has failed. Above it: the symbols corrected.
        pub verdict: Bus<Out> = codec.verdict_bits(),

        offered: Stream = word,
        is_open: Wire,
        admits: Wire,
        /// Keeps the ends of blocks as far apart as the solver and the search need.
        spacing: Option<Burst> = (words > 1).then(|| Burst::new(words - 1)),
        admitted: Stream = word.registered(),

        bits: Option<TopBitFirst> = code.is_binary().then(|| TopBitFirst::new(lanes)),
        /// In the code's order of bits.
        ordered: Stream = word,
        blanker: Option<PaddingBlanker> =
            (codec.format.padding_bits() > 0).then(|| PaddingBlanker::new(codec)),
        /// The data comes a clock after its marks.
        codewords: Stream = Layout::data(width).first().last().data_delayed(Clocks(1)),
        syndromes: Syndromes = Syndromes::new(frame),
        erasures: Option<ErasureList> = codec.takes_erasures.then(|| ErasureList::new(frame)),
        let listing = beside((&admitted, &syndromes)).after(&erasures);
        /// The data is locators of erasures, and counts without `valid` too.
        listed: Option<Stream> = erasures.as_ref().map(|list| Layout::data(&list.locators).last().delayed(listing)),
        /// Low for as long after a reset as older locators are still on their way.
        is_listing: Option<FlagDelay> = erasures.as_ref().map(|_| listing),

        let is_interleaved = equations.codewords > 1;
        solvers: Option<SolverBank> = (!is_interleaved).then(|| SolverBank::new(equations, words)),
        rounds: Option<SolverRounds> = is_interleaved.then(|| SolverRounds::new(equations, words)),
        equations: Stream = rounds.as_ref().map_or_else(|| solvers.sink.layout(), |rounds| rounds.sink.layout()),
        corrector: Corrector = Corrector::new(codec, frame),
        let judging = beside((&blanker, &syndromes, &solvers, &rounds, &corrector));
        meter: BlockMeter = BlockMeter::new(codec, BlockStore::most_blocks(codec, judging)),
        store: BlockStore = BlockStore::new(codec, judging),
        /// From the first word of a full block in to its first word out, without gaps.
        pub latency: usize = (&picker, &admitted, words - 1, judging, &store).latency(),
    }
}

impl BlockDecoder {
    /// From `has_room` to the word that it lets out.
    pub const FETCHING: Clocks = BlockStore::FETCHING;
}

impl Logic for BlockDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: admit a word if the store has room, and it ends no block too soon.");
        if self.picker.is_some {
            Stream::join(&mut self.sink, &mut self.picker.sink);
            Stream::join(&mut self.picker.source, &mut self.offered);
        } else {
            Stream::join(&mut self.sink, &mut self.offered);
        }
        self.is_open.next = self.store.has_room.val()
            && !(self.spacing.is_some && self.spacing.valid.val() && self.offered.last.val());
        if self.picker.is_some {
            self.picker.source.ready.next = self.is_open.val();
        } else {
            self.sink.ready.next = self.is_open.val();
        }
        self.admits.next = self.offered.valid.val() && self.is_open.val();
        Stream::join(&mut self.offered, &mut self.admitted);
        self.admitted.valid.next = self.admits.val();
        if self.spacing.is_some {
            self.spacing.start.next = self.admits.val() && self.offered.last.val();
        }
        Stream::join(&mut self.admitted, &mut self.store.sink);
        Marks::join(&mut self.admitted, &mut self.meter.sink);
        self.meter.sink.data.next = self.admitted.ctrl.val();

        comment!("Step 2: sum the syndromes.");
        Stream::join(&mut self.admitted, &mut self.ordered);
        if self.bits.is_some {
            self.bits.word.next = self.admitted.data.val();
            self.ordered.data.next = self.bits.turned.val();
        }
        if self.blanker.is_some {
            Stream::join(&mut self.ordered, &mut self.blanker.sink);
            Stream::join(&mut self.blanker.source, &mut self.codewords);
        } else {
            Stream::join(&mut self.ordered, &mut self.codewords);
        }
        Stream::join(&mut self.codewords, &mut self.syndromes.sink);
        Stream::join(&mut self.syndromes.source, &mut self.equations);
        if self.erasures.is_some {
            comment!("List the erasures in step with them.");
            self.listed.valid.next = self.admits.val();
            self.listed.last.next = self.offered.last.val();
            self.listed.data.next = self.picker.locators.val();
            self.is_listing.next = true;
            Marks::join(&mut self.listed, &mut self.erasures.sink);
            self.erasures.locators.next = self.listed.data.val() * self.is_listing.val();
            self.equations.ctrl.next = self.erasures.lists.val();
            self.equations.error.next = self.erasures.has_overflowed.val();
        } else {
            self.equations.error.next = false;
        }

        comment!("Step 3: solve the key equation of each codeword.");
        if self.rounds.is_some {
            Stream::join(&mut self.equations, &mut self.rounds.sink);
            Stream::join(&mut self.rounds.source, &mut self.corrector.sink);
        } else {
            Stream::join(&mut self.equations, &mut self.solvers.sink);
            Stream::join(&mut self.solvers.source, &mut self.corrector.sink);
        }

        comment!("Step 4: find the errors, and judge the block.");
        Stream::join(&mut self.meter.source, &mut self.corrector.extent);
        Stream::join(&mut self.corrector.source, &mut self.store.errors);
        self.store.judged.valid.next = self.corrector.is_judged.val();
        self.store.judged.data[0].next = self.corrector.failed.val();
        self.store.judged.data[1..].next = self.corrector.count.val();
        self.store.judged.ctrl.next = self.corrector.last_keep.val();

        comment!("Step 5: send the block on, corrected or flagged.");
        self.store.sink_has_room.next = self.has_room.val();
        Stream::join(&mut self.store.source, &mut self.source);
        self.verdict.next = self.store.verdict.val();
    }
}
