//! A linear map over GF(2) as Verilog.

use std::fmt::Write;

use crate::hdl::Word;
use crate::hdl::parts::{Matrix, STAGE_FAN_IN, quads};

pub fn xor_matrix(matrix: &Matrix, is_kept_apart: bool) -> String {
    let is_shared = !is_kept_apart && matrix.gains_from_sharing();
    let mut text = String::new();
    // A process changes `y` once, where an `assign` would wake all its readers for each bit.
    // One that reads nothing would never run.
    if matrix.rows.iter().all(Vec::is_empty) {
        text.push_str("    assign y =");
    } else {
        let top = matrix.rows.len() - 1;
        let _ = write!(text, "    reg [{top}:0] sums;\n    assign y = sums;\n    always @* sums =");
    }
    // Both forms give the same gates. By columns it is shorter, and simulates faster.
    if is_shared && matrix.inputs <= 4 * STAGE_FAN_IN && matrix.inputs < matrix.rows.len() {
        push_columns(&mut text, matrix);
    } else {
        push_rows(&mut text, matrix, is_shared);
    }
    text
}

fn push_columns(text: &mut String, matrix: &Matrix) {
    let outputs = matrix.rows.len();
    let mut columns = vec![Word::zero(outputs); matrix.inputs];
    for (output, row) in matrix.rows.iter().enumerate() {
        row.iter().for_each(|&input| columns[input].set_bit(output, true));
    }
    let inputs: Vec<_> = (0..matrix.inputs).collect();
    text.push(' ');
    push_xor_tree(text, &inputs, &|text, &input| {
        let _ = write!(text, "\n        ({{{outputs}{{x[{input}]}}}} & {})", columns[input]);
    });
    *text = text.replace(" \n", "\n") + ";\n";
}

fn push_rows(text: &mut String, matrix: &Matrix, is_shared: bool) {
    let push_bit = |text: &mut String, bit: &usize| {
        let _ = if matrix.inputs == 1 { write!(text, "x") } else { write!(text, "x[{bit}]") };
    };
    let mut is_used = vec![false; matrix.inputs];
    text.push_str(" {\n");
    for (index, row) in matrix.rows.iter().enumerate().rev() {
        text.push_str("        ");
        // Equal quads in different rows become one LUT.
        let terms: Vec<_> = if is_shared { quads(row).collect() } else { row.chunks(1).collect() };
        push_xor_tree(text, &terms, &|text, quad| push_group(text, quad, &push_bit));
        let _ = writeln!(text, "{}  // {index}", if index > 0 { "," } else { "" });
        row.iter().for_each(|&bit| is_used[bit] = true);
    }
    text.push_str("    };\n");
    if is_used.contains(&false) {
        text.push_str("    wire unused = &{1'b0, x};\n");
    }
}

/// Groups of four, because synthesis keeps the shape of an XOR tree and a LUT has four inputs.
fn push_xor_tree<T>(text: &mut String, terms: &[T], push_term: &dyn Fn(&mut String, &T)) {
    if terms.is_empty() {
        return text.push_str("1'b0");
    }
    let mut group = 1;
    while 4 * group < terms.len() {
        group *= 4;
    }
    for (index, part) in terms.chunks(group).enumerate() {
        text.push_str(if index == 0 { "" } else { " ^ " });
        push_group(text, part, push_term);
    }
}

fn push_group<T>(text: &mut String, terms: &[T], push_term: &dyn Fn(&mut String, &T)) {
    if let [term] = terms {
        return push_term(text, term);
    }
    text.push('(');
    push_xor_tree(text, terms, push_term);
    text.push(')');
}
