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
