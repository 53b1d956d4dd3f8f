//! The packet codecs' Verilog against other libraries, under cocotbext-axi.

use std::fs;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{Desk, Run};

fn agrees(desk: &Desk, library: &str, design: &str) {
    desk.linesmith(&format!("gen {design} --name dut --out .")).exits(0);
    let run = desk.cocotb("packets", library, "dut.json");
    assert_eq!(run.status, Some(0), "{design}, with {library}:\n{}\n{}", run.stdout, run.stderr);
}

fn switch(flag: &str, is_on: bool) -> &str {
    if is_on { flag } else { "" }
}

/// The options of an encoder, and those that its decoder has besides.
fn random_options(library: &str, rng: &mut impl Rng) -> (String, String) {
    let keep_parity = switch("--keep-parity", rng.random());
    if library == "bchlib" {
        let bits = rng.random_range(6..=15);
        let errors = rng.random_range(1..=6);
        let longest = (((1 << bits) - 1 - bits * errors) / 8).min(40);
        let (message, bytes) = (8 * rng.random_range(1..=longest), rng.random_range(1..=16));
        let options = format!("--code bch:m={bits},t={errors},k={message} --bytes {bytes}");
        return (options, keep_parity.to_owned());
    }
    let bits = rng.random_range(4..=10);
    let order: u32 = (1 << bits) - 1;
    let length = rng.random_range(10..=order.min(50));
    let (message, root) = (length - rng.random_range(2..=7), rng.random_range(0..order));
    let is_coprime = |step: &u32| {
        (2..=*step).all(|factor| !step.is_multiple_of(factor) || !order.is_multiple_of(factor))
    };
    let step = (1..=rng.random_range(1..order)).rfind(is_coprime).unwrap();
    let (parallel, interleave) = (rng.random_range(1..=12), rng.random_range(1..=4));
    let options = format!(
        "--code rs:n={length},k={message},m={bits},root={root},step={step} --parallel {parallel} \
         --interleave {interleave}"
    );
    let erasures = switch("--erasures", library != "galois" && rng.random_ratio(2, 3));
    (options, format!("{keep_parity} {erasures}"))
}

fn agree_on_random_codes(seed: u64, codes_each: usize) {
    let (desk, mut rng) = (Desk::new(), ChaCha8Rng::seed_from_u64(seed));
    for library in ["reedsolo", "galois", "libfec", "bchlib"].repeat(codes_each) {
        let family = if library == "bchlib" { "bch" } else { "rs" };
        let (options, decoding) = random_options(library, &mut rng);
        agrees(&desk, library, &format!("{family}-enc {options}"));
        agrees(&desk, library, &format!("{family}-dec {options} {decoding}"));
    }
}

#[test]
fn the_verilog_agrees_with_each_library_on_a_random_code() {
    agree_on_random_codes(1, 1);
}

#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_the_verilog_agrees_with_each_library_on_more_random_codes() {
    agree_on_random_codes(2, 4);
}

#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_the_verilog_agrees_with_the_libraries_on_the_codes_of_standards() {
    let desk = Desk::new();
    for (library, design) in [
        ("libfec", "rs-enc --code ccsds223 --parallel 4 --interleave 5"),
        ("libfec", "rs-dec --code ccsds223 --erasures"),
        ("libfec", "rs-dec --code ccsds239 --parallel 2 --interleave 2"),
        ("reedsolo", "rs-dec --code rs255 --parallel 8"),
        ("bchlib", "bch-enc --code bch:m=14,t=24,k=8192 --bytes 4"),
        ("bchlib", "bch-dec --code bch:m=13,t=4,k=4096"),
        // The generator is shorter than m t, so a whole byte of the parity is padding.
        ("bchlib", "bch-dec --code bch:m=6,t=7,k=16 --keep-parity"),
    ] {
        agrees(&desk, library, design);
    }
}

#[test]
fn both_benches_fail_a_decoder_that_corrects_nothing_or_flags_nothing() {
    let desk = Desk::new();
    desk.linesmith("gen rs-dec --code RS(15,9) --parallel 2 --name dut --out .").exits(0);
    let sound = desk.read("dut.v");
    for (from, to) in [("fetched_data ^ ", "fetched_data | "), (" || is_misshapen", "")] {
        assert_eq!(sound.matches(from).count(), 1, "{from}");
        fs::write(desk.path("dut.v"), sound.replace(from, to)).unwrap();
        desk.tool("iverilog", "-g2005 -o bench dut_tb.v dut.v").exits(0);
        assert!(desk.tool("vvp", "bench").exits(1).stdout.starts_with("FAIL"), "{from}");
        let run = desk.cocotb("packets", "reedsolo", "dut.json").exits(1);
        assert!(run.stdout.contains("AssertionError"), "{from}");
    }
}

#[test]
fn the_generated_bench_fills_the_core_and_waits_for_an_offer() {
    let desk = Desk::new();
    desk.linesmith("gen rs-dec --code RS(15,9) --parallel 2 --name dut --out .").exits(0);
    let sound = desk.read("dut.v");
    for (from, to) in [
        ("(level <= WORD_THRESHOLD) && (blocks <= BLOCK_THRESHOLD)", "1'b1"),
        ("(level <= THRESHOLD)", "1'b1"),
        ("out_valid = has_word;", "out_valid = has_word && out_ready;"),
    ] {
        assert!(sound.contains(from), "{from}");
        fs::write(desk.path("dut.v"), sound.replace(from, to)).unwrap();
        desk.tool("iverilog", "-g2005 -o bench dut_tb.v dut.v").exits(0);
        assert!(desk.tool("vvp", "bench").exits(1).stdout.starts_with("FAIL"), "{from}");
    }
}

#[test]
fn a_code_of_the_other_family_is_refused_and_axis_changes_nothing() {
    let desk = Desk::new();
    desk.linesmith("gen rs-dec --code bch39").refuses("bch-enc and bch-dec take BCH codes");
    desk.linesmith("gen bch-enc --code kr4").refuses("rs-enc and rs-dec take RS codes");
    desk.linesmith("gen rs-enc --code baser").refuses("an RS or BCH code");
    assert!(desk.is_empty());
    desk.linesmith("gen rs-enc --out plain").exits(0);
    desk.linesmith("gen rs-enc --out axis --axis").exits(0);
    assert!(desk.read("plain/rs_enc.v") == desk.read("axis/rs_enc.v"));
}

/// The text between the first `start` and the `end` that follows it.
fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

#[test]
fn the_manuals_known_answers_come_from_the_verilog_from_encode_and_from_its_python() {
    let page = include_str!("../../docs/standard-codes.md");
    let sections = Vec::from_iter(page.split("\n## ").skip(1));
    let titles = sections.iter().map(|section| section.lines().next().unwrap());
    assert!(titles.eq(["DVB", "G.709", "CCSDS", "Ethernet", "NAND flash"]));
    for section in sections {
        let (desk, stated) = (Desk::new(), between(section, "The parity begins `", "`"));
        let python = Run::of(desk.python().arg("-c").arg(between(section, "```python\n", "```")));
        assert_eq!(python.exits(0).stdout.trim(), stated);

        let design = between(section, "linesmith gen ", "\n");
        let block = desk.linesmith(&format!("gen {design} --json")).json()["block"].clone();
        let [length, bits] =
            ["message_symbols", "symbol_bits"].map(|key| block[key].as_u64().unwrap() as usize);
        let (message, digits) =
            (Vec::from_iter((0..length).map(|place| place % 256)), bits.div_ceil(4));
        let words = message.iter().map(|symbol| format!("{symbol:x}\n"));
        fs::write(desk.path("in.hex"), String::from_iter(words)).unwrap();
        desk.linesmith(&format!("sim {design} --backend icarus --input in.hex --output out.hex"))
            .exits(0);
        assert_eq!(
            Vec::from_iter(desk.read("out.hex").lines().skip(length).take(4)).join(" "),
            stated
        );

        let bytes = |&symbol: &usize| symbol.to_le_bytes().into_iter().take(bits.div_ceil(8));
        fs::write(desk.path("in"), Vec::from_iter(message.iter().flat_map(bytes))).unwrap();
        desk.linesmith(&format!("encode {} in out", design.split_once(' ').unwrap().1)).exits(0);
        let encoded = fs::read(desk.path("out")).unwrap();
        let parity = encoded.chunks(bits.div_ceil(8)).skip(length).take(4).map(|bytes| {
            format!("{:0digits$x}", bytes.iter().rfold(0, |sum, &byte| sum << 8 | u16::from(byte)))
        });
        assert_eq!(Vec::from_iter(parity).join(" "), stated);
    }
}
