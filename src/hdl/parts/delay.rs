//! Fixed delays, in clocks.

use crate::hdl::prelude::*;

/// Delays a word by any number of clocks, zero included.
#[derive(LogicBlock)]
pub struct Delay {
    pub clock: ClockIn,
    pub d: Bus<In>,
    pub q: Bus<Out>,
    stage: Vec<Reg>,
    clocks: Size,
}

impl Delay {
    pub fn new(width: usize, clocks: usize) -> Self {
        Self::lanes(1, width, clocks)
    }

    pub fn lanes(count: usize, width: usize, clocks: usize) -> Self {
        Self {
            clock: ClockIn::new(),
            d: Bus::lanes(count, width),
            q: Bus::lanes(count, width),
            stage: (0..clocks).map(|_| Reg::new(count * width)).collect(),
            clocks: Size::new(clocks),
        }
    }
}

impl Logic for Delay {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("delay: A word, some clocks later.");
        for i in 0..self.stage.len() {
            clock!(self, clock, stage[i]);
            if i == 0 {
                self.stage[i].next = self.d.val();
            } else {
                self.stage[i].next = self.stage[i - 1].val();
            }
        }
        if self.clocks.val() == 0 {
            self.q.next = self.d.val();
        } else {
            self.q.next = self.stage[self.clocks.val() - 1].val();
        }
    }
}

/// Delays one bit by any number of clocks. A reset clears the bits on their way.
#[derive(LogicBlock)]
pub struct FlagDelay {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub d: Wire<In>,
    pub q: Wire<Out>,
    stages: Reg,
    clocks: Size,
}

impl FlagDelay {
    pub fn new(clocks: usize) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            d: Wire::new(),
            q: Wire::new(),
            stages: Reg::new(clocks.max(1)),
            clocks: Size::new(clocks),
        }
    }
}

impl Logic for FlagDelay {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("flag_delay: A flag, some clocks later.");
        clock!(self, clock, stages);
        if self.clocks.val() == 0 {
            self.q.next = self.d.val();
        } else {
            self.stages[0].next = self.d.val();
            self.stages[1..].next = self.stages[..self.clocks.val() - 1].val();
            if self.rst.val() {
                self.stages.next = 0.into();
            }
            self.q.next = self.stages[self.clocks.val() - 1].val();
        }
    }
}
