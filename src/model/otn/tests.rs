use super::*;
use crate::testing::{hex, line_bits, vectors};

#[test]
fn the_scrambler_has_the_known_ends() {
    let bytes = |line: &Vec<String>| bytes_of(&line_bits(&line[0]));
    let known = Vec::from_iter(vectors("otn_scrambler").iter().flat_map(bytes));
    let places = (FAS.len()..FAS.len() + 64).chain(FRAME_BYTES - 16..FRAME_BYTES);
    assert_eq!(Vec::from_iter(places.map(mask)), known);
}

#[test]
fn the_sender_gives_the_known_frames() {
    let format = Format { borrows: false, has_fec: true, payload_type: 1 };
    let mut sender = Sender::new(format, |_| 0);
    let mut line = sender.opening();
    for (number, known) in vectors("otn_frames").iter().enumerate() {
        let payload = (0..format.payload_bytes()).map(|byte| ((byte + number) % 251) as u8);
        line.extend(payload.flat_map(|byte| sender.send(byte)));
        let frame = &line[number * FRAME_BYTES..][..FRAME_BYTES];
        assert_eq!(u64::from(crc32fast::hash(frame)), hex(&known[4]), "frame {number}");
    }
}

#[test]
fn sixteen_bytes_are_borrowed() {
    let bytes = |borrows| Format { borrows, has_fec: true, payload_type: 1 }.payload_bytes();
    assert_eq!([false, true].map(bytes), [15_232, 15_248]);
}

#[test]
fn the_borrowed_and_the_experimental_bytes_are_in_their_rows_and_columns() {
    let format = Format { borrows: true, has_fec: true, payload_type: 1 };
    let columns = |content| {
        [0, 1, 2, 3].map(|row| {
            Vec::from_iter((1..=16).filter(|it| format.content(4080 * row + it - 1) == content))
        })
    };
    let borrowed: [&[_]; 4] =
        [&[15, 16], &[1, 2, 3, 15, 16], &[15, 16], &[9, 10, 11, 12, 13, 14, 16]];
    assert_eq!(columns(Content::Payload), borrowed);
    assert_eq!(columns(Content::ExperimentalHigh), [vec![], vec![], vec![13], vec![]]);
    assert_eq!(columns(Content::ExperimentalLow), [vec![], vec![], vec![14], vec![]]);
}
