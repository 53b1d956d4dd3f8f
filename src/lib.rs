mod error;
mod hdl;
pub mod model;
#[cfg(test)]
mod testing;

pub use error::{Error, ParameterError};
