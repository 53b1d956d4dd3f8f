//! The generated benches must fail when the design is broken.

use std::fs;

use serde_json::Value;

use crate::support::{Bench, Desk, Run};

/// The outputs that a design's bench cannot tell from zero, and why.
const UNCHECKED: [(&str, &str, &str); 3] = [
    ("otn", "lof", "it takes 247 frames to rise"),
    ("otn", "lom", "it takes 247 frames to rise"),
    ("transcode", "out_error", "with no line between its halves, no group can be damaged"),
];

fn generate(desk: &Desk, design: &str) -> Value {
    desk.linesmith(&format!("gen {design} --name dut --out . --json")).exits(0);
    serde_json::from_str(&desk.read("dut.json")).unwrap()
}

fn compile(desk: &Desk) {
    let run = desk.tool("iverilog", "-g2005 -Wall -o bench dut_tb.v dut.v").exits(0);
    assert_eq!(run.stderr, "");
}

#[track_caller]
fn passes(run: &Run) -> bool {
    let has_passed = run.status == Some(0);
    let verdict = if has_passed { "PASS" } else { "FAIL" };
    assert!(run.stdout.starts_with(verdict), "{}\n{}", run.stdout, run.stderr);
    has_passed
}

/// Puts a module around the design that holds the output named by `+zero=PORT` at zero. The
/// design's own logic still sees the true value.
fn wrap(desk: &Desk, ports: &[Value]) {
    let (mut declarations, mut connections, mut body) = (Vec::new(), Vec::new(), String::new());
    for port in ports {
        let (name, top) = (port["name"].as_str().unwrap(), port["width"].as_u64().unwrap() - 1);
        if port["direction"] == "in" {
            declarations.push(format!("input wire [{top}:0] {name}"));
            connections.push(format!(".{name}({name})"));
        } else {
            declarations.push(format!("output wire [{top}:0] {name}"));
            connections.push(format!(".{name}(true_{name})"));
            body += &format!("wire [{top}:0] true_{name};\n");
            body += &format!("assign {name} = zero == \"{name}\" ? 0 : true_{name};\n");
        }
    }
    let (declarations, connections) = (declarations.join(", "), connections.join(", "));
    let wrapper = format!(
        "module dut ({declarations});\nreg [255:0] zero;\n\
         initial if (!$value$plusargs(\"zero=%s\", zero)) zero = 0;\n\
         {body}inner inner ({connections});\nendmodule\n"
    );
    let inner = desk.read("dut.v").replace("module dut (", "module inner (");
    fs::write(desk.path("dut.v"), inner + &wrapper).unwrap();
}

#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_every_bench_fails_when_any_output_is_held_at_zero() {
    let desk = Desk::new();
    let mut unnoticed = Vec::new();
    for design in desk.quick_designs() {
        let manifest = generate(&desk, &design);
        let ports = manifest["ports"].as_array().unwrap();
        wrap(&desk, ports);
        let bench = Bench::compile(&desk, &design, "dut_tb.v dut.v");
        assert!(passes(&bench.run("")), "{design}");
        for port in ports.iter().filter(|port| port["direction"] == "out") {
            let name = port["name"].as_str().unwrap();
            if passes(&bench.run(&format!("+zero={name}"))) {
                unnoticed.push(format!("{design} {name}"));
            }
        }
    }
    assert_eq!(unnoticed, UNCHECKED.map(|(design, port, _why)| format!("{design} {port}")));
}

/// The decoder still finds and counts the errors, so only the data can show it.
#[test]
fn a_bench_fails_when_errors_are_not_corrected() {
    let desk = Desk::new();
    let ternary = "fec --code rs:n=60,k=54,m=8 --blocks 3 --line 4b3t";
    for design in ["fec-dec", "fec-rx", "fec", ternary, "pon-rx", "pon"] {
        generate(&desk, design);
        let (verilog, correction) = (desk.read("dut.v"), " ^ correction;");
        assert_eq!(verilog.matches(correction).count(), 1, "{design}");
        fs::write(desk.path("dut.v"), verilog.replace(correction, ";")).unwrap();
        compile(&desk);
        assert!(!passes(&desk.tool("vvp", "bench")), "{design}");
    }
}

#[test]
fn the_benches_that_damage_a_line_pass_with_other_options() {
    let desk = Desk::new();
    for design in [
        "fec --code rs:n=60,k=54,m=8 --blocks 3 --line-width 7 --unlock 1 --mask none",
        "fec --code rs:n=60,k=56,m=8 --blocks 2 --line-width 66 --confirm 3",
        "fec --code rs:n=20,k=18,m=8 --blocks 2 --parallel 20",
        // A codeword is not a whole number of 4B3T words.
        "fec --code bch:n=255,t=2 --blocks 3 --line 4b3t --table mms43 --line-width 12",
        // Every word can be corrected, so a correction counts against the lock.
        "fec --code bch:n=255,t=1 --blocks 2 --unlock 1 --confirm 1 --phases all",
        "fec-rx --code bch39 --unlock 2",
        "baser --line-width 1",
        "baser --line-width 66 --no-scramble --reverse-bits --signal-ok --slip-wait 40",
        "xaui --line-width 20 --no-scramble --reverse-bits",
        "mux-rx --tributaries 3 --clocks-per-symbol 256",
        "mux --slots 2,1,1 --table mms43 --clocks-per-symbol 4",
        "mux-tx --slots 3,2",
        "mux-rx --slots 2,1",
        "mux --slots 2,2,2 --no-scramble --clocks-per-symbol 3",
        "mux --slots 3,1 --synchronous",
        "pon --no-scramble",
        "fec-rx --code bch39 --parallel 39 --method residue --phases 3",
    ] {
        generate(&desk, design);
        compile(&desk);
        let run = desk.tool("vvp", "bench");
        assert!(passes(&run), "{design}: {}", run.stdout);
    }
}
