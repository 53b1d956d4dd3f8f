//! The small core that `docs/architecture.md` writes out. Only the tests build it.

mod bench;
mod designs;
mod encoder;
mod options;
mod tests;
