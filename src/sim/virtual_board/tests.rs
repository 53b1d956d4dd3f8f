//! The tester's Verilog, through the same protocol code that a board gets.

use std::fs;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::bsp::board::Board;
use crate::bsp::phy::{Phy, dcu};
use crate::cores::pon::PonOptions;
use crate::cores::{MuxOptions, PcsOptions, Phases, SyncOptions, Width};
use crate::flow::toolchain;
use crate::host::{scratch_folder, write_file};
use crate::links::{FecLinkOptions, Fit, LineCode, Link, otn};
use crate::model::prbs::Prbs;
use crate::model::transcode::{Format, Transcoder};
use crate::tester::host_end::{Measurement, MeasurementPlan, Snapshot, measure};
use crate::testing::{lint, rng};

static NEVER: AtomicBool = AtomicBool::new(false);

fn fec(line: LineCode, fit: Fit) -> Link {
    let search = SyncOptions {
        phases: Phases::Count(4),
        ..SyncOptions::new("rs:n=60,k=52,m=10".parse().unwrap())
    };
    let options = FecLinkOptions::new(Transcoder::new(4, Format::Short).unwrap(), search);
    FecLinkOptions { line, ..options }.fitted(fit).link().unwrap()
}

fn baser(line_width: usize) -> Link {
    PcsOptions::new(Width::Bits64, line_width).unwrap().link()
}

fn tester(link: Link, phy: Phy) -> TesterDesign {
    TesterDesign::new(link, Board::find("ecp5-evn".as_ref()).unwrap(), phy, None).unwrap()
}

fn start(link: Link, phy: Phy, surroundings: impl Surroundings) -> VirtualBoard {
    VirtualBoard::start(tester(link, phy).simulated(), Backend::Verilator, surroundings).unwrap()
}

fn plan(prbs: Option<Prbs>, inject: f64) -> MeasurementPlan<'static> {
    MeasurementPlan {
        prbs,
        duration: Duration::from_millis(500),
        lock_timeout: Duration::from_secs(120),
        inject,
        stop: &NEVER,
    }
}

fn run(board: &VirtualBoard, plan: &MeasurementPlan) -> Measurement {
    measure(&mut board.connect(), plan, &|_| {}).unwrap()
}

/// Runs until this many errors are in, however slow the machine.
fn run_with_errors(board: &VirtualBoard, prbs: Option<Prbs>, inject: f64) -> Measurement {
    let stop = AtomicBool::new(false);
    let plan =
        MeasurementPlan { duration: Duration::from_secs(120), stop: &stop, ..plan(prbs, inject) };
    let show = |now: &Snapshot| stop.store(now.injected >= 20, Ordering::Relaxed);
    let measurement = measure(&mut board.connect(), &plan, &show).unwrap();
    assert!(measurement.counters.injected >= 20, "{measurement:#?}");
    measurement
}

#[test]
fn injected_errors_are_counted_exactly_over_every_phy() {
    for (phy, fit) in [
        (Phy::Internal, Fit::AtMost(20)),
        (Phy::Gpio, Fit::Narrowest),
        (Phy::Serdes, Fit::Exactly(dcu::WORD_BITS)),
    ] {
        let board = start(fec(LineCode::Nrz, fit), phy, Loopback);
        let Measurement { passed, counters, .. } = run_with_errors(&board, None, 1e-4);
        assert!(passed && counters.errors_before == counters.injected, "{phy}: {counters:?}");
        for &prbs in if phy == Phy::Internal { Prbs::ALL } else { &Prbs::ALL[..1] } {
            let Measurement { failure, counters, .. } = run_with_errors(&board, Some(prbs), 1e-4);
            assert_eq!(
                (failure, counters.errors_after),
                (Some("data was lost"), counters.injected),
                "{phy}, {prbs}"
            );
        }
    }
}

#[test]
fn a_ternary_link_passes_over_two_pins() {
    let design = tester(fec(LineCode::Ternary, Fit::Narrowest), Phy::Gpio).simulated();
    lint(&design);
    let measurement =
        run(&VirtualBoard::start(design, Backend::Verilator, Loopback).unwrap(), &plan(None, 0.0));
    assert!(
        measurement.passed && measurement.identity.design.contains("--line 4b3t"),
        "{measurement:#?}"
    );
}

#[test]
fn the_pon_xaui_and_mux_testers_pass_and_count_errors() {
    let xaui = PcsOptions::new(Width::Bits64, 66).unwrap().xaui_link();
    let mux = MuxOptions {
        slots: "2,1,1".parse().unwrap(),
        clocks_per_symbol: Some(8),
        ..MuxOptions::default()
    };
    let synchronous =
        MuxOptions { slots: "3,1".parse().unwrap(), is_synchronous: true, ..mux.clone() };
    for (link, phy, has_fec) in [
        (PonOptions::default().fitted_link(Some(Fit::Exactly(dcu::WORD_BITS))), Phy::Serdes, true),
        (xaui, Phy::Internal, false),
        (mux.link().unwrap(), Phy::Gpio, false),
        (synchronous.link().unwrap(), Phy::Gpio, false),
    ] {
        let board = start(link, phy, Loopback);
        assert_eq!(run(&board, &plan(None, 0.0)).failure, None, "{phy}");
        let Measurement { passed, counters, .. } = run_with_errors(&board, None, 1e-4);
        assert!(passed == has_fec && counters.errors_before > 0, "{phy}: {counters:?}");
    }
}

#[test]
fn the_otn_tester_counts_corrected_bits_and_each_failed_codeword_of_a_row() {
    let link = otn::FORM.options.filled(|_| None).unwrap().link(Some(Fit::AtMost(40))).unwrap();
    let design = tester(link, Phy::Internal).simulated();
    let board = VirtualBoard::start(design, Backend::Native, Loopback).unwrap();
    let Measurement { passed, counters, .. } = run_with_errors(&board, None, 1e-4);
    assert!(passed && counters.errors_before == counters.injected, "{counters:?}");

    // Nearly every codeword fails, but the frames are still found.
    let stop = AtomicBool::new(false);
    let plan =
        MeasurementPlan { duration: Duration::from_secs(120), stop: &stop, ..plan(None, 8e-3) };
    let show = |now: &Snapshot| stop.store(now.injected >= 5000, Ordering::Relaxed);
    let counters = measure(&mut board.connect(), &plan, &show).unwrap().counters;
    assert!((12..25).contains(&(counters.injected / counters.uncorrectable)), "{counters:?}");
}

/// Holds the line at this level, unless it is 2 or more.
struct Stuck(std::sync::Arc<std::sync::atomic::AtomicU64>);

impl Surroundings for Stuck {
    fn line(&mut self, pins: u64) -> u64 {
        Some(self.0.load(Ordering::Relaxed)).filter(|&level| level < 2).unwrap_or(pins)
    }
}

#[test]
fn a_stuck_line_never_passes_and_a_mended_one_does() {
    for (phy, width, levels) in [(Phy::Gpio, 1, 0..2), (Phy::Serdes, dcu::WORD_BITS, 0..1)] {
        let level = std::sync::Arc::<std::sync::atomic::AtomicU64>::default();
        let board = start(baser(width), phy, Stuck(level.clone()));
        for (stuck, prbs) in
            levels.flat_map(|level| [None, Some(Prbs::ALL[0])].map(|prbs| (level, prbs)))
        {
            level.store(stuck, Ordering::Relaxed);
            let brief =
                MeasurementPlan { lock_timeout: Duration::from_millis(700), ..plan(prbs, 0.0) };
            assert_eq!(
                run(&board, &brief).failure,
                Some("the link never locked"),
                "{phy} at {stuck}"
            );
        }
        level.store(2, Ordering::Relaxed);
        assert_eq!(run(&board, &plan(None, 0.0)).failure, None);

        let mut connection = board.connect();
        for (state, must_lock) in [(0, false), (2, true)] {
            level.store(state, Ordering::Relaxed);
            let follows = (0..2000).any(|_| connection.snapshot().unwrap().locked == must_lock);
            assert!(follows && connection.snapshot().unwrap().lock_losses > 0, "{phy}");
        }
    }
}

#[test]
fn errors_without_fec_fail_the_test() {
    let measurement = run_with_errors(&start(baser(1), Phy::Gpio, Loopback), None, 1e-4);
    assert!(!measurement.passed && measurement.counters.errors_after >= 20, "{measurement:#?}");
}

/// Loses or changes one byte in this many.
struct NoisyUart(u32, ChaCha8Rng);

impl Surroundings for NoisyUart {
    fn uart(&mut self, byte: u8) -> Option<u8> {
        match self.1.random_ratio(1, self.0) {
            true => self.1.random::<bool>().then(|| self.1.random()),
            false => Some(byte),
        }
    }
}

#[test]
fn noise_on_the_uart_changes_no_count() {
    let measurement = run_with_errors(
        &start(baser(1), Phy::Gpio, NoisyUart(400, rng(1))),
        Some(Prbs::ALL[1]),
        1e-4,
    );
    assert_eq!(measurement.counters.errors_after, measurement.counters.injected);
}

#[test]
fn a_board_that_falls_silent_fails_the_test() {
    struct Unplugged(&'static AtomicBool);
    impl Surroundings for Unplugged {
        fn uart(&mut self, byte: u8) -> Option<u8> {
            (!self.0.load(Ordering::Relaxed)).then_some(byte)
        }
    }
    static IS_OUT: AtomicBool = AtomicBool::new(false);
    let board = start(baser(1), Phy::Gpio, Unplugged(&IS_OUT));
    let mut connection =
        Connection::over(board.host_end.clone(), "virtual", Duration::from_secs(3));
    let unplug = |now: &Snapshot| IS_OUT.store(now.locked, Ordering::Relaxed);
    let measurement = measure(&mut connection, &plan(None, 0.0), &unplug).unwrap();
    assert_eq!(measurement.failure, Some("the board stopped answering"));
    assert!(connection.identify().unwrap_err().to_string().contains("there is no answer"));
}

#[cfg(unix)]
#[test]
fn the_serial_code_measures_through_a_pseudo_terminal_and_notices_its_end() {
    use std::io::{Read, Write};

    use serialport::{SerialPort, TTYPort};

    use crate::tester::host_end::port::Serial;
    use crate::tester::protocol::BAUD;

    let board = start(baser(1), Phy::Gpio, Loopback);
    let (mut cable, terminal) = TTYPort::pair().unwrap();
    cable.set_timeout(Duration::from_millis(5)).unwrap();
    // macOS refuses a baud rate for a pseudo-terminal, and 0 stands for none.
    let baud = if cfg!(target_os = "macos") { 0 } else { BAUD };
    let name = terminal.name().unwrap();
    let port = Serial::open(&name, baud).unwrap();
    let mut connection = Connection::over(port, &name, Duration::from_secs(30));

    let mut uart = board.host_end.clone();
    let (plug, socket) = std::sync::mpsc::channel::<()>();
    let relay = std::thread::spawn(move || {
        while socket.try_recv().is_err() {
            let mut bytes = [0; 64];
            let count = cable.read(&mut bytes).unwrap_or(0);
            uart.send(&bytes[..count]).unwrap();
            let _ = cable.write_all(&uart.arrived());
        }
    });
    let measurement = measure(&mut connection, &plan(None, 0.0), &|_| {}).unwrap();
    assert!(measurement.passed && measurement.identity.board == "ecp5-evn", "{measurement:#?}");

    plug.send(()).unwrap();
    relay.join().unwrap();
    let complaint = connection.snapshot().unwrap_err().to_string();
    assert!(complaint.contains("serial port") && !complaint.contains("no answer"), "{complaint}");
}

#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_the_netlist_that_yosys_makes_passes_the_line_test() {
    let (design, folder) = (tester(baser(1), Phy::Gpio).simulated(), scratch_folder().unwrap());
    write_file(&folder.path().join("source.v"), &design.verilog().unwrap()).unwrap();
    // Yosys has no behaviour for a block RAM. Every other cell is replaced by its own model.
    let script = "read_verilog source.v; synth_ecp5 -nobram -top line_tester; \
                  write_verilog -noattr cells.v; design -reset; \
                  read_verilog -nowb cells.v +/ecp5/cells_sim.v; hierarchy -top line_tester; \
                  proc; flatten -wb; opt -fast; splitnets; opt_clean -purge; write_verilog -noattr netlist.v";
    toolchain::yosys().unwrap().run(folder.path(), ["-q", "-p", script]).unwrap();
    let netlist = fs::read_to_string(folder.path().join("netlist.v")).unwrap();
    let board =
        VirtualBoard::start(design.with_verilog(netlist), Backend::Verilator, Loopback).unwrap();
    assert_eq!(run(&board, &plan(None, 0.0)).failure, None);
    let counters = run_with_errors(&board, Some(Prbs::ALL[3]), 1e-3).counters;
    assert_eq!(counters.errors_after, counters.injected);
}
