use proptest::prelude::*;

use super::*;
use crate::hdl::Word;
use crate::model::transcode::tests::known_groups;
use crate::model::transcode::{Format, Transcoder};
use crate::sim::Backend;
use crate::testing::{Rig, assert_passes, cases, lint};

fn options(blocks: usize, lanes: usize, format: Format, header: Header) -> TranscodeOptions {
    TranscodeOptions::new(Transcoder::new(blocks, format).unwrap(), lanes, header).unwrap()
}

fn every_shape() -> Vec<(usize, usize)> {
    (2..=32).flat_map(|n| (1..=n).filter(move |l| n % l == 0).map(move |l| (n, l))).collect()
}

#[test]
fn every_size_can_be_written() {
    for (blocks, lanes) in every_shape() {
        let link = options(blocks, lanes, Format::default_for(blocks), Header::TwoBits).link();
        assert!(link.into_design().verilog().unwrap().contains("module transcode_rx ("));
    }
}

#[test]
fn the_verilog_of_each_structure_matches_the_model() {
    for (options, backend) in [
        (options(8, 4, Format::G709, Header::TwoBits), Backend::Verilator),
        (options(32, 16, Format::Long, Header::TwoBits), Backend::Verilator),
        (options(7, 1, Format::Long, Header::OneBit), Backend::Icarus),
        (options(6, 6, Format::Short, Header::TwoBits), Backend::Icarus),
        (options(10, 5, Format::Long, Header::TwoBits), Backend::Icarus),
    ] {
        for design in [options.encoder(), options.decoder()] {
            lint(&design);
            assert_passes(&design, backend, 1);
        }
    }
}

#[test]
fn the_verilog_gives_the_known_rows() {
    for (blocks, format) in
        [(8, Format::Short), (8, Format::G709), (16, Format::Long), (32, Format::Long)]
    {
        let options = options(blocks, 2, format, Header::TwoBits);
        let groups = known_groups(options.code);
        let mut rig = Rig::new(&options.encoder(), Backend::Icarus);
        rig.reset();
        let mut words = groups
            .iter()
            .flat_map(|(blocks, _)| blocks.chunks(2).map(|pair| options.word_of(pair)));
        let mut rows = Vec::new();
        for _ in 0..100 {
            match words.next() {
                Some(word) => rig.feed(word),
                None => rig.idle(),
            }
            rows.extend(rig.flag("out_valid").then(|| rig.get("out_data").clone()));
        }
        let expected = groups.iter().flat_map(|(_, group)| group.rows.clone());
        assert_eq!(Word::concat(&rows), Word::from_lanes(64, expected));
    }
}

proptest! {
    #![proptest_config(cases(10))]

    #[test]
    fn any_transcoder_matches_the_model(
        (blocks, lanes) in prop::sample::select(every_shape()),
        format in prop::sample::select(Format::ALL),
        header in prop::sample::select(Header::ALL),
        seed: u64,
    ) {
        let format = Transcoder::new(blocks, format).map_or(Format::default_for(blocks), Transcoder::format);
        let options = options(blocks, lanes, format, header);
        for design in [options.encoder(), options.decoder()] {
            lint(&design);
            assert_passes(&design, Backend::Native, seed);
        }
    }
}
