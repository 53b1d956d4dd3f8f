//! Proofs on the emitted Verilog, with Yosys's SAT solver. `sim/proofs` holds the properties.

use std::fs;
use std::path::Path;

use crate::support::{Desk, Run};

#[derive(Clone, Copy)]
enum Method {
    /// From any state at all, the property holds once the pipeline has been filled anew.
    Window,
    Induction,
    /// For this many clocks from a reset.
    Bounded(u64),
}

struct Proof<'a> {
    property: &'a str,
    /// Generated as `enc` and `dec`.
    designs: &'a [&'a str],
    defines: &'a str,
    method: Method,
    /// A text in `enc.v`, and what takes its place.
    mutation: (&'a str, &'a str),
}

impl Proof<'_> {
    /// The property holds, its cover can be reached from a reset, and it fails on the mutant.
    fn check(&self) {
        let (desk, mut files, mut latency) = (Desk::new(), "shadow.v proof.v".to_owned(), 0);
        for (design, name) in self.designs.iter().zip(["enc", "dec"]) {
            latency += desk.linesmith(&format!("gen {design} --name {name} --out . --json")).json()
                ["latency"]
                .as_u64()
                .unwrap();
            files += &format!(" {name}.v");
        }
        let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("sim/proofs");
        fs::copy(sources.join("shadow.v"), desk.path("shadow.v")).unwrap();
        fs::copy(sources.join(self.property), desk.path("proof.v")).unwrap();
        let clocks = if let Method::Bounded(clocks) = self.method { clocks } else { latency + 2 };
        let cover =
            format!("sat -seq {clocks} -prove-skip {} -prove covered 0 -falsify", clocks - 1);
        let refute =
            format!("sat -seq {clocks} -prove-skip {} -prove holds 1 -falsify", clocks - 1);
        let prove = match self.method {
            Method::Window => format!(
                "setattr -unset init; sat -seq {} -prove-skip {latency} -prove holds 1 -verify",
                latency + 1
            ),
            Method::Induction => {
                format!("sat -tempinduct -maxsteps {clocks} -prove holds 1 -verify")
            }
            Method::Bounded(_) => format!("sat -seq {clocks} -prove holds 1 -verify"),
        };
        let yosys = desk.find("yosys");
        let run = |checks: &str| {
            let script = format!(
                "read_verilog {} -DLATENCY={latency} {files}; hierarchy -top proof; proc -norom; flatten; memory; \
                 opt -full -nosdff -nodffe; techmap; opt -fast -nosdff -nodffe; {checks}",
                self.defines
            );
            Run::of(desk.command(&yosys, "-q -l log -p").arg(script)).exits(0);
            desk.read("log").matches("SUCCESS!").count()
        };
        assert_eq!(run(&format!("{cover}; {prove}")), 1, "{:?}", self.designs);
        let sound = desk.read("enc.v");
        assert!(sound.contains(self.mutation.0), "{:?} has no {}", self.designs, self.mutation.0);
        fs::write(desk.path("enc.v"), sound.replace(self.mutation.0, self.mutation.1)).unwrap();
        assert_eq!(run(&refute), 0);
    }
}

#[test]
fn every_32b34b_block_decodes_to_its_characters() {
    let (designs, mutation) =
        (&["block34-enc", "block34-dec"], ("8'hf7: entry = 4'h1", "8'hf7: entry = 4'h9"));
    Proof { property: "block34.v", designs, defines: "", method: Method::Window, mutation }.check();
}

#[test]
fn every_64b66b_block_decodes_to_its_characters() {
    let (designs, mutation) =
        (&["pcs-enc", "pcs-dec"], ("C_RESERVED_2 = 7'h4b", "C_RESERVED_2 = 7'h55"));
    Proof { property: "pcs.v", designs, defines: "", method: Method::Window, mutation }.check();
}

#[test]
fn every_4b3t_word_decodes_and_the_sum_is_bounded_for_ever() {
    // Each mutant sends a sound word for the nibble, but from the wrong column.
    for (table, defines, mutation) in [
        (
            "classic",
            "-DLOWEST=-3 -DHIGHEST=2 -DSTATE_BITS=3",
            ("5'h0e: entry = 6'h2a", "5'h0e: entry = 6'h15"),
        ),
        (
            "mms43",
            "-DLOWEST=0 -DHIGHEST=3 -DSTATE_BITS=2",
            ("key = {tracker_states,", "key = {~tracker_states,"),
        ),
    ] {
        let [enc, dec] = ["enc", "dec"].map(|side| format!("4b3t-{side} --table {table}"));
        Proof {
            property: "ternary.v",
            designs: &[&enc, &dec],
            defines,
            method: Method::Induction,
            mutation,
        }
        .check();
    }
}

#[test]
fn the_sliding_syndrome_is_the_direct_one() {
    let designs = &["fec-sync --code rs:n=7,k=5,m=3 --parallel 1 --mask none"];
    let mutation = ("read_address <= FIRST_READ_ADDRESS", "read_address <= 3'd2");
    Proof {
        property: "sliding_syndrome.v",
        designs,
        defines: "",
        method: Method::Bounded(15),
        mutation,
    }
    .check();
}

fn prove_transcoder(blocks: usize, lanes: usize, format: &str) {
    let [enc, dec] = ["enc", "dec"].map(|side| {
        format!("transcode-{side} --blocks {blocks} --lanes {lanes} --format {format}")
    });
    let is_long = u8::from(format == "long");
    let defines = &format!("-DBLOCKS={blocks} -DLANES={lanes} -DIS_LONG={is_long}");
    let (method, mutation) = if lanes == blocks {
        (Method::Window, ("&& has_control;", "&& !has_control;"))
    } else {
        // Words and pages count from a reset, so not every state will do as a start. A group comes
        // out of each page in this time, and the mutant lets the next group overwrite it.
        (Method::Bounded(22), ("page <= !rst && (page ^ placed_last);", "page <= 1'b0;"))
    };
    Proof { property: "transcoder.v", designs: &[&enc, &dec], defines, method, mutation }.check();
}

#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_every_short_group_decodes_to_its_blocks() {
    prove_transcoder(4, 4, "short");
}

#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_every_long_group_decodes_to_its_blocks() {
    prove_transcoder(4, 4, "long");
}

#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_every_g709_group_decodes_to_its_blocks() {
    prove_transcoder(8, 8, "g709");
}

#[test]
#[ignore = "takes a minute; scripts/test --slow runs it"]
fn slow_a_group_that_passes_through_the_banks_decodes_to_its_blocks() {
    prove_transcoder(2, 1, "short");
}
