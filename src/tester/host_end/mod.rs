//! Measuring a line with a tester that is on a serial port, real or simulated.

mod connection;
mod measurement;
pub mod port;
mod statistics;

pub use connection::{Connection, Identity, Snapshot};
pub use measurement::{Measurement, MeasurementPlan, measure};
