//! `--axis` from the outside: the generated files, cocotbext-axi, and what Yosys can show.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::{Desk, Run, quick};

#[test]
fn every_core_passes_its_own_bench_and_lint() {
    let desk = Desk::new();
    let list = desk.linesmith("list --json").json();
    let cores = list.as_array().unwrap().iter().filter(|entry| entry["kind"] == "core");
    let cores = cores.map(|entry| entry["name"].as_str().unwrap());
    for core in cores.chain(["pcs-rx --signal-ok --width 32", "gearbox --out-width 5"]).map(quick) {
        desk.linesmith(&format!("gen {core} --axis --name dut --out .")).exits(0);
        desk.tool("verilator", "--lint-only -Wall -Wno-DECLFILENAME dut.v").exits(0);
        let compiled = desk.tool("iverilog", "-g2005 -Wall -o bench dut_tb.v dut.v").exits(0);
        assert_eq!(compiled.stderr, "", "{core}");
        assert!(desk.tool("vvp", "bench").exits(0).stdout.starts_with("PASS"), "{core}");
    }
}

fn spoil(desk: &Desk, sound: &str, (from, to): (&str, &str)) {
    assert_eq!(sound.matches(from).count(), 1, "{from}");
    fs::write(desk.path("dut.v"), sound.replace(from, to)).unwrap();
}

#[test]
fn the_generated_bench_fills_the_queue_and_stalls_the_sink() {
    let desk = Desk::new();
    desk.linesmith("gen transcode-enc --axis --name dut --out .").exits(0);
    let sound = desk.read("dut.v");
    for mutation in [("(fifo_level <= THRESHOLD)", "1'b1"), DROPS_A_STALLED_WORD, HAS_NO_SKID] {
        spoil(&desk, &sound, mutation);
        desk.tool("iverilog", "-g2005 -o bench dut_tb.v dut.v").exits(0);
        assert!(desk.tool("vvp", "bench").exits(1).stdout.contains("FAIL"), "{mutation:?}");
    }
}

#[test]
fn the_header_and_the_manifest_say_where_each_port_has_gone() {
    let desk = Desk::new();
    let bare = desk.linesmith("gen fec-rx --code rs255 --parallel 3 --out bare --json").json();
    let wrapped =
        desk.linesmith("gen fec-rx --code rs255 --parallel 3 --axis --out . --json").json();
    assert!(bare.get("axis").is_none() && bare["options"].get("axis").is_none());
    assert_eq!(wrapped["options"]["axis"], true);
    assert_eq!(wrapped["latency"], bare["latency"].as_u64().unwrap() + 6);
    let place = |signal, low, width| json!({ "signal": signal, "low": low, "width": width });
    assert_eq!(
        wrapped["axis"]["m_axis"],
        json!({
            "out_data": place("tdata", 0, 24),
            "out_first": place("tuser", 0, 1),
            "out_error": place("tuser", 1, 1),
            "out_corrected": place("tuser", 2, 4),
            "out_last": place("tlast", 0, 1),
        })
    );
    let ports =
        wrapped["ports"].as_array().unwrap().iter().map(|port| port["name"].as_str().unwrap());
    assert_eq!(
        Vec::from_iter(ports).join(" "),
        "clk rst s_axis_tvalid s_axis_tdata m_axis_tready m_axis_tvalid m_axis_tdata m_axis_tuser \
         m_axis_tlast s_axis_tready locked count_frames count_corrected_symbols \
         count_corrected_bits count_uncorrectable"
    );
    let verilog = desk.read("fec_rx.v");
    assert!(verilog.contains("[5:2]   out_corrected: how many symbols"));
    let command = verilog.lines().find_map(|line| line.strip_prefix("//     linesmith ")).unwrap();
    desk.linesmith(command).exits(0);
    assert!(desk.read("rtl_out/fec_rx/fec_rx.v") == verilog);
    desk.linesmith("gen baser --axis").refuses("--axis");
}

#[test]
fn cocotbext_axi_gets_what_each_code_defines() {
    for (test, core) in [
        ("scrambler", "scrambler --width 13"),
        ("gearbox", "gearbox --in-width 66 --out-width 20"),
        ("encoder_8b10b", "8b10b-enc"),
        ("fec_decoder", "fec-dec --code rs:n=60,k=54,m=8 --parallel 3 --mask none"),
    ] {
        let desk = Desk::new();
        desk.linesmith(&format!("gen {core} --axis --name dut --out .")).exits(0);
        desk.cocotb("axis", test, "dut.json").exits(0);
        if test == "scrambler" {
            spoil(&desk, &desk.read("dut.v"), HAS_NO_SKID);
            assert!(
                desk.cocotb("axis", test, "dut.json").exits(1).stdout.contains("AssertionError")
            );
        }
    }
}

const DROPS_A_STALLED_WORD: (&str, &str) =
    ("is_taken = has_word && out_ready", "is_taken = has_word");
const HAS_NO_SKID: (&str, &str) = ("if (has_spare) word <= spare;", "if (1'b0) word <= spare;");

fn yosys(desk: &Desk, script: &str) -> Run {
    Run::of(desk.command(desk.find("yosys"), "-q -l log -p").arg(script))
}

#[test]
fn no_input_reaches_a_stream_output_but_through_a_register() {
    const SCRIPT: &str = "read_verilog dut.v; hierarchy -top dut; proc; flatten; memory -nomap -nordff; \
        memory_map; select -assert-count 2 o:?_axis_tready o:?_axis_tvalid; \
        select -assert-none i:* %co*:-$dff o:?_axis_* %i";
    let desk = Desk::new();
    for core in ["transcode-dec", "pcs-dec --width 32"] {
        desk.linesmith(&format!("gen {core} --axis --name dut --out .")).exits(0);
        yosys(&desk, SCRIPT).exits(0);
    }
    let sound = desk.read("dut.v");
    for (mutation, port) in [
        (("out_valid = has_word;\n\n", "out_valid = has_word && out_ready;\n\n"), "m_axis_tvalid"),
        (("in_ready = is_open;", "in_ready = is_open || in_valid;"), "s_axis_tready"),
    ] {
        spoil(&desk, &sound, mutation);
        assert!(yosys(&desk, SCRIPT).exits(1).stderr.contains(&format!("dut/\\{port}")));
    }
}

/// Each memory's words as one vector, for the proof's invariants.
fn memories(depths: &[(&str, &str, u64)]) -> String {
    let vector = |&(name, holder, depth): &(&str, &str, u64)| {
        let word = |index| format!("\\dut.{holder}.u_memory.stored_words[{index}] ");
        let words = Vec::from_iter((0..depth).rev().map(word)).join(", ");
        format!("(* hierconn *) wire {words};\nwire [{}:0] {name} = {{{words}}};\n", depth - 1)
    };
    depths.iter().map(vector).collect()
}

/// Proves sim/proofs/axis.v on the wrapper of a gearbox, and refutes it on each mutant within that
/// mutant's number of clocks.
fn prove(in_width: usize, backlog_depth: Option<u64>, mutants: &[((&str, &str), usize)]) {
    const QUEUE_DEPTH: u64 = 16;
    let desk = Desk::new();
    let options = format!("--in-width {in_width} --out-width 1 --axis --name dut --out . --json");
    let manifest = desk.linesmith(&format!("gen gearbox {options}")).json();
    let number = |value: &Value| value.as_u64().unwrap();
    let axis = &manifest["axis"];
    let queue_clocks = number(&manifest["latency"]) - number(&axis["core_latency"]) - 1;
    let mut defines = format!(
        "-DIN_WIDTH={in_width} -DOVERRUN={} -DQUEUE_WORDS={} -DQUEUE_CLOCKS={queue_clocks} -DQUEUE_BITS={}",
        axis["overrun_words"],
        axis["queue_words"],
        QUEUE_DEPTH.ilog2()
    );
    let mut depths = vec![("queue_words", "u_queue", QUEUE_DEPTH)];
    if let Some(depth) = backlog_depth {
        defines += &format!(" -DBACKLOG_BITS={}", depth.ilog2());
        depths.push(("backlog_words", "u_backlog.u_fifo", depth));
    }
    fs::write(desk.path("memories.vh"), memories(&depths)).unwrap();
    let property = Path::new(env!("CARGO_MANIFEST_DIR")).join("sim/proofs/axis.v");
    fs::copy(property, desk.path("proof.v")).unwrap();
    let run = |checks: &str| {
        let script = format!(
            "read_verilog -formal {defines} dut.v proof.v; chtype -set any_core dut/u_core; \
             hierarchy -top proof; proc -norom; memory_collect; memory_map; flatten; \
             opt -full -nosdff -nodffe; check -assert; techmap; opt -fast -nosdff -nodffe; {checks}"
        );
        yosys(&desk, &script).exits(0);
        desk.read("log").matches("SUCCESS!").count()
    };
    // With no other reset than the first, which would only make the search longer.
    let reach = |signal: &str, clocks: usize| {
        format!(
            "sat -seq {clocks} -set any_rst 0 -prove-skip {} -prove {signal} 0 -falsify",
            clocks - 1
        )
    };
    let cover = reach("covered", queue_clocks as usize + 6);
    assert_eq!(run(&format!("{cover}; sat -tempinduct -maxsteps 8 -prove holds 1 -verify")), 1);
    let sound = desk.read("dut.v");
    for &(mutation, clocks) in mutants {
        spoil(&desk, &sound, mutation);
        // A stopped sink and a busy source show each fault soonest, and spare the solver minutes.
        let search = reach("breaks_contract", clocks) + " -set m_ready 0 -set s_valid 1";
        assert_eq!(run(&search), 0, "{mutation:?}");
    }
}

#[test]
fn the_wrapper_keeps_the_handshake_for_ever() {
    let one_word_too_many = ("(level <= THRESHOLD)", "(level <= THRESHOLD + 4'd1)");
    prove(2, None, &[(one_word_too_many, 19), (DROPS_A_STALLED_WORD, 6), (HAS_NO_SKID, 7)]);
}

#[test]
fn the_wrapper_with_a_backlog_keeps_the_handshake_for_ever() {
    prove(30, Some(64), &[(("pops = fifo_has_word && is_wanted", "pops = is_wanted"), 7)]);
}
