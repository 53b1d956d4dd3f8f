use std::fs;

use proptest::prelude::*;

use super::*;
use crate::host::scratch_folder;
use crate::testing::cases;

/// Builds capture files in one byte order.
#[derive(Clone, Copy)]
struct Builder {
    is_big_endian: bool,
}

const LITTLE: Builder = Builder { is_big_endian: false };

impl Builder {
    fn words(self, words: &[u32]) -> Vec<u8> {
        words
            .iter()
            .flat_map(
                |word| if self.is_big_endian { word.to_be_bytes() } else { word.to_le_bytes() },
            )
            .collect()
    }

    fn halves(self, first: u32, second: u32) -> u32 {
        if self.is_big_endian { first << 16 | second } else { second << 16 | first }
    }

    fn pcap(self, magic: u32, link_type: u32, frame: &[u8], length: usize) -> Vec<u8> {
        let header = [magic, self.halves(2, 4), 0, 0, 65535, link_type];
        [
            self.words(&header),
            self.words(&[7, 500, frame.len() as u32, length as u32]),
            frame.to_vec(),
        ]
        .concat()
    }

    fn block(self, kind: u32, fields: &[u32], bytes: &[u8]) -> Vec<u8> {
        let mut body = [&self.words(fields), bytes].concat();
        body.resize(body.len().next_multiple_of(4), 0);
        let length = body.len() as u32 + 12;
        [self.words(&[kind, length]), body, self.words(&[length])].concat()
    }

    /// Interface 0 counts nanoseconds; interface 1 is not Ethernet.
    fn pcapng(self, interface: u32, frame: &[u8]) -> Vec<u8> {
        let length = frame.len() as u32;
        [
            self.block(0x0a0d_0d0a, &[0x1a2b_3c4d, self.halves(1, 0), !0, !0], &[]),
            self.block(1, &[self.halves(1, 0), 0, self.halves(9, 1)], &[9, 0, 0, 0, 0, 0, 0, 0]),
            self.block(1, &[self.halves(113, 0), 0], &[]),
            self.block(6, &[interface, 0, 2_000_000_500, length, length], frame),
            self.block(3, &[length], frame),
        ]
        .concat()
    }
}

fn read(bytes: &[u8]) -> Result<Vec<Packet>, String> {
    let folder = scratch_folder().unwrap();
    let path = folder.path().join("capture");
    fs::write(&path, bytes).unwrap();
    CaptureReader::open(&path).and_then(Iterator::collect).map_err(|error| error.to_string())
}

#[test]
fn both_formats_are_read_in_both_byte_orders_and_resolutions() {
    let frame: Vec<u8> = (0..9001).map(|byte| byte as u8).collect();
    let packet = |seconds, nanoseconds, has_nanoseconds| Packet {
        time: Duration::new(seconds, nanoseconds),
        has_nanoseconds,
        frame: frame.clone(),
    };
    for builder in [LITTLE, Builder { is_big_endian: true }] {
        let pcap = |magic| read(&builder.pcap(magic, 1, &frame, frame.len()));
        assert!(pcap(0xa1b2_c3d4).unwrap() == [packet(7, 500_000, false)]);
        assert!(pcap(0xa1b2_3c4d).unwrap() == [packet(7, 500, true)]);
        let two_sections = [builder.pcapng(0, &frame), LITTLE.pcapng(0, &frame)].concat();
        let section = [packet(2, 500, true), packet(0, 0, true)];
        assert!(read(&two_sections).unwrap() == [section.clone(), section].concat());
    }
}

#[test]
fn what_is_written_reads_back() {
    let folder = scratch_folder().unwrap();
    let path = folder.path().join("out.pcap");
    for (nanoseconds, has_nanoseconds) in [(5000, false), (5001, true)] {
        // More than the reader's buffer holds.
        let packet = Packet {
            time: Duration::new(9, nanoseconds),
            has_nanoseconds,
            frame: vec![3; LONGEST_FRAME],
        };
        let mut writer = CaptureWriter::create(&path).unwrap();
        (0..40).for_each(|_| writer.write(&packet).unwrap());
        writer.commit().unwrap();
        assert!(read(&fs::read(&path).unwrap()).unwrap() == vec![packet; 40]);
    }
}

#[test]
fn a_capture_that_cannot_be_sent_says_why() {
    let pcap = |link_type, length| LITTLE.pcap(0xa1b2_c3d4, link_type, &[0; 70], length);
    let pcapng = LITTLE.pcapng(0, &[0; 70]);
    let huge = vec![0; LONGEST_FRAME + 1];
    for (bytes, cause) in [
        (Vec::new(), "empty"),
        (b"not a capture, though long enough for one".to_vec(), "not a pcap or pcapng"),
        (vec![0x1f, 0x8b, 8, 0], "gunzip"),
        (pcap(1, 70)[..10].to_vec(), "truncated"),
        (pcap(1, 70)[..24].to_vec(), "no packets"),
        (pcap(1, 70)[..30].to_vec(), "truncated"),
        (pcap(1, 70)[..100].to_vec(), "truncated"),
        (
            pcapng[..pcapng.len() - 3].to_vec(),
            "truncated: it ends inside the record after packet 1",
        ),
        (pcap(113, 70), "link type is 113"),
        (LITTLE.pcapng(1, &[0; 70]), "packet 1: the link type is 113"),
        (LITTLE.pcapng(2, &[0; 70]), "interface 2"),
        (pcap(1, 1500), "packet 1 is cut off: 70 of its 1500 bytes"),
        (LITTLE.pcapng(0, &huge), "the limit is 262144"),
    ] {
        let message = read(&bytes).map(|packets| packets.len()).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn a_damaged_capture_gives_packets_or_a_message(
        is_big_endian: bool, is_pcapng: bool, place: prop::sample::Index, byte: u8,
    ) {
        let (builder, frame) = (Builder { is_big_endian }, [1; 20]);
        let mut bytes = if is_pcapng { builder.pcapng(0, &frame) } else { builder.pcap(0xa1b2_c3d4, 1, &frame, 20) };
        *place.get_mut(&mut bytes) = byte;
        match read(&bytes) {
            Ok(packets) => prop_assert!((1..=2).contains(&packets.len())),
            Err(message) => prop_assert!(message.starts_with("capture "), "{message}"),
        }
    }
}
