//! The stand-alone Verilog test benches of links, which loop the line back.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::bench_files::{SEED, SelfCheck};
use super::line::client_port::ClientPort;
use super::line::forty_gig::LanePort;
use super::looped_line::{clock_limit, looped_line};
use super::template::fill_bench;
use crate::Error;
use crate::cores::Design;
use crate::cores::lanes::ports::row_word;
use crate::cores::mux::MuxPlan;
use crate::hdl::Word;
use crate::links::{
    Client, ClientToLine, ClientWord, ErrorWords, Line, LineLink, LineToClient, LinkModel,
};
use crate::model::bit_queue::BitQueue;
use crate::model::lanes::{LANES, marker};
use crate::model::pcs::{Framer, Xgmii};

const FAILURE: (&str, &str) = ("FAILURE", include_str!("../../sim/templates/failure_check.v"));

pub fn link_check(design: &Design, link: &dyn LineLink) -> Result<SelfCheck, Error> {
    Ok(match link.model() {
        LinkModel::Transparent(sender) => unchanged_words(design, link, sender),
        LinkModel::Recoding(sender, receiver) => recoded_words(design, link, sender, &receiver)?,
        LinkModel::Elastic => on_two_clocks(design, link),
        LinkModel::Lanes { marker_period, opening } => {
            on_lanes(design, link, marker_period, &opening)
        }
        LinkModel::Multiplex(plan) => tributaries(design, link.line(), &plan),
    })
}

fn frames() -> Vec<Xgmii> {
    let (mut framer, mut rng) = (Framer::default(), ChaCha8Rng::seed_from_u64(SEED));
    (60..68)
        .flat_map(|length| framer.send(&Vec::from_iter((0..length).map(|_| rng.random()))))
        .collect()
}

fn unchanged_words(design: &Design, link: &dyn LineLink, mut sender: ClientToLine) -> SelfCheck {
    /// No receiver locks on fewer, so these bits of the line are sure to hold idles.
    const FEWEST_KNOWN_BITS: usize = 128;
    let (words, damage) = (frames(), link.damage());
    let known_bits = FEWEST_KNOWN_BITS.max(link.line().frame as usize * link.line().symbol_bits());
    let mut known = BitQueue::default();
    while known.len() < known_bits {
        sender(Xgmii::IDLE.into(), &mut known);
    }
    let known = Vec::from(known);
    let gives_noise = matches!(damage.error_words, ErrorWords::AmongOthers);
    let values = [
        FAILURE,
        ("LINE", &looped_line(design, link, &damage, &known[..known_bits], 64 * words.len())),
        ("WORDS", &words.len().to_string()),
        ("DAMAGE_PERIOD", &damage.period.unwrap_or(1).to_string()),
        ("GIVES_NOISE", &u8::from(gives_noise).to_string()),
        ("CHECK_COUNTS", &count_checks(damage.error_words)),
    ];
    SelfCheck {
        bench: fill_bench(include_str!("../../sim/templates/link_check.v"), design, &values),
        vectors: xgmii_vectors(&words),
    }
}

fn count_checks(error_words: ErrorWords) -> String {
    let check = |name: &str, value: &str, expected: &str| {
        format!("        compare(\"{name}\", {value}, {expected});\n")
    };
    let count = |expected: &str| check("the count of error words", "error_words", expected);
    match error_words {
        ErrorWords::Exactly(words) => count(&words.to_string()),
        ErrorWords::Between(least, most) => check(
            "whether the error words add up",
            &format!("error_words >= {least} && error_words <= {most}"),
            "1",
        ),
        ErrorWords::OfFailedCodewords(words) => {
            count(&format!("{words} * count_uncorrectable"))
                + &check("count_frames", "count_frames", &format!("decoded_words / {words}"))
        }
        ErrorWords::AmongOthers => check("whether error words came", "error_words > 0", "1"),
    }
}

fn on_lanes(design: &Design, link: &dyn LineLink, period: usize, opening: &[bool]) -> SelfCheck {
    let (mut client, line, damage) = (LanePort::new(period, SEED), link.line(), link.damage());
    let words_in = |line_bits: f64| (line_bits * line.efficiency / line.most_client_bits) as usize;
    // The receiver sees the very first frame, and what is sent need not wait for its decoder.
    let before = client.words_to_lock.max(words_in(line.lock_within as f64 - 2.0 * line.frame));
    let after = words_in(2.0 * line.frame + damage.length as f64) + design.latency();
    let idles = |words: usize| vec![Xgmii::IDLE; LANES * words];
    let traffic = [idles(before), frames(), idles(after)].concat();
    let lanes = Vec::from_iter(traffic.into_iter().flat_map(|word| client.source.send(word)));
    let received = lanes.iter().flat_map(|lanes| client.sink.receive(lanes).0);
    let in_frames = received.filter(|word| ![Xgmii::IDLE, Xgmii::LOCAL_FAULT].contains(word));
    let blocks = Vec::from_iter(in_frames.map(|word| Word::from(word.encode())));
    let client_bits = 64 * (LANES * before + blocks.len());
    let values = [
        FAILURE,
        ("LINE", &looped_line(design, link, &damage, opening, client_bits)),
        ("WORDS", &lanes.len().to_string()),
        ("BLOCKS", &blocks.len().to_string()),
        ("MARKER_PERIOD", &period.to_string()),
        ("MARKERS", &format!("{:x}", row_word(std::array::from_fn(|lane| marker(lane, 0))))),
        ("WORDS_A_CLOCK", &format!("{:.0}", 1e6 * line.efficiency)),
        ("DAMAGE_PERIOD", &damage.period.unwrap_or(1).to_string()),
        ("CHECK_COUNTS", &count_checks(damage.error_words)),
    ];
    let lines = lanes.iter().chain(&blocks).map(|it| format!("8_{:x}\n", it.resized(66 * LANES)));
    SelfCheck {
        bench: fill_bench(include_str!("../../sim/templates/lanes_check.v"), design, &values),
        vectors: "// 8, then in_data. After those, the blocks of the frames in them.\n".to_owned()
            + &lines.collect::<String>(),
    }
}

fn on_two_clocks(design: &Design, link: &dyn LineLink) -> SelfCheck {
    let (words, line) = (frames(), link.line());
    let figure = |key| design.sheet.figure(key).unwrap_or_default();
    let clocks_a_word = figure("clk_mhz") / figure("client_clk_mhz");
    let to_cross = design.latency() as f64 / clocks_a_word;
    let values = [
        FAILURE,
        ("WORDS", &*words.len().to_string()),
        ("CLIENT_PERIOD", &format!("{:.0}", 1e6 * clocks_a_word)),
        ("BUFFER_WORDS", &figure("buffer_words").to_string()),
        ("WORDS_TO_CROSS", &clock_limit(2.0 * to_cross + 100.0)),
        ("WORDS_TO_LOCK", &clock_limit(line.lock_within as f64 * line.efficiency / 64.0)),
    ];
    SelfCheck {
        bench: fill_bench(include_str!("../../sim/templates/elastic_check.v"), design, &values),
        vectors: xgmii_vectors(&words),
    }
}

fn xgmii_vectors(words: &[Xgmii]) -> String {
    let lines = words.iter().map(|word| format!("8_{:02x}_{:016x}\n", word.ctrl, word.data));
    "// 8, then in_ctrl, in_data.\n".to_owned() + &lines.collect::<String>()
}

fn recoded_words(
    design: &Design,
    link: &dyn LineLink,
    mut sender: ClientToLine,
    receiver: &LineToClient,
) -> Result<SelfCheck, Error> {
    let mut client = ClientPort::new(link.client(), None, SEED)?;
    // Enough for the link to come up, and for the frames to reach the line.
    let [before, after] = if link.client() == Client::Xaui { [180, 20] } else { [60, 0] };
    let (damage, mut sent, mut line) = (link.damage(), Vec::new(), BitQueue::default());
    let mut send = |word: Xgmii| {
        for word in client.send(word) {
            let word = if damage.invalid_word == Some(sent.len()) { ClientWord(0) } else { word };
            sender(word, &mut line);
            sent.push(word);
        }
        line.len()
    };
    let traffic = [vec![Xgmii::IDLE; before], frames(), vec![Xgmii::IDLE; after]].concat();
    let traffic_bits = traffic.into_iter().fold(0, |_, word| send(word));
    let from = damage.period.map_or(0, |period| traffic_bits.next_multiple_of(period));
    while send(Xgmii::IDLE) < from + damage.length {}
    let mut line = Vec::from(line);
    let looped = looped_line(design, link, &damage, &line[..from + damage.dead_from], traffic_bits);
    damage.errors.iter().for_each(|place| line[from + place] ^= true);
    line[from + damage.dead_from..].fill(false);
    let received = receiver(&line);
    let port = |name| design.ports.iter().find(|port| port.name == name);
    let width = port("in_data").map_or(0, |port| port.width);
    let digits = width.div_ceil(4);
    let lines = sent
        .iter()
        .zip(&received)
        .map(|(sent, received)| format!("8_{:0digits$x}_{:0digits$x}\n", sent.0, received.0));
    let values = [
        FAILURE,
        ("LINE", &looped),
        ("DAMAGE_FROM", &from.to_string()),
        ("WORDS", &*received.len().to_string()),
        ("WIDTH", &*width.to_string()),
        ("IS_READY", port("in_ready").map_or("1'b1", |port| port.name)),
    ];
    Ok(SelfCheck {
        bench: fill_bench(include_str!("../../sim/templates/sequence_check.v"), design, &values),
        vectors: "// 8, then in_data, out_data.\n".to_owned() + &lines.collect::<String>(),
    })
}

fn tributaries(design: &Design, line: Line, plan: &MuxPlan) -> SelfCheck {
    const BITS: f64 = 600.0;
    /// With room to spare.
    const BITS_IN_STORES: f64 = 100.0;
    let (count, mut rng) = (plan.slots.tributaries(), ChaCha8Rng::seed_from_u64(SEED));
    let lines = (0..count).map(|index| {
        let offset = if plan.format.is_stuffed { rng.random_range(0.999..1.001) } else { 1.0 };
        let rate = plan.bits_a_clock(index) * offset * 2f64.powi(32);
        format!("8_{:08x}_{:08x}\n", rate as u32, rng.random::<u32>())
    });
    let slowest = (0..count).map(|index| plan.bits_a_clock(index)).fold(1.0, f64::min);
    let most_clocks = 4 * line.lock_within as usize * plan.clocks_a_symbol;
    let values = [
        FAILURE,
        ("TRIBUTARIES", &*count.to_string()),
        ("SIGNALS_SENT", if plan.format.is_stuffed { "in_data" } else { "0" }),
        ("CLOCKS_A_WORD", &*plan.clocks_a_word().to_string()),
        ("MOST_CLOCKS", &clock_limit(most_clocks as f64)),
        ("BITS", &BITS.to_string()),
        ("CLOCKS_TO_CARRY", &clock_limit((BITS + BITS_IN_STORES) / slowest)),
        ("CLOCKS_TO_NOTICE", &clock_limit(BITS_IN_STORES / slowest)),
    ];
    SelfCheck {
        bench: fill_bench(include_str!("../../sim/templates/tributary_check.v"), design, &values),
        vectors: "// 8, then the rate and the bits.\n".to_owned() + &lines.collect::<String>(),
    }
}
