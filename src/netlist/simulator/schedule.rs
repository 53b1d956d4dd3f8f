//! Puts each operation just before its first use, so that few results are alive at once, and drops
//! those that have none.

use super::program::{Op, Value};

/// The stores and writes, and the operations of `source` that they need.
pub fn schedule(source: &[Op], stores: &[Op], writes: &[Op]) -> Vec<Op> {
    let mut schedule = Schedule { source, places: vec![None; source.len()], ops: Vec::new() };
    for &store in stores {
        store.each_operand(|word| schedule.compute(word));
        schedule.push(store);
    }
    // What a write needs can be a read of a memory, which no write may come before.
    writes.iter().for_each(|write| write.each_operand(|word| schedule.compute(word)));
    writes.iter().for_each(|&write| schedule.push(write));
    schedule.ops
}

struct Schedule<'a> {
    source: &'a [Op],
    /// Where in `ops` each operation of `source` is.
    places: Vec<Option<Value>>,
    ops: Vec<Op>,
}

impl Schedule<'_> {
    fn push(&mut self, op: Op) {
        self.ops.push(op.map(|word| self.places[word.index()].expect("operands come first")));
    }

    /// Keeps a stack of its own, as a chain of operations can be longer than a thread's.
    fn compute(&mut self, word: Value) {
        let mut stack = vec![word];
        while let Some(&top) = stack.last() {
            let op = self.source[top.index()];
            let mut oldest_missing: Option<Value> = None;
            op.each_operand(|operand| {
                if self.places[operand.index()].is_none() {
                    oldest_missing = Some(oldest_missing.map_or(operand, |old| old.min(operand)));
                }
            });
            if let Some(operand) = oldest_missing {
                stack.push(operand);
                continue;
            }
            stack.pop();
            if self.places[top.index()].is_none() {
                self.places[top.index()] = Some(Value(self.ops.len() as u32));
                self.push(op);
            }
        }
    }
}
