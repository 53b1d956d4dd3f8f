use serde_json::Value;

use crate::support::Desk;

#[test]
fn synth_reports_size_and_speed_on_the_chosen_part() {
    let desk = Desk::new();
    let run = desk
        .linesmith("synth 4b3t-enc --words 2 --part lfe5u-25f --out run --min-mhz 5000 --json")
        .exits(1);
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    let number = |key: &str| report[key].as_f64().unwrap();
    let mut by_seed: Vec<_> =
        report["fmax_mhz_by_seed"].as_array().unwrap().iter().filter_map(Value::as_f64).collect();
    by_seed.sort_by(f64::total_cmp);
    assert_eq!((by_seed.len(), by_seed[1]), (3, number("fmax_mhz")));
    assert!((number("gbps") - number("fmax_mhz") * 8.0 / 1000.0).abs() < 0.01);
    // The wrapper alone has a register on each of 23 port bits.
    assert!(number("ff") > 23.0 && number("lut4") > 0.0 && number("bram") == 0.0);
    assert_eq!(
        (report["part"].as_str(), report["passed"].as_bool()),
        (Some("LFE5U-25F-6"), Some(false))
    );
    assert!(desk.read("run/nextpnr-2.log").contains("24288"), "the LUTs of that part");
}
