//! A design's help offers what the design takes, and no more.

use crate::support::Desk;

const LINKS: [&str; 6] = ["baser", "fec", "otn", "pon", "mux", "xaui"];

/// The help on one line.
fn help(desk: &Desk, command: &str) -> String {
    let text = desk.linesmith(&format!("{command} --help")).exits(0).stdout;
    Vec::from_iter(text.split_whitespace()).join(" ")
}

/// The words that follow `option`, up to the next one with a value.
fn words_of<'a>(help: &'a str, option: &str) -> Vec<&'a str> {
    let text = help.split_once(&format!("{option} <")).map_or("", |(_, rest)| rest);
    text.split(" <").next().unwrap().split([' ', ',', '(', ')', '[', ']', ';']).collect()
}

#[test]
fn no_help_speaks_of_another_design() {
    let desk = Desk::new();
    for design in desk.design_names() {
        let verbs = ["gen", "sim", "synth", "sweep", "build", "linetest --virtual"];
        for verb in &verbs[..if LINKS.contains(&design.as_str()) { 6 } else { 3 }] {
            let help = help(&desk, &format!("{verb} {design}"));
            for foreign in ["for pon", "for mux", "in baser", "in a link", "--port"] {
                assert!(!help.contains(foreign), "{verb} {design}: {foreign}");
            }
            let is_tester = verbs[4..].contains(verb);
            assert!(is_tester || !help.contains("PHY"), "{verb} {design}");
            let may_be_ternary = ["4b3t", "mux"].iter().any(|family| design.starts_with(family));
            assert!(may_be_ternary || design == "fec" || !help.contains("4b3t"), "{verb} {design}");
        }
    }
}

#[test]
fn a_code_is_offered_where_it_is_taken() {
    let desk = Desk::new();
    for design in ["fec-enc", "fec-dec", "fec-sync", "fec-rx", "fec"] {
        let help = help(&desk, &format!("gen {design}"));
        for code in
            ["kp4", "rs255", "rs250", "dvb204", "ccsds223", "bch2040", "bch39", "baser", "cl74"]
        {
            // The name is checked once the design is made, and before the long part.
            let run = desk.linesmith(&format!("gen {design} --code {code} --name 0")).exits(2);
            let is_taken = run.stderr.contains("--name is");
            assert_eq!(words_of(&help, "--code").contains(&code), is_taken, "{design} {code}");
            assert!(is_taken || !help.contains(code), "{design} {code}");
        }
    }
}

#[test]
fn the_examples_of_codes_work_with_the_other_defaults() {
    let desk = Desk::new();
    for design in ["fec-enc", "fec-dec", "fec-sync", "fec-rx", "fec"] {
        let help = help(&desk, &format!("gen {design}"));
        let examples = help.split_once("your own, such as ").unwrap().1.split(' ');
        for code in examples.filter(|&word| word != "or").take(3) {
            let code = code.trim_end_matches(',');
            desk.linesmith(&format!("gen {design} --code {code} --name 0")).refuses("--name is");
        }
    }
}

#[test]
fn a_phy_and_its_rates_are_offered_where_they_are_taken() {
    let desk = Desk::new();
    std::fs::write(desk.path("file"), "").unwrap();
    for link in LINKS {
        let help = help(&desk, &format!("build {link}"));
        // The folder is made once the tester is.
        let is_taken = |options: &str| {
            let command =
                format!("build --out file/no {link} --board ecp5-evn --sources-only {options}");
            desk.linesmith(&command).exits(2).stderr.contains("cannot create")
        };
        assert_eq!(help.contains("serdes"), is_taken("--phy serdes"), "{link}");
        for rate in ["1.25", "2.5"] {
            let is_offered = words_of(&help, "--rate").contains(&rate);
            assert_eq!(is_offered, is_taken(&format!("--phy serdes --rate {rate}G")), "{link}");
        }
        assert!(is_taken("--phy internal --rate 1.25"), "a hidden option is still parsed");
    }
}

#[test]
fn a_links_stated_defaults_are_its_own() {
    let desk = Desk::new();
    let list = desk.linesmith("list --json").json();
    for entry in list.as_array().unwrap() {
        let (name, default) = (entry["name"].as_str().unwrap(), &entry["default"]);
        let help = help(&desk, &format!("gen {name}"));
        for (option, value) in [
            ("--client-rate", &default["client_gbps"]),
            ("--line-width", &default["options"]["line-width"]),
        ] {
            let words = words_of(&help, option);
            let stated = words.iter().skip_while(|&&word| word != "default:").nth(1);
            // The fec link's line is as wide as its codec.
            if !value.is_null() && (name, option) != ("fec", "--line-width") {
                assert_eq!(
                    stated.and_then(|word| word.parse().ok()),
                    value.as_f64(),
                    "{name} {option}"
                );
            }
        }
    }
}
