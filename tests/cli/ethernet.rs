//! `baser --fec` and `--elastic` from the outside: generated files, the example and cocotbext-eth.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::support::{Bench, Desk};

#[track_caller]
fn assert_bench_passes(desk: &Desk, design: &str) {
    desk.linesmith(&format!("gen {design} --name dut --out .")).exits(0);
    desk.tool("verilator", "--lint-only -Wall -Wno-DECLFILENAME dut.v").exits(0);
    assert_eq!(desk.tool("iverilog", "-g2005 -Wall -o bench dut_tb.v dut.v").exits(0).stderr, "");
    assert!(desk.tool("vvp", "bench").exits(0).stdout.starts_with("PASS"), "{design}");
    let verilog = desk.read("dut.v");
    let command = verilog.lines().find_map(|line| line.strip_prefix("//     linesmith ")).unwrap();
    desk.linesmith(&format!("{command} --out again")).exits(0);
    assert!(desk.read("again/dut.v") == verilog, "{design}");
}

#[track_caller]
fn assert_bench_fails_with(desk: &Desk, from: &str, to: &str) {
    let sound = desk.read("again/dut.v");
    assert!(sound.contains(from), "{from}");
    fs::write(desk.path("dut.v"), sound.replace(from, to)).unwrap();
    desk.tool("iverilog", "-g2005 -o bench dut_tb.v dut.v").exits(0);
    assert!(desk.tool("vvp", "bench").exits(1).stdout.starts_with("FAIL"), "{from}");
}

#[test]
fn each_fec_passes_its_bench_which_fails_without_the_correction() {
    let desk = Desk::new();
    assert_bench_passes(&desk, "baser --fec cl74 --line-width 66 --reverse-bits --signal-ok");
    assert_bench_fails_with(&desk, " ^ placer_errors", "");
    assert_bench_passes(&desk, "baser --fec cl108 --marker-period 2 --no-mark --line-width 40");
    assert_bench_fails_with(&desk, " ^ correction;", ";");
    assert_bench_passes(&desk, "baser --fec fc32 --no-correct --mix-headers --mask-state 0x5");
}

#[test]
fn an_elastic_link_passes_its_bench_which_fails_if_no_idles_are_dropped_or_added() {
    let desk = Desk::new();
    desk.linesmith("sim fec --line 4b3t --elastic --ppm -3000").exits(0);
    assert_bench_passes(&desk, "fec --code rs:n=60,k=56,m=8 --blocks 3 --parallel 6 --elastic");
    assert_bench_passes(&desk, "baser --elastic --line-width 64 --client-rate 25 --signal-ok");
    for clocks in [1, 20] {
        desk.tool("vvp", &format!("bench +late={clocks}")).exits(0);
    }
    assert_bench_fails_with(&desk, ".is_wanted(is_high)", ".is_wanted(1'b0)");
    assert_bench_fails_with(&desk, "pauses = is_low && may_pause", "pauses = is_dry && may_pause");
}

#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_four_lanes_in_otu3_pass_their_bench() {
    assert_bench_passes(&Desk::new(), "otn --client 40g --marker-period 64 --target ecp5");
}

#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_an_elastic_otn_link_on_a_narrow_line_passes_its_bench() {
    let (desk, design) = (Desk::new(), "otn --line-width 20 --elastic");
    desk.linesmith(&format!("gen {design} --name dut --out .")).exits(0);
    desk.tool("verilator", "--lint-only -Wall -Wno-DECLFILENAME dut.v").exits(0);
    let run = Bench::compile(&desk, design, "dut_tb.v dut.v").run("");
    assert!(run.exits(0).stdout.starts_with("PASS"));
}

#[test]
fn a_testers_help_offers_no_value_of_forty_gigabits() {
    for command in ["build", "linetest --virtual"] {
        let help = Desk::new().linesmith(&format!("{command} otn --help")).exits(0).stdout.clone();
        assert!(help.contains("from 28 to 32 [default: 32]"), "{help}");
        assert!(!help.contains("40g") && !help.contains("g709"), "{help}");
    }
}

#[test]
fn an_elastic_link_states_its_clocks_and_their_constraints() {
    let desk = Desk::new();
    for (options, line_mhz, client_mhz) in [
        ("baser", 322.265625, 156.25),
        ("baser --fec cl108 --line-width 64", 402.83203125, 390.625),
        ("baser --fec fc32 --line-width 66", 425.0, 425.0),
        ("fec --line-width 33 --client-rate 2.5", 78.125, 39.0625),
    ] {
        let manifest =
            desk.linesmith(&format!("gen {options} --elastic --name dut --out . --json")).json();
        assert_eq!(
            [&manifest["clk_mhz"], &manifest["client_clk_mhz"]],
            [&json!(line_mhz), &json!(client_mhz)]
        );
        assert!(
            desk.read("dut.v").contains(&format!("//     client_clk_mhz       {client_mhz:?}\n"))
        );
        let ports =
            Vec::from_iter(manifest["ports"].as_array().unwrap().iter().map(|port| &port["name"]));
        assert_eq!(ports[..6], ["clk", "rst", "client_clk", "client_rst", "in_data", "in_ctrl"]);
        assert!(!ports.iter().any(|&port| port == "in_ready" || port == "out_valid"));
    }
    let (sdc, lpf) = (desk.read("dut.sdc"), desk.read("dut.lpf"));
    assert!(
        sdc.contains("create_clock -name client_clk -period 25.594 [get_ports client_clk]"),
        "{sdc}"
    );
    assert!(
        sdc.contains("set_max_delay -from [get_clocks client_clk] -to [get_clocks clk] 12.797")
    );
    assert!(lpf.contains("FREQUENCY NET \"clk\" 78.141 MHZ;"), "{lpf}");
    assert_eq!(
        desk.linesmith("gen baser --out plain --json").json()["files"].as_array().unwrap().len(),
        5
    );
}

#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_nextpnr_takes_both_clocks_from_the_lpf() {
    let desk = Desk::new();
    desk.linesmith("gen baser --elastic --line-width 66 --client-rate 2.5 --name dut --out .")
        .exits(0);
    fs::write(desk.path("map.ys"), "read_verilog dut.v\nsynth_ecp5 -top dut_tx -json dut.json\n")
        .unwrap();
    desk.tool(desk.find("yosys"), "-q map.ys").exits(0);
    let arguments =
        "--25k --json dut.json --lpf dut.lpf --lpf-allow-unconstrained --out-of-context --no-route";
    let log = desk.tool(desk.find("nextpnr-ecp5"), arguments).exits(0).stderr;
    for clock in ["'clk'", "'client_clk'"] {
        assert!(
            log.lines().any(|line| line.contains(clock) && line.contains("PASS at 39.07 MHz")),
            "{log}"
        );
    }
}

#[test]
fn the_example_joins_two_macs_over_either_width_of_transceiver() {
    let (desk, folder) =
        (Desk::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/ethernet_port"));
    for file in ["bench.v", "port.v", "mac.v"] {
        fs::copy(folder.join(file), desk.path(file)).unwrap();
    }
    let top = desk.read("port.v");
    let stated = top.lines().find_map(|line| line.strip_prefix("//     linesmith ")).unwrap();
    for (command, width) in [(stated, 64), ("gen baser --elastic --name link --out .", 32)] {
        desk.linesmith(command).exits(0);
        let compile =
            format!("-g2005 -Pbench.LINE_WIDTH={width} -o bench bench.v port.v mac.v link.v");
        desk.tool("iverilog", &compile).exits(0);
        assert!(desk.tool("vvp", "bench").exits(0).stdout.starts_with("PASS"), "{command}");
    }
}

fn assert_cocotbext_eth_passes(link: &str) {
    let desk = Desk::new();
    desk.linesmith(&format!("gen {link} --elastic --name dut --out .")).exits(0);
    desk.cocotb("ethernet", "frames_cross", "dut.json").exits(0);
}

#[test]
fn cocotbext_eth_needs_no_glue() {
    assert_cocotbext_eth_passes("baser --line-width 64");
}

#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_cocotbext_eth_needs_no_glue_with_any_fec() {
    for link in [
        "baser --fec cl74 --line-width 64",
        "baser --fec cl108 --marker-period 4 --line-width 60",
        "baser --fec fc32 --line-width 60",
        "fec",
    ] {
        assert_cocotbext_eth_passes(link);
    }
}

#[test]
fn a_sweep_of_the_burst_code_agrees_with_theory() {
    let sweep = "sweep baser --fec cl74 --line-width 66 --phases 8 --ber 1e-4:2e-4 --points 2 --cycles 100000";
    let report = Desk::new().linesmith(&format!("{sweep} --out . --json")).json();
    let [failed, expected] = ["uncorrectable", "uncorrectable_theory"]
        .map(|key| report["points"][1][key].as_f64().unwrap());
    assert!(failed > 100.0 && (failed / expected - 1.0).abs() < 0.2, "{report}");
}

#[test]
fn a_sweep_of_rs_fec_agrees_with_theory_with_and_without_correction() {
    for link in ["cl108 --marker-period 2 --ber 7e-4:1e-3", "fc32 --no-correct --ber 2e-5:4e-5"] {
        let sweep = format!(
            "sweep baser --fec {link} --line-width 40 --phases 10 --points 2 --cycles 40000"
        );
        let report = Desk::new().linesmith(&format!("{sweep} --out . --json")).json();
        assert!(report["points"][1]["uncorrectable"].as_u64().unwrap() > 20, "{report}");
    }
}

#[test]
fn a_sweep_of_otu_frames_agrees_with_theory() {
    let sweep =
        "sweep otn --client 40g --marker-period 64 --ber 2e-3:3e-3 --points 2 --cycles 10000";
    let report = Desk::new().linesmith(&format!("{sweep} --out . --json")).json();
    assert!(report["points"][1]["uncorrectable"].as_u64().unwrap() > 100, "{report}");
    assert_eq!(report["points"][0]["locks"], 8, "{report}");
}

#[test]
fn a_tester_counts_what_a_standards_fec_corrects() {
    let test = "linetest --virtual baser --fec cl74 --phases 4 --board ulx3s-25f --phy internal";
    let report = Desk::new().linesmith(&format!("{test} --inject 2e-6 --seconds 2 --json")).json();
    assert!(
        report["locked"] == true && report["errors_before_fec"] == report["injected"],
        "{report}"
    );
}

#[test]
fn an_option_is_refused_where_it_means_nothing() {
    let desk = Desk::new();
    for (command, cause) in [
        ("gen baser --fec rs", "one of none, cl74, cl108, fc32"),
        ("gen baser --no-mark", "left out without --fec"),
        ("gen baser --phases all", "left out without --fec"),
        ("gen baser --fec cl74 --no-correct", "without --fec cl108 or fc32"),
        ("gen baser --fec cl74 --marker-period 4", "without --fec cl108"),
        ("gen baser --fec fc32 --marker-period 4", "has no markers"),
        ("gen baser --fec cl108 --mix-headers", "always mixes"),
        ("gen baser --fec cl74 --line-width 15", "from 16 to 66"),
        ("gen baser --fec cl108 --no-scramble", "needs scrambled blocks"),
        ("gen baser --fec cl74 --slip-wait 9", "without slips"),
        ("gen fec --line-width 80 --elastic", "at most 66 with --elastic"),
        ("gen baser --elastic --client-rate 1e-12", "at least 0.001 with --elastic"),
        ("build baser --fec fc32 --no-correct --board ulx3s-25f", "left out of a tester"),
        ("build otn --client 40g --board ulx3s-85f", "10g in a line tester"),
        ("linetest --virtual otn --client 40g --board ulx3s-85f", "10g in a line tester"),
        ("sim otn --ppm 100", "left out without --elastic or --client 40g"),
        ("gen xaui --elastic", "--elastic"),
        ("sim baser --ppm 200", "left out without --elastic"),
        ("sim fec --elastic --ppm 6e4", "from -50000 to 50000"),
        ("gen rsfec-rx --no-mark --no-correct", "left out with --no-correct"),
        ("gen rsfec-rx --phases 81", "from 1 to 80"),
        ("gen rsfec-tx --lanes 3", "1, 2 or 4"),
        ("gen rsfec-tx --lanes 2 --line-width 133", "from 16 to 132 with --lanes 2"),
        ("gen lanes-rx --marker-period 63", "from 64 to 16384"),
        ("gen rsfec-tx --marker-period 0", "from 1 to 1024"),
        ("gen rsfec-tx --standard fc32 --mask-state 0x0", "from 0x1 to"),
    ] {
        desk.linesmith(command).refuses(cause);
    }
    assert!(desk.is_empty());
}
