//! What carries the bytes between host and tester: a serial port, or a pipe in memory.

use std::io::{self, ErrorKind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender, TrySendError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serialport::{ClearBuffer, SerialPort};

use crate::Error;

const READ_TIMEOUT: Duration = Duration::from_millis(50);
/// About what a serial driver holds.
const PIPE_BYTES: usize = 4096;

pub trait BytePort {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// The next byte, unless none comes within a moment.
    fn receive(&mut self) -> io::Result<Option<u8>>;

    /// Drops the bytes that have come and are unread.
    fn discard_input(&mut self);
}

fn closed() -> io::Error {
    io::Error::new(ErrorKind::BrokenPipe, "the port was closed")
}

pub struct Serial(Box<dyn SerialPort>);

impl Serial {
    pub fn open(name: &str, baud: u32) -> Result<Self, Error> {
        serialport::new(name, baud).timeout(READ_TIMEOUT).open().map(Self).map_err(|error| {
            let advice = match error.kind() {
                serialport::ErrorKind::Io(ErrorKind::PermissionDenied) => {
                    "join the dialout group, and log in again"
                }
                serialport::ErrorKind::Io(ErrorKind::NotFound) => {
                    "check that the board is plugged in, and the port's name"
                }
                // Windows gives the same kind of error for a missing port and a busy one.
                _ if cfg!(windows) => {
                    "check that the board is plugged in, and that no terminal has the port open"
                }
                _ => "check that it is a serial port, and that no terminal has it open",
            };
            Error::Serial { port: name.to_owned(), problem: format!("{error}; {advice}") }
        })
    }
}

impl BytePort for Serial {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    fn receive(&mut self) -> io::Result<Option<u8>> {
        let mut byte = [0];
        match self.0.read(&mut byte) {
            Ok(0) => Err(closed()),
            Ok(_) => Ok(Some(byte[0])),
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    fn discard_input(&mut self) {
        let _ = self.0.clear(ClearBuffer::Input);
    }
}

/// One end of a two-way pipe in memory. As on a UART, what nobody reads in time is lost.
#[derive(Clone)]
pub struct PipeEnd {
    outgoing: SyncSender<u8>,
    incoming: Arc<Mutex<Receiver<u8>>>,
}

impl PipeEnd {
    pub fn pair() -> (Self, Self) {
        let (to_first, from_second) = mpsc::sync_channel(PIPE_BYTES);
        let (to_second, from_first) = mpsc::sync_channel(PIPE_BYTES);
        let end = |outgoing, incoming| Self { outgoing, incoming: Arc::new(Mutex::new(incoming)) };
        (end(to_second, from_second), end(to_first, from_first))
    }

    /// The bytes that have come, without waiting for more.
    pub fn arrived(&self) -> Vec<u8> {
        self.incoming().try_iter().collect()
    }

    fn incoming(&self) -> MutexGuard<'_, Receiver<u8>> {
        self.incoming.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl BytePort for PipeEnd {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        bytes.iter().try_for_each(|&byte| match self.outgoing.try_send(byte) {
            Ok(()) | Err(TrySendError::Full(_)) => Ok(()),
            Err(TrySendError::Disconnected(_)) => Err(closed()),
        })
    }

    fn receive(&mut self) -> io::Result<Option<u8>> {
        match self.incoming().recv_timeout(READ_TIMEOUT) {
            Ok(byte) => Ok(Some(byte)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(closed()),
        }
    }

    fn discard_input(&mut self) {
        self.arrived();
    }
}
