use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Desk, Run};

fn project_file(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

fn board_names() -> Vec<String> {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/boards")).unwrap().flatten();
    let names: Vec<_> = files
        .filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".toml")?.to_owned()))
        .collect();
    assert_eq!(names.len(), 8);
    names
}

#[test]
fn the_committed_constraints_are_fresh() {
    let desk = Desk::new();
    for board in board_names() {
        desk.linesmith(&format!("build baser --board {board} --sources-only --out .")).exits(0);
        let committed = project_file(&format!("constraints/{board}.lpf"));
        assert!(desk.read("line_tester.lpf") == committed, "run scripts/write-constraints");
    }
}

#[test]
fn a_build_gives_a_bitstream_that_flash_takes_only_for_its_board() {
    let desk = Desk::new();
    let report = desk.linesmith("build baser --board ulx3s-25f --out . --json").json();
    assert_eq!(report["clocks"][0]["required_mhz"], 100.0);
    assert!(report["clocks"][0]["critical_path"].as_str().unwrap().contains(" to "));
    assert!(report["wiring"][0].as_str().unwrap().contains("J2 GP21"));
    assert!(!desk.read("nextpnr-1.log").contains("ignoring"));

    let flash = |options: &str| desk.linesmith(&format!("flash line_tester.bit --board {options}"));
    assert!(flash("ulx3s-25f --dry-run").exits(0).stdout.contains("--write-sram"));
    assert!(flash("ulx3s-25f --dry-run --persist").exits(0).stdout.contains("--write-flash"));
    flash("ulx3s-12f --dry-run").refuses("made for LFE5U-25F, but ulx3s-12f has LFE5U-12F");
    flash("colorlight-i5 --dry-run").refuses("made for ulx3s-25f");
    flash("orangecrab-25f --dry-run").refuses("can only write its flash");
    flash("orangecrab-25f --dry-run --persist").refuses("package");
    Run::of(desk.linesmith_command("flash line_tester.bit --board ulx3s-25f").env("PATH", ""))
        .refuses("apt install openfpgaloader");

    // The real loader reads the arguments, and then stops before it could touch a board.
    for options in ["ulx3s-25f", "ulx3s-25f --persist"] {
        let report = flash(&format!("{options} --dry-run --json")).json();
        let words = report["command"].as_array().unwrap().iter().filter_map(Value::as_str).skip(1);
        Run::of(desk.command("openFPGALoader", "--list-cables").args(words)).exits(0);
    }
    assert_ne!(desk.tool("openFPGALoader", "--list-cables --write-nowhere").status, Some(0));

    let bytes = fs::read(desk.path("line_tester.bit")).unwrap();
    for (length, cause) in [(bytes.len() / 2, "truncated"), (10, "not an ECP5 bitstream")] {
        fs::write(desk.path("line_tester.bit"), &bytes[..length]).unwrap();
        flash("ulx3s-25f --dry-run").refuses(cause);
    }
}

#[test]
fn the_real_loader_knows_every_board() {
    for board in board_names() {
        let file: toml::Table = project_file(&format!("boards/{board}.toml")).parse().unwrap();
        let key = if file["loader"].get("board").is_some() { "board" } else { "cable" };
        let known = Desk::new().tool("openFPGALoader", &format!("--list-{key}s")).exits(0).stdout;
        let name = file["loader"][key].as_str().unwrap();
        assert!(known.lines().any(|line| line.split_whitespace().next() == Some(name)), "{name}");
    }
}

#[test]
fn the_evaluation_boards_serdes_gets_a_reference_that_liteiclink_allows() {
    let desk = Desk::new();
    let build = |options: &str| {
        let arguments = format!("build baser --phy serdes --sources-only --out . {options}");
        (desk.linesmith(&arguments).exits(0).stdout, desk.read("line_tester.v"))
    };
    for (rate, divider) in [("2.5", "0b000"), ("1.25", "0b010")] {
        let (printed, verilog) = build(&format!("--board ecp5-evn --rate {rate}"));
        let divider = format!(r#"D_TX_VCO_CK_DIV("{divider}")"#);
        for setting in [r#"FREQUENCY_PIN_CLKOS2 = "100""#, r#"D_REFCK_MODE("0b100")"#, &divider] {
            assert!(verilog.contains(setting), "{rate}: {setting}");
        }
        assert!(!verilog.contains("EXTREFB") && !printed.contains("LiteICLink"));
    }
    assert!(build("--board versa-ecp5-5g").1.contains(r#"FREQUENCY_PIN_CLKOS2 = "125""#));

    let file = project_file("boards/ecp5-evn.toml");
    fs::write(desk.path("own.toml"), file.replace("[serdes]", "[serdes]\nreference_mhz = 200"))
        .unwrap();
    let (printed, verilog) = build("--board own.toml");
    assert!(verilog.contains("EXTREFB") && printed.contains("200 MHz by 25"), "{printed}");
}

#[test]
fn a_build_says_which_boards_its_revision_is_for() {
    let arguments = "build baser --board ulx3s-25f --revision 3.1 --sources-only";
    assert!(Desk::new().linesmith(arguments).exits(0).stdout.contains("marked v3.1.6 to"));
}

#[test]
fn impossible_requests_are_refused_before_any_work() {
    let desk = Desk::new();
    for (arguments, cause) in [
        ("build fec", "--board is missing"),
        ("build fec --board ulx4s", "one of ulx3s-12f"),
        ("build fec --board ulx3s-25f --revision 4", "one of 3.0, 3.1"),
        ("build fec --board ulx3s-25f --phy serdes", "has no [serdes]"),
        ("build fec --board ecp5-evn --phy serdes --line 4b3t", "only two levels"),
        ("build baser --board ecp5-evn --phy serdes --line-width 32", "20 with --phy serdes"),
        ("build pon --board ecp5-evn --phy serdes --rate 2.5", "1.25 for this link"),
        ("build xaui --board ecp5-evn --phy serdes", "internal or gpio"),
        ("build xaui --board ecp5-evn --line-width 32", "66 in a tester"),
        ("build mux --board ecp5-evn --clocks-per-symbol 6", "a power of two"),
        ("linetest", "--port DEVICE"),
        ("linetest --port no-such-port", "plugged in"),
        ("linetest --port no-such-port --seconds -1", "above 0"),
        ("linetest --virtual baser --board ecp5-evn --inject 2", "--inject"),
        ("linetest --virtual baser --board ecp5-evn --backend icarus", "native or verilator"),
        (
            "linetest --virtual baser --board ecp5-evn --phy serdes --backend native",
            "only as Verilog",
        ),
    ] {
        desk.linesmith(arguments).refuses(cause);
    }
    assert!(desk.is_empty());
}

#[test]
fn a_virtual_board_passes_and_fails() {
    let (desk, test) = (Desk::new(), "linetest --virtual baser --board ecp5-evn --json");
    let report = desk.linesmith(&format!("{test} --seconds 0.5")).json();
    let number = |key: &str| report[key].as_f64().unwrap();
    assert!((number("ber_bound") * number("checked_bits") - 2.9957).abs() < 0.001, "{report}");
    desk.linesmith(&format!("{test} --seconds 1 --prbs 31 --inject 2e-3")).exits(1);
    let text = desk.linesmith("linetest --virtual baser --board ecp5-evn --seconds 0.1").stdout;
    assert!(text.contains(" bits, 0 errors\n") && !text.contains("FEC"), "{text}");
}

#[test]
fn only_a_virtual_serdes_needs_anything_installed() {
    let desk = Desk::new();
    let bare = |options| {
        let arguments = format!("linetest --board ecp5-evn --seconds 0.2 --virtual {options}");
        Run::of(desk.linesmith_command(&arguments).env("PATH", ""))
    };
    for link in ["baser", "fec --line 4b3t", "pon", "xaui --phy internal", "mux"] {
        bare(link).exits(0);
    }
    bare("baser --phy serdes").refuses("apt install verilator");
    bare("baser --backend verilator").refuses("apt install verilator");
}

#[test]
fn a_folder_with_the_name_of_the_bitstream_is_refused_and_kept() {
    let desk = Desk::new();
    fs::create_dir(desk.path("line_tester.bit")).unwrap();
    fs::write(desk.path("line_tester.bit/notes"), "mine").unwrap();
    for options in ["--sources-only", ""] {
        desk.linesmith(&format!("build baser --board ulx3s-25f --out . {options}"))
            .refuses("line_tester.bit");
        assert_eq!(desk.read("line_tester.bit/notes"), "mine");
        assert!(!desk.path("line_tester.v").exists());
    }
}
