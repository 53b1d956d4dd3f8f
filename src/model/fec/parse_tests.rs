//! Codes as people type them.

use super::Code;

#[test]
fn a_code_has_many_spellings() {
    for (name, spellings) in [
        ("rs528", &["KR4", "RS(528,514)", "RS(528, 514, 7, 10)"][..]),
        ("rs544", &["kp4", "rs(544,514,t=15)"]),
        ("rs255", &["RS(255,239)"]),
        ("rs250", &["RS(250,218)"]),
        ("baser", &["cl74"]),
        ("bch39", &["BCH(39,27)"]),
        ("bch2040", &["BCH(2040,1952)"]),
        ("rs:n=204,k=188,m=8,poly=0x11d,root=0,order=msb", &["RS(204,188)", "RS(204,188,T=8)"]),
        (
            "rs:n=255,k=239,m=8,poly=0x11d,root=0,order=lsb",
            &["rs:n=255,k=239", "rs:n=255,t=8", "RS(255,239,order=lsb)"],
        ),
        ("rs:n=1000,k=980,m=10,poly=0x409,root=0,order=lsb", &["rs:n=1e3,k=0.98k,poly=409"]),
        ("bch:n=255,m=8,t=2,poly=0x11d", &["BCH(255,239)", "bch:n=255,k=239", "BCH(255,239,2)"]),
        ("rs:n=16,k=12,m=5,poly=0x25,root=0,order=lsb", &["rs:n=16,k=12,m=5,poly=25"]),
        ("rs:n=15,k=11,m=4,poly=0x19,root=0,order=lsb", &["rs:n=15,k=11,poly=25"]),
        ("ccsds223", &["RS(255,223,poly=0x187,root=112,step=11,basis=dual)"]),
        (
            "rs:n=255,k=223,m=8,poly=0x187,root=112,order=lsb,step=11",
            &["rs:n=255,t=16,poly=187,step=11,root=112,basis=Conventional"],
        ),
        ("bch:n=4200,m=13,t=8,poly=0x201b", &["bch:m=13,t=8,k=4096", "bch:k=4096,t=8"]),
        ("bch:n=8528,m=14,t=24,poly=0x402b", &["bch:k=8192,t=24"]),
        // DVB-S2's outer code for a normal frame at rate 1/2.
        ("bch:n=32400,m=16,t=12,poly=0x1002d", &["bch:m=16,t=12,k=32208", "BCH(32400,32208,m=16)"]),
        ("bch:n=78,m=7,t=2,poly=0x83", &["bch:m=7,t=2,k=64"]),
        ("bch:n=78,m=7,t=2,poly=0x89", &["bch:n=78,t=2", "bch:t=2,k=64,poly=0x89"]),
        ("bch:n=31,m=5,t=5,poly=0x25", &["bch:k=11,t=5,poly=0x25"]),
        // t = 4 has the same generator.
        ("bch:n=31,m=5,t=5,poly=0x25", &["BCH(31,11)"]),
    ] {
        let code: Code = name.parse().unwrap();
        assert_eq!(code.to_string(), name);
        spellings.iter().for_each(|text| assert_eq!(text.parse().as_ref(), Ok(&code), "{text}"));
    }
}

#[test]
fn a_polynomial_has_many_spellings() {
    for (polynomial, spellings) in [
        (0x11d, &["11d", "0x11D", "285", "0b1_0001_1101", "x^8+x^4+x^3+x^2+1"][..]),
        (0x187, &["187", "391", "1 + X + X^2 + X^7 + X^8", "x**8+x**7+x**2+x**1+x**0"]),
        (0x1e7, &["1e7"]),
        // Decimal, wherever that gives a field that is large enough.
        (0x211, &["529", "x9+x4+1"]),
    ] {
        for text in spellings {
            let code: Code = format!("rs:n=255,k=239,poly={text}").parse().unwrap();
            assert_eq!(code.roots().unwrap().field.polynomial(), polynomial, "{text}");
        }
    }
}

#[test]
fn a_refusal_names_the_real_cause() {
    for (text, cause) in [
        ("rs:n=255,k=239,poly=0x1d", "lacks its top bit, x^8: write 0x11d"),
        ("rs:n=255,k=239,m=8,poly=29", "lacks its top bit, x^8: write 0x11d"),
        ("bch:n=1023,t=2,poly=x^3+1", "lacks its top bit, x^10: write 0x409"),
        ("rs:n=255,k=239,poly=0x8e", "Koopman's notation: write 0x11d"),
        ("rs:n=255,k=239,poly=11b", "not primitive, as the powers of x repeat after 51, not 255"),
        ("rs:n=255,k=239,poly=0x11c", "no constant term"),
        ("rs:n=300,k=280,poly=0x11d", "up to 511 symbols; this one has degree 8"),
        ("rs:n=255,k=239,poly=x^16+x^12+x^3+x+1", "this one has degree 16"),
        ("rs:n=255,k=239,poly=0xffffffffffffffff", "this one has degree 63"),
        ("rs:n=255,k=239,poly=0", "this one has degree 0"),
        ("rs:n=255,k=239,poly=x^8+x^8+1", "a polynomial such as 0x11d"),
        ("rs:n=255,k=239,poly=x^99+1", "a polynomial such as 0x11d"),
        ("rs:n=16,k=12,poly=25", "poly is \"25\" (read as decimal, 0x19)"),
        ("rs:n=16,k=12,poly=25", "degree 4; as hexadecimal it is primitive: write 0x25"),
        ("rs:n=255,k=239,poly=100011101", "as binary it is primitive: write 0b100011101"),
        ("rs:n=100,k=90,poly=187", "as hexadecimal it is primitive: write 0x187"),
        ("rs:n=100,k=90,poly=0x1d", "write 0x9d; for m = 8 it lacks x^8: write 0x11d"),
        ("rs:n=2,k=1", "n is 2, but it must be from 3 to 8191"),
        ("rs:n=2,k=1,m=3", "from 3 to 7"),
        ("bch:n=3,t=1", "n is 3, but it must be from 4 to 65535"),
        ("rs:n=9000,t=1", "from 3 to 8191"),
        ("bch:m=17,t=1,k=8", "m is 17, but it must be from 3 to 16"),
        ("bch:m=13,t=8,k=8192", "k is 8192, but it must be from 1 to 8087 for m = 13 and t = 8"),
        ("bch:t=8,k=65535", "from 1 to 65407 for m = 16"),
        ("bch:t=65,k=4096", "t is 65, but it must be from 1 to 64"),
        ("bch:m=4,t=9,k=1", "t is 9, but it must be from 1 to 7"),
        ("bch:m=13,t=8", "n is missing"),
        ("rs:n=255,k=239,step=5", "no factor in common with 255"),
        ("rs:n=255,k=239,step=0", "step is 0, but it must be from 1 to 254"),
        ("rs:n=255,k=239,basis=dual", "defined only for CCSDS's poly=0x187"),
        ("rs:n=255,k=239,basis=normal", "one of conventional, dual"),
        ("BCH(255,240)", "the nearest: 239 (t = 2) and 247 (t = 1)"),
        ("BCH(255,255)", "the nearest: 247 (t = 1)"),
        ("BCH(256,239)", "an extended code is not offered, but n = 255 is"),
        ("bch:n=255,k=239,t=3", "k is 239, but it must be 231 for n = 255 and t = 3"),
        ("bch:n=255", "k is missing"),
        ("RS(255,239,17)", "t is 17, but it must be 8"),
        ("rs:n=15,t=8", "t is 8, but it must be from 1 to 7"),
        ("RS(188,204)", "k is 204, but it must be from 60 to 186"),
        ("RS(255)", "k is missing"),
        ("RS(255,239", "RS(N,K)"),
        ("RS(255,239,8,8,1)", "a key=value"),
    ] {
        let message = text.parse::<Code>().unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn no_polynomial_is_suggested_that_the_stated_m_would_refuse() {
    for (text, unfit) in [("poly=187", "0x187"), ("poly=0x1d", "0x11d")] {
        let refusal = format!("rs:n=100,k=90,m=7,{text}").parse::<Code>().unwrap_err();
        assert!(!refusal.to_string().contains(unfit), "{refusal}");
    }
}

#[test]
fn an_uncommon_field_is_noted_if_it_was_inferred() {
    for (text, inferred, offered) in
        [("RS(32, 28)", 6, 8), ("RS(272,258)", 9, 10), ("rs:n=2000,t=4", 11, 12)]
    {
        let note = Code::note_on_field(text).unwrap();
        assert!(note.starts_with(&format!("symbols have {inferred} bits")), "{note}");
        let example: Code = note.split('"').nth(1).unwrap().parse().unwrap();
        assert_eq!(example.symbol_bits(), offered);
    }
    for text in [
        "rs528",
        "RS(204,188)",
        "RS(600,580)",
        "RS(32,28,2,6)",
        "RS(32,28,poly=0x43)",
        "BCH(31,11)",
    ] {
        assert_eq!(Code::note_on_field(text), None, "{text}");
    }
}

#[test]
fn a_bch_code_for_packets_is_noted_where_it_may_surprise() {
    for (text, note) in [
        ("bch:m=13,t=8,k=4100", Some("k is 4100 bits, so a full block has 512 byte(s) of message")),
        ("bch:n=85,t=3", Some("the polynomial is 0x89; for that of Linux add poly=0x83")),
        ("bch:n=85,t=3,poly=0x89", None),
        ("bch:k=64,t=3", None),
    ] {
        assert_eq!(Code::note_on_packets(text).as_deref(), note);
    }
}
