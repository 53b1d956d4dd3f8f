use super::receiver::{Receiver, SyncRule};
use super::*;
use crate::testing::code_table_8b10b;

#[test]
fn the_coders_give_the_published_table_and_no_other_word_is_valid() {
    let table = code_table_8b10b();
    for (is_positive, word) in
        [false, true].into_iter().flat_map(|side| (0..1024).map(move |word| (side, word)))
    {
        let mut decoder = Decoder { is_positive };
        let entry = table.get(&(is_positive, word)).copied();
        assert_eq!(decoder.decode(word).map(|meaning| (meaning, decoder.is_positive)), entry);
        if let Some((character, after)) = entry {
            let mut encoder = Encoder { is_positive };
            assert_eq!((encoder.encode(character), encoder.is_positive), (word, after));
        }
    }
    let valid = |&word: &u16| [false, true].iter().any(|&side| table.contains_key(&(side, word)));
    assert_eq!((0..1024).filter(valid).count(), 464);
}

/// K is a comma, d data, R another control character and x an invalid word.
fn is_locked_after(rule: SyncRule, story: &str) -> bool {
    let (mut encoder, mut receiver) = (Encoder::default(), Receiver::new(rule, 1));
    for letter in story.chars() {
        let word = match letter {
            'K' => encoder.encode(Character::COMMA),
            'R' => encoder.encode(Character::control(0xf7)),
            'd' => encoder.encode(Character::data(0xb5)),
            _ if encoder.is_positive => 0b10_1111_0111,
            _ => 0b01_0000_1000,
        };
        receiver.clock(Some(word.into()));
    }
    receiver.is_locked()
}

#[test]
fn synchronisation_follows_the_clauses() {
    for (story, is_locked) in [
        ("KdKdK", false),
        ("KdKdKd", true),
        ("dKdddKdddKd", true),
        ("KdKddKd", false),
        ("KdKRKd", false),
        ("KdKdxdKd", false),
        ("KdKdKdxxx", true),
        ("KdKdKdxxxx", false),
        ("KdKdKdxxxdddx", false),
        ("KdKdKdxxxddddx", true),
        ("KdKdKddKdKdKdK", false),
    ] {
        assert_eq!(is_locked_after(SyncRule::Clause36, story), is_locked, "{story}");
    }
    for (story, is_locked) in [("KKRK", false), ("KKRKK", true), ("KKxKK", false)] {
        assert_eq!(is_locked_after(SyncRule::Clause48, story), is_locked, "{story}");
    }
}
