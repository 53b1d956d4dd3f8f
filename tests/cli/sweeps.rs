use crate::support::{Desk, Run};

#[test]
fn a_sweep_agrees_with_theory_and_writes_a_page_that_stands_alone() {
    let desk = Desk::new();
    for (link, rates, plots) in
        [("fec --code rs544 --line 4b3t", "1e-3:3e-3", 4), ("pon", "4e-3:7e-3", 2)]
    {
        let report = desk
            .linesmith(&format!(
                "sweep {link} --ber {rates} --points 2 --cycles 100000 --out . --json"
            ))
            .json();
        let point = &report["points"][1];
        let [failed, expected] =
            ["uncorrectable", "uncorrectable_theory"].map(|key| point[key].as_f64().unwrap());
        assert!(failed > 50.0 && (failed / expected - 1.0).abs() < 0.3, "{report}");
        let (table, page) = (desk.read("sweep.csv"), desk.read("sweep.html"));
        assert!(
            table.starts_with("ber,ber_before,ber_after,") && table.lines().count() == 3,
            "{table}"
        );
        assert_eq!(page.matches("<svg").count(), plots);
        assert!(!["src=", "href=", "NaN"].iter().any(|text| page.contains(text)));
    }
}

#[test]
fn a_sweep_needs_nothing_installed_and_finds_what_verilator_does() {
    let (desk, sweep) = (Desk::new(), "sweep baser --points 2 --cycles 5000 --out . --json");
    let bare = Run::of(desk.linesmith_command(sweep).env("PATH", "")).json();
    assert!(bare["points"][1]["ber_before"].as_f64().unwrap() > 1e-3, "{bare}");
    assert_eq!(desk.linesmith(&format!("{sweep} --backend verilator")).json(), bare);
}

#[test]
fn a_bad_range_is_refused() {
    let desk = Desk::new();
    for rates in ["1e-3", "1e-3:1e-4", "0:1e-3", "1e-3:0.2", "nan:1e-3", "a:b"] {
        desk.linesmith(&format!("sweep fec --ber {rates}")).refuses("both from 1e-12 to 0.1");
    }
    desk.linesmith("sweep fec --points 1").refuses("from 2 to 100");
    assert!(desk.is_empty());
}
