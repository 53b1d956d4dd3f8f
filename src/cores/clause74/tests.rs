use proptest::prelude::*;
use rand::Rng;

use super::Clause74Options;
use super::bench::{add_burst, random_frame};
use crate::cores::pcs::ports::block_of;
use crate::cores::{Design, Phases};
use crate::hdl::Word;
use crate::model::clause74::{FRAME_BITS, Verdict, receive};
use crate::model::pcs::Block;
use crate::sim::Backend;
use crate::testing::{
    Rig, assert_passes, assert_passes_everywhere, cases, hex, line_bits, lint, rng, sent_bits,
    vectors,
};

fn options(line_width: usize, phases: Phases) -> Clause74Options {
    Clause74Options { line_width, phases, marks: true }
}

fn both(options: Clause74Options) -> [Design; 2] {
    [options.transmitter().unwrap(), options.receiver().unwrap()]
}

/// The blocks of Annex 74A, and their frame on the line.
fn annex() -> (Vec<Block>, Vec<bool>) {
    let block = |line: &Vec<String>| Block {
        sync: sent_bits(&line[0]) as u8,
        payload: hex(&line[1]).reverse_bits(),
    };
    let line = vectors("cl74_scrambled").iter().flat_map(|line| line_bits(&line[0])).collect();
    (vectors("cl74_in_66b").iter().map(block).collect(), line)
}

/// The blocks that a receiver of up to 66 bits gives for each frame, and what it says of that frame.
fn frames_of(rig: &mut Rig, line: &[bool], width: usize) -> Vec<(Vec<Block>, Verdict)> {
    let mut frames: Vec<(Vec<Block>, Verdict)> = Vec::new();
    let mut words = line.chunks_exact(width);
    rig.reset();
    for _ in 0..line.len() / width + 300 {
        match words.next() {
            Some(word) => rig.feed(Word::from_bits(word.iter().copied())),
            None => rig.idle(),
        }
        if rig.flag("out_first") {
            let flags =
                [("out_corrected", Verdict::Corrected), ("out_error", Verdict::Uncorrectable)];
            let raised = flags.into_iter().find(|(port, _)| rig.flag(port));
            frames.push((Vec::new(), raised.map_or(Verdict::Clean, |(_, verdict)| verdict)));
        }
        if rig.flag("out_valid") {
            frames.last_mut().unwrap().0.push(block_of(rig.get("out_data")));
        }
    }
    frames
}

/// Four frames to lock, and then these, with a clean one often enough to keep the lock.
fn kept_in_lock(clean: &[bool], damaged: &[Vec<bool>]) -> Vec<bool> {
    let runs = damaged.chunks(7).flat_map(|run| [clean.to_vec(), run.concat()]);
    [clean.repeat(3)].into_iter().chain(runs).flatten().collect()
}

fn damaged_frames_of(
    rig: &mut Rig,
    clean: &[bool],
    damaged: &[Vec<bool>],
    width: usize,
) -> Vec<(Vec<Block>, Verdict)> {
    let mut frames = frames_of(rig, &kept_in_lock(clean, damaged), width);
    frames.retain(|(_, verdict)| *verdict != Verdict::Clean);
    assert_eq!(frames.len(), damaged.len());
    frames
}

#[test]
fn the_verilog_sends_annex_74a() {
    let (blocks, line) = annex();
    for width in [32, 66] {
        let mut rig =
            Rig::new(&options(width, Phases::All).transmitter().unwrap(), Backend::Icarus);
        let (mut waiting, mut sent) = (blocks.iter().chain(&blocks).peekable(), Vec::new());
        rig.reset();
        for _ in 0..2 * FRAME_BITS / width + 20 {
            match waiting.peek() {
                Some(&&block) => rig.feed(block.into()),
                None => rig.idle(),
            }
            waiting.next_if(|_| width == 66 || rig.flag("in_ready"));
            let is_sending = (1..2 * FRAME_BITS).contains(&sent.len());
            assert!(!is_sending || rig.flag("out_valid"), "the line has a gap");
            if rig.flag("out_valid") {
                sent.extend(rig.get("out_data").bits());
            }
        }
        assert!(sent == line.repeat(2), "{width}");
    }
}

#[test]
fn the_verilog_receives_annex_74a_with_each_of_the_listed_errors() {
    let ((blocks, line), errors) = (annex(), vectors("cl74_errors"));
    let damaged = Vec::from_iter(errors.iter().map(|error| {
        let mut frame = line.clone();
        let wrong = frame[error[0].parse().unwrap()..].iter_mut().zip(error[1].chars());
        wrong.for_each(|(bit, digit)| *bit ^= digit == '1');
        frame
    }));
    let mut rig = Rig::new(&options(32, Phases::Count(1)).receiver().unwrap(), Backend::Icarus);
    for ((got, verdict), error) in
        damaged_frames_of(&mut rig, &line, &damaged, 32).into_iter().zip(errors)
    {
        if error[3] == "corrected" {
            assert_eq!((got, verdict), (blocks.clone(), Verdict::Corrected));
        } else {
            let marked = (0..32).filter(|&block| got[block].sync == 0b11);
            assert_eq!(
                (Vec::from_iter(marked), verdict),
                (vec![0, 8, 16, 24, 31], Verdict::Uncorrectable)
            );
        }
    }
    assert_eq!(
        ["count_corrected", "count_uncorrectable"].map(|port| rig.get(port).index()),
        [7, 2]
    );
}

#[test]
fn the_longest_burst_is_corrected_at_every_place() {
    let mut rng = rng(74);
    let (line, blocks) = random_frame(&mut rng);
    for (width, backend) in [(32, Backend::Verilator), (66, Backend::Native), (22, Backend::Native)]
    {
        let damaged = Vec::from_iter((0..FRAME_BITS).map(|first| {
            let mut frame = line.clone();
            add_burst(&mut frame[first..FRAME_BITS.min(first + 11)], &mut rng);
            frame
        }));
        let mut rig = Rig::new(&options(width, Phases::Count(1)).receiver().unwrap(), backend);
        for (first, frame) in
            damaged_frames_of(&mut rig, &line, &damaged, width).into_iter().enumerate()
        {
            assert!(frame == (blocks.clone(), Verdict::Corrected), "width {width}, bit {first}");
        }
    }
}

/// The code is a shortened one, so these have the syndromes of bursts, but of none inside the frame.
#[test]
fn a_burst_that_would_lie_outside_the_frame_is_not_corrected() {
    const PERIOD: usize = 42_987;
    let mut rng = rng(75);
    let line = random_frame(&mut rng).0;
    // The remainder of each place of the full-length code, as the parity bits that stand for it.
    let times_x = |&rest: &u32| Some((rest << 1) ^ ((rest >> 31) * 0x00a0_0805));
    let powers = Vec::from_iter(std::iter::successors(Some(1), times_x).take(PERIOD));
    let near = (1..=10).flat_map(|by| [PERIOD - by, FRAME_BITS - by]);
    let lowest_degrees = near.chain((FRAME_BITS..PERIOD - 11).step_by(89));
    let damaged = Vec::from_iter(lowest_degrees.map(|lowest| {
        let terms = (0..11).filter(|term| term % 10 == 0 || rng.random());
        let syndrome = terms.fold(0, |sum, term| sum ^ powers[(lowest + term) % PERIOD]);
        let mut frame = line.clone();
        frame
            .iter_mut()
            .rev()
            .zip(0..32)
            .for_each(|(bit, degree)| *bit ^= syndrome >> degree & 1 == 1);
        frame
    }));
    let mut rig = Rig::new(&options(64, Phases::Count(1)).receiver().unwrap(), Backend::Native);
    for (frame, sent) in damaged_frames_of(&mut rig, &line, &damaged, 64).into_iter().zip(damaged) {
        assert!(frame.1 == Verdict::Uncorrectable && frame == receive(sent, true));
    }
}

#[test]
fn a_multiple_of_one_factor_of_the_generator_is_no_burst() {
    let line = random_frame(&mut rng(77)).0;
    // The first is a multiple of x^11 + x^2 + 1 that folds into a burst, and the second is x^21 + 1.
    let damaged = [308_281_555_u64 << 5, 1 << 21 | 1].map(|error| {
        let mut frame = line.clone();
        frame
            .iter_mut()
            .rev()
            .zip(0..64)
            .for_each(|(bit, degree)| *bit ^= error >> degree & 1 == 1);
        frame
    });
    let mut rig = Rig::new(&options(66, Phases::Count(1)).receiver().unwrap(), Backend::Native);
    for (_, verdict) in damaged_frames_of(&mut rig, &line, &damaged, 66) {
        assert_eq!(verdict, Verdict::Uncorrectable);
    }
}

#[test]
fn four_clean_frames_lock_and_eight_others_unlock_though_they_can_be_corrected() {
    let clean = random_frame(&mut rng(78)).0;
    let mut damaged = clean.clone();
    damaged[100] ^= true;
    let mut rig = Rig::new(&options(66, Phases::All).receiver().unwrap(), Backend::Native);
    for (clean_frames, damaged_frames, is_locked) in
        [(3, 0, false), (4, 0, true), (4, 7, true), (4, 8, false)]
    {
        frames_of(
            &mut rig,
            &[clean.repeat(clean_frames), damaged.repeat(damaged_frames)].concat(),
            66,
        );
        assert_eq!(rig.flag("locked"), is_locked, "{clean_frames} and {damaged_frames}");
        assert_eq!(rig.flag("is_delivering"), is_locked && damaged_frames > 0);
    }
}

#[test]
fn with_all_phases_it_locks_within_five_frames_and_64_clocks() {
    let mut rng = rng(76);
    let line = Vec::from_iter((0..9).flat_map(|_| random_frame(&mut rng).0));
    for width in [16, 40, 66] {
        let mut rig = Rig::new(&options(width, Phases::All).receiver().unwrap(), Backend::Native);
        for offset in (0..70).chain((70..FRAME_BITS).step_by(37)) {
            rig.reset();
            let words = line[offset..].chunks_exact(width).take(5 * FRAME_BITS / width + 64);
            words.for_each(|word| rig.feed(Word::from_bits(word.iter().copied())));
            assert!(rig.flag("locked"), "width {width}, offset {offset}");
        }
    }
}

#[test]
fn every_back_end_runs_them() {
    both(options(80, Phases::Count(2))).iter().for_each(assert_passes_everywhere);
}

proptest! {
    #![proptest_config(cases(10))]

    #[test]
    fn any_width_matches_the_model(
        line_width in prop_oneof![16..=66usize, 16..=132usize], phases in 1..=16usize, marks: bool, seed: u64,
    ) {
        for design in both(Clause74Options { line_width, phases: Phases::Count(phases), marks }) {
            lint(&design);
            assert_passes(&design, Backend::Native, seed);
        }
    }
}
