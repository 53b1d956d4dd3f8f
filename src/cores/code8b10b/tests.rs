use super::*;
use crate::hdl::Word;
use crate::model::code8b10b::{self as model, Character};
use crate::sim::Backend;
use crate::testing::{Rig, assert_passes, code_table_8b10b, lint};

fn options(characters: usize) -> Code8b10bOptions {
    Code8b10bOptions::new(characters).unwrap()
}

#[test]
fn the_verilog_matches_the_model_at_every_width() {
    for options in [1, 2, 4].map(options) {
        for design in [options.encoder(), options.decoder(), options.bare_decoder()] {
            lint(&design);
            assert_passes(&design, Backend::Icarus, 1);
            assert_passes(&design, Backend::Native, 2);
        }
    }
}

fn settled(rig: &mut Rig, input: Word) -> &Rig {
    rig.feed(input);
    (0..2).for_each(|_| rig.idle());
    rig
}

#[test]
fn the_verilog_gives_the_published_table_and_flags_every_other_word() {
    let table = code_table_8b10b();
    let mut decoder = Rig::new(&options(1).bare_decoder(), Backend::Icarus);
    let mut encoder = Rig::new(&options(1).encoder(), Backend::Icarus);
    decoder.reset();
    for (is_positive, word) in
        [false, true].into_iter().flat_map(|side| (0..1024).map(move |word| (side, word)))
    {
        decoder.feed(Word::ones(10) * is_positive);
        let decoded = settled(&mut decoder, Word::new(10, word.into()));
        let entry = table.get(&(is_positive, word));
        let Character { byte, is_control } = entry.map_or(Character::ERROR, |entry| entry.0);
        assert_eq!(
            (decoded.get("out_data").index(), decoded.flag("out_ctrl"), decoded.flag("out_error")),
            (byte.into(), is_control, entry.is_none()),
            "{word:010b}, positive: {is_positive}"
        );
        if entry.is_some() {
            encoder.reset();
            if is_positive {
                encoder.set("in_ctrl", true).feed(Word::new(8, Character::COMMA.byte.into()));
            }
            let encoded = settled(encoder.set("in_ctrl", is_control), Word::new(8, byte.into()));
            assert_eq!(*encoded.get("out_data"), usize::from(word));
        }
    }
}

#[test]
fn a_comma_is_found_at_every_bit_of_a_wide_word_without_a_reset() {
    let mut rig = Rig::new(&options(4).decoder(), Backend::Icarus);
    rig.reset();
    let sent = [Character::COMMA, Character::data(1), Character::data(2), Character::data(3)];
    for offset in 0..40 {
        let mut encoder = model::Encoder::default();
        let line = Word::from_lanes(
            10,
            sent.repeat(32).into_iter().map(|sent| encoder.encode(sent).into()),
        );
        (0..30).for_each(|word| rig.feed(line.slice(offset + 40 * word..offset + 40 * word + 40)));
        let bytes = (rig.get("out_data").index() as u32)
            .rotate_right(8 * rig.get("out_ctrl").index().ilog2());
        assert!(rig.flag("locked") && bytes == 0x0302_01bc, "offset {offset}: {bytes:x}");
    }
}
