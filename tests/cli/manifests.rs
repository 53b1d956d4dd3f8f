//! The library reads the manifests that `gen` writes, and lists a design's ports.

use linesmith::cores::{Manifest, PortDirection, SyncOptions};
use serde_json::{Value, json};

use crate::support::Desk;

/// These three are as commit 7c6ebf7 wrote them.
const SEARCH: &str = include_str!("../manifests/fec_sync.json");
const LINK: &str = include_str!("../manifests/mux_link.json");
const TRANSCODER: &str = include_str!("../manifests/transcode_enc.json");
/// As commit 6930019 wrote it, with `code` and `target`.
const ENCODER: &str = include_str!("../manifests/fec_enc.json");

fn read(bytes: &[u8]) -> Result<Manifest, String> {
    let desk = Desk::new();
    std::fs::write(desk.path("stored.json"), bytes).unwrap();
    Manifest::read(desk.path("stored.json")).map_err(|error| error.to_string())
}

fn edited(edit: impl FnOnce(&mut Value)) -> String {
    let mut json = serde_json::from_str(SEARCH).unwrap();
    edit(&mut json);
    format!("{json:#}")
}

#[test]
fn stored_manifests_are_read_and_print_as_they_were() {
    for text in [SEARCH, LINK, TRANSCODER, ENCODER] {
        assert_eq!(format!("{}\n", text.parse::<Manifest>().unwrap()), text);
    }
    let link: Manifest = LINK.parse().unwrap();
    assert_eq!((link.format, &*link.name, &*link.core), (1, "mux_link", "mux"));
    assert_eq!((link.latency, link.bits_per_clock, link.ports.len()), (26, 0.163, 22));
    assert_eq!(link.options["slots"], "2,2");
    assert_eq!((link.get("line_gbaud"), link.get("code")), (Some(json!(0.00237)), None));
    let counter = link.port("count_violations").unwrap();
    assert_eq!((counter.direction, counter.width), (PortDirection::Out, 32));
    assert_eq!(link.port("count"), None);
    assert_eq!(ENCODER.parse::<Manifest>().unwrap().get("code").unwrap()["k"], 239);
}

#[test]
fn the_manifest_of_every_design_is_read_without_loss() {
    let list = Desk::new().linesmith("list --json").json();
    for entry in list.as_array().unwrap() {
        let text = format!("{:#}", entry["default"]);
        assert_eq!(text.parse::<Manifest>().unwrap().to_string(), text);
    }
}

#[test]
fn a_design_gives_the_manifest_and_the_ports_that_gen_writes() {
    let desk = Desk::new();
    desk.linesmith("gen fec-sync --code bch39 --name finder --out .").exits(0);
    let design = SyncOptions::new("bch39".parse().unwrap()).search().unwrap();
    let design = design.named("finder").unwrap();
    assert_eq!(Manifest::read(desk.path("finder.json")).unwrap(), design.manifest());
    assert_eq!(design.manifest().ports, design.ports());
    let printed = desk.linesmith("gen fec-sync --code bch39 --name finder --out . --json").json();
    assert_eq!(printed.to_string().parse::<Manifest>().unwrap(), design.manifest());

    let (verilog, ports) = (desk.read("finder.v"), design.ports());
    let names =
        ["clk", "rst", "in_valid", "in_data", "out_valid", "out_data", "out_first", "locked"];
    assert!(ports.iter().map(|port| &port.name).eq(names));
    assert_eq!(ports[6].meaning, "the first word of a frame");
    let header = verilog.lines().skip_while(|&line| line != "// Ports").skip(1);
    let rows = header.take_while(|&line| line != "//");
    let rows = rows.map(|row| Vec::from_iter(row.split_whitespace()).join(" "));
    let listed = ports
        .iter()
        .map(|port| format!("// {} {} {} {}", port.name, port.direction, port.width, port.meaning));
    assert_eq!(Vec::from_iter(rows), Vec::from_iter(listed));
}

#[test]
fn a_manifest_is_read_as_any_editor_or_shell_saves_it() {
    let expected: Manifest = SEARCH.parse().unwrap();
    let marked = format!("\u{feff}{}", SEARCH.replace('\n', "\r\n"));
    assert_eq!(marked.parse::<Manifest>().unwrap(), expected);
    for text in [SEARCH, &marked] {
        let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        for bytes in [text.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            assert_eq!(read(&bytes).as_ref(), Ok(&expected));
        }
    }
    let sorted = edited(Value::sort_all_objects);
    assert_eq!(sorted.parse::<Manifest>().unwrap(), expected);
}

#[test]
fn unknown_keys_of_a_manifest_are_not_refused() {
    let clocks = json!([{ "name": "clk", "mhz": 156.25 }]);
    let text = edited(|json| {
        json["clocks"] = clocks.clone();
        json["ports"][1]["clock"] = json!("clk");
    });
    let manifest: Manifest = text.parse().unwrap();
    assert_eq!(manifest.get("clocks"), Some(clocks));
    assert_eq!(manifest.ports, SEARCH.parse::<Manifest>().unwrap().ports);
}

#[test]
fn a_wrong_manifest_is_refused_with_its_cause() {
    let without = |key| edited(|json| drop(json.as_object_mut().unwrap().remove(key)));
    let other_format = r#"{ "name": [], "format": 2 }"#;
    let mut cases = vec![
        (String::new(), "it is not JSON".to_owned()),
        (SEARCH[..100].to_owned(), "it is not JSON: EOF".into()),
        ("[".repeat(100_000), "it is not JSON".into()),
        ("[1]".into(), "it has no key `format`".into()),
        (without("format"), "it has no key `format`".into()),
        (other_format.into(), "its format is 2, but this linesmith reads only format 1".into()),
        (edited(|json| json["latency"] = json!(-1)), "`-1`, expected usize at line 15".into()),
        (edited(|json| json["latency"] = json!("é".repeat(9999))), "éé…".into()),
        (edited(|json| json["ports"][0] = json!("clk")), "expected a port with a name".into()),
        (edited(|json| json["ports"][0]["direction"] = json!("up")), "`in` or `out`".into()),
        (SEARCH.to_owned() + &" ".repeat(1 << 20), "1048576 bytes at most".into()),
    ];
    for key in ["name", "core", "options", "latency", "bits_per_clock", "ports"] {
        cases.push((without(key), format!("missing field `{key}`")));
    }
    for (text, cause) in cases {
        let of_text = text.parse::<Manifest>().unwrap_err().to_string();
        assert!(of_text.starts_with("manifest: ") && of_text.contains(&cause), "{of_text}");
        let of_file = read(text.as_bytes()).unwrap_err();
        assert!(of_file.contains("stored.json\": ") && of_file.contains(&cause), "{of_file}");
    }
    assert!(serde_json::from_str::<Manifest>(&edited(|json| json["format"] = json!(2))).is_err());
    let absent = Manifest::read(Desk::new().path("absent.json")).unwrap_err().to_string();
    assert!(absent.starts_with("cannot read") && absent.contains("absent.json"), "{absent}");
}
