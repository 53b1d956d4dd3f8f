//! A shifter for shifts that are known beforehand, and so needs far fewer choices than all.

use std::collections::{BTreeMap, BTreeSet};

use crate::hdl::parts::{Lookup, Mux, Title};
use crate::hdl::prelude::*;

/// The first stage may choose among so many, which still fits one logic tile.
const MOST_CHOICES: usize = 8;
/// Each later stage has up to this many, evenly spaced.
const CHOICES_A_STRIDE: usize = 4;

/// What one stage chooses among.
struct Choices {
    shifts: Vec<usize>,
    /// By the shift that this stage and those before it make together, the one that it takes.
    taken: BTreeMap<usize, usize>,
}

impl Choices {
    /// Covers `totals` with runs of this stride. The earlier stages must then reach the runs' starts.
    fn with_stride(totals: &BTreeSet<usize>, stride: usize) -> (Self, BTreeSet<usize>) {
        let (mut taken, mut starts) = (BTreeMap::new(), BTreeSet::new());
        for &total in totals {
            let is_start = |steps: &usize| {
                total.checked_sub(steps * stride).is_some_and(|start| starts.contains(&start))
            };
            let steps = (1..CHOICES_A_STRIDE).find(is_start).unwrap_or(0);
            starts.insert(total - steps * stride);
            taken.insert(total, steps);
        }
        let most = taken.values().copied().max().unwrap_or(0);
        (Self { shifts: (0..=most).map(|steps| steps * stride).collect(), taken }, starts)
    }

    fn longest(&self) -> usize {
        self.shifts.last().copied().unwrap_or(0)
    }
}

/// Stages whose shifts add up to each of `totals`, the last first, each with the bits that it keeps.
fn stages(mut totals: BTreeSet<usize>, mut width: usize) -> Vec<(Choices, usize)> {
    let mut stages = Vec::new();
    while totals.len() > MOST_CHOICES {
        let strides = 1..=totals.last().copied().unwrap_or(1);
        let (stage, starts) = strides
            .map(|stride| Choices::with_stride(&totals, stride))
            .filter(|(_, starts)| starts.len() < totals.len())
            .min_by_key(|(stage, starts)| starts.len() * (width + stage.longest()))
            .expect("the distance between any two joins them");
        let longest = stage.longest();
        stages.push((stage, width));
        (totals, width) = (starts, width + longest);
    }
    let taken = totals.iter().copied().zip(0..).collect();
    stages.push((Choices { shifts: Vec::from_iter(totals), taken }, width));
    stages
}

/// Each stage's choice for a total, with the last stage's in the lowest bits.
fn choices_for(mut total: usize, stages: &[(Choices, usize)]) -> Word {
    let choice = |(stage, _): &(Choices, usize)| {
        let taken = stage.taken[&total];
        total -= stage.shifts[taken];
        Word::new(index_bits(stage.shifts.len()), taken as u64)
    };
    Word::concat(&Vec::from_iter(stages.iter().map(choice)))
}

block! {
    /// Cuts a word out of a longer run of bits, at a place that a table gives for each step of a
    /// frame. Beyond the run it finds zeros.
    pub struct ScheduledShifter(in_width: usize, width: usize, starts: &[Option<usize>]) {
        /// It comes a clock before `bits`.
        pub step: Bus<In> = index_bits(starts.len()),
        pub bits: Bus<In> = in_width,
        pub word: Bus<Out> = width,

        let plan = stages(starts.iter().flatten().copied().collect(), width);
        let choice_bits = Vec::from_iter(plan.iter().map(|it| index_bits(it.0.shifts.len())));
        let title = Title::new("shifts", "For each step, the choice of each stage, with the last stage's lowest.");
        table: Lookup = Lookup::new(title, step.width(), choice_bits.iter().sum(), |step| {
            let start = starts.get(step).copied().flatten();
            start.map_or(0, |start| choices_for(start, &plan).index() as u64)
        }),
        stage: Vec<ShifterStage> = plan.iter().enumerate().rev().map(|(later, (choices, kept))| {
            let width_in = plan.get(later + 1).map_or(in_width, |earlier| earlier.1);
            ShifterStage::new(width_in, *kept, &choices.shifts)
        }),
        choice_low: Vec<usize> = (0..plan.len()).rev().map(|later| choice_bits[..later].iter().sum::<usize>()),
        /// Each stage's choice, when it needs it.
        choice: Vec<Delay> =
            stage.iter().zip(1..).map(|(stage, clocks)| Clocks(clocks).of(&stage.choice)),
        /// From `bits`.
        pub latency: usize = stage.len(),
    }
}

impl Logic for ScheduledShifter {
    #[hdl_gen]
    fn update(&mut self) {
        self.table.key.next = self.step.val();
        for i in 0..self.stage.len() {
            self.choice[i].next =
                self.table.value[self.choice_low[i]..][..self.stage[i].choice.width()].val();
            self.stage[i].choice.next = self.choice[i].val();
            if i == 0 {
                self.stage[i].bits.next = self.bits.val();
            } else {
                self.stage[i].bits.next = self.stage[i - 1].kept.val();
            }
        }
        self.word.next = self.stage[self.latency - 1].kept.val();
    }
}

block! {
    /// One clock of a shifter: a choice among a few shifts.
    struct ShifterStage(width_in: usize, width_out: usize, shifts: &[usize]) {
        bits: Bus<In> = width_in,
        choice: Bus<In> = index_bits(shifts.len()),
        kept: Reg<Out> = width_out,
        padded: Bus = width_in.max(width_out + shifts.last().unwrap_or(&0)),
        shift: Vec<usize> = shifts.iter().copied(),
        mux: Mux = Mux::one_of(shifts.len(), width_out),
    }
}

impl Logic for ShifterStage {
    #[hdl_gen]
    fn update(&mut self) {
        self.padded.next = self.bits.val();
        for i in 0..self.shift.len() {
            self.mux.choices[Lane(i)].next =
                self.padded[self.shift[i]..][..self.kept.width()].val();
        }
        self.mux.select.next = self.choice.val();
        self.kept.next = self.mux.chosen.val();
    }
}
