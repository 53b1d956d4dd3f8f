//! The marker-less search for a frame boundary.
//!
//! This model keeps the line's recent bits and checks each window from scratch, where the hardware
//! slides a check along. The control is not independent: the order of the windows, the rules of the
//! lock and the clock at which each verdict acts are the hardware's, as [`SearchPlan`] sets them
//! out. So the search's contract tests judge that control from outside, knowing neither.

use std::collections::VecDeque;

use super::{Code, FrameMask};

/// Which windows are tried, and when. A window's *lag* is how many bits before the end of the
/// newest word it ends.
#[derive(Clone, Debug)]
pub struct SearchPlan {
    pub code: Code,
    pub mask: FrameMask,
    /// The exponents of the roots to test at, or `None` to divide by the generator.
    pub roots: Option<Vec<usize>>,
    pub word_bits: usize,
    /// How many neighbouring lags are tried at once.
    pub phases: usize,
    pub confirm: usize,
    pub unlock: usize,
    /// A decoder judges the frames, and the search keeps a boundary until it is told to give up.
    pub is_supervised: bool,
    /// Clocks from a word's arrival until the verdict on it can steer the sweep.
    pub reaction: usize,
}

impl SearchPlan {
    pub fn frame_words(&self) -> usize {
        self.code.frame_bits() / self.word_bits
    }

    /// The smallest lag of the last group of phases. It is 0 if all are tried at once.
    pub fn last_lag(&self) -> usize {
        self.word_bits - self.phases
    }

    /// Words that pass unjudged after a change of lag, while the window fills.
    pub fn fill_words(&self) -> usize {
        // Windows that end whole symbols early reach back into one more word.
        let reaches_back = self.phases > self.code.symbol_bits() && self.last_lag() > 0;
        self.frame_words() - 1 + usize::from(reaches_back)
    }

    /// Whether the sweep stays a frame longer on the last group, so that no first hit there is late.
    pub fn repeats_last_group(&self) -> bool {
        self.last_lag() > 0 && self.frame_words() >= self.reaction
    }

    /// Frames that pass unjudged after a hit that came too late to stop the sweep from moving on.
    pub fn frames_lost_when_late(&self) -> usize {
        (self.reaction + 1).div_ceil(self.frame_words())
    }
}

/// What one input word leads to.
pub struct Outcome {
    /// The aligned word, and whether it begins a frame.
    pub word: Option<(Vec<bool>, bool)>,
    /// Whether the search is locked after this word.
    pub locked: bool,
}

struct Candidate {
    /// The smallest lag of the group of phases in which it was found.
    group: usize,
    lag: usize,
    words: usize,
    frames_to_skip: usize,
    good_frames: usize,
    bad_frames: usize,
    locked: bool,
}

pub struct Search {
    plan: SearchPlan,
    mask_symbols: Vec<u16>,
    /// For each recent bit, the symbol that ends with it, earliest bit lowest.
    history: Vec<u16>,
    /// The smallest lag being tried.
    group: usize,
    unjudged_words: usize,
    judged_words: usize,
    is_repeating: bool,
    candidate: Option<Candidate>,
    /// The group that the sweep has been told to stay on, for each of the coming clocks.
    steering: VecDeque<Option<usize>>,
}

impl Search {
    pub fn new(plan: SearchPlan) -> Self {
        let frame_bits = plan.code.frame_bits();
        Self {
            mask_symbols: plan.code.to_symbols(&plan.mask.bits(frame_bits)),
            history: vec![0; frame_bits + plan.word_bits],
            group: 0,
            unjudged_words: plan.fill_words(),
            judged_words: 0,
            is_repeating: false,
            candidate: None,
            steering: vec![None; plan.reaction].into(),
            plan,
        }
    }

    /// One clock, with or without a word.
    pub fn clock(&mut self, word: Option<&[bool]>) -> Option<Outcome> {
        let stay_on = self.steering.pop_front().flatten();
        let outcome = word.map(|word| {
            self.remember(word);
            let outcome = self.judge();
            self.sweep(stay_on.is_some());
            outcome
        });
        if let Some(group) = stay_on {
            self.group = group;
            if self.unjudged_words > 0 {
                self.judged_words =
                    self.plan.frame_words() - std::mem::take(&mut self.unjudged_words);
            }
        }
        self.steering.push_back(self.candidate.as_ref().map(|candidate| candidate.group));
        outcome
    }

    /// Drops the boundary, as of the clock that has just passed.
    pub fn give_up(&mut self) {
        self.candidate = None;
        self.steering.pop_back();
        self.steering.push_back(None);
    }

    fn remember(&mut self, word: &[bool]) {
        let needed = self.plan.code.frame_bits() + self.plan.word_bits;
        if self.history.len() > 4 * needed {
            self.history.drain(..2 * needed);
        }
        let top = self.plan.code.symbol_bits() - 1;
        for &bit in word {
            self.history.push(self.history[self.history.len() - 1] >> 1 | u16::from(bit) << top);
        }
    }

    fn sweep(&mut self, is_held: bool) {
        if self.unjudged_words > 0 {
            self.unjudged_words -= 1;
            return;
        }
        self.judged_words = (self.judged_words + 1) % self.plan.frame_words();
        let last = self.plan.last_lag();
        if self.judged_words > 0 {
            return;
        }
        self.is_repeating = is_held || last == 0 || self.is_due_to_repeat();
        if !self.is_repeating {
            self.group =
                if self.group == last { 0 } else { last.min(self.group + self.plan.phases) };
            self.unjudged_words = self.plan.fill_words();
        }
    }

    fn is_due_to_repeat(&self) -> bool {
        self.plan.repeats_last_group() && self.group == self.plan.last_lag() && !self.is_repeating
    }

    fn judge(&mut self) -> Outcome {
        let mut word = None;
        if let Some(candidate) = self.candidate.take() {
            if candidate.locked && candidate.frames_to_skip == 0 {
                word = Some((
                    self.bits(candidate.lag, self.plan.word_bits).collect(),
                    candidate.words == 0,
                ));
            }
            self.candidate = self.follow(candidate);
        } else if self.unjudged_words == 0 {
            self.candidate = self.hunt();
        }
        Outcome { word, locked: self.candidate.as_ref().is_some_and(|candidate| candidate.locked) }
    }

    fn hunt(&self) -> Option<Candidate> {
        let plan = &self.plan;
        let lag = (self.group..self.group + plan.phases).find(|&lag| self.is_frame(lag))?;
        let is_late = plan.last_lag() > 0
            && plan.frame_words() - self.judged_words <= plan.reaction
            && !self.is_due_to_repeat();
        Some(Candidate {
            group: self.group,
            lag,
            words: 0,
            frames_to_skip: if is_late { plan.frames_lost_when_late() } else { 0 },
            good_frames: usize::from(!is_late),
            bad_frames: 0,
            locked: plan.confirm == 1,
        })
    }

    fn follow(&self, mut candidate: Candidate) -> Option<Candidate> {
        candidate.words = (candidate.words + 1) % self.plan.frame_words();
        if candidate.words > 0 {
            return Some(candidate);
        }
        if candidate.frames_to_skip > 0 {
            candidate.frames_to_skip -= 1;
        } else if self.plan.is_supervised || self.is_frame(candidate.lag) {
            candidate.good_frames += 1;
            candidate.bad_frames = 0;
            candidate.locked |= candidate.good_frames == self.plan.confirm;
        } else {
            candidate.bad_frames += 1;
            if !candidate.locked || candidate.bad_frames == self.plan.unlock {
                return None;
            }
        }
        Some(candidate)
    }

    /// The `count` bits that end `lag` bits before the newest.
    fn bits(&self, lag: usize, count: usize) -> impl Iterator<Item = bool> {
        let (end, top) = (self.history.len() - lag, self.plan.code.symbol_bits() - 1);
        self.history[end - count..end].iter().map(move |symbol| symbol >> top == 1)
    }

    fn is_frame(&self, lag: usize) -> bool {
        let code = &self.plan.code;
        let (end, step) = (self.history.len() - lag, code.symbol_bits());
        let symbols = || {
            let on_line =
                self.history[end - code.frame_bits() + step - 1..end].iter().step_by(step);
            on_line.zip(&self.mask_symbols).map(|(&bits, mask)| code.in_line_order(bits) ^ mask)
        };
        let passes = match (&self.plan.roots, code.roots()) {
            (Some(exponents), Some(roots)) => exponents.iter().all(|&exponent| {
                let elements = symbols().map(|symbol| code.basis().element(symbol));
                roots.field.evaluate(elements, roots.field.alpha_to(exponent)) == 0
            }),
            _ => code.is_codeword(&symbols().collect::<Vec<_>>()),
        };
        let holds = |level| self.bits(lag, code.frame_bits()).any(|bit| bit == level);
        passes && holds(false) && holds(true)
    }
}
