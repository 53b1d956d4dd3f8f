//! Testing every place in a word for the F bits.

use super::options::MuxPlan;
use super::pacer::WORD_BITS;
use super::turns::bits_after_round;
use crate::cores::common::FrameBuffer;
use crate::hdl::parts::{Matrix, Title, XorMatrix};
use crate::hdl::prelude::*;
use crate::model::mux::{F1, F2, SCRAMBLER_TAPS};

block! {
    /// Tells, for each place in a word at which a round of turns may end, whether that round has
    /// F2 and an earlier one had F1. Words must be at least two clocks apart.
    pub struct FramingCheck(plan: &MuxPlan) {
        let (slots, distance) = (&plan.slots, plan.slots.framing_distance());
        pub sink: Stream<In> = WORD_BITS,
        pub has_framing: Bus<Out> = bits_after_round(slots).len(),
        // The buffer delays by whole words, so F1 is looked for as many bits earlier as are left.
        let f1 = ages(plan, &slots.with_f1(), F1, distance % WORD_BITS);
        let f2 = ages(plan, &slots.with_f2(), F2, distance);
        /// The latest bits of the line, the newest highest.
        line: Reg = f1.iter().chain(&f2).flatten().fold(WORD_BITS, |bits, age| bits.max(age + 1)),
        kept_bits: usize = line.width() - WORD_BITS,
        f1_bits: XorMatrix = picker("f1_bits", "F1", &f1, line.width()),
        f2_bits: XorMatrix = picker("f2_bits", "F2", &f2, line.width()),
        f1: Bus = Shape::lanes(has_framing.width(), slots.with_f1().len()),
        f2: Bus = Shape::lanes(has_framing.width(), slots.with_f2().len()),
        /// What enters with a word is of the word before it.
        had_f1: FrameBuffer = FrameBuffer::new(distance / WORD_BITS - 1, has_framing.width()),
        has_f2: Delay = beside(&had_f1).after(&line).of(&has_framing),
        pub latency: usize = had_f1.latency(),
    }
}

/// For each place in a word and each of the tributaries, how old the line bits are whose sum is
/// this bit of its frame, if the frame's first round ended `later` bits before that place.
fn ages(plan: &MuxPlan, tributaries: &[usize], bit: usize, later: usize) -> Vec<Vec<usize>> {
    let taps = SCRAMBLER_TAPS.into_iter().filter(|_| plan.format.is_scrambled).chain([0]);
    let of_bit = |after: usize, tributary: usize| {
        let newest = (plan.slots.round_bits() - 1 + later + after) as isize;
        let place = |tap| plan.slots.line_place(tributary, bit as isize - tap as isize);
        taps.clone().map(|tap| (newest - place(tap)) as usize).collect()
    };
    let of_place = |after| tributaries.iter().map(move |&tributary| of_bit(after, tributary));
    bits_after_round(&plan.slots).into_iter().flat_map(of_place).collect()
}

fn picker(name: &str, bit: &str, ages: &[Vec<usize>], inputs: usize) -> XorMatrix {
    let rows = ages.iter().map(|ages| ages.iter().map(|age| inputs - 1 - age).collect()).collect();
    let summary = format!(
        "From the latest line bits to the plain bits that would be {bit}, for each place in the \
         word at which a round may end."
    );
    XorMatrix::new(Title::new(name, summary), Matrix { inputs, rows })
}

impl Logic for FramingCheck {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: pick the F bits out of the latest words.");
        if self.rst.val() {
            self.line.next = 0.into();
        } else if self.sink.valid.val() {
            self.line[..self.kept_bits].next = self.line[self.sink.data.width()..].val();
            self.line[self.kept_bits..].next = self.sink.data.val();
        }
        self.f1_bits.x.next = self.line.val();
        self.f2_bits.x.next = self.line.val();
        self.f1.next = self.f1_bits.y.val();
        self.f2.next = self.f2_bits.y.val();

        comment!("Step 2: keep whether a round could be F1 until its F2 is due.");
        self.had_f1.valid.next = self.sink.valid.val();
        for i in 0..self.has_framing.width() {
            self.had_f1.entering[i].next = self.f1[Lane(i)].val().all();
            self.has_f2[i].next = !self.f2[Lane(i)].val().any();
        }
        self.has_framing.next = self.had_f1.leaving.val() & self.has_f2.val();
    }
}
