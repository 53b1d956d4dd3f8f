use rand::Rng;

use super::dcu::rate_codes;
use super::gpio::{CLOCKS_A_SYMBOL, GpioPhy};
use crate::hdl::Word;
use crate::model::prbs::Prbs;
use crate::sim::Backend;
use crate::testing::{Rig, bare, rng};

/// The far end's symbols have their own rate, and each edge is off by up to `jitter` of a symbol.
fn symbols_survive(rig: &mut Rig, pins: usize, ppm: f64, jitter: f64) -> bool {
    const SYMBOLS: usize = 60_000;
    let mut rng = rng(13);
    let bits: Vec<_> = Prbs::Order31.bits().take(SYMBOLS * pins).collect();
    let (period, mut clock) = (CLOCKS_A_SYMBOL as f64 * (1.0 + ppm * 1e-6), 0);
    let mut received = Vec::new();
    rig.reset();
    for (index, symbol) in bits.chunks(pins).enumerate() {
        rig.set("pins_in", Word::from_bits(symbol.iter().copied()));
        let end = (index as f64 + 1.3 + rng.random_range(-jitter..=jitter)) * period;
        while f64::from(clock) < end {
            rig.clock();
            clock += 1;
            received.extend(
                rig.flag("out_valid")
                    .then(|| rig.get("out_data").bits().collect::<Vec<_>>())
                    .into_iter()
                    .flatten(),
            );
        }
    }
    let settled = &received[1000 * pins..];
    bits.windows(settled.len()).step_by(pins).any(|sent| sent == settled)
}

#[test]
fn clock_recovery_follows_another_crystal_through_jitter() {
    for (width, pins) in [(10, 1), (6, 2)] {
        let mut rig =
            Rig::new(&bare(move || GpioPhy::new(width, pins, CLOCKS_A_SYMBOL)), Backend::Verilator);
        for ppm in [-200.0, 0.0, 200.0, 2000.0] {
            assert!(symbols_survive(&mut rig, pins, ppm, 0.15), "{pins} pins, {ppm} ppm");
        }
        assert!(!symbols_survive(&mut rig, pins, 0.0, 0.45), "the eye is closed");
    }
}

#[test]
fn serdes_rates_come_from_both_kinds_of_reference() {
    let codes = |reference_mhz: u64, megabaud: u64| {
        rate_codes(reference_mhz * 1_000_000, megabaud * 1_000_000)
    };
    assert_eq!(codes(125, 2500), Some(["0b000", "0b000"]));
    assert_eq!(codes(125, 1250), Some(["0b000", "0b010"]));
    assert_eq!(codes(200, 2500), Some(["0b100", "0b010"]));
    assert_eq!(codes(200, 1250), Some(["0b100", "0b100"]));
    assert_eq!(codes(133, 2500), None);
}
