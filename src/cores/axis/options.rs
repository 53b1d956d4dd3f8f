//! The option that every core takes, and the sizes that follow from a core's ports and flow.

use super::packing::{Packing, PortMap};
use crate::cores::contract::{Datasheet, Flow};
use crate::cores::parameter::{Form, Parameter};
use crate::hdl::PortInfo;

pub const FORM: Form<bool> = Form {
    defaults: || false,
    parameters: |is_on| {
        vec![Parameter::switch("--axis", is_on, "AXI4-Stream on both sides, with back-pressure")]
    },
};

/// The clocks of the skid buffer, of the queue in LUTs and of the deep queue before that.
pub const INTAKE_CLOCKS: usize = 1;
pub const QUEUE_CLOCKS: usize = 2;
pub const BACKLOG_CLOCKS: usize = 1 + BACKLOG_READ_CLOCKS;
/// From the clock in which the deep queue is asked for a word until that word comes.
pub const BACKLOG_READ_CLOCKS: usize = 2;
/// `has_room` shows the level of a clock ago, so the words of two clocks are not yet counted in it.
const UNCOUNTED_WORDS: usize = 2;
/// One cell of LUT memory holds this many words, and past two cells a block RAM is cheaper.
const LUT_RAM_WORDS: usize = 16;
const DEEPEST_IN_LUTS: usize = 2 * LUT_RAM_WORDS;

#[derive(Clone, Copy)]
pub struct QueueSize {
    /// A power of two. The queue holds one word fewer.
    pub depth: usize,
    /// The highest level at which its source may start on another word.
    pub threshold: usize,
}

impl QueueSize {
    /// For a source that keeps count itself, and never has more than this many words in it. It has
    /// no use for `has_room`.
    pub fn holding(words: usize) -> Self {
        let depth = (words + 1).next_power_of_two().max(LUT_RAM_WORDS);
        Self { depth, threshold: 0 }
    }

    /// For a source that gives up to `overrun` words after it is stopped, and whose first word
    /// comes `delay` clocks after it is started. The words up to the threshold bridge that time.
    pub fn behind(overrun: usize, delay: usize) -> Self {
        let reserve = overrun + UNCOUNTED_WORDS;
        let bridge = delay + QUEUE_CLOCKS + UNCOUNTED_WORDS;
        let depth = (reserve + bridge + 1).next_power_of_two().max(LUT_RAM_WORDS);
        Self { depth, threshold: depth - 1 - reserve }
    }
}

/// All that the wrapper's hardware, model and data sheet are made from.
#[derive(Clone)]
pub struct AxisPlan {
    pub ports: PortMap,
    pub core_latency: usize,
    /// The most words that the core gives after the last one that it took.
    pub overrun: usize,
    /// Only behind a core whose words do not all fit in `queue`.
    pub backlog: Option<QueueSize>,
    pub queue: QueueSize,
}

impl AxisPlan {
    pub fn new(ports: &[PortInfo], sheet: &Datasheet, flow: Flow, core_latency: usize) -> Self {
        let ports = PortMap::new(ports, sheet, flow);
        let delay = flow.delay.unwrap_or(core_latency);
        let burst = flow.burst.unwrap_or_else(|| words_for_bits(&ports.input, &ports.output));
        let overrun = delay + burst - 1;
        let (backlog, queue) = match QueueSize::behind(overrun, delay) {
            whole if whole.depth <= DEEPEST_IN_LUTS => (None, whole),
            deep => (Some(deep), QueueSize::behind(BACKLOG_READ_CLOCKS, BACKLOG_READ_CLOCKS)),
        };
        Self { ports, core_latency, overrun, backlog, queue }
    }

    pub fn latency(&self) -> usize {
        INTAKE_CLOCKS
            + self.core_latency
            + self.backlog.map_or(0, |_| BACKLOG_CLOCKS)
            + QUEUE_CLOCKS
    }

    /// The most words that can wait for the sink.
    pub fn queue_words(&self) -> usize {
        self.backlog.iter().chain([&self.queue]).map(|size| size.depth - 1).sum()
    }
}

/// The words out that a word in fills, and one more for bits that were left from before.
fn words_for_bits(input: &Packing, output: &Packing) -> usize {
    input.data_bits().div_ceil(output.data_bits()) + 1
}
