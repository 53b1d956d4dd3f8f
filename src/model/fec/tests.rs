use proptest::prelude::*;
use rand::Rng;

use super::*;
use crate::testing::{any_code, cases, hex, line_bits, rng, vectors};

fn code(text: &str) -> Code {
    text.parse().unwrap()
}

fn decimal(name: &str) -> Vec<u16> {
    vectors(name)[0].iter().map(|number| number.parse().unwrap()).collect()
}

fn assert_encodes(code: &Code, codeword: &[u16]) {
    assert_eq!(code.encode(&codeword[..code.message_length()]), codeword);
    assert!(code.is_codeword(codeword));
    let mut damaged = codeword.to_vec();
    damaged[0] ^= 1;
    assert!(!code.is_codeword(&damaged));
}

#[test]
fn generators_are_the_published_ones() {
    for (name, file) in [("rs528", "rs528_514"), ("rs544", "rs544_514"), ("rs255", "rs255_239")] {
        let mut published = decimal(&format!("{file}_generator"));
        published.reverse();
        assert_eq!(code(name).generator(), published);
    }
    let half = [1, 91, 127, 86, 16, 30, 13, 235, 97, 165, 8, 42, 54, 86, 171, 32, 113];
    assert_eq!(code("ccsds223").generator()[..17], half);
    assert_eq!(code("ccsds239").generator()[..9], [1, 165, 105, 27, 159, 104, 152, 101, 74]);
    let number = |name| code(name).generator().iter().fold(0, |g, &bit| g << 1 | u128::from(bit));
    assert_eq!(number("bch2040"), 0x106c013ca21f889a28d6dd3);
    assert_eq!(number("bch39"), 0x1539);
}

#[test]
fn published_codewords_are_reproduced() {
    assert_encodes(&code("rs528"), &decimal("rs528_taskforce_example"));
    let gpon: Vec<_> =
        vectors("rs255_239_g984_shortened")[0].iter().map(|b| hex(b) as u16).collect();
    assert_encodes(&code("rs:n=122,k=106,m=8"), &gpon);
    let bch = code("bch39");
    for line in vectors("bch39_27_gpon_hec") {
        assert_encodes(&bch, &bch.to_symbols(&line_bits(&line[0])[..39]));
    }
}

#[test]
fn the_annex_74a_frame_is_reproduced() {
    let bits = |name| vectors(name).iter().flat_map(|line| line_bits(&line[0])).collect::<Vec<_>>();
    let baser = code("baser");
    let mut message = Vec::new();
    for line in vectors("cl74_transcoded_65b") {
        message.push(line[0] == "1");
        message.extend(line_bits(&line[1]));
    }
    let mut frame = baser.to_bits(&baser.encode(&baser.to_symbols(&message)));
    assert_eq!(frame[2080..], bits("cl74_parity"));
    assert_eq!(Mask::Pn.bits(2112), bits("cl74_pn2112"));
    Mask::Pn.apply(&mut frame);
    assert_eq!(frame, bits("cl74_scrambled"));
}

#[test]
fn short_frames_skip_the_start_of_the_mask() {
    let sequence = Mask::Pn.bits(2112);
    assert_eq!(Mask::Pn.bits(255), sequence[1024..1279]);
    assert_eq!(Mask::Pn.bits(256), sequence[..256]);
}

#[test]
fn bit_order_follows_the_code() {
    assert_eq!(code("rs255").to_bits(&[0x80]), line_bits("80"));
    assert_eq!(code("rs:n=255,k=239,order=lsb").to_bits(&[0x80]), line_bits("01"));
}

#[test]
fn descriptions_ignore_case_and_spaces_and_print_in_full() {
    let dvb = code(" RS: N=204, K=188 ");
    assert_eq!(dvb.to_string(), "rs:n=204,k=188,m=8,poly=0x11d,root=0,order=lsb");
    assert_eq!(code(&dvb.to_string()), dvb);
    assert_eq!(code("bch:n=1020,m=10,t=3").message_length(), 990);
}

#[test]
fn bad_descriptions_name_the_cause() {
    for (text, cause) in [
        ("rs:n=255,k=239,poly=0x11b", "primitive polynomial of degree 8"),
        ("rs:n=255,k=239,m=8,poly=0x100", "primitive polynomial of degree 8"),
        ("rs:n=255,k=239,m=8,poly=0x409", "primitive polynomial of degree 8"),
        ("rs:n=256,k=239,m=8", "n is 256, but it must be from 3 to 255"),
        ("rs:n=0,k=0", "n is 0"),
        ("rs:n=15,k=15", "k is 15, but it must be from 1 to 13"),
        ("rs:n=15,k=9,m=14", "m is 14, but it must be from 3 to 13"),
        ("rs:n=15", "k is missing"),
        ("rs:n=15,k=9,k=9", "each key given once"),
        ("rs:n=99999999999999999999,k=9", "a whole number"),
        ("bch:n=15,t=8", "t is 8, but it must be from 1 to 7"),
        ("golay", "one of rs528"),
    ] {
        let message = text.parse::<Code>().unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

fn random_codeword(code: &Code, rng: &mut impl Rng) -> Vec<u16> {
    let symbol = |_| rng.random_range(0..1 << code.symbol_bits());
    code.encode(&(0..code.message_length()).map(symbol).collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn codewords_are_zero_at_every_root(code in any_code(3..=16, 1..=16, 8191), seed: u64) {
        let codeword = random_codeword(&code, &mut rng(seed));
        let Roots { field, first, count, .. } = code.roots().unwrap();
        for exponent in *first..first + count {
            let elements = codeword.iter().map(|&symbol| code.basis().element(symbol));
            prop_assert_eq!(field.evaluate(elements, field.alpha_to(exponent)), 0);
        }
        prop_assert_eq!(code.to_symbols(&code.to_bits(&codeword)), codeword);
    }

    #[test]
    fn t_errors_are_corrected_and_one_more_gives_nothing_or_a_near_codeword(
        code in any_code(3..=16, 1..=16, 8191), seed: u64,
    ) {
        let (most, mut rng) = (code.correctable(), rng(seed));
        let sent = random_codeword(&code, &mut rng);
        for errors in [rng.random_range(0..most), most, most + 1] {
            let mut word = sent.clone();
            for place in rand::seq::index::sample(&mut rng, code.length(), errors) {
                word[place] ^= rng.random_range(1..1 << code.symbol_bits());
            }
            let decoded = code.decode(&word);
            if errors <= most {
                prop_assert!(decoded.as_ref() == Some(&sent), "{code}, {errors} errors");
            } else if let Some(other) = decoded {
                let changed = other.iter().zip(&word).filter(|(new, old)| new != old).count();
                prop_assert!(code.is_codeword(&other) && changed <= most, "{code}");
            }
        }
    }
}
