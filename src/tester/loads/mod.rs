//! A source and a checker of traffic for each kind of client.

mod choice;
mod gigabit;
mod traffic;
mod tributary;
mod xaui_clients;
mod xgmii;

pub use choice::load_for;
