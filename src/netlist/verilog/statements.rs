//! Assignments and processes as Verilog.

use std::collections::HashMap;

use super::wrap::{self, INDENT, LINE_WIDTH};
use crate::netlist::expr::{Bits, Expr, NetId, Statement};
use crate::netlist::module::Net;

/// How the nets of one module are written.
pub struct Spelling<'a> {
    pub nets: &'a [Net],
    /// Nets that go by the name of another.
    pub aliases: &'a HashMap<NetId, NetId>,
}

impl Spelling<'_> {
    pub fn net(&self, net: NetId) -> NetId {
        self.aliases.get(&net).copied().unwrap_or(net)
    }

    pub fn name(&self, bits: Bits) -> String {
        let Net { name, width, .. } = &self.nets[self.net(bits.net)];
        match bits.width {
            whole if whole == *width => name.clone(),
            1 => format!("{name}[{}]", bits.low),
            width => format!("{name}[{}:{}]", bits.low + width - 1, bits.low),
        }
    }

    pub fn value(&self, value: &Expr) -> String {
        value.to_verilog(&|bits| self.name(bits))
    }

    /// `target = value` for each, or one concatenation for neighbouring slices that fit a line.
    fn assignments(&self, slices: &[(Bits, &Expr)], operator: &str, depth: usize) -> Vec<String> {
        let reads_target = |(target, value): &(Bits, &Expr)| {
            let mut reads = false;
            value.each_read(&mut |bits| reads |= bits.net == target.net);
            reads && operator == "="
        };
        let runs = slices.chunk_by(|low, high| {
            (low.0.net, low.0.range().end) == (high.0.net, high.0.low) && !reads_target(high)
        });
        let single =
            |target: Bits, value: String| format!("{} {operator} {value};", self.name(target));
        let run = |run: &[(Bits, &Expr)]| {
            let values = Vec::from_iter(run.iter().rev().map(|(_, value)| self.value(value)));
            let whole = Bits { width: run.iter().map(|(bits, _)| bits.width).sum(), ..run[0].0 };
            let joined = single(whole, format!("{{{}}}", values.join(", ")));
            if run.len() > 1 && INDENT.len() * depth + joined.len() <= LINE_WIDTH {
                return vec![joined];
            }
            run.iter()
                .zip(values.into_iter().rev())
                .map(|(slice, value)| single(slice.0, value))
                .collect()
        };
        runs.flat_map(run).collect()
    }

    pub fn assigns(&self, list: &[(Bits, Expr)]) -> String {
        let slices = Vec::from_iter(list.iter().map(|(target, value)| (*target, value)));
        let assignments = self.assignments(&slices, "=", 3);
        assignments.iter().map(|text| wrap::line(1, &format!("assign {text}"))).collect()
    }

    pub fn always(&self, event: &str, statements: &[Statement], operator: &str) -> String {
        let body = self.block(statements, operator, 2);
        let short = format!("{INDENT}always {event} {}", body.trim_start());
        if body.lines().count() == 1 && short.len() <= LINE_WIDTH {
            return short;
        }
        format!("{INDENT}always {event} begin\n{body}{INDENT}end\n")
    }

    fn block(&self, statements: &[Statement], operator: &str, depth: usize) -> String {
        let mut text = String::new();
        let is_assignment = |statement: &Statement| matches!(statement, Statement::Assign(..));
        for group in statements.chunk_by(|a, b| is_assignment(a) && is_assignment(b)) {
            let mut slices = Vec::new();
            for statement in group {
                match statement {
                    Statement::Assign(target, value) => slices.push((*target, value)),
                    Statement::Comment(remark) => text += &wrap::comment(depth, remark),
                    Statement::If(test, then, otherwise) => {
                        text += &self.branches(test, then, otherwise, operator, depth);
                    }
                }
            }
            let assignments = self.assignments(&slices, operator, depth);
            text.extend(assignments.iter().map(|line| wrap::line(depth, line)));
        }
        text
    }

    fn branches(
        &self,
        test: &Expr,
        then: &[Statement],
        mut otherwise: &[Statement],
        operator: &str,
        depth: usize,
    ) -> String {
        if then.is_empty() {
            let opposite = match test {
                Expr::Not(inner) => (**inner).clone(),
                _ => Expr::Not(test.clone().into()),
            };
            return self.branches(&opposite, otherwise, &[], operator, depth);
        }
        let mut arms = vec![(format!("if ({})", self.value(test)), then)];
        while let [Statement::If(test, then, rest)] = otherwise
            && !then.is_empty()
        {
            arms.push((format!("else if ({})", self.value(test)), then));
            otherwise = rest;
        }
        arms.extend((!otherwise.is_empty()).then(|| ("else".to_owned(), otherwise)));
        let indent = INDENT.repeat(depth);
        let body = |arm: &[Statement]| self.block(arm, operator, depth + 1);
        let short = |(head, arm): &(String, &[Statement])| {
            let line = matches!(arm, [Statement::Assign(..)])
                .then(|| format!("{indent}{head} {}", body(arm).trim_start()))?;
            (line.len() <= LINE_WIDTH).then_some(line)
        };
        arms.iter().map(short).collect::<Option<String>>().unwrap_or_else(|| {
            let long = arms.iter().enumerate().map(|(index, (head, arm))| {
                let end = if index == 0 { "" } else { "end " };
                wrap::line(depth, &format!("{end}{head} begin")) + &body(arm)
            });
            long.collect::<String>() + &indent + "end\n"
        })
    }
}
