//! Headers and manifests state what is on the line, and what they say is true of the Verilog.

use std::fs;

use serde_json::{Value, json};

use crate::support::Desk;

/// The manifest, the header and what `gen` printed.
fn generate(desk: &Desk, design: &str) -> (Value, String, String) {
    let printed = desk.linesmith(&format!("gen {design} --name dut --out .")).exits(0).stdout;
    let verilog = desk.read("dut.v");
    let header = Vec::from_iter(verilog.lines().map_while(|line| line.strip_prefix("//")));
    (serde_json::from_str(&desk.read("dut.json")).unwrap(), header.join("\n"), printed)
}

/// The frame that `dut.v`, an encoder of a byte a clock, makes of these 255 bytes.
fn encoded(desk: &Desk, frame: impl Iterator<Item = u8>) -> Vec<u8> {
    const BENCH: &str = r#"
        module tb;
            reg clk = 0;
            reg [7:0] frame [0:254];
            integer at = -1;
            wire valid;
            wire [7:0] data;
            dut dut(.clk(clk), .rst(at < 0), .in_valid(at >= 0 && at < 255), .in_data(frame[at]),
                    .in_first(at == 0), .out_valid(valid), .out_data(data));
            initial begin
                $readmemh("frame.hex", frame);
                repeat (600) #1 clk = !clk;
            end
            always @(posedge clk) begin
                at <= at + 1;
                if (valid) $display("%0d", data);
            end
        endmodule"#;
    fs::write(desk.path("tb.v"), BENCH).unwrap();
    fs::write(desk.path("frame.hex"), String::from_iter(frame.map(|byte| format!("{byte:02x}\n"))))
        .unwrap();
    desk.tool("iverilog", "-g2005 -o bench tb.v dut.v").exits(0);
    desk.tool("vvp", "bench").exits(0).stdout.lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn doing_what_the_header_says_gives_the_published_parity() {
    // The example of ITU-T G.984.3, with the zeros by which it is shortened.
    let example = include_str!("../../sim/vectors/rs255_239_g984_shortened.txt").split_whitespace();
    let example = Vec::from_iter(example.map(|byte| u8::from_str_radix(byte, 16).unwrap()));
    let codeword = [vec![0; 255 - example.len()], example].concat();
    let message = || codeword[..239].iter().copied().chain([0; 16]);

    let desk = Desk::new();
    let (_, header, printed) = generate(&desk, "fec-enc --code rs255");
    assert_ne!(encoded(&desk, message())[239..], codeword[239..]);
    assert!(header.contains("RSCodec(16, nsize=255, fcr=0, prim=0x11d, c_exp=8)"), "{header}");

    assert!(header.contains(
        "with --mask none, reverse the 8 bits of each symbol on in_data and on out_data"
    ));
    generate(&desk, "fec-enc --code rs255 --mask none");
    let reversed = encoded(&desk, message().map(u8::reverse_bits));
    assert_eq!(Vec::from_iter(reversed.into_iter().map(u8::reverse_bits)), codeword);

    let options = header.lines().map(str::trim).find(|line| line.starts_with("--code ")).unwrap();
    assert!(printed.contains(options), "{printed}");
    let (_, _, printed) = generate(&desk, &format!("fec-enc {options}"));
    assert_eq!(encoded(&desk, message()), codeword);
    assert!(!printed.contains("note"), "{printed}");
}

#[test]
fn every_design_with_a_code_states_it() {
    let desk = Desk::new();
    let list = desk.linesmith("list --json").json();
    let stating = |key: &str| -> Vec<_> {
        let entries = list.as_array().unwrap().iter();
        let stating = entries.filter(|entry| entry["default"][key].is_object());
        stating.map(|entry| entry["name"].as_str().unwrap()).collect()
    };
    assert_eq!(
        stating("code").join(" "),
        "fec-enc fec-dec fec-rx fec-sync rs-enc rs-dec bch-enc bch-dec cl74-tx cl74-rx rsfec-tx rsfec-rx otu-tx otu-rx pon-tx pon-rx fec otn pon"
    );
    assert_eq!(stating("search"), ["fec-rx", "fec-sync", "fec"]);
    assert_eq!(stating("prbs"), ["prbs-gen", "prbs-check"]);
    assert_eq!(
        stating("scrambler").join(" "),
        "pcs-tx pcs-rx scrambler descrambler pon-tx pon-rx mux-tx mux-rx baser fec otn pon mux xaui"
    );

    let (manifest, header, _) = generate(&desk, "pon-tx");
    let rs250 = json!({
        "family": "rs", "n": 250, "k": 218, "symbol_bits": 8, "t": 16, "field_polynomial": "0x11d",
        "first_root": 0, "last_root": 31, "symbol_order": "msb", "mask": "none",
    });
    assert_eq!(manifest["code"], rs250);
    for fact in
        ["0x11d = x^8 + x^4 + x^3 + x^2 + 1", "alpha^0 to alpha^31", "msb", "x^58 + x^39 + 1"]
    {
        assert!(header.contains(fact), "{fact} in {header}");
    }
    for (code, generator) in [("bch39", "0x1539"), ("cl74", "0x100a00805")] {
        let (manifest, header, _) = generate(&desk, &format!("fec-enc --code {code}"));
        assert_eq!(manifest["code"]["generator"], generator);
        assert!(header.contains(generator) && header.contains("Clause 74"), "{header}");
    }
    for design in ["pcs-tx", "pon-tx", "pon", "mux-rx"] {
        let manifest = generate(&desk, &format!("{design} --no-scramble")).0;
        assert!(manifest["scrambler"].is_null() && manifest["options"]["no-scramble"] == true);
    }
    let (manifest, _, printed) = generate(&desk, "prbs-gen");
    assert_eq!(manifest["prbs"], json!({ "polynomial": "x^31 + x^28 + 1", "inverted": false }));
    assert!(printed.contains("needs --invert"), "{printed}");
}

#[test]
fn only_ports_that_hold_symbols_are_said_to_reverse_them() {
    let desk = Desk::new();
    for design in ["pon", "pon-tx", "pon-rx", "fec --code rs255", "fec-enc --code rs255"] {
        let header = generate(&desk, design).1;
        assert!(header.contains("top bit is sent first"), "{header}");
        assert_eq!(header.contains("holds it reversed"), design.starts_with("fec-enc"), "{header}");
        for fact in [
            "2040 bits in blocks of 34",
            "the delimiter 1110001101110100010101101001001100;",
            "51 blocks of 32b/34b",
            "8 blocks of 00 and 32 bits of parity",
            "10 zero bits, which are not sent",
        ] {
            assert_eq!(header.contains(fact), design.starts_with("pon"), "{fact} in {header}");
        }
    }
}

#[test]
fn an_inferred_symbol_size_is_noted_and_changes_no_file() {
    let desk = Desk::new();
    let (manifest, header, printed) = generate(&desk, "fec-enc --code RS(32,28)");
    assert!(printed.contains("note: symbols have 6 bits"), "{printed}");
    let stated = generate(&desk, "fec-enc --code RS(32,28,m=6)");
    assert!(stated.0 == manifest && stated.1 == header && !stated.2.contains("symbols have"));
}

#[test]
fn the_search_is_stated_as_it_is_built() {
    let desk = Desk::new();
    let search =
        |options| generate(&desk, &format!("fec-sync --code bch39 --parallel 3 {options}"));
    let hardware = || desk.read("dut.v").split_once("\nmodule").unwrap().1.to_owned();

    let (asked, header, _) = search("--method syndrome --phases 3 --checks 4");
    let built = hardware();
    assert_eq!(
        (&asked["options"]["method"], &asked["options"]["checks"]),
        (&json!("syndrome"), &json!(4))
    );
    assert_eq!(
        asked["search"],
        json!({ "method": "symbols", "checks": 2, "check_roots": [1, 3], "check_bits": 12, "phases": 3 })
    );
    assert!(header.contains("symbols: the buffer") && header.contains("--checks 4 is built as 2"));
    search("--method symbols --phases 3 --checks 2");
    assert!(hardware() == built);

    assert_eq!(search("--method syndrome").0["search"]["method"], "syndrome");
    assert_eq!(search("--method residue").0["search"]["method"], "residue");
    assert_eq!(search("--method residue --phases 3").0["search"]["method"], "remainder");
    let (manifest, _, printed) = search("--method remainder --checks 1");
    assert!(manifest["search"]["checks"].is_null() && printed.contains("--checks 1 is ignored"));
}
