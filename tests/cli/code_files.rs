//! `encode` and `decode`.

use std::fs;
use std::io::{Read, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::Desk;

/// Bytes that also make symbols of 10 bits.
fn message(length: usize) -> Vec<u8> {
    (0..length)
        .map(|place| (place * place / 7 % if place % 2 == 0 { 256 } else { 4 }) as u8)
        .collect()
}

fn encoded(desk: &Desk, options: &str, message: &[u8]) -> Vec<u8> {
    fs::write(desk.path("in"), message).unwrap();
    desk.linesmith(&format!("encode {options} in coded")).exits(0);
    fs::read(desk.path("coded")).unwrap()
}

fn decoded(desk: &Desk, options: &str, coded: &[u8], status: i32) -> (Vec<u8>, Value) {
    fs::write(desk.path("coded"), coded).unwrap();
    let report = desk.linesmith(&format!("decode {options} coded out --json")).exits(status).stdout;
    (fs::read(desk.path("out")).unwrap(), serde_json::from_str(&report).unwrap())
}

#[test]
fn a_file_comes_back_through_errors_with_its_last_block_shortened() {
    let (desk, message) = (Desk::new(), message(3000));
    for (options, blocks, parity_bytes) in [
        ("--code dvb204", 16, 16),
        ("--code ccsds223 --interleave 5", 3, 160),
        ("--code kr4", 3, 28),
        ("--code bch:m=13,t=4,k=4096", 6, 7),
    ] {
        let mut coded = encoded(&desk, options, &message);
        assert_eq!(coded.len(), message.len() + blocks * parity_bytes, "{options}");
        let places = [0, 10, coded.len() - 2];
        places.into_iter().for_each(|place| coded[place] ^= 0x10);
        let (back, report) = decoded(&desk, options, &coded, 0);
        assert!(back == message, "{options}");
        let counts =
            ["blocks", "corrected", "corrected_blocks", "failed_blocks"].map(|key| &report[key]);
        assert_eq!(counts, [blocks, 3, 2, 0], "{options}");
    }
    assert_eq!(encoded(&desk, "--code rs255", &[]), [0; 0]);
    assert_eq!(decoded(&desk, "--code rs255", &[], 0).0, [0; 0]);
}

#[test]
fn failed_blocks_are_named_and_left_as_they_came() {
    let (desk, mut message) = (Desk::new(), message(1000));
    let mut coded = encoded(&desk, "--code dvb204", &message);
    for (block, place) in
        [1, 2, 4].into_iter().flat_map(|block| (0..9).map(move |place| (block, place)))
    {
        coded[204 * block + place] ^= 0xff;
        message[188 * block + place] ^= 0xff;
    }
    let (back, report) = decoded(&desk, "--code dvb204", &coded, 1);
    assert!(back == message);
    let run = json!({ "first_block": 1, "last_block": 2, "first_byte": 188, "last_byte": 563 });
    assert_eq!((&report["failed"][0], &report["failed_blocks"]), (&run, &json!(3)));
    let text = desk.linesmith("decode --code dvb204 coded out").exits(1).stdout;
    assert!(text.contains("failed: block 4, uncorrected in bytes 752 to 939"), "{text}");
    let text = desk.linesmith("decode --code rs250 coded out").exits(1).stdout;
    assert!(text.contains("check --code"), "{text}");
}

#[test]
fn a_file_that_is_cut_off_fails_in_its_last_block() {
    let (desk, message) = (Desk::new(), message(3000));
    for options in ["--code rs255", "--code rs255 --interleave 3", "--code kr4"] {
        let coded = encoded(&desk, options, &message);
        let (back, report) = decoded(&desk, options, &coded[..coded.len() - 1], 1);
        assert!(back.starts_with(&message[..2000]) && report["failed_blocks"] == 1, "{options}");
        let text = desk.linesmith(&format!("decode {options} coded out")).exits(1).stdout;
        assert!(text.contains("may have been cut off"), "{text}");
    }
}

#[test]
fn a_pipe_gives_each_block_before_the_next_comes() {
    let (desk, message) = (Desk::new(), message(239));
    let expected = encoded(&desk, "--code rs255", &message);
    let mut command = desk.linesmith_command("encode --code rs255 - -");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(&message).unwrap();
    let mut block = [0; 255];
    child.stdout.as_mut().unwrap().read_exact(&mut block).unwrap();
    assert!(block[..] == expected);
    let rest = child.wait_with_output().unwrap();
    assert!(rest.status.success() && rest.stdout.is_empty());
    assert_eq!(String::from_utf8_lossy(&rest.stderr), "rs255: 1 block, 239 bytes in, 255 out\n");
}

#[test]
fn bad_input_is_refused_and_leaves_no_file() {
    let desk = Desk::new();
    fs::write(desk.path("in"), [message(2000), vec![0xff; 4]].concat()).unwrap();
    for (arguments, cause) in [
        ("--code rs255 --interleave 5 in out", "2004 bytes, but it must be a multiple of 5"),
        ("--code kr4 in out", "the symbol at byte 2000 is 0xffff, but a symbol of 10 bits"),
        ("--code rs255 --interleave 17 in out", "from 1 to 16"),
        ("--code bch2040 --interleave 2 in out", "1 for a BCH code"),
        ("--code baser in out", "an RS or BCH code"),
        ("--code rs255 in ./in", "another file than IN"),
        ("--code rs255 none out", "cannot read"),
    ] {
        desk.linesmith(&format!("encode {arguments}")).refuses(cause);
        assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 1, "{arguments}");
    }
}

#[cfg(unix)]
#[test]
fn a_private_file_that_is_written_over_stays_private() {
    use std::os::unix::fs::PermissionsExt;

    let desk = Desk::new();
    fs::write(desk.path("coded"), "").unwrap();
    fs::set_permissions(desk.path("coded"), fs::Permissions::from_mode(0o600)).unwrap();
    assert_eq!(encoded(&desk, "--code rs255", &[1]).len(), 17);
    assert_eq!(fs::metadata(desk.path("coded")).unwrap().permissions().mode() & 0o777, 0o600);
}
