//! Finding a burst from its two syndromes, in a few clocks.
//!
//! The generator is (x^21 + 1)(x^11 + x^2 + 1). Take a frame as the sum of y^i over its bits i that are
//! 1, and a burst as y^n c(y). Modulo y^21 + 1 that is c, turned by n places in a ring of 21 bits. At a
//! root α of the second factor's reciprocal it is α^n c(α). So the ring gives c and n modulo 21, and two
//! logarithms give n modulo 2,047. The frame is a burst if those agree on an n inside the frame.

use crate::cores::common::Aligner;
use crate::hdl::parts::{Lookup, Matrix, Rom, Title, XorMatrix, XorPipe};
use crate::hdl::prelude::*;
use crate::model::clause74::{FRAME_BITS, LONGEST_BURST};
use crate::model::fec::Field;

const RING: usize = 21;
const ELEMENT_BITS: usize = 11;
const RECIPROCAL_POLYNOMIAL: usize = 0xa01;
const ORDER: usize = (1 << ELEMENT_BITS) - 1;
const RESIDUE_BITS: usize = 5;
/// For a place in a frame, signed, with room for those that are far outside it.
pub const PLACE_BITS: usize = 14;
const REGISTER: Clocks = Clocks(1);

fn field() -> Field {
    Field::new(ELEMENT_BITS, Some(RECIPROCAL_POLYNOMIAL)).expect("it is primitive")
}

block! {
    /// Sums a frame's two syndromes: its bits folded into a ring of 21, and above that their value in
    /// GF(2^11). Each word is added as if it were the last, once the sums have been moved back a word.
    pub struct BurstSyndromes(word_bits: usize) {
        /// The data comes a clock after its marks.
        pub sink: Stream<In> = Layout::data(word_bits).first().last(),
        let (field, last_word) = (field(), FRAME_BITS - word_bits);
        let both = |ring: u64, element: u16| Word::new(RING + ELEMENT_BITS, u64::from(element) << RING | ring);
        let of_bit = Vec::from_iter((last_word..FRAME_BITS).map(|bit| both(1 << (bit % RING), field.alpha_to(bit))));
        let turned = (0..RING).map(|bit| both(1 << ((bit + RING - word_bits % RING) % RING), 0));
        let divided = (0..ELEMENT_BITS).map(|bit| both(0, field.divide(1 << bit, field.alpha_to(word_bits))));
        word_syndromes: XorPipe = XorPipe::new(
            Title::new("word_syndromes", "What the bits of a frame's last word add to its syndromes."),
            [Matrix::from_columns(RING + ELEMENT_BITS, &of_bit)],
        ),
        adding: Stream = Layout::marks().first().last().delayed(beside((REGISTER, &word_syndromes))),
        step: XorMatrix = XorMatrix::new(
            Title::new("syndrome_step", "The syndromes of the same bits, a word earlier in the frame."),
            Matrix::from_columns(RING + ELEMENT_BITS, &Vec::from_iter(turned.chain(divided))),
        ),
        sums: Reg = RING + ELEMENT_BITS,
        /// Once for each frame.
        pub source: Stream<Out> = Layout::data(&sums).marks_delayed(beside(&sums)),
        /// From the marks of a frame's last word.
        pub latency: usize = (&adding, &sums).latency(),
    }
}

impl Logic for BurstSyndromes {
    #[hdl_gen]
    fn update(&mut self) {
        self.word_syndromes.x.next = self.sink.data.val();
        Marks::join(&mut self.sink, &mut self.adding);
        self.step.x.next = self.sums.val();
        if self.adding.valid.val() {
            self.sums.next =
                self.word_syndromes.y.val() ^ (self.step.y.val() * !self.adding.first.val());
        }
        self.source.valid.next = self.adding.valid.val() && self.adding.last.val();
        self.source.data.next = self.sums.val();
    }
}

block! {
    /// Tells whether a frame's syndromes are those of a burst of up to 11 bits, and of which. They
    /// are held for a frame, which is longer than this takes, so each step settles by itself.
    pub struct BurstLocator(word_bits: usize) {
        pub sink: Stream<In> = RING + ELEMENT_BITS,
        ring: Reg = RING,
        element: Reg = ELEMENT_BITS,
        has_ring: Flag,
        has_element: Flag,

        /// The ring twice, so that a part of it can wrap round.
        two_turns: Bus = 2 * RING,
        /// Bit j: the ring has a 1 there, after ten zeros. At most one is set.
        starts: Reg = RING,
        has_start: Flag,
        let lags = Vec::from_iter((0..RING).rev().map(|lag| Word::new(RESIDUE_BITS, lag as u64)));
        start_encoder: XorMatrix = XorMatrix::new(
            Title::new("start_lag", "20 - j, for the one bit j that is set."),
            Matrix::from_columns(RESIDUE_BITS, &lags),
        ),
        lag: Reg = RESIDUE_BITS,
        aligner: Aligner = Aligner::new(LONGEST_BURST - 1, RING - 1, 1),
        /// The burst, from its first wrong bit.
        pub pattern: Bus<Out> = LONGEST_BURST,

        /// It serves the element first, and then the pattern.
        logarithms: Rom = logarithm_table(),
        asks_for_element: FlagDelay = beside(&element),
        gives_element: FlagDelay = beside(&logarithms),
        element_logarithm: Reg = PLACE_BITS,
        residue: Bus = RESIDUE_BITS + 1,
        /// That modulo 21, plus the lag.
        element_residue: Reg = RESIDUE_BITS + 1,
        difference: Reg = PLACE_BITS,
        residue_difference: Reg = RESIDUE_BITS + 1,
        periods_table: Lookup = periods_table(),
        /// What brings the difference to the right place in the ring.
        periods: Reg = PLACE_BITS,
        place: Reg = PLACE_BITS,
        overhang_table: Lookup = overhang_table(),
        /// The bits of the pattern that would lie outside the frame.
        overhang: Reg = LONGEST_BURST,
        is_outside: Flag,
        word_bits: Const = Word::new(PLACE_BITS, word_bits as u64),
        /// From the end of the frame's first word to the first wrong bit, signed.
        pub distance: Reg<Out> = PLACE_BITS,

        let to_pattern = beside((&ring, &starts, &lag, &aligner));
        let to_place = beside((&logarithms, &difference, &periods, &place));
        /// `out_flag` says that the frame has a burst, and `out_error` that it has something worse.
        pub source: Stream<Out> = Layout::marks().flag().error().registered(),
        is_settled: FlagDelay = beside((to_pattern, to_place, &overhang)),
        is_burst: Wire,
        pub latency: usize = (&is_settled, &source).latency(),
    }
}

fn logarithm_table() -> Rom {
    let (field, mut entries) = (field(), vec![0; ORDER + 1]);
    for exponent in 0..ORDER {
        entries[usize::from(field.alpha_to(exponent))] =
            ((exponent % RING) << ELEMENT_BITS | exponent) as u64;
    }
    let summary = "The logarithm of an element of GF(2^11) modulo x^11 + x^9 + 1, and above it that modulo 21.";
    Rom::new(Title::new("logarithms", summary), ELEMENT_BITS + RESIDUE_BITS, entries.into())
}

fn periods_table() -> Lookup {
    let summary = "The multiple of 2,047 that makes the two residues agree, or a place far outside the frame.";
    Lookup::new(Title::new("periods", summary), RESIDUE_BITS + 1, PLACE_BITS, |key| {
        // The key is log(element) - log(pattern) + 20 - j, from -20 to 40 in two's complement.
        // Modulo 21, adding 1 takes the 20 off, and adding 42 keeps it from being negative.
        let difference = if key > 2 * (RING - 1) { key + 2 * RING - 64 } else { key } + 1;
        let periods = (0..3).find(|periods| (difference + periods * ORDER).is_multiple_of(RING));
        periods.map_or(1 << (PLACE_BITS - 1), |periods| (periods * ORDER) as u64)
    })
}

/// For the places from 2,048, by their low six bits.
fn overhang_table() -> Lookup {
    let summary =
        "The bits of a burst that lie past the frame's end, if it starts at 2,048 plus the key.";
    Lookup::new(Title::new("overhang", summary), 6, LONGEST_BURST, |key| {
        u64::MAX << (FRAME_BITS - (ORDER + 1) - key).min(LONGEST_BURST)
    })
}

impl Logic for BurstLocator {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: hold the syndromes.");
        if self.sink.valid.val() {
            self.ring.next = self.sink.data[..self.ring.width()].val();
            self.element.next = self.sink.data[self.ring.width()..].val();
        }
        self.has_ring.next = self.ring.val().any();
        self.has_element.next = self.element.val().any();

        comment!("Step 2: find the burst in the ring, and turn it to its first bit.");
        self.two_turns[..self.ring.width()].next = self.ring.val();
        self.two_turns[self.ring.width()..].next = self.ring.val();
        for j in 0..self.ring.width() {
            self.starts[j].next = self.ring[j].val() && !self.two_turns[j + 11..j + 21].val().any();
        }
        self.has_start.next = self.starts.val().any();
        self.start_encoder.x.next = self.starts.val();
        self.lag.next = self.start_encoder.y.val();
        self.aligner.bits.next = self.two_turns[1..][..self.aligner.bits.width()].val();
        self.aligner.lag.next = self.lag.val();
        self.pattern[0].next = true;
        self.pattern[1..].next = self.aligner.word.val();

        comment!("Step 3: divide the element by the pattern, as a difference of logarithms.");
        self.asks_for_element.next = self.sink.valid.val();
        self.gives_element.next = self.asks_for_element.val();
        if self.asks_for_element.val() {
            self.logarithms.address.next = self.element.val();
        } else {
            self.logarithms.address.next = self.pattern.val();
        }
        self.residue.next = self.logarithms.value[self.element.width()..].val();
        if self.gives_element.val() {
            self.element_logarithm.next = self.logarithms.value[..self.element.width()].val();
            self.element_residue.next = self.residue.val() + self.lag.val();
        }
        self.difference.next =
            self.element_logarithm.val() - self.logarithms.value[..self.element.width()].val();
        self.residue_difference.next =
            self.element_residue.val() - self.logarithms.value[self.element.width()..].val();

        comment!("Step 4: add the periods that make that place agree with the ring.");
        self.periods_table.key.next = self.residue_difference.val();
        self.periods.next = self.periods_table.value.val();
        self.place.next = self.difference.val() + self.periods.val();
        self.distance.next = self.place.val() - self.word_bits.val();

        comment!("Step 5: the whole burst must lie inside the frame, which has 2,048 + 64 bits.");
        self.is_outside.next =
            self.place[12..].val().any() || (self.place[11].val() && self.place[6..11].val().any());
        self.overhang_table.key.next = self.place[..6].val();
        self.overhang.next = self.overhang_table.value.val() * self.place[11].val();
        self.is_burst.next = self.has_start.val()
            && self.has_element.val()
            && !self.is_outside.val()
            && !(self.overhang.val() & self.pattern.val()).any();
        self.is_settled.next = self.sink.valid.val();
        self.source.valid.next = self.is_settled.val();
        self.source.flag.next = self.is_burst.val();
        self.source.error.next =
            !self.is_burst.val() && (self.has_ring.val() || self.has_element.val());
    }
}
