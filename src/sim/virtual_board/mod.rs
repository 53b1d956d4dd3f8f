//! A board's design in a simulator, with its UART on a pipe in memory.

#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::Error;
use crate::bsp::TesterDesign;
use crate::cores::Design;
use crate::hdl::Word;
use crate::sim::backend::Session;
use crate::sim::{Backend, Settings};
use crate::tester::host_end::Connection;
use crate::tester::host_end::port::{BytePort, PipeEnd};

const BIT_CLOCKS: usize = TesterDesign::VIRTUAL_CLOCKS_A_UART_BIT;
const CLOCKS_BETWEEN_POLLS: usize = 200;
const CLOCKS_TO_PLL_LOCK: usize = 100;
/// The blocks of a large tester are built on the stack, and overflow a thread's usual 2 MB.
const STACK_BYTES: usize = 64 << 20;
/// A large design on a busy machine is slow to answer.
const PATIENCE: Duration = Duration::from_secs(30);

/// What is outside the FPGA. By default, sound wires.
pub trait Surroundings: Send + 'static {
    /// From the line's output pins to its input pins, in each clock.
    fn line(&mut self, pins: u64) -> u64 {
        pins
    }

    /// A byte on the UART, in either direction.
    fn uart(&mut self, byte: u8) -> Option<u8> {
        Some(byte)
    }
}

pub struct Loopback;

impl Surroundings for Loopback {}

pub struct VirtualBoard {
    host_end: PipeEnd,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl VirtualBoard {
    /// `design` has the ports of a station. It returns once the simulator is built.
    pub fn start(
        design: Design,
        backend: Backend,
        surroundings: impl Surroundings,
    ) -> Result<Self, Error> {
        let (host_end, board_end) = PipeEnd::pair();
        let (stop, (report, started)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
        let must_stop = stop.clone();
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            match Session::start(&design, &Settings { backend, ..Settings::default() }) {
                Ok(session) => {
                    let _ = report.send(Ok(()));
                    // If it fails, the host finds the pipe closed.
                    let _ = run(session, board_end, surroundings, &must_stop);
                }
                Err(error) => _ = report.send(Err(error)),
            }
        });
        let thread =
            thread.map_err(|error| Error::Internal(format!("no thread for the board: {error}")))?;
        started.recv().map_err(|_| Error::Internal("the simulator did not start".to_owned()))??;
        Ok(Self { host_end, stop, thread: Some(thread) })
    }

    pub fn connect(&self) -> Connection {
        Connection::over(self.host_end.clone(), "virtual", PATIENCE)
    }
}

impl Drop for VirtualBoard {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

fn run(
    mut session: Session,
    mut port: PipeEnd,
    mut outside: impl Surroundings,
    stop: &AtomicBool,
) -> Result<(), Error> {
    let mut outputs = vec![None; 3];
    let (mut to_board, mut from_board) = (VecDeque::new(), Vec::new());
    let mut line = 0;
    for clock in (0..).take_while(|_| !stop.load(Ordering::Relaxed)) {
        if clock % CLOCKS_BETWEEN_POLLS == 0 && clock > 2 * CLOCKS_TO_PLL_LOCK {
            let bytes = port.arrived().into_iter().filter_map(|byte| outside.uart(byte));
            to_board.extend(bytes.map(|byte| 0x200 | u16::from(byte) << 1).flat_map(|frame| {
                (0..10 * BIT_CLOCKS).map(move |tick| frame >> (tick / BIT_CLOCKS) & 1 == 1)
            }));
        }
        let has_locked = clock >= CLOCKS_TO_PLL_LOCK;
        let inputs =
            [has_locked.into(), to_board.pop_front().unwrap_or(true).into(), Word::new(2, line)];
        session.simulator.clock(&inputs, &mut outputs)?;
        let [uart, _leds, pins] =
            [0, 1, 2].map(|port| outputs[port].as_ref().map_or(0, |value| value.field(0, 64)));
        line = outside.line(pins);

        if has_locked && (uart == 0 || !from_board.is_empty()) {
            from_board.push(uart as u8);
        }
        if from_board.len() > 9 * BIT_CLOCKS + BIT_CLOCKS / 2 {
            let byte =
                (0..8).map(|bit| from_board[(bit + 1) * BIT_CLOCKS + BIT_CLOCKS / 2] << bit).sum();
            from_board.clear();
            let _ = port.send(outside.uart(byte).as_slice());
        }
    }
    Ok(())
}
