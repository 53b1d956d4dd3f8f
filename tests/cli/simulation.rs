use std::fs;

use crate::support::{Desk, Run};

#[test]
fn all_back_ends_report_the_same_run_and_write_a_waveform() {
    let desk = Desk::new();
    let run = |backend| {
        let mut report = desk
            .linesmith(&format!("sim 4b3t-align --seed 9 --backend {backend} --vcd w.vcd --json"))
            .json();
        let waveform = desk.read("w.vcd");
        let last_edge = format!("\n#{}\n", 10 * report["cycles"].as_u64().unwrap() - 5);
        assert!(
            waveform.contains(" locked ")
                && waveform.contains(" strikes ")
                && waveform.contains(&last_edge),
            "{backend}"
        );
        assert_eq!(report["backend"].take(), backend);
        report
    };
    let native = run("native");
    assert_eq!((native["passed"].as_bool(), native["mismatches"].as_u64()), (Some(true), Some(0)));
    assert_eq!(run("icarus"), native);
    assert_eq!(run("verilator"), native);
    assert_eq!(run("rust-hdl"), native);
}

#[test]
fn the_seed_and_the_length_can_be_chosen() {
    let desk = Desk::new();
    let cycles = |options| {
        desk.linesmith(&format!("sim 4b3t-enc --json {options}")).json()["cycles"].as_u64().unwrap()
    };
    assert_ne!(cycles("--seed 1"), cycles("--seed 2"));
    assert!(cycles("--cycles 20000") >= 20_000);
}

#[test]
fn a_verilator_build_is_used_again() {
    let desk = Desk::new();
    let builds = || {
        let mut command = desk.linesmith_command("sim 4b3t-enc --backend verilator");
        Run::of(command.env("LINESMITH_CACHE", "cache")).exits(0);
        let files = fs::read_dir(desk.path("cache/verilator")).unwrap().flatten();
        let mut paths = Vec::from_iter(files.map(|file| file.path()));
        paths.sort();
        Vec::from_iter(paths.iter().map(|path| same_file::Handle::from_path(path).unwrap()))
    };
    let first = builds();
    assert_eq!(first.len(), 4, "the design, the runtime, and a header with its compiled form");
    assert_eq!(builds(), first);
}

#[test]
fn a_link_reports_its_rates_and_a_line_on_which_it_cannot_lock() {
    let desk = Desk::new();
    let report = desk.linesmith("sim baser --client-rate 25 --frames 3 --json").json();
    assert_eq!(
        (report["line_gbaud"].as_f64(), report["frames_intact"].as_u64()),
        (Some(25.78125), Some(3))
    );
    assert!(
        desk.linesmith("sim baser --ber 0.3 --timeout 50000")
            .exits(1)
            .stdout
            .contains("never locked")
    );
}
