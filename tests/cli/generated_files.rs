use std::fs;
use std::path::Path;

use serde_json::json;

use crate::support::{Bench, Desk, Run};

#[test]
fn demo_needs_no_tools_and_the_committed_cores_are_fresh() {
    let desk = Desk::new();
    let table = Run::of(desk.linesmith_command("demo").env("PATH", "")).exits(0).stdout;
    assert_eq!(table.matches("PASS").count(), 3, "{table}");
    let mut compared = 0;
    for folder in fs::read_dir(desk.path("rtl_out")).unwrap().flatten() {
        for file in fs::read_dir(folder.path()).unwrap().flatten() {
            let name = Path::new("rtl_out").join(folder.file_name()).join(file.file_name());
            let committed =
                fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(&name)).ok();
            assert!(
                committed == Some(desk.read(&name)),
                "{name:?} is stale: run `cargo run -- demo`"
            );
            compared += 1;
        }
    }
    assert_eq!(compared, 15);
}

#[test]
fn every_design_passes_its_own_bench_and_lint_and_all_fit_in_one_project() {
    let desk = Desk::new();
    let mut files = String::new();
    for design in desk.quick_designs() {
        let manifest = desk.linesmith(&format!("gen {design} --out . --json")).json();
        let name = manifest["name"].as_str().unwrap();
        desk.tool("verilator", &format!("--lint-only -Wall -Wno-DECLFILENAME {name}.v")).exits(0);
        let compiled =
            desk.tool("iverilog", &format!("-g2005 -Wall -o bench {name}_tb.v {name}.v")).exits(0);
        assert_eq!(compiled.stderr, "");
        assert!(desk.tool("vvp", "bench").exits(0).stdout.starts_with("PASS"));
        let verilog = desk.read(format!("{name}.v"));
        assert!(!verilog.replace("lint_off TIMESCALEMOD", "").contains("lint_off"));
        files += &format!(" {name}.v");
    }
    // Names that a simpler way of prefixing would make clash.
    for name in ["a", "a_delay"] {
        desk.linesmith(&format!("gen 4b3t-enc --out . --name {name}")).exits(0);
        files += &format!(" {name}.v");
    }
    desk.tool("iverilog", &format!("-g2005 -o all {files}")).exits(0);
    let script = format!(
        "read_verilog {files}; hierarchy -check; proc; check -assert; \
         select -assert-none t:$dlatch t:$adlatch t:$dlatchsr a:init"
    );
    let yosys = Run::of(desk.command(desk.find("yosys"), "-q -p").arg(script)).exits(0);
    assert!(!(yosys.stdout + &yosys.stderr).contains("Warning"));
}

#[test]
fn for_the_ecp5_every_design_has_the_same_ports_latency_and_vectors() {
    let desk = Desk::new();
    let (mut files, mut with_block_ram) = (String::new(), Vec::new());
    for design in desk.quick_designs() {
        let [generic, mut ecp5] = ["generic", "ecp5"].map(|target| {
            desk.linesmith(&format!("gen {design} --target {target} --out {target} --json")).json()
        });
        assert_eq!(ecp5["options"].as_object_mut().unwrap().remove("target"), Some(json!("ecp5")));
        ecp5["files"] = generic["files"].clone();
        assert_eq!(ecp5, generic);
        let name = generic["name"].as_str().unwrap();
        assert!(!desk.read(format!("generic/{name}.v")).contains("DP16KD"));
        if desk.read(format!("ecp5/{name}.v")).contains("DP16KD") {
            let lint = format!("--lint-only -Wall -Wno-DECLFILENAME ecp5/{name}.v");
            desk.tool("verilator", &lint).exits(0);
            let bench =
                Bench::compile(&desk, &design, &format!("generic/{name}_tb.v ecp5/{name}.v"));
            let run = bench.run(&format!("+vectors=generic/{name}_tb.hex"));
            assert!(run.exits(0).stdout.starts_with("PASS"));
            files += &format!(" ecp5/{name}.v");
            with_block_ram.push(generic["core"].clone());
        }
    }
    assert_eq!(
        with_block_ram,
        [
            "fec-dec", "fec-rx", "fec-sync", "rs-dec", "bch-dec", "cl74-rx", "rsfec-rx", "otu-rx",
            "lanes-rx", "pon-rx", "fec", "otn", "pon"
        ]
    );
    desk.tool("iverilog", &format!("-g2005 -o all {files}")).exits(0);
    for design in ["fec-dec", "fec --frames 20 --ber 1e-4"] {
        desk.linesmith(&format!("sim {design} --target ecp5 --backend verilator")).exits(0);
    }
}

#[test]
fn a_core_is_clean_beside_files_with_and_without_a_timescale() {
    let desk = Desk::new();
    desk.linesmith("gen scrambler --width 8 --out .").exits(0);
    let top = "module top(input wire clk, rst, v, input wire [7:0] d, output wire w, output wire [7:0] q);
        scrambler u(.clk(clk), .rst(rst), .in_valid(v), .in_data(d), .out_valid(w), .out_data(q));
        endmodule\n";
    fs::write(desk.path("plain.v"), top).unwrap();
    fs::write(desk.path("timed.v"), format!("`timescale 1ns/1ps\n{top}")).unwrap();
    for file in ["plain.v", "timed.v"] {
        for files in [format!("scrambler.v {file}"), format!("{file} scrambler.v")] {
            desk.tool("verilator", &format!("--lint-only -Wall -Wno-DECLFILENAME {files}"))
                .exits(0);
        }
    }
    // The user's own modules are still checked.
    fs::write(desk.path("other.v"), "module other; endmodule\n").unwrap();
    let mixed = desk.tool("verilator", "--lint-only -Wno-MULTITOP scrambler.v other.v timed.v");
    assert!(mixed.exits(1).stderr.contains("TIMESCALEMOD: other.v"));
}

#[test]
fn the_generated_bench_fails_on_a_wrong_core_or_without_its_vectors() {
    let desk = Desk::new();
    desk.linesmith("gen 4b3t-enc --name a --out .").exits(0);
    desk.linesmith("gen 4b3t-enc --name a --out other --table mms43").exits(0);
    desk.tool("iverilog", "-g2005 -o wrong a_tb.v other/a.v").exits(0);
    assert!(desk.tool("vvp", "wrong").exits(1).stdout.contains("out_data is"));
    assert!(desk.tool("vvp", "wrong +vectors=other/a_tb.hex").exits(0).stdout.contains("PASS"));
    assert!(desk.tool("vvp", "wrong +vectors=none.hex").exits(1).stdout.contains("FAIL"));
}

#[test]
fn the_command_in_the_header_makes_the_same_bytes() {
    let desk = Desk::new();
    for options in [
        "fec-sync --code RS:N=204,K=188 --mask NONE --phases all",
        "transcode --blocks 9 --lanes 3",
        "fec-dec --code rs255 --target ECP5",
    ] {
        desk.linesmith(&format!("gen --name sweep {options} --out first")).exits(0);
        let verilog = desk.read("first/sweep.v");
        let command =
            verilog.lines().find_map(|line| line.strip_prefix("//     linesmith ")).unwrap();
        desk.linesmith(command).exits(0);
        for file in ["sweep.v", "sweep.json", "sweep_tb.v", "sweep_tb.hex", "sweep.core"] {
            assert!(
                desk.read(format!("first/{file}")) == desk.read(format!("rtl_out/sweep/{file}")),
                "{file}"
            );
        }
        desk.tool("verilator", "--lint-only -Wall -Wno-DECLFILENAME first/sweep.v").exits(0);
    }
}

#[test]
fn the_manifest_gives_ports_options_and_line_rate() {
    let desk = Desk::new();
    desk.linesmith("gen transcode-dec --blocks 28 --lanes 2 --header 1 --name d").exits(0);
    let manifest: serde_json::Value = serde_json::from_str(&desk.read("rtl_out/d/d.json")).unwrap();
    assert_eq!(
        (&manifest["format"], &manifest["name"], &manifest["core"]),
        (&json!(1), &json!("d"), &json!("transcode-dec"))
    );
    assert_eq!(
        manifest["options"],
        json!({ "blocks": 28, "lanes": 2, "format": "long", "header": 1 })
    );
    assert_eq!(manifest["line_gbps_10ge"], 10.005580357);
    let ports = manifest["ports"].as_array().unwrap();
    assert_eq!(ports[0], json!({ "name": "clk", "direction": "in", "width": 1 }));
    assert!(ports.contains(&json!({ "name": "out_data", "direction": "out", "width": 130 })));
}

#[test]
fn bash_completes_a_design_and_its_options() {
    let desk = Desk::new();
    fs::write(desk.path("script"), desk.linesmith("completions Bash").exits(0).stdout).unwrap();
    let typed = "source ./script; COMP_WORDS=(linesmith gen mux --sl); COMP_CWORD=3; \
                 _linesmith linesmith --sl mux; echo ${COMPREPLY[*]}";
    assert_eq!(Run::of(desk.command("bash", "-c").arg(typed)).exits(0).stdout, "--slots\n");
}
