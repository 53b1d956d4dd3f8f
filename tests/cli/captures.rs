use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Output, Stdio};

use serde_json::Value;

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

fn assert_comes_back_whole(desk: &Desk, link: &str, capture: &Path, back: &str) {
    let mut command =
        desk.linesmith_command(&format!("sim {link} --pcap-out {back} --json --pcap"));
    let report = Run::of(command.arg(capture)).json();
    let sent = frames_by_tcpdump(desk, capture);
    assert!(
        !sent.is_empty() && sent == frames_by_tcpdump(desk, &desk.path(back)),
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
        "back.pcap",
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
            "baser --fec cl74 --phases 8 --burst 11",
            "baser --fec cl108 --marker-period 8 --ber 5e-5 --elastic --ppm 200",
            "baser --fec fc32 --ber 5e-5",
            "pon --ber 1e-3 --backend verilator",
            "xaui --skew 7,40,0,23 --backend verilator",
            "fec --code rs544 --ber 1e-4 --offset 1234 --backend verilator",
            "fec --code rs544 --line 4b3t --backend verilator",
            "otn --ber 1e-4",
            "otn --client 40g --marker-period 256 --ber 1e-4 --ppm 100",
        ] {
            assert_comes_back_whole(&desk, link, &capture, "back.pcap");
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

/// Little-endian pcapng: 64-byte frames, each on an interface of its own with this link type and
/// `if_tsoffset`.
fn pcapng(packets: &[(u32, i64)]) -> Vec<u8> {
    let mut words = vec![0x0a0d_0d0a, 28, 0x1a2b_3c4d, 1, !0, !0, 28];
    for (interface, &(link_type, seconds)) in (0..).zip(packets) {
        let offset = [8 << 16 | 14, seconds as u32, (seconds >> 32) as u32];
        words.extend([&[1, 36, link_type, 0][..], &offset, &[0, 36]].concat());
        words.extend([&[6, 96, interface, 0, 250, 64, 64][..], &[0x0909_0909; 16], &[96]].concat());
    }
    words.into_iter().flat_map(u32::to_le_bytes).collect()
}

fn desk_with_sample() -> Desk {
    let desk = Desk::new();
    fs::write(desk.path("in.pcap"), pcap(&[vec![7; 60], vec![8; 77], vec![9; 90]])).unwrap();
    desk
}

fn names(desk: &Desk) -> Vec<String> {
    let files = fs::read_dir(desk.path("")).unwrap().flatten();
    let mut names = Vec::from_iter(files.map(|file| file.file_name().into_string().unwrap()));
    names.sort();
    names
}

/// Runs a line of `sh`, in which `linesmith` is the program under test.
#[cfg(unix)]
fn shell(desk: &Desk, line: &str) -> Run {
    let script = format!("linesmith() {{ \"$0\" \"$@\"; }}; {line}");
    Run::of(desk.command("sh", "-c").arg(script).arg(env!("CARGO_BIN_EXE_linesmith")))
}

/// Runs `sim transcode` between two pipes.
fn piped(desk: &Desk, options: &str, input: &[u8]) -> Output {
    let mut command = desk.linesmith_command(&format!("sim transcode {options}"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap()
}

#[cfg(unix)]
#[test]
fn the_name_of_the_output_chooses_its_format() {
    let desk = desk_with_sample();
    let sent = frames_by_tcpdump(&desk, &desk.path("in.pcap"));
    let (pcap, pcapng) = ([0xd4, 0xc3], [0x0a, 0x0d]);
    for (name, unpack, magic) in [
        ("a.cap", "cat", pcap),
        ("a.PcapNG", "cat", pcapng),
        ("a.pcap.gz", "gzip -d", pcap),
        ("a.PCAPNG.GZ", "gzip -d", pcapng),
    ] {
        desk.linesmith(&format!("sim transcode --pcap in.pcap --pcap-out {name}")).exits(0);
        shell(&desk, &format!("{unpack} < {name} > plain")).exits(0);
        assert!(fs::read(desk.path("plain")).unwrap().starts_with(&magic), "{name}");
        assert_eq!(frames_by_tcpdump(&desk, &desk.path("plain")), sent, "{name}");
    }
}

#[test]
fn a_time_that_pcap_cannot_hold_needs_pcapng() {
    for seconds in [5_000_000_000, -100] {
        let desk = Desk::new();
        fs::write(desk.path("in.pcapng"), pcapng(&[(1, 10), (1, seconds)])).unwrap();
        for output in ["back.pcap", "-"] {
            desk.linesmith(&format!("sim transcode --pcap in.pcapng --pcap-out {output}"))
                .refuses("a file named .pcapng");
        }
        assert_eq!(names(&desk), ["in.pcapng"]);
        assert_comes_back_whole(&desk, "transcode", &desk.path("in.pcapng"), "back.pcapng");
    }
}

#[test]
fn what_was_changed_or_skipped_is_said_and_counted() {
    let desk = Desk::new();
    let edited = |frame: Vec<u8>, place: usize, word: u32| {
        let mut file = pcap(&[frame]);
        file[place..place + 4].copy_from_slice(&word.to_be_bytes());
        file
    };
    let fcs = crc32fast::hash(&[9; 64]).to_le_bytes();
    let cooked = [&[0, 0, 0, 1, 0, 6][..], &[9; 60]].concat();
    for (file, key, remark, start) in [
        (edited([&[9; 64][..], &fcs].concat(), 20, 0x2400_0001), "fcs_removed", "note", "09"),
        (edited(cooked, 20, 113), "cooked", "note", "00"),
        (edited(vec![9; 64], 36, 1500), "cut", "warning", "09"),
        (pcapng(&[(0, 0), (1, 1)]), "skipped", "warning", "09"),
    ] {
        fs::write(desk.path("in"), file).unwrap();
        let run = desk.linesmith("sim transcode --pcap in --pcap-out back.pcap --json");
        assert!(run.stderr.starts_with(&format!("{remark}: 1 packet was ")), "{}", run.stderr);
        assert_eq!(run.stderr.lines().count(), 1);
        assert_eq!(run.json()[format!("capture_{key}")], 1);
        let frame = ("1.000250000".to_owned(), start.repeat(6) + &"09".repeat(58));
        assert_eq!(frames_by_tcpdump(&desk, &desk.path("back.pcap")), [frame], "{key}");
    }
}

#[test]
fn between_pipes_the_report_has_standard_error_to_itself() {
    let desk = Desk::new();
    let input = pcapng(&[(1, 1), (0, 2), (1, 3)]);
    let run = piped(&desk, "--pcap - --pcap-out - --json", &input);
    let report: Value = serde_json::from_slice(&run.stderr).unwrap();
    assert!(run.status.success() && report["frames_intact"] == 2, "{report}");
    assert!(report["capture_remarks"][0].as_str().unwrap().contains("skipped"));
    assert!(desk.is_empty());
    fs::write(desk.path("back"), &run.stdout).unwrap();
    let times = frames_by_tcpdump(&desk, &desk.path("back")).into_iter().map(|frame| frame.0);
    assert_eq!(Vec::from_iter(times), ["1.000250000", "3.000250000"]);

    if cfg!(unix) {
        let by_name = piped(&desk, "--pcap /dev/stdin --pcap-out /dev/stdout", &input);
        let text = String::from_utf8(by_name.stderr).unwrap();
        assert!(text.starts_with("warning: ") && text.ends_with("PASS\n"), "{text}");
        assert_eq!(by_name.stdout, run.stdout);
    }
}

#[test]
fn a_waveform_may_go_to_standard_output() {
    let desk = Desk::new();
    let run = desk.linesmith("sim 4b3t-enc --vcd -").exits(0);
    assert!(run.stderr.ends_with("PASS\n") && desk.is_empty());
    desk.linesmith("sim 4b3t-enc --vcd w.vcd").exits(0);
    assert!(run.stdout.contains("$enddefinitions") && run.stdout == desk.read("w.vcd"));
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_the_run() {
    let line = "{ linesmith sim transcode --frames 100000000 --pcap-out -; echo $? >&2; } | true";
    let run = shell(&Desk::new(), line);
    assert!(run.stderr.contains("Broken pipe") && run.stderr.ends_with("\n2\n"), "{}", run.stderr);
}

#[cfg(unix)]
#[test]
fn a_terminal_neither_gives_nor_takes_a_capture() {
    let on_terminal = "import os, subprocess, sys
terminal = os.openpty()[1]
sys.exit(subprocess.call(sys.argv[1:], stdin=terminal, stdout=terminal))";
    for options in [["--pcap", "-"], ["--pcap-out", "-"], ["--pcap-out", "/dev/stdout"]] {
        let desk = Desk::new();
        let mut command = desk.command("python3", "-c");
        command.args([on_terminal, env!("CARGO_BIN_EXE_linesmith"), "sim", "transcode"]);
        Run::of(command.args(options)).refuses(&format!("{} is a terminal", options[0]));
    }
}

#[cfg(unix)]
#[test]
fn a_truncated_capture_is_found_before_the_simulator_starts() {
    let desk = Desk::new();
    fs::write(desk.path("cut"), &sample()[..2000]).unwrap();
    fs::write(desk.path("whole"), sample()).unwrap();
    shell(&desk, "gzip < whole | head -c 300 > cut.gz; mkfifo fifo").exits(0);
    // With no simulator to be found, a run that got that far would fail for another reason.
    let sim = "(PATH=/nowhere; linesmith sim $link --backend icarus --pcap-out - --vcd w --pcap";
    for link in ["transcode", "baser", "pon", "xaui", "fec"] {
        for (line, cause) in [
            (format!("{sim} whole)"), "iverilog was not found"),
            (format!("{sim} cut)"), "after packet 10, the file is truncated"),
            (format!("{sim} cut.gz)"), "truncated"),
            (format!("{sim} -) < cut"), "truncated"),
            (format!("cat cut.gz | {sim} -)"), "truncated"),
            (format!("cat cut > fifo & {sim} fifo)"), "truncated"),
        ] {
            shell(&desk, &format!("link={link}; {line}")).refuses(cause);
        }
    }
    assert_eq!(names(&desk), ["cut", "cut.gz", "fifo", "whole"]);
}

#[cfg(unix)]
#[test]
fn no_two_names_may_stand_for_one_file() {
    let desk = desk_with_sample();
    let input = fs::read(desk.path("in.pcap")).unwrap();
    let links =
        "ln -s new dangling; ln -s . here; ln -s in.pcap soft; ln in.pcap hard; mkfifo fifo";
    shell(&desk, links).exits(0);
    let before = names(&desk);
    for (options, other) in [
        ("--vcd new --pcap-out new", "--pcap-out"),
        ("--vcd here/./new --pcap-out \"$PWD/new\"", "--pcap-out"),
        ("--vcd dangling --pcap-out new", "--pcap-out"),
        ("--vcd soft --pcap-out hard", "--pcap-out"),
        ("--vcd fifo --pcap-out here/fifo", "--pcap-out"),
        ("--vcd - --pcap-out -", "--pcap-out"),
        ("--vcd /dev/stdout --pcap-out -", "--pcap-out"),
        ("--vcd hard --pcap-out - >> in.pcap", "--pcap-out"),
        ("--pcap soft --vcd in.pcap", "--pcap\n"),
        ("--pcap fifo --pcap-out fifo", "--pcap\n"),
        ("--pcap - --pcap-out soft < in.pcap", "--pcap\n"),
        ("--pcap in.pcap --pcap-out - >> in.pcap", "--pcap\n"),
        ("--pcap in.pcap >> hard", "standard output"),
    ] {
        shell(&desk, &format!("linesmith sim transcode {options}"))
            .refuses(&format!("another file than {other}"));
    }
    assert!(names(&desk) == before && fs::read(desk.path("in.pcap")).unwrap() == input);

    desk.linesmith("sim transcode --pcap in.pcap --pcap-out dangling").exits(0);
    assert_eq!(frames_by_tcpdump(&desk, &desk.path("new")).len(), 3);
}

#[cfg(unix)]
#[test]
fn the_report_never_goes_into_an_output() {
    let desk = desk_with_sample();
    let sim = "linesmith sim transcode --pcap in.pcap";
    for options in
        ["--pcap-out - > both 2>&1", "--vcd - 2>&1 | cat > both", "--pcap-out - --vcd both 2> both"]
    {
        shell(&desk, &format!("{sim} {options}"));
        let text = desk.read("both");
        assert!(text.starts_with("error: ") && text.ends_with("the report goes\n"), "{text}");
    }
    for options in ["--pcap-out - > /dev/null 2>&1", "--pcap-out back > both 2>&1"] {
        shell(&desk, &format!("{sim} {options}")).exits(0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_that_fails_at_the_end_takes_the_other_with_it() {
    let desk = desk_with_sample();
    for link in ["transcode", "baser"] {
        for outputs in ["--pcap-out /dev/full --vcd w.vcd", "--pcap-out back --vcd /dev/full"] {
            desk.linesmith(&format!("sim {link} --pcap in.pcap {outputs}")).refuses("/dev/full");
            assert_eq!(names(&desk), ["in.pcap"]);
        }
    }
}

#[cfg(unix)]
#[test]
fn the_files_of_a_folder_are_distinct_too() {
    let desk = Desk::new();
    let generate = "linesmith gen scrambler --name a --out .";
    for (line, other) in [
        (format!("{generate} --json > a.json"), "standard output"),
        (format!("ln -s a.v a_tb.v; {generate}"), "\"./a.v\""),
        ("ln -s sweep.csv sweep.html; linesmith sweep fec --out .".to_owned(), "\"./sweep.csv\""),
    ] {
        shell(&desk, &line).refuses(&format!("the same file as {other}"));
    }
    assert_eq!(names(&desk), ["a.json", "a_tb.v", "sweep.html"]);
}

#[cfg(unix)]
#[test]
fn a_build_spares_its_board_file() {
    let desk = Desk::new();
    let board = include_str!("../../boards/colorlight-i5.toml");
    fs::write(desk.path("line_tester.lpf"), board).unwrap();
    let build = "linesmith build baser --sources-only --out . --board";
    shell(&desk, &format!("{build} ./line_tester.lpf")).refuses("which the build writes");
    shell(&desk, &format!("{build} colorlight-i5 > line_tester.v")).refuses("standard output");
    assert_eq!(desk.read("line_tester.lpf"), board);
}

#[test]
fn without_a_capture_random_frames_are_sent() {
    let report = Desk::new().linesmith("sim transcode --frames 7 --json").json();
    for (key, count) in [("sent", 7), ("intact", 7), ("flagged", 0), ("lost", 0), ("corrupt", 0)] {
        assert_eq!(report[format!("frames_{key}")], count);
    }
}
