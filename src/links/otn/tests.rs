//! The mapper and the demapper, at one block a clock and at four.

use std::collections::VecDeque;
use std::ops::Range;

use rand::Rng;

use super::demapper::OtnDemapper;
use super::mapper::OtnMapper;
use super::mapper_model::MapperModel;
use super::mapping::OtnClient::{FortyGigabit, TenGigabit};
use super::mapping::{FRAME_BITS, Mapping, OtnClient, ROW_BITS};
use super::packer::PayloadPacker;
use super::receiver::OtnReceiver;
use crate::cores::common::traffic::sound_blocks;
use crate::hdl::Word;
use crate::model::bit_queue::BitQueue;
use crate::model::pcs::Block;
use crate::sim::Backend;
use crate::testing::{Rig, bare, lint, rng};

fn mapping(client: OtnClient, blocks: usize, line_width: usize) -> Mapping {
    Mapping::new(client, Some(blocks), None, Some(line_width)).unwrap()
}

fn beat(blocks: &[Block]) -> Word {
    let parts = |block: &Block| [Word::new(2, block.sync.into()), Word::new(64, block.payload)];
    Word::concat(&Vec::from_iter(blocks.iter().flat_map(parts)))
}

/// Runs a mapper for so many bits of line, which must be the model's. Gives the gaps in that.
fn gaps_of_mapper(
    mapping: Mapping,
    lead: usize,
    backend: Backend,
    bits: usize,
    offer_chance: f64,
) -> usize {
    let mut rig = Rig::new(&bare(move || OtnMapper::new(mapping, lead)), backend);
    let (mut model, mut rng) = (MapperModel::new(mapping), rng(1));
    let (mut expected, mut sent, mut gaps) = (BitQueue::default(), Vec::new(), 0);
    let mut on_the_way = VecDeque::from(vec![Word::default(); lead]);
    let mut blocks = sound_blocks(mapping.carrier.lanes(), &mut rng);
    rig.reset();
    while sent.len() < bits {
        let is_offered = rng.random_bool(offer_chance);
        on_the_way.push_back(beat(&blocks));
        rig.set("in_valid", is_offered).set("in_data", on_the_way.pop_front().unwrap()).clock();
        if is_offered && rig.flag("in_ready") {
            blocks.iter().for_each(|&block| model.send(block, &mut expected));
        }
        blocks = sound_blocks(blocks.len(), &mut rng);
        if rig.flag("out_valid") {
            sent.extend(rig.get("out_data").bits());
        } else {
            gaps += usize::from(!sent.is_empty());
        }
        assert!(gaps < bits && (expected.len() < FRAME_BITS || !sent.is_empty()), "it has stopped");
    }
    assert!(Vec::from(expected).starts_with(&sent));
    gaps
}

/// Five frames are enough for the flags to make up a whole word twice.
#[test]
fn a_mapper_sends_the_models_line_with_no_gap_if_every_offer_is_taken() {
    for (mapping, lead) in [
        (mapping(TenGigabit, 32, 64), 0),
        (mapping(TenGigabit, 28, 63), 3),
        (mapping(TenGigabit, 31, 20), 18),
        (mapping(FortyGigabit, 8, 256), 5),
        (mapping(FortyGigabit, 12, 160), 1),
    ] {
        assert_eq!(gaps_of_mapper(mapping, lead, Backend::Native, 5 * FRAME_BITS, 1.0), 0);
    }
}

#[test]
fn a_client_that_misses_offers_makes_gaps_in_the_line_and_changes_nothing_else() {
    for mapping in [mapping(TenGigabit, 30, 64), mapping(FortyGigabit, 8, 256)] {
        assert!(gaps_of_mapper(mapping, 2, Backend::Native, 3 * FRAME_BITS, 0.8) > 100);
    }
}

#[test]
fn the_verilog_for_four_blocks_a_clock_is_clean_and_sends_the_models_line() {
    let mapping = mapping(FortyGigabit, 8, 256);
    lint(&bare(|| PayloadPacker::new(256)));
    lint(&bare(move || OtnDemapper::new(mapping)));
    assert_eq!(gaps_of_mapper(mapping, 2, Backend::Icarus, FRAME_BITS + ROW_BITS, 1.0), 0);
}

/// Whole frames from the model, and the groups in them.
struct Sent {
    mapping: Mapping,
    line: Vec<bool>,
    groups: Vec<Vec<Block>>,
}

impl Sent {
    fn by(mut model: MapperModel, mapping: Mapping, frames: usize) -> Self {
        let (mut line, mut groups, mut rng) = (BitQueue::default(), Vec::new(), rng(frames as u64));
        while line.len() < frames * FRAME_BITS {
            let group = sound_blocks(mapping.blocks(), &mut rng);
            group.iter().for_each(|&block| model.send(block, &mut line));
            groups.push(group);
        }
        Self { mapping, line: Vec::from(line)[..frames * FRAME_BITS].to_vec(), groups }
    }

    fn new(mapping: Mapping, frames: usize) -> Self {
        Self::by(MapperModel::new(mapping), mapping, frames)
    }

    /// The groups that lie wholly in these frames.
    fn within(&self, frames: Range<usize>) -> Range<usize> {
        let (payload, group) = (self.mapping.carrier.payload_bits(), self.mapping.group_bits());
        (frames.start * payload).div_ceil(group)..frames.end * payload / group
    }

    /// What a demapper that finds the groups in the first of these frames must give for them.
    fn received(&self, frames: Range<usize>) -> Vec<Vec<Block>> {
        let mut groups = self.groups[self.within(frames)].to_vec();
        groups[0].fill(Block::ERROR);
        groups
    }

    /// Puts nine wrong bytes in the codeword of column 14, which in row 3 holds the pointer's low byte.
    /// Gives the groups that share a word of payload with the row, and the one after them.
    fn spoil_row(&mut self, frame: usize, row: usize) -> Range<usize> {
        for byte in (0..9).map(|number| 13 + 16 * 25 * number) {
            self.line[frame * FRAME_BITS + row * ROW_BITS + 8 * byte + 5] ^= true;
        }
        let carrier = self.mapping.carrier;
        let borrowed = if carrier.otu.format.borrows { [0, 2, 7, 9, 16] } else { [0; 5] };
        let start = |row: usize| frame * carrier.payload_bits() + 8 * (3808 * row + borrowed[row]);
        let (word, group) = (carrier.word_bits(), self.mapping.group_bits());
        start(row) / word * word / group..start(row + 1).next_multiple_of(word).div_ceil(group) + 1
    }
}

struct Demapping {
    mapping: Mapping,
    rig: Rig,
}

impl Demapping {
    fn new(mapping: Mapping) -> Self {
        Self { mapping, rig: Rig::new(&bare(move || OtnDemapper::new(mapping)), Backend::Native) }
    }

    /// From a reset, with the line at an odd offset and with gaps. Gives the groups of each lock.
    fn locks(&mut self, line: &[bool]) -> Vec<Vec<Vec<Block>>> {
        let (rig, width) = (&mut self.rig, self.mapping.line_width);
        let line = [&vec![false; 3 * width + 13], line, &vec![false; 4 * 256]].concat();
        let (mut rng, mut locks, mut was_locked) = (rng(2), Vec::<Vec<_>>::new(), false);
        let with_gaps = line.chunks_exact(width).flat_map(|bits| {
            std::iter::repeat_n(None, rng.random_bool(0.01).into()).chain([Some(bits)])
        });
        rig.reset();
        for bits in with_gaps.chain(std::iter::repeat_n(None, 1500)) {
            match bits {
                Some(bits) => rig.feed(Word::from_bits(bits.iter().copied())),
                None => rig.idle(),
            }
            if !std::mem::replace(&mut was_locked, rig.flag("locked")) && was_locked {
                locks.push(Vec::new());
            }
            if rig.flag("out_valid") {
                assert!(was_locked, "blocks came without a lock");
                let data = rig.get("out_data");
                let block = |low| Block {
                    sync: data.field(low, 2) as u8,
                    payload: data.field(low + 2, 64),
                };
                locks.last_mut().unwrap().extend((0..data.width()).step_by(66).map(block));
            }
        }
        let groups = |blocks: Vec<_>| blocks.chunks(self.mapping.blocks()).map(Vec::from).collect();
        locks.into_iter().map(groups).collect()
    }

    /// The first frame is found, the second confirms that, and its pointer is the third's.
    fn assert_gives_error_blocks_for_failed_rows_only(&mut self) {
        let mut sent = Sent::new(self.mapping, 7);
        let (mut expected, first) = (sent.received(2..7), sent.within(2..7).start);
        for (frame, row) in [(2, 1), (3, 2), (4, 2), (4, 3), (6, 0)] {
            let spoiled = sent.spoil_row(frame, row);
            expected[spoiled.start - first..spoiled.end - first]
                .iter_mut()
                .for_each(|group| group.fill(Block::ERROR));
        }
        assert!(self.locks(&sent.line) == [expected]);
        assert_eq!(self.rig.get("count_uncorrectable").index(), 5);
    }

    fn assert_waits_for_a_sound_pointer(&mut self) {
        let mut sent = Sent::new(self.mapping, 4);
        sent.spoil_row(1, 2);
        assert!(self.locks(&sent.line) == [sent.received(3..4)]);

        let too_large = self.mapping.group_bits() as u16;
        let model = MapperModel::with_pointers(self.mapping, move |_| too_large);
        assert!(self.locks(&Sent::by(model, self.mapping, 3).line).is_empty());
    }

    /// Five frames, of which the third has this pointer.
    fn with_third_pointer(&self, third: usize) -> Sent {
        let (payload, group) = (self.mapping.carrier.payload_bits(), self.mapping.group_bits());
        let pointer = move |frame: u64| {
            let next = (frame as usize + 1) * payload;
            (if frame == 2 { third } else { next.next_multiple_of(group) - next }) as u16
        };
        Sent::by(MapperModel::with_pointers(self.mapping, pointer), self.mapping, 5)
    }

    fn assert_a_pointer_that_is_too_large_ends_the_lock(&mut self) {
        let sent = self.with_third_pointer(self.mapping.group_bits());
        assert!(self.locks(&sent.line) == [sent.received(2..3), sent.received(4..5)]);
    }

    fn assert_follows_a_pointer_that_moves(&mut self) {
        let sent = self.with_third_pointer(7);
        let locks = self.locks(&sent.line);
        assert_eq!(locks.len(), 1);
        assert!(locks[0].starts_with(&sent.received(2..3)));
        assert!(locks[0].ends_with(&sent.received(4..5)));
    }

    /// The far end starts again with its frames where they were, so only the MFAS tells.
    fn assert_uses_no_pointer_across_missing_frames(&mut self) {
        let [before, after] = [4, 3].map(|frames| Sent::new(self.mapping, frames));
        let locks = self.locks(&[&before.line[..], &after.line].concat());
        assert!(locks == [before.received(2..4), after.received(1..3)]);
    }

    /// The FEC corrects the alignment signal, so the frames are sound up to the loss.
    fn assert_gives_all_up_to_a_loss_of_frame_and_starts_afresh(&mut self) {
        let mut sent = Sent::new(self.mapping, 12);
        (2..7).for_each(|frame| sent.line[frame * FRAME_BITS + 20] ^= true);
        assert!(self.locks(&sent.line) == [sent.received(2..6), sent.received(9..12)]);
    }

    fn assert_all(&mut self) {
        self.assert_gives_error_blocks_for_failed_rows_only();
        self.assert_waits_for_a_sound_pointer();
        self.assert_a_pointer_that_is_too_large_ends_the_lock();
        self.assert_follows_a_pointer_that_moves();
        self.assert_uses_no_pointer_across_missing_frames();
        self.assert_gives_all_up_to_a_loss_of_frame_and_starts_afresh();
    }
}

#[test]
fn a_demapper_of_one_block_a_clock_gives_each_group_or_error_blocks() {
    Demapping::new(mapping(TenGigabit, 32, 64)).assert_all();
}

#[test]
fn a_demapper_of_four_blocks_a_clock_gives_each_group_or_error_blocks() {
    Demapping::new(mapping(FortyGigabit, 8, 256)).assert_all();
}

/// Its last payload has left before the next alignment signal comes.
#[test]
fn a_demapper_on_a_narrow_line_does_the_same() {
    let mut narrow = Demapping::new(mapping(TenGigabit, 29, 20));
    narrow.assert_gives_error_blocks_for_failed_rows_only();
    narrow.assert_gives_all_up_to_a_loss_of_frame_and_starts_afresh();
}

/// `lom` clears with its lock, and `lof` only after as long as it took to rise.
#[test]
fn the_alarms_rise_on_a_dead_line_and_clear_on_a_good_one() {
    let mut mapping = mapping(TenGigabit, 32, 64);
    mapping.carrier.otu.alarm_frames = 3;
    let mut rig = Rig::new(&bare(move || OtnReceiver::new(mapping, None)), Backend::Native);
    let line = [vec![false; 4 * FRAME_BITS], Sent::new(mapping, 6).line].concat();
    rig.reset();
    let mut story = Vec::from_iter(line.chunks(64).map(|bits| {
        rig.feed(Word::from_bits(bits.iter().copied()));
        [rig.flag("lof"), rig.flag("lom")]
    }));
    story.dedup();
    assert_eq!(story, [[false, false], [true, true], [true, false], [false, false]]);
}

#[test]
fn only_groups_that_fit_the_payloads_rate_and_the_beats_are_taken() {
    let refusal = |client, blocks| Mapping::new(client, Some(blocks), None, None).err();
    let taken =
        |client| Vec::from_iter((0..40).filter(|&blocks| refusal(client, blocks).is_none()));
    assert_eq!(taken(TenGigabit), [28, 29, 30, 31, 32]);
    assert_eq!(taken(FortyGigabit), [8, 12, 16, 20, 24, 28, 32]);
    let is_too_slow = |blocks| refusal(FortyGigabit, blocks).unwrap().to_string().contains("Gb/s");
    assert!(is_too_slow(4) && !is_too_slow(5));
    for (client, gbps) in [(TenGigabit, 10.005_776_202), (FortyGigabit, 40.150_519_322)] {
        assert!((client.carrier().payload_gbps() - gbps).abs() < 1e-9);
    }
}
