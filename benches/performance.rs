//! Measures the cores and the simulators, and rewrites `docs/performance.md`.
//!
//! Synthesis results are kept in Cargo's target folder under a hash of the Verilog, so only the
//! designs that have changed are run again.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use sha2::{Digest, Sha256};

/// Each design, and the open core that does the same job.
const DESIGNS: &[(&str, &str)] = &[
    ("transcode-enc --blocks 8 --lanes 8", ""),
    ("transcode-dec --blocks 8 --lanes 8", ""),
    ("transcode-enc --blocks 8 --lanes 4", ""),
    ("transcode-dec --blocks 8 --lanes 4", ""),
    ("transcode-enc --blocks 32 --lanes 1", ""),
    ("transcode-dec --blocks 32 --lanes 1", ""),
    ("fec-sync --code rs528 --parallel 4 --phases 1", ""),
    ("fec-sync --code rs528 --parallel 4 --phases all", ""),
    ("fec-enc --code rs528 --parallel 1 --mask none", "237, 313, 1 (b)"),
    ("fec-enc --code rs528 --parallel 16", ""),
    ("fec-dec --code rs528 --parallel 1 --mask none", "2238, 173, 620 (b)"),
    ("fec-dec --code rs528 --parallel 16", ""),
    ("rs-enc --code rs255 --parallel 1", ""),
    ("rs-enc --code rs255 --parallel 8", ""),
    ("rs-dec --code rs255 --parallel 8", ""),
    ("rs-dec --code ccsds223 --parallel 1", ""),
    ("bch-enc --code bch:m=13,t=8,k=4096 --bytes 1", ""),
    ("bch-dec --code bch:m=13,t=8,k=4096 --bytes 1", ""),
    ("4b3t-enc --words 8", ""),
    ("4b3t-dec --words 8", ""),
    ("pcs-tx", "792, 181, 2 (a)"),
    ("pcs-rx", "878, 219, 2 (a)"),
    ("pcs-rx --axis", ""),
    ("cl74-tx --line-width 32", ""),
    ("cl74-rx --line-width 32", ""),
    ("rsfec-tx --lanes 4 --line-width 160", ""),
    ("rsfec-rx --lanes 4 --line-width 160", ""),
    ("otu-tx --bytes 16", ""),
    ("otu-rx --bytes 16", "33083 (b)"),
    ("otu-tx --bytes 32", ""),
    ("otu-rx --bytes 32", ""),
    ("lanes-tx", ""),
    ("lanes-rx", ""),
    ("baser --line-width 66", ""),
    ("baser --line-width 66 --elastic", ""),
    ("baser --line-width 66 --fec cl74", ""),
    ("gearbox --in-width 32 --out-width 66", "2485, 174 (c)"),
    ("transcode257-dec --clause 91", ""),
    ("8b10b-enc", "66, 468, 2 (d)"),
    ("8b10b-dec --no-align", "135, 279, 0 (e)"),
    ("mux", ""),
];
/// The reference part, and what cheap boards carry: each with its grade and its number of seeds.
const PARTS: [(&str, usize, usize); 2] = [("LFE5UM-85F", 8, 3), ("LFE5U-25F", 6, 1)];

/// The shortest run, which is nearly all start-up. Then for the compiled back ends a usual run and
/// one ten times as long, and for the others a short one.
const SIMULATIONS: [&str; 7] = [
    "fec --backend native --offset 0 --frames 1",
    "fec --backend native --ber 1e-4 --frames 20000",
    "fec --backend native --ber 1e-4 --frames 200000",
    "fec --backend verilator --ber 1e-4 --frames 20000",
    "fec --backend verilator --ber 1e-4 --frames 200000",
    "fec --backend rust-hdl --offset 0 --frames 30",
    "baser --backend icarus --offset 0 --frames 300",
];
const RUNS_OF_EACH: usize = 2;

fn linesmith(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_linesmith"));
    command.args(arguments.split(' ')).arg("--json").env("LINESMITH_PINNED_TOOLS", "1");
    command.current_dir(env!("CARGO_TARGET_TMPDIR")).stdout(Stdio::piped());
    command
}

/// The report, the time taken and the peak memory in kB, which only Linux tells.
fn run(arguments: &str) -> (Value, f64, u64) {
    eprintln!("linesmith {arguments}");
    let (start, mut peak) = (Instant::now(), 0);
    let mut child = linesmith(arguments).spawn().expect("linesmith starts");
    while child.try_wait().expect("linesmith runs").is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let field = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
        peak = field.unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(10));
    }
    let seconds = start.elapsed().as_secs_f64();
    let output = child.wait_with_output().expect("linesmith ends");
    assert!(output.status.success(), "linesmith {arguments} failed");
    (serde_json::from_slice(&output.stdout).expect("a report"), seconds, peak)
}

fn number(report: &Value, key: &str) -> f64 {
    report[key].as_f64().unwrap_or_else(|| panic!("no {key} in {report}"))
}

fn synthesis(design: &str, (part, grade, seeds): (&str, usize, usize)) -> Value {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    run(&format!("gen {design} --target ecp5 --name measured --out ."));
    let verilog = fs::read_to_string(folder.join("measured.v")).expect("the Verilog");
    // The words of a comment cannot move a figure, but its lines can: Yosys names cells by their line.
    let code = verilog.lines().map(|line| line.split("//").next().unwrap_or_default());
    let hash = Sha256::digest(Vec::from_iter(code).join("\n"));
    let kept = folder.join(format!("synthesis-{hash:x}-{part}.json"));
    if !kept.exists() {
        fs::write(
            &kept,
            run(&format!("synth {design} --part {part} --speed {grade} --seeds {seeds}"))
                .0
                .to_string(),
        )
        .expect("the result is kept");
    }
    serde_json::from_slice(&fs::read(kept).expect("a kept result")).expect("a report")
}

/// With a mark where the silicon sets it, and not the logic.
fn speed(report: &Value) -> String {
    let mark = match report["limited_by"].as_str() {
        Some("clock-tree") => " (T)",
        Some("block-ram") => " (R)",
        _ => "",
    };
    format!("{:.0}{mark}", number(report, "fmax_mhz"))
}

fn synthesis_row(&(design, peer): &(&str, &str)) -> String {
    let report = synthesis(design, PARTS[0]);
    let [lut4, ff, bram, gbps, latency] =
        ["lut4", "ff", "bram", "gbps", "latency"].map(|key| number(&report, key));
    let mhz = speed(&report);
    let is_for_fast_lines = ["rsfec", "otu", "lanes"].iter().any(|name| design.starts_with(name));
    let cheap_mhz =
        if is_for_fast_lines { String::new() } else { speed(&synthesis(design, PARTS[1])) };
    format!(
        "| `{design}` | {lut4} | {ff} | {bram} | {mhz} | {cheap_mhz} | {gbps:.2} | {latency} | {peer} |\n"
    )
}

fn simulation_row(options: &str) -> String {
    let runs = (0..RUNS_OF_EACH).map(|_| run(&format!("sim {options}")));
    let (report, seconds, peak) = runs.min_by(|a, b| a.1.total_cmp(&b.1)).expect("a run");
    let (clocks, megabits) =
        (number(&report, "cycles") / seconds, number(&report, "line_bits") / seconds / 1e6);
    format!("| `{options}` | {seconds:.2} | {clocks:.0} | {megabits:.2} | {} |\n", peak / 1024)
}

fn main() {
    run("setup");
    let simulations = SIMULATIONS.map(simulation_row).concat();
    let designs: String = DESIGNS.iter().map(synthesis_row).collect();
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let page = include_str!("performance.template.md")
        .replace("@DESIGNS@\n", &designs)
        .replace("@SIMULATIONS@\n", &simulations)
        .replace("@PROCESSOR@", model.map_or("an unknown processor", |(_, name)| name));
    fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/performance.md"), page)
        .expect("the page is written");
}
