//! A truth table.

use std::collections::HashMap;

use rust_hdl::core::prelude::Verilog;

use crate::hdl::prelude::*;

/// A combinational function of a few bits, given as a Rust closure.
#[derive(LogicBlock)]
pub struct Lookup {
    pub key: Bus<In>,
    pub value: Bus<Out>,
    _title: &'static str,
    _table: Vec<Word>,
}

impl Lookup {
    /// `title` is `"name: what it gives"`, as in a block's first comment.
    pub fn new(
        title: &'static str,
        key_width: usize,
        value_width: usize,
        entry: impl Fn(usize) -> u64,
    ) -> Self {
        let table = (0..1 << key_width).map(|key| Word::new(value_width, entry(key))).collect();
        Self {
            key: Bus::new(key_width),
            value: Bus::new(value_width),
            _title: title,
            _table: table,
        }
    }

    fn commonest_value(&self) -> &Word {
        let mut counts = HashMap::new();
        for value in &self._table {
            *counts.entry(value.index()).or_insert(0) += 1;
        }
        let commonest = self._table.iter().rev().max_by_key(|value| counts[&value.index()]);
        commonest.unwrap_or(&self._table[0])
    }
}

impl Logic for Lookup {
    fn update(&mut self) {
        self.value.next.clone_from(&self._table[self.key.val().index()]);
    }

    fn connect(&mut self) {
        self.value.connect();
    }

    fn hdl(&self) -> Verilog {
        let (key_width, default) = (self.key.width(), self.commonest_value());
        let mut text = format!(
            "// {}\n    reg [{}:0] entry;\n\n    always @* begin\n        \
             (* rom_style = \"logic\" *) case (key)\n",
            self._title,
            self.value.width() - 1,
        );
        for (key, value) in self._table.iter().enumerate().filter(|(_, value)| *value != default) {
            text +=
                &format!("            {}: entry = {value};\n", Word::new(key_width, key as u64));
        }
        text += &format!(
            "            default: entry = {default};\n        endcase\n    end\n\n    assign value = entry;\n"
        );
        Verilog::Custom(text)
    }
}
