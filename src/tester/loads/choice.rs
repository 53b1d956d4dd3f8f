//! Which load a link gets.

use super::gigabit::GigabitLoad;
use super::tributary::TributaryLoad;
use super::xaui_clients::XauiClients;
use super::xgmii::XgmiiLoad;
use crate::hdl::Hardware;
use crate::links::{Client, LineLink, LinkModel};
use crate::tester::socket::Load;

/// The load for what `link` carries. A line word of the tester has `line_width` bits.
pub fn load_for(link: &dyn LineLink, line_width: usize) -> Load {
    let top = link.top_in_tester();
    let (hardware, bits_a_check): (Box<dyn Hardware>, _) = match (link.client(), link.model()) {
        (Client::Xgmii, _) => (Box::new(XgmiiLoad::new(top)), 64),
        (Client::Xaui, _) => (Box::new(XgmiiLoad::new(Box::new(XauiClients::new(top)))), 64),
        (Client::Gigabit, _) => (Box::new(GigabitLoad::new(top, line_width)), 8),
        (Client::Tributaries, LinkModel::Multiplex(plan)) => {
            (Box::new(TributaryLoad::new(top, &plan)), 1)
        }
        (Client::Blocks | Client::Tributaries | Client::FortyGigabit, _) => {
            unreachable!("blocks cross no line, tributaries only in a multiplex, and 40G no tester")
        }
    };
    Load { hardware, bits_a_check }
}
