use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Desk, Run};

/// Each frame's time and bytes as tcpdump reads them, padded to 60 bytes.
fn frames_by_tcpdump(desk: &Desk, path: &Path) -> Vec<(String, String)> {
    let mut command = desk.command("tcpdump", "-n -q -tt -xx --nano -r -");
    let dump = Run::of(command.stdin(fs::File::open(path).unwrap())).exits(0).stdout;
    let mut frames: Vec<(String, String)> = Vec::new();
    for line in dump.lines() {
        match line.strip_prefix("\t0x").and_then(|line| line.split_once(':')) {
            Some((offset, bytes)) => {
                let frame = &mut frames.last_mut().unwrap().1;
                // Some protocols print a dump of their own before that of the frame.
                frame.truncate(if offset == "0000" { 0 } else { frame.len() });
                *frame += &bytes.replace(' ', "");
            }
            None if line.starts_with(char::is_whitespace) => {}
            None => frames.push((line.split(' ').next().unwrap().to_owned(), String::new())),
        }
    }
    frames.into_iter().map(|(time, bytes)| (time, format!("{bytes:0<120}"))).collect()
}

fn assert_comes_back_whole(desk: &Desk, link: &str, capture: &Path) {
    let mut command =
        desk.linesmith_command(&format!("sim {link} --pcap-out back.pcap --json --pcap"));
    let report = Run::of(command.arg(capture)).json();
    let sent = frames_by_tcpdump(desk, capture);
    assert!(
        !sent.is_empty() && sent == frames_by_tcpdump(desk, &desk.path("back.pcap")),
        "{link}: {capture:?}"
    );
    assert!(
        report["frames_sent"] == sent.len() && report["frames_intact"] == sent.len(),
        "{report}"
    );
}

fn pcap(frames: &[Vec<u8>]) -> Vec<u8> {
    let mut file = [0xa1b2_c3d4u32, 0x0002_0004, 0, 0, 65535, 1].map(u32::to_be_bytes).concat();
    for (second, frame) in (1..).zip(frames) {
        file.extend(
            [second, 250, frame.len() as u32, frame.len() as u32].map(u32::to_be_bytes).concat(),
        );
        file.extend(frame);
    }
    file
}

fn sample() -> Vec<u8> {
    let vlan = [0x81, 0, 0, 5, 0x88, 0xb5];
    let frame = |length: usize| {
        [2; 12].into_iter().chain(vlan).chain((0..=255).cycle()).take(length).collect()
    };
    pcap(&[20, 59, 60, 61, 62, 63, 64, 65, 66, 67, 9018].map(frame))
}

#[test]
fn short_tagged_and_jumbo_frames_come_back_whole() {
    let desk = Desk::new();
    fs::write(desk.path("in.pcap"), sample()).unwrap();
    assert_comes_back_whole(
        &desk,
        "transcode --blocks 12 --lanes 3 --header 1",
        &desk.path("in.pcap"),
    );
}

#[test]
#[ignore = "needs a folder of captures in LINESMITH_CAPTURES; scripts/test runs it when that is set"]
fn real_captures_come_back_whole() {
    let folder = PathBuf::from(
        std::env::var_os("LINESMITH_CAPTURES").expect("LINESMITH_CAPTURES is not set"),
    );
    let files =
        fs::read_dir(folder.canonicalize().unwrap()).unwrap().flatten().map(|file| file.path());
    let captures: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|kind| kind == "pcap" || kind == "pcapng"))
        .collect();
    assert!(!captures.is_empty(), "no captures in {folder:?}");
    let desk = Desk::new();
    for capture in captures {
        for link in [
            "transcode --lanes 4",
            "baser --backend verilator",
            "pon --ber 1e-3 --backend verilator",
            "xaui --skew 7,40,0,23 --backend verilator",
            "fec --code rs544 --ber 1e-4 --offset 1234 --backend verilator",
            "fec --code rs544 --line 4b3t --backend verilator",
        ] {
            assert_comes_back_whole(&desk, link, &capture);
        }
    }
}

#[test]
fn a_bad_capture_leaves_no_output_and_the_input_is_never_overwritten() {
    let desk = Desk::new();
    fs::write(desk.path("cut.pcap"), &sample()[..2000]).unwrap();
    desk.linesmith("sim transcode --pcap cut.pcap --pcap-out back.pcap --vcd w.vcd")
        .refuses("truncated");
    desk.linesmith("sim transcode --pcap cut.pcap --pcap-out ./cut.pcap").refuses("another file");
    desk.linesmith("sim transcode --pcap none.pcap").refuses("cannot read \"none.pcap\"");
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 1);
}

#[test]
fn without_a_capture_random_frames_are_sent() {
    let report = Desk::new().linesmith("sim transcode --frames 7 --json").json();
    for (key, count) in [("sent", 7), ("intact", 7), ("flagged", 0), ("lost", 0), ("corrupt", 0)] {
        assert_eq!(report[format!("frames_{key}")], count);
    }
}
