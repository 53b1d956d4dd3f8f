//! The stand-alone Verilog test bench of a packet codec.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::bench_files::{SEED, SelfCheck};
use super::template::fill_bench;
use crate::cores::Design;
use crate::cores::contract::Length;
use crate::cores::packet::bench::{PacketModel, Transfer};
use crate::cores::packet::options::PacketCodec;
use crate::hdl::Word;

/// Of either end of the bench, with room to spare.
const LONGEST_PAUSE: usize = 64;

pub fn packet_check(design: &Design, codec: &PacketCodec) -> SelfCheck {
    let mut rng = ChaCha8Rng::seed_from_u64(SEED);
    let mut inputs = codec.mixed_traffic(Length::Brief, &mut rng);
    // Enough to fill the core while the sink is stopped.
    let beats_to_fill = 2 * design.latency() + 100;
    let blocks = beats_to_fill
        .saturating_sub(inputs.len())
        .div_ceil(codec.longest_input().div_ceil(codec.lanes));
    inputs.extend(codec.full_blocks(blocks, true, &mut rng));
    let mut model = PacketModel::new(codec);
    let outputs = Vec::from_iter(inputs.iter().flat_map(|beat| model.take(beat)));
    let user_bits = codec.verdict_bits().max(codec.lanes);
    let line = |Transfer { data, keep, last, user }: &Transfer| {
        format!("8_{:x}_{:x}_{keep:x}_{data:x}\n", user.resized(user_bits), Word::from(*last))
    };
    let heading = "// 8, then tuser, tlast, tkeep, tdata: the beats in, and then the beats out.\n";
    let vectors = heading.to_owned() + &String::from_iter(inputs.iter().chain(&outputs).map(line));

    let [data, keep, user] =
        [codec.word_bits(), codec.lanes, user_bits].map(|bits| bits.next_multiple_of(4));
    let user_low = data + keep + 4;
    let erasures = match codec.takes_erasures {
        true => format!("\n    always @* s_axis_tuser = offer[{user_low} +: LANES];"),
        false => String::new(),
    };
    let verdict = match codec.verdict_bits() {
        0 => String::new(),
        bits => format!("\n                || m_axis_tuser !== due[{user_low} +: {bits}]"),
    };
    let values = [
        ("INPUTS", inputs.len().to_string()),
        ("OUTPUTS", outputs.len().to_string()),
        ("LANES", codec.lanes.to_string()),
        ("SYMBOL_BITS", codec.format.symbol_bits().to_string()),
        ("PATIENCE", (codec.patience(design.latency()) + LONGEST_PAUSE).to_string()),
        ("KEEP_LOW", data.to_string()),
        ("LAST_BIT", (data + keep).to_string()),
        ("VECTOR_TOP", (user_low + user + 3).to_string()),
        ("ERASURES", erasures),
        ("VERDICT", verdict),
    ];
    let values = values.each_ref().map(|(key, value)| (*key, value.as_str()));
    let bench = fill_bench(include_str!("../../sim/templates/packet_check.v"), design, &values);
    SelfCheck { bench, vectors }
}
