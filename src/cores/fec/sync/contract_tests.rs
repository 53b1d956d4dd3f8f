//! What `docs/fec.md` promises of `fec-sync` and of the lock of `fec-rx`, tried on their Verilog.
//!
//! The search's model copies the hardware's control, so a fault in that could be in both. These
//! tests know neither: every figure here is from the documentation or the manifest.

use super::contract_rig::{Line, Lock, Subject};
use crate::cores::{Method, Phases, SyncOptions};
use crate::model::fec::Mask;

/// The clocks that the documented time to lock allows for the pipeline.
const PIPELINE_CLOCKS: usize = 64;
/// What it allows for a search that does not start from a reset.
const FRAMES_TO_RESUME: usize = 4;

/// Small enough to try every offset, with so many check bits that no false candidate is due.
fn options(
    code: &str,
    parallel: usize,
    phases: Phases,
    [confirm, unlock]: [usize; 2],
) -> SyncOptions {
    SyncOptions {
        parallel: Some(parallel),
        phases,
        confirm: Some(confirm),
        unlock: Some(unlock),
        ..SyncOptions::new(code.parse().unwrap())
    }
}

fn searches() -> impl Iterator<Item = Subject> {
    let (symbols, remainder) = (Some(Method::Symbols), Some(Method::Remainder));
    let top_bit_first = options("RS(36,30,m=8)", 3, Phases::Count(5), [3, 2]);
    [
        // Its frames are much longer than the pipeline, so the bound on the time to lock is sharp.
        options("bch:n=280,m=10,t=4", 2, Phases::Count(1), [1, 8]),
        SyncOptions { method: symbols, mask: Mask::None, ..top_bit_first },
        // Its frames are shorter than the pipeline.
        SyncOptions {
            method: remainder,
            ..options("bch:n=96,m=10,t=4", 32, Phases::Count(4), [2, 3])
        },
        SyncOptions {
            method: Some(Method::Residue),
            ..options("bch:n=192,m=10,t=4", 64, Phases::Count(4), [2, 3])
        },
        options("rs:n=20,k=14,m=6", 2, Phases::All, [2, 1]),
    ]
    .into_iter()
    .map(|options| Subject::new(&options.search().unwrap()))
}

fn receivers() -> impl Iterator<Item = Subject> {
    let code = "rs:n=20,k=12,m=8";
    [
        options(code, 1, Phases::All, [3, 3]),
        SyncOptions { mask: Mask::None, ..options(code, 2, Phases::Count(4), [2, 2]) },
    ]
    .into_iter()
    .map(|options| Subject::new(&options.receiver().unwrap()))
}

fn subjects() -> impl Iterator<Item = Subject> {
    searches().chain(receivers())
}

impl Subject {
    fn confirm(&self) -> usize {
        self.count("confirm").unwrap()
    }

    fn unlock(&self) -> usize {
        self.count("unlock").unwrap()
    }

    /// The fewest wrong symbols that make a frame bad.
    fn too_many_errors(&self) -> usize {
        if self.is_decoded { self.code.correctable() + 1 } else { 1 }
    }

    fn pipeline_bits(&self) -> usize {
        (PIPELINE_CLOCKS + if self.is_decoded { self.latency() } else { 0 }) * self.word_bits
    }

    fn bits_to_lock(&self) -> usize {
        let groups = self.count("phases").map_or(1, |phases| self.word_bits.div_ceil(phases));
        (2 * groups + self.confirm() - 1) * self.frame_bits + self.pipeline_bits()
    }

    fn bits_to_lock_again(&self) -> usize {
        self.bits_to_lock() + FRAMES_TO_RESUME * self.frame_bits
    }

    /// From a reset, on a line that starts so many bits into a frame.
    fn bits_to_lock_from(&self, offset: usize) -> usize {
        let few = self.count("phases").filter(|&phases| phases <= self.code.symbol_bits());
        let misses_first_sweep = few.is_some_and(|phases| (1..phases).contains(&offset));
        if misses_first_sweep { self.bits_to_lock_again() } else { self.bits_to_lock() }
    }

    /// So many clean frames that some must come out.
    fn frames_to_lock(&self) -> usize {
        self.bits_to_lock_again().div_ceil(self.frame_bits) + 2
    }

    /// The same, after a slip.
    fn frames_to_recover(&self) -> usize {
        let to_unlock = self.unlock() + self.pipeline_bits().div_ceil(self.frame_bits);
        to_unlock + self.frames_to_lock()
    }

    /// A line that starts so many bits into a frame, and goes on until there must be a lock.
    fn line_to_lock(&self, offset: usize) -> Line {
        let mut line = self.line(offset);
        line.slip(offset).frames(self.frames_to_lock(), 0);
        line
    }

    /// The lock must give each sent frame once up to number `last`, and then `strays` others.
    #[track_caller]
    fn assert_gives(&self, lock: &Lock, last: usize, strays: usize) {
        let first = lock.frames.first().copied().flatten().unwrap_or(last);
        let expected = (first.min(last)..=last).map(Some).chain(vec![None; strays]);
        assert_eq!(lock.frames, Vec::from_iter(expected), "{}", self.name);
    }

    /// The lock must rise by `deadline`, and at most one frame may then pass before one comes out.
    #[track_caller]
    fn assert_starts_by(&self, lock: &Lock, line: &Line, deadline: usize) {
        assert!(lock.rose <= deadline, "{}: {lock:?} is due by {deadline}", self.name);
        let first_start = line.frame_ends[lock.frames[0].unwrap()] - self.frame_bits;
        assert!(first_start <= lock.rose + self.frame_bits, "{}: {lock:?}", self.name);
    }

    #[track_caller]
    fn expect_locks<const COUNT: usize>(&mut self, line: &Line) -> [Lock; COUNT] {
        let locks = self.receive(line).try_into();
        locks.unwrap_or_else(|locks| panic!("{}: {COUNT} locks are due: {locks:?}", self.name))
    }
}

#[test]
fn from_every_offset_it_locks_in_time_and_gives_the_frames_that_were_sent() {
    for mut subject in subjects() {
        for offset in 0..subject.frame_bits {
            let line = subject.line_to_lock(offset);
            let [lock] = subject.expect_locks(&line);
            subject.assert_gives(&lock, line.last_frame(), 0);
            subject.assert_starts_by(&lock, &line, subject.bits_to_lock_from(offset));
            assert_eq!(lock.fell, None, "{}", subject.name);
        }
    }
}

#[test]
fn it_takes_confirm_good_frames_in_a_row_to_lock() {
    for mut subject in subjects() {
        let (confirm, errors) = (subject.confirm(), subject.too_many_errors());
        // `fec-rx` counts a hit even if it passes over the frames that follow at once.
        let unjudged = usize::from(subject.is_decoded) * PIPELINE_CLOCKS * subject.word_bits;
        let bad_frames = 1 + unjudged.div_ceil(subject.frame_bits);
        for offset in (1..subject.frame_bits).step_by(37) {
            let mut line = subject.line(offset);
            line.slip(offset).frames(1, errors);
            for _ in 0..subject.frames_to_lock() {
                line.frames(confirm - 1, 0).frames(bad_frames, errors);
            }
            subject.expect_locks::<0>(&line);
            // With fewer phases, the search may be elsewhere when the good frames pass.
            if subject.count("phases").is_none() {
                line.frames(subject.frames_to_lock(), errors).frames(confirm, 0).frames(1, errors);
                let [lock] = subject.expect_locks(&line);
                assert_eq!(lock.frames, [Some(line.last_frame())], "{}", subject.name);
            }
        }
    }
}

#[test]
fn fewer_bad_frames_than_unlock_keep_the_lock_and_that_many_end_it() {
    for mut subject in subjects() {
        let (unlock, errors) = (subject.unlock(), subject.too_many_errors());
        for offset in (0..subject.frame_bits).step_by(37) {
            let mut line = subject.line_to_lock(offset);
            for _ in 0..3 {
                line.frames(unlock - 1, errors).frames(1, 0);
            }
            line.frames(unlock, errors);
            let (last_bad, end) = (line.last_frame(), line.bits_sent());
            line.frames(subject.frames_to_recover(), 0);

            let [before, after] = subject.expect_locks(&line);
            subject.assert_gives(&before, last_bad, 0);
            let fell = before.fell.unwrap();
            assert!(fell <= end + subject.pipeline_bits(), "{}: {before:?}", subject.name);
            subject.assert_gives(&after, line.last_frame(), 0);
            subject.assert_starts_by(&after, &line, fell + subject.bits_to_lock_again());
        }
    }
}

#[test]
fn after_a_slip_it_finds_the_new_boundary_without_a_reset() {
    for mut subject in subjects() {
        let (word_bits, frame_bits) = (subject.word_bits, subject.frame_bits);
        // A decoder without the mask is not promised to notice a slip of whole symbols.
        let may_miss_symbols = subject.is_decoded && subject.mask() == Mask::None;
        let slips = (1..=word_bits).chain((word_bits + 1..frame_bits).rev().step_by(7));
        let slips = slips.filter(|slip| !may_miss_symbols || slip % subject.code.symbol_bits() > 0);
        let mut line = subject.line_to_lock(0);
        let mut last_frames = vec![line.last_frame()];
        for slip in slips {
            last_frames.push(line.slip(slip).frames(subject.frames_to_recover(), 0).last_frame());
        }

        let locks = subject.receive(&line);
        assert_eq!(locks.len(), last_frames.len(), "{}", subject.name);
        for (lock, last) in locks.iter().zip(last_frames) {
            let strays = if last == line.last_frame() { 0 } else { subject.unlock() };
            subject.assert_gives(lock, last, strays);
        }
        for pair in locks.windows(2) {
            let deadline = pair[0].fell.unwrap() + subject.bits_to_lock_again();
            subject.assert_starts_by(&pair[1], &line, deadline);
        }
    }
}

#[test]
fn a_dead_line_or_noise_gives_no_lock_and_ends_one() {
    for mut subject in subjects() {
        for (seed, level) in [Some(false), Some(true), None].into_iter().enumerate() {
            let outage = 3 * subject.frames_to_recover() * subject.frame_bits + seed;
            let mut line = subject.line(seed);
            subject.expect_locks::<0>(line.outage(outage, level));

            let last_before = line.frames(subject.frames_to_recover(), 0).last_frame();
            let back = line.outage(outage, level).bits_sent();
            let [before, after] = subject.expect_locks(line.frames(subject.frames_to_recover(), 0));
            subject.assert_gives(&before, last_before, subject.unlock());
            subject.assert_starts_by(&before, &line, outage + subject.bits_to_lock_again());
            subject.assert_gives(&after, line.last_frame(), 0);
            subject.assert_starts_by(&after, &line, back + subject.bits_to_lock_again());
        }
    }
}

#[test]
fn gaps_in_the_input_change_nothing_but_how_soon_a_lost_lock_is_back() {
    for mut subject in subjects() {
        for offset in (0..subject.frame_bits).step_by(29) {
            let mut line = subject.line_to_lock(offset);
            line.frames(subject.unlock() - 1, subject.too_many_errors()).frames(1, 0);
            line.slip(1).frames(subject.frames_to_recover(), 0);
            let [without_gaps, _] = subject.expect_locks(&line);
            for chance_of_gap in [0.1, 0.8] {
                let locks = subject.receive_with_gaps(&line, chance_of_gap);
                let [before, after] = &locks[..] else { panic!("{}: {locks:?}", subject.name) };
                assert_eq!(before.frames, without_gaps.frames, "{}", subject.name);
                subject.assert_gives(after, line.last_frame(), 0);
                let deadline = before.fell.unwrap() + subject.bits_to_lock_again();
                assert!(after.rose <= deadline, "{}: {after:?}", subject.name);
            }
        }
    }
}

#[test]
fn corrected_frames_keep_a_receivers_lock_and_confirm_it_only_under_the_mask() {
    for mut subject in receivers() {
        let (most, frames) = (subject.code.correctable(), subject.frames_to_recover());
        let mut line = subject.line_to_lock(5);
        let [lock] = subject.expect_locks(line.frames(frames, most));
        subject.assert_gives(&lock, line.last_frame(), 0);

        // The first hit needs a clean frame.
        let mut line = subject.line(6);
        subject.expect_locks::<0>(line.slip(6).frames(frames, 1));
        for _ in 0..frames {
            line.frames(1, 0).frames(2, most);
        }
        let locks = subject.receive(&line).len();
        assert_eq!(locks, usize::from(subject.mask() == Mask::Pn), "{}", subject.name);
    }
}
