//! A wide AND, pipelined.

use super::STAGE_FAN_IN;
use crate::hdl::prelude::*;

/// Tells whether every bit of `bits` was 1, [`AllOnes::latency`] clocks ago.
#[derive(LogicBlock)]
pub struct AllOnes {
    pub clock: ClockIn,
    pub bits: Bus<In>,
    pub all: Wire<Out>,
    stage: Vec<AndStage>,
    last: Size,
}

impl AllOnes {
    pub fn new(width: usize) -> Self {
        let stage: Vec<_> = stage_widths(width).map(AndStage::new).collect();
        Self {
            clock: ClockIn::new(),
            bits: Bus::new(width),
            all: Wire::new(),
            last: Size::new(stage.len() - 1),
            stage,
        }
    }

    pub fn latency(width: usize) -> usize {
        stage_widths(width).count()
    }
}

fn stage_widths(width: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(width), |&width| {
        (width > STAGE_FAN_IN).then(|| width.div_ceil(STAGE_FAN_IN))
    })
}

impl Logic for AllOnes {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("all_ones: A wide AND, pipelined.");
        for i in 0..self.stage.len() {
            clock!(self, clock, stage[i]);
            if i == 0 {
                self.stage[i].bits.next = self.bits.val();
            } else {
                self.stage[i].bits.next = self.stage[i - 1].groups.val();
            }
        }
        self.all.next = self.stage[self.last.val()].groups[0].val();
    }
}

#[derive(LogicBlock)]
struct AndStage {
    clock: ClockIn,
    bits: Bus<In>,
    groups: Reg<Out>,
    bound: Vec<Size>,
}

impl AndStage {
    fn new(width: usize) -> Self {
        let groups = width.div_ceil(STAGE_FAN_IN);
        Self {
            clock: ClockIn::new(),
            bits: Bus::new(width),
            groups: Reg::new(groups),
            bound: Size::each((0..=groups).map(|group| group * width / groups)),
        }
    }
}

impl Logic for AndStage {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("and_stage: One step of a wide AND.");
        clock!(self, clock, groups);
        for i in 0..self.groups.width() {
            self.groups[i].next =
                self.bits[self.bound[i].val()..self.bound[i + 1].val()].val().all();
        }
    }
}
