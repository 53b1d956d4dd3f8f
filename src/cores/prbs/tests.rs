use std::collections::VecDeque;

use proptest::prelude::*;

use super::PrbsOptions;
use crate::hdl::Word;
use crate::model::prbs::Prbs;
use crate::sim::Backend;
use crate::testing::{Rig, assert_passes, assert_passes_everywhere, cases, line_bits, lint};

#[test]
fn the_verilog_matches_the_model() {
    let options = PrbsOptions::new(Prbs::Order31, 20).unwrap();
    assert_passes_everywhere(&options.generator());
    assert_passes_everywhere(&options.checker());
}

/// The first bits that the generator's Verilog sends.
fn sent(options: PrbsOptions, count: usize) -> Vec<bool> {
    let (mut rig, mut bits) = (Rig::new(&options.generator(), Backend::Icarus), Vec::new());
    rig.reset();
    while bits.len() < count {
        rig.feed(Word::zero(options.width));
        if rig.flag("out_valid") {
            bits.extend(rig.get("out_data").bits());
        }
    }
    bits.truncate(count);
    bits
}

/// The bits of PAM4 symbols, by the Gray code of IEEE 802.3 Clause 120.
fn pam4(symbols: &str) -> Vec<bool> {
    symbols.chars().flat_map(|symbol| [symbol >= '2', symbol == '1' || symbol == '2']).collect()
}

#[test]
fn the_verilog_sends_the_published_sequences() {
    let options = |prbs| PrbsOptions::new(prbs, 37).unwrap();
    // Bluetooth's test pattern, and the 2047-bit pattern. Both start with the run of ones.
    for (prbs, published) in
        [(Prbs::Order9, "ff83df1732094ed1"), (Prbs::Order11, "ffe00c078331fec0b84b2cf3e78f367d")]
    {
        let after_the_ones = &line_bits(published)[prbs.order()..];
        assert_eq!(sent(options(prbs), after_the_ones.len()), after_the_ones, "{prbs}");
    }
    // The examples of IEEE 802.3 120.5.11.2.1, which has a seed of its own, and 120.5.11.2.2.
    let prbs13q = pam4("1031320220111130103121231210012102121023131112");
    let period = sent(options(Prbs::Order13), 8191 + prbs13q.len());
    assert!(period.windows(prbs13q.len()).any(|bits| bits == prbs13q));
    let prbs31q = pam4("22222222222222012222222222220002222222222201201222");
    assert_eq!(sent(options(Prbs::Order31).inverted(), prbs31q.len()), prbs31q);
    // ITU-T O.150 gives no bits, but a register whose stages 3 and 20 feed the first.
    let mut stages = VecDeque::from([true; 20]);
    for bit in sent(options(Prbs::Order20), 2000) {
        stages.push_front(stages[2] ^ stages[19]);
        assert_eq!(bit, stages[0]);
    }
}

#[test]
fn a_stuck_line_never_locks_and_ends_a_lock() {
    // At 127 bits every word of PRBS7 is the same, and at 511 every word of PRBS9. They start
    // with the run of ones, or with that of zeros.
    let shapes = [
        (Prbs::Order7, 1),
        (Prbs::Order7, 8),
        (Prbs::Order7, 127),
        (Prbs::Order9, 511),
        (Prbs::Order13, 8),
    ];
    for ((prbs, width), level) in
        shapes.into_iter().flat_map(|shape| [(shape, false), (shape, true)])
    {
        let options = PrbsOptions::new(prbs, width).unwrap();
        let periods = Vec::from_iter(prbs.bits().take(2 << prbs.order()));
        let run = vec![level; prbs.order() - usize::from(!level)];
        let start = periods.windows(run.len()).position(|bits| bits == run).unwrap();
        let (mut rig, mut bits) =
            (Rig::new(&options.checker(), Backend::Native), options.line_bits().skip(start));
        rig.reset();
        for is_stuck in [true, false, true] {
            for word in 0..400 {
                rig.feed(Word::from_bits(
                    bits.by_ref().take(width).map(|bit| if is_stuck { level } else { bit }),
                ));
                assert!(word < 200 || rig.flag("locked") != is_stuck);
            }
        }
    }
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn any_order_and_width_match_the_model(
        prbs in prop::sample::select(Prbs::ALL), width in prop_oneof![1..40usize, 1..300usize], is_inverted: bool, seed: u64,
    ) {
        let options = PrbsOptions { prbs, width, is_inverted };
        for design in [options.generator(), options.checker()] {
            lint(&design);
            assert_passes(&design, Backend::Native, seed);
        }
    }
}
