//! Refuses code whose Verilog would not behave as its Rust does.
//!
//! Rust runs a block's statements in order, while the Verilog has one process for each wire.
//! The two agree if every wire is assigned on every path and nothing else reads it early.

use std::collections::HashMap;

use super::expr::{Bits, Expr, NetId, Statement};
use super::fault::Fault;
use super::module::{Net, whole};
use crate::hdl::Word;

/// A set of bits of the block's nets.
#[derive(Default)]
pub struct BitSet(HashMap<NetId, Word>);

impl BitSet {
    pub fn insert(&mut self, bits: Bits, nets: &[Net]) {
        self.mask_mut(bits.net, nets).set_slice(bits.range(), &Word::ones(bits.width));
    }

    /// Which of `bits` are in the set.
    pub fn among(&self, bits: Bits) -> Word {
        self.0.get(&bits.net).map_or(Word::zero(bits.width), |mask| mask.slice(bits.range()))
    }

    fn mask_mut(&mut self, net: NetId, nets: &[Net]) -> &mut Word {
        self.0.entry(net).or_insert_with(|| Word::zero(nets[net].width))
    }
}

pub fn check(statements: &[Statement], nets: &[Net]) -> Result<(), Fault> {
    let mut checker = Checker { nets, assigned: Vec::new(), observed: BitSet::default() };
    let assigned = checker.branch(statements)?;
    let (mut ever_assigned, mut read) = (BitSet::default(), BitSet::default());
    for statement in statements {
        statement.each_assignment(&mut |target, _| ever_assigned.insert(target, nets));
        statement.each_read(&mut |bits| read.insert(bits, nets));
    }
    for (id, net) in nets.iter().enumerate() {
        let whole = whole(id, nets);
        if net.is_combinational() && !assigned.among(whole).all() {
            return Err(Fault::Latch(net.name.clone()));
        }
        let used =
            if net.direction().is_some() { Word::ones(net.width) } else { read.among(whole) };
        if net.is_register() && (used & !ever_assigned.among(whole)).any() {
            return Err(Fault::NeverAssigned(net.name.clone()));
        }
    }
    Ok(())
}

struct Checker<'a> {
    nets: &'a [Net],
    /// What each enclosing branch has certainly assigned so far.
    assigned: Vec<BitSet>,
    /// Bits that some other process has read, which must not change any more.
    observed: BitSet,
}

impl Checker<'_> {
    fn branch(&mut self, statements: &[Statement]) -> Result<BitSet, Fault> {
        self.assigned.push(BitSet::default());
        for statement in statements {
            self.statement(statement)?;
        }
        Ok(self.assigned.pop().unwrap_or_default())
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Fault> {
        match statement {
            Statement::Assign(target, value) => {
                self.read(value, Some(target.net))?;
                if self.observed.among(*target).any() {
                    return Err(Fault::StaleRead(self.nets[target.net].name.clone()));
                }
                if let Some(innermost) = self.assigned.last_mut() {
                    innermost.insert(*target, self.nets);
                }
            }
            Statement::If(test, then, otherwise) => {
                self.read(test, None)?;
                let (then, otherwise) = (self.branch(then)?, self.branch(otherwise)?);
                for (net, mask) in then.0 {
                    if let (Some(other), Some(innermost)) =
                        (otherwise.0.get(&net), self.assigned.last_mut())
                    {
                        let certain = innermost.mask_mut(net, self.nets);
                        *certain = &*certain | &(&mask & other);
                    }
                }
            }
            Statement::Comment(_) => {}
        }
        Ok(())
    }

    fn read(&mut self, value: &Expr, reader: Option<NetId>) -> Result<(), Fault> {
        let mut reads = Vec::new();
        value.each_read(&mut |bits| reads.push(bits));
        for bits in reads.into_iter().filter(|bits| self.nets[bits.net].is_combinational()) {
            let known = self.assigned.iter().map(|set| set.among(bits));
            if !known.fold(Word::zero(bits.width), |all, some| all | some).all() {
                return Err(Fault::StaleRead(self.nets[bits.net].name.clone()));
            }
            if reader != Some(bits.net) {
                self.observed.insert(bits, self.nets);
            }
        }
        Ok(())
    }
}
