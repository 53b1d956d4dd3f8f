use std::fs;
use std::path::Path;

use super::*;
use crate::host::scratch_folder;

const SAMPLE: &str = BUILT_IN[4].1;

fn read(bytes: &[u8]) -> Result<Board, String> {
    let folder = scratch_folder().unwrap();
    let path = folder.path().join("mine.toml");
    fs::write(&path, bytes).unwrap();
    Board::find(&path).map_err(|error| error.to_string())
}

#[test]
fn every_built_in_board_has_its_own_name() {
    for (name, _) in BUILT_IN {
        assert_eq!(Board::find(Path::new(&name.to_uppercase())).unwrap().name.to_string(), name);
    }
}

#[test]
fn a_file_opens_however_it_was_saved() {
    let shouted = SAMPLE
        .replace("[clock]", "[Clock]")
        .replace("pin = \"A10\"", "PIN = ' a10'")
        .replace("\"low\"", "\"LOW\"");
    let utf_16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        (mark.to_owned() + SAMPLE).encode_utf16().flat_map(order).collect()
    };
    for bytes in [
        format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n")).into_bytes(),
        SAMPLE.replace('\n', "\r").into_bytes(),
        shouted.replace("LFE5UM5G", "lfe5um5g").replace("mhz = 12", "mhz = 12.0").into_bytes(),
        [b"# 100 \xb5F\n", SAMPLE.as_bytes()].concat(),
        utf_16(u16::to_le_bytes, "\u{feff}"),
        utf_16(u16::to_be_bytes, ""),
    ] {
        let board = read(&bytes).unwrap();
        assert_eq!(
            (board.clock.pin.get_ref().to_string(), board.clock_hz()),
            ("A10".to_owned(), 12_000_000)
        );
        assert_eq!((board.part, board.leds.unwrap().lit.is_high()), (Part::default(), false));
    }
}

#[test]
fn a_mistake_is_given_with_its_key_and_line() {
    for (right, wrong, cause) in [
        ("mhz = 12", "mhz = 2", "from 10 to 400"),
        ("mhz = 12", "mhz = nan", "from 10 to 400"),
        ("mhz = 12", "mhz = \"12\"", "expected f64"),
        ("mhz = 12", "mzh = 12", "unknown field `mzh`"),
        ("pin = \"A10\"", "pin = 'A10\"; BLOCK'", "a ball of the package"),
        ("rx = \"N5\"", "rx = \"a10\"", "ball A10 is used twice"),
        ("speed = 8", "speed = 6", "it must be 8"),
        ("device = \"LFE5UM5G-85F\"", "device = \"XC7\"", "one of LFE5U-12F"),
        ("name = \"ecp5-evn\"", "name = \"$(reboot)\"", "letters, digits"),
        ("board = \"ecp5_evn\"", "board = \"--bulk-erase\"", "letters, digits"),
        ("dcu = 1", "dcu = 2", "from 0 to 1"),
        ("format = 1", "format = 2", "newer linesmith"),
        ("tx = \"M4\"", "tx = M4", "quoted"),
    ] {
        let line = 1 + SAMPLE.lines().position(|line| line == right).unwrap();
        let message = read(SAMPLE.replace(right, wrong).as_bytes()).unwrap_err();
        assert!(
            message.contains(&format!("line {line} (`{wrong}`)")) && message.contains(cause),
            "{message}"
        );
    }
    assert!(
        read(SAMPLE.replace("tx = \"M4\"", "").as_bytes())
            .unwrap_err()
            .contains("(`[uart]`): missing field `tx`")
    );
    assert!(read(&[b'#'; 70_000]).unwrap_err().contains("65536 bytes"));
}

#[test]
fn each_ulx3s_revision_drives_only_its_own_pin() {
    let balls = |pins: &[Pin]| {
        pins.iter().map(|pin| pin.get_ref().to_string()).collect::<Vec<_>>().join(" ")
    };
    let board = Board::find(Path::new("ulx3s-85f")).unwrap();
    assert_eq!(
        (balls(&board.fpga.drive_high), balls(&board.fpga.pull_up)),
        (String::new(), "L2 F1".to_owned())
    );
    let older = ["3.0", "v3.0", "v2.1.2", "V3.0.8", "3.1.4"].map(|revision| (revision, "L2"));
    let newer = ["3.1", "v3.1.6", "3.1.7"].map(|revision| (revision, "F1"));
    for (revision, ball) in older.into_iter().chain(newer) {
        let fpga = board.clone().with_revision(revision).unwrap().fpga;
        assert_eq!(
            (balls(&fpga.drive_high), balls(&fpga.pull_up)),
            (ball.to_owned(), String::new())
        );
    }
}

#[test]
fn a_ulx3s_says_which_versions_a_revision_covers() {
    for (name, _) in BUILT_IN.iter().filter(|(name, _)| name.starts_with("ulx3s")) {
        let choose = |revision| Board::find(Path::new(name)).unwrap().with_revision(revision);
        let note = |revision| choose(revision).unwrap().revision_note;
        assert!(note("3.0").unwrap().ends_with("marked v2.0 to v3.1.4."));
        assert!(note("3.1").unwrap().ends_with("marked v3.1.6 to v3.1.8."));
        assert_eq!(note("3.1.7"), None);
        for unknown in ["3.1.5", "1.7", "3.2", "3", "3.1.x", ""] {
            let refusal = choose(unknown).unwrap_err().to_string();
            assert!(refusal.ends_with("board, v2.0 to v3.1.4 or v3.1.6 to v3.1.8"), "{refusal}");
        }
    }
}
