use super::*;
use crate::model::bits::reversed;
use crate::testing::{hex, vectors};

const IDLE: Block = Block::control(0x1e);

/// Each group of a vector file, before and after encoding.
pub fn known_groups(code: Transcoder) -> Vec<(Vec<Block>, Group)> {
    let lines = vectors(&format!("transcode_{}_{}", code.format(), code.blocks()));
    let group = |lines: &[Vec<String>]| {
        let (inputs, rest) = lines.split_at(code.blocks());
        let block = |line: &Vec<String>| match line[1].as_str() {
            "01" => Block::data(hex(&line[2])),
            _ => Block::control(hex(&line[2])),
        };
        let rows = rest[1..].iter().map(|line| hex(&line[1])).collect();
        (inputs.iter().map(block).collect(), Group { flag: rest[0][1] == "1", rows })
    };
    lines.chunks(2 * code.blocks() + 1).map(group).collect()
}

#[test]
fn known_groups_encode_and_decode() {
    for (blocks, format) in
        [(8, Format::Short), (8, Format::G709), (16, Format::Long), (32, Format::Long)]
    {
        let code = Transcoder::new(blocks, format).unwrap();
        for (blocks, group) in known_groups(code) {
            assert_eq!(code.encode(&blocks), group);
            assert_eq!(code.decode(&group), Some(blocks));
        }
    }
}

#[test]
fn a_block_that_cannot_be_sent_becomes_the_error_block_alone() {
    let bad_headers = [0, 3].map(|sync| Block { sync, payload: 0x1e });
    let unknown_type = Block::control(0x1f);
    let unknown_codes = [Block::control(0x011e), Block::control(0x03_0000_004b)];
    for format in [Format::Short, Format::Long] {
        let code = Transcoder::new(3, format).unwrap();
        let received = |block| code.decode(&code.encode(&[Block::data(5), block, IDLE])).unwrap();
        for bad in bad_headers.into_iter().chain([unknown_type]) {
            assert!(!code.carries(bad));
            assert_eq!(received(bad), [Block::data(5), Block::ERROR, IDLE]);
        }
        for odd in unknown_codes {
            assert_eq!(received(odd)[1], if format == Format::Long { Block::ERROR } else { odd });
        }
    }
}

#[test]
fn damaged_groups_are_refused() {
    let code = Transcoder::new(3, Format::Long).unwrap();
    let row =
        |place, is_last: u64, kind| reversed(place, 5) | is_last << 5 | reversed(kind, 6) << 6;
    let decodes = |rows: [u64; 3]| code.decode(&Group { flag: true, rows: rows.into() }).is_some();
    let idle = 0b11_0001;
    assert!(decodes([row(1, 0, idle), row(3, 1, idle), 0]));
    assert!(!decodes([row(2, 0, idle), row(2, 1, idle), 0]), "a place repeats");
    assert!(!decodes([row(3, 0, idle), row(1, 1, idle), 0]), "places fall");
    assert!(!decodes([row(4, 1, idle), 0, 0]), "a place past N");
    assert!(!decodes([row(0, 1, idle), 0, 0]), "place 32");
    assert!(!decodes([row(1, 0, idle), row(2, 0, idle), row(3, 0, idle)]), "no last row");
    for reserved in [0b00_0001, 0b11_0000, 0b11_1110, 0b11_1111] {
        assert!(!decodes([row(1, 1, reserved), 0, 0]), "type {reserved:06b}");
    }
    assert!(!decodes([row(1, 1, idle) | reversed(9, 4) << 16, 0, 0]), "short C code 9");
    assert!(!decodes([row(1, 1, 0b11_0101) | reversed(1, 2) << 36, 0, 0]), "short O code 01");
}

#[test]
fn line_rates_fit_the_otn_carriers() {
    let rate = |blocks, payload: f64| {
        payload * Transcoder::new(blocks, Format::Long).unwrap().rate_ratio()
    };
    assert!((rate(5, 40.0) - 40.125).abs() < 1e-9);
    assert!((rate(28, 10.0) - 10.005_580_357).abs() < 1e-9);
}
