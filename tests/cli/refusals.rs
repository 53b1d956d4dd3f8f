use std::fs;

use crate::support::{Desk, Run};

#[test]
fn illegal_parameters_name_the_allowed_range_and_write_nothing() {
    let desk = Desk::new();
    for (design, cause) in [
        ("transcode-enc --blocks 33", "--blocks is 33, but it must be from 2 to 32"),
        ("transcode-enc --blocks 1", "from 2 to 8 in format short"),
        ("transcode-enc --blocks -4", "from 2 to 32"),
        ("transcode-enc --blocks 99999999999999999999999", "from 2 to 32"),
        ("transcode-dec --blocks 16 --format g709", "8 in format g709"),
        ("transcode --blocks 12 --lanes 5", "a divisor of --blocks (12): 1, 2, 3, 4, 6, 12"),
        ("transcode --lanes 0", "1, 2, 4, 8"),
        ("transcode --format tiny", "one of short, long, g709"),
        ("transcode --header 3", "one of 2, 1"),
        ("fec-sync --parallel 5", "a divisor of the code's length (528)"),
        ("fec-sync --code rs:n=255,k=239,poly=0x11b", "a primitive polynomial of degree 8"),
        ("fec-sync --code bch:n=70000,t=2", "below 65536"),
        ("fec-sync --code rs:n=8191,k=8063 --parallel 8191", "from 1 to 630"),
        ("fec-sync --code rs:n=8190,k=8062 --parallel 630 --method remainder", "at most 91"),
        ("fec-sync --code baser --method syndrome", "remainder for code baser"),
        ("fec-sync --checks 15", "from 1 to 14"),
        ("fec-sync --phases 41", "from 1 to 40"),
        ("fec-sync --parallel 528 --phases all", "from 1 to"),
        ("fec-sync --confirm 0", "from 1 to 64"),
        ("fec-sync --unlock 18446744073709551615", "from 1 to 64"),
        ("fec-dec --code baser", "an RS or BCH code"),
        ("fec-dec --code rs:n=8190,k=8062 --parallel 630", "at most"),
        ("fec --code rs255 --blocks 32", "from 2 to 29"),
        ("fec --code bch39", "at least 129 bits"),
        ("fec --parallel 6 --line-width 61", "from 1 to 60 with --parallel 6"),
        ("fec --line-width 5281", "from 1 to 5280"),
        ("fec --line 4b3t --line-width 40", "a multiple of 6 from 6 to 96"),
        ("fec --line 4b3t --code bch2040 --parallel 3", "4 bits a clock"),
        ("fec --client-rate nan", "above 0"),
        ("otn --blocks 27", "need 10.005787 Gb/s, and the payload of OTU2 has 10.005776 Gb/s"),
        ("otn --blocks 18446744073709551615", "from 28 to 32 with --client 10g"),
        ("otn --client 40g --blocks 4", "40.156250 Gb/s, and the payload of OTU3 has 40.150519"),
        ("otn --client 40g --blocks 10", "a multiple of 4 from 8 to 32"),
        ("otn --client 40g --line-width 64", "256 with --client 40g"),
        ("otn --client 40g --marker-period 63", "from 64 to 16384"),
        ("otn --client 40g --elastic", "left out with --client 40g"),
        ("otn --marker-period 64", "left out without --client 40g"),
        ("baser --line-width 67", "from 1 to 66"),
        ("gearbox --in-width 0", "from 1 to 1024"),
        ("8b10b-dec --chars 3", "1, 2 or 4"),
        ("mux --slots 17,1", "up to 8 numbers from 1 to 16"),
        ("mux --slots 2,0", "up to 8 numbers from 1 to 16"),
        ("mux --slots 1,1,1,1,1,1,1,1,1", "up to 8 numbers from 1 to 16"),
        ("mux --slots 2,1 --synchronous", "turns that add up to 2 or 4"),
        ("mux-rx --tributaries 8 --synchronous", "turns that add up to 2 or 4"),
        ("mux-tx --slots 2,18446744073709551615", "from 1 to 16"),
        ("mux-rx --tributaries 9", "from 1 to 8"),
        ("mux --slots 4 --clocks-per-symbol 7", "from 8 to 256"),
        ("4b3t-enc --words 17", "from 1 to 16"),
        ("4b3t-align --table fomot", "one of classic, mms43"),
    ] {
        for verb in ["gen", "sim", "synth"] {
            desk.linesmith(&format!("{verb} {design}")).refuses(cause);
        }
    }
    for (channel, cause) in [
        ("--ber 0.6", "from 0 to 0.5"),
        ("--ber nan", "from 0 to 0.5"),
        ("--offset -1", "from 0 to"),
        ("--burst 9 --every 9", "from 10 to"),
    ] {
        desk.linesmith(&format!("sim baser {channel}")).refuses(cause);
    }
    for (traffic, cause) in [
        ("mux --ppm nan", "from -50000 to 50000"),
        ("mux --ppm -1,2,3", "one for each of 2"),
        ("mux --lose 2", "from 0 to 1"),
        ("xaui --skew 1,2,3", "a list of 4"),
        ("xaui --skew 0,0,0,101", "from 0 to 100"),
    ] {
        desk.linesmith(&format!("sim {traffic}")).refuses(cause);
    }
    desk.linesmith("synth 4b3t-enc --seeds 0").refuses("from 1 to 32");
    desk.linesmith("synth 4b3t-enc --part xc7a35t").refuses("one of LFE5U-12F");
    desk.linesmith("synth 4b3t-enc --part LFE5UM5G-85F --speed 6")
        .refuses("--speed is 6, but it must be 8");
    assert!(desk.is_empty());
}

#[test]
fn a_name_must_be_a_free_identifier() {
    let desk = Desk::new();
    for (names, cause) in [
        (&["module", "logic", "new", "function", "endfunction"][..], "reserved word"),
        (
            &["", "4b3t", "a-b", "../up", "a b", "a;b", "a\nb", "é", "a__b", &"a".repeat(65)],
            "a letter, then",
        ),
        (&["clk", "in_data"], "one of its ports"),
    ] {
        for name in names {
            Run::of(desk.linesmith_command("gen 4b3t-enc --name").arg(name)).refuses(cause);
        }
    }
    assert!(desk.is_empty());
}

#[test]
fn output_that_cannot_be_written_leaves_nothing_behind() {
    let desk = Desk::new();
    desk.linesmith("sim 4b3t-enc --vcd no/such/folder.vcd").refuses("cannot write");
    assert!(desk.is_empty());
    fs::create_dir_all(desk.path("out/a.core")).unwrap();
    desk.linesmith("gen 4b3t-enc --name a --out out").refuses("a.core");
    assert_eq!(fs::read_dir(desk.path("out")).unwrap().count(), 1);
}

#[test]
fn a_missing_tool_is_named_with_the_way_to_get_it() {
    let desk = Desk::new();
    let bare = |arguments| {
        Run::of(
            desk.linesmith_command(arguments)
                .env("PATH", "")
                .env("LINESMITH_CACHE", desk.path("cache")),
        )
    };
    bare("sim 4b3t-enc --backend icarus").refuses("apt install iverilog");
    bare("sim 4b3t-enc --backend verilator").refuses("apt install verilator");
    bare("synth 4b3t-enc").refuses("linesmith setup");
    bare("setup").refuses("Python 3");
    let report = bare("doctor").exits(1).stdout;
    assert!(report.contains("missing") && report.contains("linesmith setup"), "{report}");
    assert!(!desk.linesmith("doctor").exits(0).stdout.contains("missing"));
}

#[test]
fn a_forgotten_value_does_not_swallow_the_next_option() {
    let desk = Desk::new();
    for (line, cause) in [
        ("gen fec-enc --parallel --out x", "a value is required for '--parallel <P>'"),
        ("gen fec-enc --json --code --mask=none", "a value is required for '--code <CODE>'"),
        ("gen fec-enc --parallel -h", "a value is required for '--parallel <P>'"),
        ("sim mux --ppm --seed 3", "a value is required for '--ppm <"),
        ("sim mux --ppm -5,1k --seed --json", "a value is required for '--seed <S>'"),
        ("linetest --seconds --virtual baser", "a value is required for '--seconds <T>'"),
        ("gen fec-enc --parallel -1 --out x", "--parallel is \"-1\""),
        ("gen fec-enc --parallel -1e3", "--parallel is \"-1e3\""),
        ("sim baser --ber -1e-4", "--ber is \"-1e-4\""),
        ("sim mux --ppm -5,-60k", "--ppm is \"-60k\""),
    ] {
        desk.linesmith(line).refuses(cause);
    }
    assert!(desk.is_empty());
}

#[test]
fn a_suffix_that_misleads_is_refused_with_its_cause() {
    let desk = Desk::new();
    for (line, cause) in [
        ("gen baser --client-rate 1GB/s", "B stands for bytes"),
        ("build baser --rate 2.5GBps", "B stands for bytes"),
        ("linetest --seconds 5M", "such as 10, 500ms, 5min or 2h"),
        ("sim baser --ber 1m", "m is read as mega"),
        ("sweep fec --ber 1e-5:1m", "m is read as mega"),
        ("sim baser --ber nan", "from 0 to 0.5\n"),
    ] {
        desk.linesmith(line).refuses(cause);
    }
}
