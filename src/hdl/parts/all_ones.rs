//! A wide AND, pipelined.

use super::STAGE_FAN_IN;
use crate::hdl::prelude::*;

block! {
    /// A wide AND, with a register after each stage.
    pub struct AllOnes(width: usize) {
        pub bits: Bus<In> = width,
        pub all: Wire<Out>,
        stage: Vec<AndStage> = stage_widths(width).map(AndStage::new),
        pub latency: usize = stage.len(),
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
        for i in 0..self.stage.len() {
            if i == 0 {
                self.stage[i].bits.next = self.bits.val();
            } else {
                self.stage[i].bits.next = self.stage[i - 1].groups.val();
            }
        }
        self.all.next = self.stage[self.latency - 1].groups[0].val();
    }
}

block! {
    /// One step of a wide AND.
    struct AndStage(width: usize) {
        bits: Bus<In> = width,
        let count = width.div_ceil(STAGE_FAN_IN);
        groups: Reg<Out> = count,
        bound: Vec<usize> = (0..=count).map(|group| group * width / count),
    }
}

impl Logic for AndStage {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.groups.width() {
            self.groups[i].next = self.bits[self.bound[i]..self.bound[i + 1]].val().all();
        }
    }
}
