//! `sim CORE --input FILE --output FILE`.

use std::fs;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::support::Desk;

#[test]
fn every_core_takes_a_users_words_and_gives_the_same_with_axis() {
    let (desk, mut rng) = (Desk::new(), ChaCha8Rng::seed_from_u64(1));
    let list = desk.linesmith("list --json").json();
    for entry in list.as_array().unwrap().iter().filter(|entry| entry["kind"] == "core") {
        let (core, ports) =
            (entry["name"].as_str().unwrap(), entry["default"]["ports"].as_array().unwrap());
        let data =
            ports.iter().find(|port| port["name"] == "in_data" || port["name"] == "s_axis_tdata");
        let width = data.unwrap()["width"].as_u64().unwrap().min(64);
        let words = (0..300).map(|_| format!("{:x}\n", rng.random::<u64>() >> (64 - width)));
        fs::write(desk.path("in"), String::from_iter(words)).unwrap();
        let [bare, wrapped] = ["", "--axis"].map(|axis| {
            let run = desk.linesmith(&format!("sim {core} {axis} --input in --output out --json"));
            let report: Value = serde_json::from_str(&run.stdout).unwrap();
            assert_eq!(
                (&report["words_in"], &report["mismatches"]),
                (&json!(300), &json!(0)),
                "{core} {axis}"
            );
            assert_eq!(report["words_out"], desk.read("out").lines().count(), "{core} {axis}");
            desk.read("out")
        });
        // A receiver that runs by itself may give a few words more or fewer.
        assert!(bare.starts_with(&wrapped) || wrapped.starts_with(&bare), "{core}");
    }
}

#[test]
fn a_file_may_be_saved_in_many_ways_and_sets_the_side_band() {
    let desk = Desk::new();
    let text = "\u{feff}// K28.5, then D21.5\r\n0xBC // in_ctrl=1\r\nb5 /* data */\r\n";
    let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
    for bytes in [text.as_bytes(), &utf16] {
        fs::write(desk.path("in"), bytes).unwrap();
        desk.linesmith("sim 8b10b-enc --input in --output out").exits(0);
        assert_eq!(desk.read("out"), "17c\n155\n");
    }
    desk.linesmith("sim 8b10b-enc --input in --output out.gz").exits(0);
    assert!(fs::read(desk.path("out.gz")).unwrap().starts_with(&[0x1f, 0x8b]));
    let run = desk.linesmith("sim 8b10b-dec --no-align --input out.gz --output -").exits(0);
    assert_eq!(run.stdout, "bc\nb5\n");
    assert!(
        run.stderr.contains("out_ctrl was raised with 1 word, first with word 0"),
        "{}",
        run.stderr
    );
}

#[test]
fn packets_keep_their_ends_from_encoder_to_decoder_and_failures_are_reported() {
    let (desk, options) = (Desk::new(), "--code RS(15,10) --parallel 2");
    let message = "21\n// tlast\n43\n05\n// tlast tkeep=1\n76\n";
    fs::write(desk.path("in"), message).unwrap();
    desk.linesmith(&format!("sim rs-enc {options} --input in --output coded")).exits(0);
    let decode = |more: &str| {
        let arguments = format!("sim rs-dec {options} {more} --input coded --output out --json");
        (desk.linesmith(&arguments).json()["raised"].clone(), desk.read("out"))
    };
    assert_eq!(decode(""), (json!([]), message.to_owned()));

    // Four wrong symbols are too many, unless they are known.
    let coded = desk.read("coded");
    let rest = coded.splitn(3, '\n').nth(2).unwrap();
    let wrong = !u8::from_str_radix(coded.lines().nth(1).unwrap(), 16).unwrap();
    fs::write(desk.path("coded"), format!("ff // tuser=3\n{wrong:x} // tuser=3\n{rest}")).unwrap();
    let (raised, words) = decode("");
    assert!(raised[0]["port"] == "m_axis_tuser[0] (uncorrectable)" && words.starts_with("ff\n"));
    assert_eq!(decode("--erasures").1, message);
}

#[test]
fn bad_input_is_refused_and_leaves_no_file() {
    let desk = Desk::new();
    fs::write(desk.path("in"), "1\n2\n100\n").unwrap();
    for (arguments, cause) in [
        ("--input in --output out", "line 3: \"100\" is wider than the 8 bit(s) of in_data"),
        ("--input in --output in", "another file than --input"),
        ("--input in --output out --vcd out", "another file than --vcd"),
        ("--input in --cycles 9", "left out with --input"),
        ("--output out", "--input"),
    ] {
        desk.linesmith(&format!("sim 8b10b-enc {arguments}")).refuses(cause);
        assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 1, "{arguments}");
    }
}
