//! A source and a checker of traffic for each kind of client.

mod gigabit;
mod traffic;
mod tributary;
mod xaui_clients;
mod xgmii;

use std::any::Any;

use super::socket::Load;
use crate::links::{Client, LineLink, LinkModel, LinkTop};
use gigabit::GigabitLoad;
use tributary::TributaryLoad;
use xaui_clients::Clients;
use xgmii::XgmiiLoad;

/// The load for what `link` carries. A line word of the tester has `line_width` bits.
pub fn load_for(link: &dyn LineLink, line_width: usize) -> Load {
    let top = link.top_in_tester();
    match (link.client(), link.model()) {
        (Client::Xgmii, _) => XgmiiLoad::around(top),
        (Client::Xaui, _) => XgmiiLoad::around(Box::new(Clients::new(unboxed(top)))),
        (Client::Gigabit, _) => {
            Load { hardware: Box::new(GigabitLoad::new(unboxed(top), line_width)), bits_a_check: 8 }
        }
        (Client::Tributaries, LinkModel::Multiplex(plan)) => {
            Load { hardware: Box::new(TributaryLoad::new(unboxed(top), &plan)), bits_a_check: 1 }
        }
        (Client::Blocks | Client::Tributaries, _) => {
            unreachable!("blocks cross no line, and tributaries only in a multiplex")
        }
    }
}

fn unboxed<T: LinkTop>(top: Box<dyn LinkTop>) -> T {
    *(top as Box<dyn Any>)
        .downcast()
        .expect("a link has the top block that its client's load holds")
}
