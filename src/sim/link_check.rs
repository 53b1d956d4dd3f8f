//! The stand-alone Verilog test benches of links, which loop the line back.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::line::client_port::ClientPort;
use super::self_check::{SEED, SelfCheck};
use super::template::fill_bench;
use crate::Error;
use crate::cores::Design;
use crate::cores::contract::{Client, ClientCode, Line, LineLink, Receiver, Sender};
use crate::cores::mux::MuxPlan;
use crate::model::pcs::{Framer, Xgmii};

pub fn link_check(design: &Design, link: &dyn LineLink) -> Result<SelfCheck, Error> {
    Ok(match link.client() {
        Client::Xgmii(_) => unchanged_words(design, link.line()),
        Client::Coded(code, sender, receiver) => recoded_words(design, code, sender, &receiver)?,
        Client::Tributaries(plan) => tributaries(design, link.line(), &plan),
    })
}

fn frames() -> Vec<Xgmii> {
    let (mut framer, mut rng) = (Framer::default(), ChaCha8Rng::seed_from_u64(SEED));
    (60..68)
        .flat_map(|length| framer.send(&Vec::from_iter((0..length).map(|_| rng.random()))))
        .collect()
}

/// As far as a Verilog integer counts.
fn clock_limit(clocks: usize) -> String {
    clocks.min(i32::MAX as usize).to_string()
}

fn unchanged_words(design: &Design, line: Line) -> SelfCheck {
    let words = frames();
    let lines = words.iter().map(|word| format!("8_{:02x}_{:016x}\n", word.ctrl, word.data));
    // Even the narrowest line takes a symbol in each clock.
    let most_clocks = 4 * (line.lock_within as usize + design.latency() + 100 * words.len());
    let values =
        [("WORDS", &*words.len().to_string()), ("MOST_CLOCKS", &*clock_limit(most_clocks))];
    SelfCheck {
        bench: fill_bench(include_str!("../../sim/templates/link_check.v"), design, &values),
        vectors: "// 8, then in_ctrl, in_data.\n".to_owned() + &lines.collect::<String>(),
    }
}

fn recoded_words(
    design: &Design,
    code: ClientCode,
    mut sender: Sender,
    receiver: &Receiver,
) -> Result<SelfCheck, Error> {
    let mut client = ClientPort::new(code, None, SEED)?;
    // Enough for the link to come up, and to empty.
    let [before, after] = match code {
        ClientCode::Gigabit => [60, 85],
        ClientCode::Xaui => [180, 20],
    };
    let traffic = [vec![Xgmii::IDLE; before], frames(), vec![Xgmii::IDLE; after]].concat();
    let (sent, mut line) =
        (Vec::from_iter(traffic.into_iter().flat_map(|word| client.send(word))), Vec::new());
    sent.iter().for_each(|&word| sender(word, &mut line));
    let received = receiver(&line);
    let port = |name| design.ports.iter().find(|port| port.name == name);
    let width = port("in_data").map_or(0, |port| port.width);
    let digits = width.div_ceil(4);
    let lines = sent
        .iter()
        .zip(&received)
        .map(|(sent, received)| format!("8_{:0digits$x}_{:0digits$x}\n", sent.0, received.0));
    let values = [
        ("WORDS", &*received.len().to_string()),
        ("MOST_CLOCKS", &*clock_limit(2 * (line.len() + design.latency()))),
        ("WIDTH", &*width.to_string()),
        ("IS_READY", port("in_ready").map_or("1'b1", |port| port.name)),
    ];
    Ok(SelfCheck {
        bench: fill_bench(include_str!("../../sim/templates/sequence_check.v"), design, &values),
        vectors: "// 8, then in_data, out_data.\n".to_owned() + &lines.collect::<String>(),
    })
}

fn tributaries(design: &Design, line: Line, plan: &MuxPlan) -> SelfCheck {
    let (count, mut rng) = (plan.slots.tributaries(), ChaCha8Rng::seed_from_u64(SEED));
    let lines = (0..count).map(|index| {
        let rate = plan.bits_a_clock(index) * rng.random_range(0.999..1.001) * 2f64.powi(32);
        format!("8_{:08x}_{:08x}\n", rate as u32, rng.random::<u32>())
    });
    let values = [
        ("TRIBUTARIES", &*count.to_string()),
        ("CLOCKS_A_WORD", &*plan.clocks_a_word().to_string()),
        ("MOST_CLOCKS", &*clock_limit(4 * line.lock_within as usize * plan.clocks_a_symbol)),
    ];
    SelfCheck {
        bench: fill_bench(include_str!("../../sim/templates/tributary_check.v"), design, &values),
        vectors: "// 8, then the rate and the bits.\n".to_owned() + &lines.collect::<String>(),
    }
}
