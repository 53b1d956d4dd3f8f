//! Frame alignment, as G.798 has it.

use super::options::Otu;
use crate::cores::common::{Aligner, FrameCounter};
use crate::cores::fec::sync::FirstHit;
use crate::hdl::prelude::*;
use crate::model::otn::{
    BAD_FRAMES_TO_LOSE_ALIGNMENT, FAS, HEADER_BYTES, OA1, OA2, SOUGHT_BYTES, WATCHED_BYTES, bits_of,
};

fn in_line_order(bytes: &[u8]) -> Word {
    Word::from_bits(bits_of(bytes))
}

block! {
    /// Looks for columns 2 to 5 of the FAS at every bit of a word.
    struct FasSearch(width: usize) {
        /// The first five bytes of a frame may begin at any of the first bits, a word of them.
        bits: Bus<In> = width - 1 + 8 * SOUGHT_BYTES.end,
        is_found: Wire<Out>,
        /// The first bit at which they do.
        start: Bus<Out> = index_bits(width),
        oa1: Const = in_line_order(&[OA1]),
        oa2: Const = in_line_order(&[OA2]),
        /// From column 2 of the first start on. Each bit serves two starts.
        is_oa1: Reg = width + 8,
        /// The same from column 4.
        is_oa2: Reg = width + 8,
        first_hit: FirstHit = FirstHit::new(width, None),
        width: usize = width,
        latency: usize = (&is_oa1, &first_hit).latency(),
    }
}

impl Logic for FasSearch {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.is_oa1.width() {
            self.is_oa1[i].next = self.bits[8 + i..][..8].val() == self.oa1.val();
            self.is_oa2[i].next = self.bits[24 + i..][..8].val() == self.oa2.val();
        }
        self.first_hit.hits.next = self.is_oa1[..self.width].val()
            & self.is_oa1[8..].val()
            & self.is_oa2[..self.width].val()
            & self.is_oa2[8..].val();
        self.is_found.next = self.first_hit.any.val();
        self.start.next = self.first_hit.phase.val();
    }
}

block! {
    /// Finds the frames of a line at any offset, and gives them whole: from the one in which the FAS
    /// comes a second time, to the fourth of five in a row in which it is wrong.
    pub struct FrameAligner(otu: Otu) {
        let (width, header_bits) = (otu.word_bits(), 8 * otu.bytes.max(HEADER_BYTES));
        pub sink: Stream<In> = width,
        /// `out_flag` marks the first word after a search.
        pub source: Stream<Out> = Layout::data(width).flag(),
        pub is_in_frame: Flag<Out>,
        /// For the frame that is being given.
        pub has_wrong_fas: Option<Wire<Out>> = (!otu.format.has_fec).then_some(()),
        /// The MFAS of each frame that is given, still scrambled, when `is_in_frame` has taken that in.
        pub mfas: Stream<Out> = Layout::data(8).registered(),

        history: Reg = header_bits + width - 1,
        search: FasSearch = FasSearch::new(width),
        lag: Reg = index_bits(width),
        aligner: Aligner = Aligner::new(header_bits, width - 1, 1),
        /// From a word in to `is_in_frame` showing what that word says.
        pub status_latency: usize = (&history, &search, &is_in_frame).latency(),
        has_word: FlagDelay = beside((&history, &search)),
        /// A word of the frame. With four bytes a clock, the one before it too.
        aligned: Delay = beside(&search).after(&aligner).of(header_bits),
        sought: Const = in_line_order(&FAS[SOUGHT_BYTES]),
        sought_low: usize = 8 * SOUGHT_BYTES.start,
        watched: Const = in_line_order(&FAS[WATCHED_BYTES]),
        watched_low: usize = 8 * WATCHED_BYTES.start,
        checked_end: usize = 8 * SOUGHT_BYTES.end,
        mfas_low: usize = 8 * FAS.len(),
        has_sought_bytes: BitDelay = beside(&search).after(&aligner),
        has_watched_bytes: BitDelay = beside(&search).after(&aligner),

        is_searching: Flag,
        /// Counts from the word after the one that ends the FAS and the MFAS.
        place: FrameCounter = FrameCounter::new(otu.frame_words()),
        is_header: Wire,
        /// A 1 comes in with each wrong FAS in a row.
        bad_frames: Reg = BAD_FRAMES_TO_LOSE_ALIGNMENT - 1,
        is_accepted: Wire,
        passes: Wire,
        /// A frame's first word of four bytes must wait for the second, so all others wait a clock.
        late: Option<Stream> = (header_bits > width).then(|| Layout::data(width).registered()),
        first_word: Const = Word::new(place.index.width(), otu.frame_words() as u64 - 2),
        given: Stream = source.layout().registered(),
        /// For any word but such a first one.
        pub latency: usize = (&has_word, &late, &given).latency(),
    }
}

impl Logic for FrameAligner {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: search the latest bits for the FAS.");
        if self.rst.val() {
            self.history.next = 0.into();
        } else if self.sink.valid.val() {
            self.history[..self.aligned.width() - 1].next =
                self.history[self.sink.data.width()..].val();
            self.history[self.aligned.width() - 1..].next = self.sink.data.val();
        }
        self.has_word.next = self.sink.valid.val();
        self.search.bits.next = self.history[..self.search.bits.width()].val();

        comment!("Step 2: cut a word out where the last search found it, and check for the FAS.");
        self.aligner.bits.next = self.history.val();
        self.aligner.lag.next = self.lag.val();
        self.aligned.next = self.aligner.word.val();
        self.has_sought_bytes.next =
            self.aligner.word[self.sought_low..self.checked_end].val() == self.sought.val();
        self.has_watched_bytes.next =
            self.aligner.word[self.watched_low..self.checked_end].val() == self.watched.val();

        comment!("Step 3: judge each frame by its first bytes, and search again if it fails.");
        self.place.rst.next = self.rst.val() || self.is_searching.val();
        self.place.valid.next = self.has_word.val();
        self.place.restart.next = false;
        self.is_header.next = self.has_word.val() && self.place.last.val();
        if self.is_in_frame.val() {
            self.is_accepted.next =
                self.has_watched_bytes.val() || !self.bad_frames[self.bad_frames.width() - 1].val();
        } else {
            self.is_accepted.next = self.has_sought_bytes.val();
        }
        if (self.has_word.val() && self.is_searching.val())
            || (self.is_header.val() && !self.is_accepted.val())
        {
            self.is_searching.next = !self.search.is_found.val();
            self.lag.next = !self.search.start.val();
        }
        if self.is_header.val() {
            self.is_in_frame.next = self.is_accepted.val();
            if self.has_watched_bytes.val() {
                self.bad_frames.next = 0.into();
            } else {
                self.bad_frames[0].next = true;
                self.bad_frames[1..].next = self.bad_frames[..self.bad_frames.width() - 1].val();
            }
        }
        if self.rst.val() {
            self.is_searching.next = true;
            self.is_in_frame.next = false;
        }

        comment!("Step 4: pass on the frames that it accepts.");
        self.mfas.valid.next = self.is_header.val() && self.is_accepted.val();
        self.mfas.data.next = self.aligned[self.mfas_low..][..8].val();
        if self.place.last.val() {
            self.passes.next = self.has_word.val() && self.is_accepted.val();
        } else {
            self.passes.next = self.has_word.val() && self.is_in_frame.val();
        }
        self.given.flag.next = self.passes.val() && !self.is_in_frame.val();
        self.given.data.next = self.aligned[..self.sink.data.width()].val();
        if self.late.is_some {
            self.late.valid.next =
                self.passes.val() && self.place.index.val() != self.first_word.val();
            self.late.data.next = self.aligned[self.sink.data.width()..].val();
            self.given.valid.next =
                self.late.valid.val() || (self.passes.val() && self.place.last.val());
            if self.late.valid.val() {
                self.given.data.next = self.late.data.val();
            }
        } else {
            self.given.valid.next = self.passes.val();
        }
        Stream::join(&mut self.given, &mut self.source);
        if self.has_wrong_fas.is_some {
            self.has_wrong_fas.next = self.bad_frames[0].val();
        }
    }
}
