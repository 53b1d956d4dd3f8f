//! Why a packet is not sent.

use std::fmt;

use pcap_parser::Linktype;

/// Packets that stand for no Ethernet frame.
#[derive(Clone, Copy, Debug)]
pub enum Foreign {
    LinkType(Linktype),
    CookedProtocol { device: u16, protocol: u16 },
    CutCookedHeader,
}

impl fmt::Display for Foreign {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LinkType(link_type) => {
                write!(formatter, "link type {}", link_type.0)?;
                // A type that the crate does not know is shown by its number once more.
                let name = link_type.to_string();
                if name.contains('(') { Ok(()) } else { write!(formatter, " ({name})") }
            }
            Self::CookedProtocol { device, protocol } => {
                write!(formatter, "Linux protocol {protocol:#06x} on a device of type {device}")
            }
            Self::CutCookedHeader => formatter.write_str("only part of a Linux cooked header"),
        }
    }
}
