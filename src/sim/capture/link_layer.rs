//! From a stored packet to the Ethernet frame that is sent for it.

use pcap_parser::Linktype;

use super::foreign::Foreign;
use super::record::{ByteOrder, Record};

const LINUX_SLL2: Linktype = Linktype(276);
const ADDRESS_BYTES: usize = 6;
const LEAST_ETHERTYPE: u16 = 0x600;
const LONGEST_802_3_PAYLOAD: usize = 1500;
/// Linux's protocol numbers for frames that have a length in place of an EtherType.
const NOVELL_802_3: u16 = 1;
const LLC_802_2: u16 = 4;
/// Linux's packet types.
const BROADCAST: u64 = 1;
const MULTICAST: u64 = 2;
/// Devices whose protocol field means something else: Frame Relay, raw 802.11 and Netlink.
const FOREIGN_DEVICES: [u16; 5] = [770, 801, 802, 803, 824];

pub struct Frame {
    pub bytes: Vec<u8>,
    /// The capture lacks its end.
    pub is_cut: bool,
    /// Its header is made from a Linux cooked one.
    pub is_cooked: bool,
    pub fcs: Fcs,
}

/// The check sequence that was captured with a frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fcs {
    Absent,
    /// It is right, or there is no telling.
    Removed,
    /// It is removed too.
    Wrong,
}

pub fn require_known(link_type: Linktype) -> Result<(), Foreign> {
    match link_type {
        Linktype::ETHERNET | Linktype::LINUX_SLL | LINUX_SLL2 => Ok(()),
        _ => Err(Foreign::LinkType(link_type)),
    }
}

impl Frame {
    pub fn of(record: Record) -> Result<Self, Foreign> {
        let Record { link_type, mut bytes, length, fcs_bytes, .. } = record;
        require_known(link_type)?;
        let is_cooked = link_type != Linktype::ETHERNET;
        // In a packet that was cut, the check sequence is the first thing to be missing.
        let length = length.max(bytes.len()).saturating_sub(fcs_bytes);
        let is_cut = bytes.len() < length;
        let check = bytes.split_off(length.min(bytes.len()));
        let fcs = match check.len() {
            0 => Fcs::Absent,
            4 if !is_cooked && check != crc32fast::hash(&bytes).to_le_bytes() => Fcs::Wrong,
            _ => Fcs::Removed,
        };
        if is_cooked {
            let cooked = Cooked::parse(link_type, &bytes).ok_or(Foreign::CutCookedHeader)?;
            bytes = cooked.to_ethernet(length - bytes.len())?;
        }
        Ok(Self { bytes, is_cut, is_cooked, fcs })
    }
}

/// A packet from `tcpdump -i any`, whose header has no destination address.
struct Cooked<'a> {
    packet_type: u64,
    device: u16,
    protocol: u16,
    /// If it is an Ethernet address.
    source: Option<&'a [u8]>,
    payload: &'a [u8],
}

impl<'a> Cooked<'a> {
    fn parse(link_type: Linktype, packet: &'a [u8]) -> Option<Self> {
        // Where each field lies, in version 1 and in version 2.
        let [packet_type, device, address_length, address, protocol, whole] = match link_type {
            Linktype::LINUX_SLL => [0..2, 2..4, 4..6, 6..12, 14..16, 0..16],
            _ => [10..11, 8..10, 11..12, 12..18, 0..2, 0..20],
        };
        let (header, payload) = packet.split_at_checked(whole.end)?;
        let number = |field| ByteOrder::Big.number(&header[field]);
        Some(Self {
            packet_type: number(packet_type),
            device: number(device) as u16,
            protocol: number(protocol) as u16,
            source: (number(address_length) == ADDRESS_BYTES as u64).then(|| &header[address]),
            payload,
        })
    }

    fn to_ethernet(&self, missing_bytes: usize) -> Result<Vec<u8>, Foreign> {
        let Self { packet_type, device, protocol, source, payload } = *self;
        let foreign = Foreign::CookedProtocol { device, protocol };
        let length = payload.len() + missing_bytes;
        let length_or_type = match protocol {
            _ if FOREIGN_DEVICES.contains(&device) => return Err(foreign),
            LEAST_ETHERTYPE.. => protocol,
            NOVELL_802_3 | LLC_802_2 if length <= LONGEST_802_3_PAYLOAD => length as u16,
            _ => return Err(foreign),
        };
        let is_for_many = matches!(packet_type, BROADCAST | MULTICAST);
        let destination = [if is_for_many { 0xff } else { 0 }; ADDRESS_BYTES];
        let source = source.unwrap_or(&[0; ADDRESS_BYTES]);
        Ok([&destination, source, &length_or_type.to_be_bytes(), payload].concat())
    }
}
