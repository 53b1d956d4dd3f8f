//! A line made by the encoder's model, and the Verilog of a search seen only at its ports.

use std::collections::HashMap;

use rand::Rng;
use rand::seq::index::sample;
use rand_chacha::ChaCha8Rng;

use crate::cores::{Design, Manifest};
use crate::hdl::Word;
use crate::model::fec::{Code, Mask};
use crate::testing::{Rig, rng};

/// A frame's bits as they must come out, and its `out_error`.
type Delivery = (Vec<bool>, bool);

pub struct Line {
    code: Code,
    mask: Mask,
    is_decoded: bool,
    rng: ChaCha8Rng,
    bits: Vec<bool>,
    /// Where each whole frame ends. Its place here is its number.
    pub frame_ends: Vec<usize>,
    numbers: HashMap<Delivery, usize>,
}

impl Line {
    /// What is on the line, and the codeword before the errors and the mask.
    fn random_frame(&mut self, errors: usize) -> (Vec<bool>, Vec<bool>) {
        let (code, rng) = (&self.code, &mut self.rng);
        let values = 1 << code.symbol_bits();
        let message = (0..code.message_length()).map(|_| rng.random_range(0..values));
        let mut symbols = code.encode(&Vec::from_iter(message));
        let codeword = code.to_bits(&symbols);
        for place in sample(rng, code.length(), errors) {
            symbols[place] ^= rng.random_range(1..values);
        }
        let mut sent = code.to_bits(&symbols);
        self.mask.apply(&mut sent);
        (sent, codeword)
    }

    /// Sends frames with so many wrong symbols each.
    pub fn frames(&mut self, count: usize, errors: usize) -> &mut Self {
        for _ in 0..count {
            let (mut sent, codeword) = self.random_frame(errors);
            self.bits.extend(&sent);
            let delivery = if !self.is_decoded {
                (sent, false)
            } else if errors <= self.code.correctable() {
                (codeword, false)
            } else {
                self.mask.apply(&mut sent);
                (sent, true)
            };
            self.numbers.insert(delivery, self.frame_ends.len());
            self.frame_ends.push(self.bits.len());
        }
        self
    }

    /// Sends a frame without its first bits, which moves the boundary.
    pub fn slip(&mut self, lost_bits: usize) -> &mut Self {
        let (sent, _) = self.random_frame(0);
        self.bits.extend(&sent[lost_bits..]);
        self
    }

    /// Sends a constant level, or noise if there is none.
    pub fn outage(&mut self, bits: usize, level: Option<bool>) -> &mut Self {
        self.bits.extend((0..bits).map(|_| level.unwrap_or_else(|| self.rng.random())));
        self
    }

    /// The number of the last whole frame so far.
    pub fn last_frame(&self) -> usize {
        self.frame_ends.len() - 1
    }

    pub fn bits_sent(&self) -> usize {
        self.bits.len()
    }
}

/// A stretch in which `locked` is high. Times are the line bits taken so far.
#[derive(Debug)]
pub struct Lock {
    pub rose: usize,
    pub fell: Option<usize>,
    /// The number of each frame that came out, or `None` for one that was never sent.
    pub frames: Vec<Option<usize>>,
}

/// `fec-sync` or `fec-rx`, with what its manifest says of it.
pub struct Subject {
    rig: Rig,
    manifest: Manifest,
    pub name: String,
    pub code: Code,
    pub is_decoded: bool,
    pub word_bits: usize,
    pub frame_bits: usize,
}

impl Subject {
    pub fn new(design: &Design) -> Self {
        let manifest = design.manifest();
        let code: Code = manifest.options["code"].as_str().unwrap().parse().unwrap();
        Self {
            rig: Rig::brief(design),
            name: design.arguments(),
            is_decoded: manifest.core == "fec-rx",
            word_bits: manifest.port("in_data").unwrap().width,
            frame_bits: code.length() * code.symbol_bits(),
            code,
            manifest,
        }
    }

    /// The value of an option, or `None` for `all`.
    pub fn count(&self, option: &str) -> Option<usize> {
        self.manifest.options[option].as_u64().map(|count| count as usize)
    }

    pub fn mask(&self) -> Mask {
        self.manifest.options["mask"].as_str().unwrap().parse().unwrap()
    }

    pub fn latency(&self) -> usize {
        self.manifest.latency
    }

    pub fn line(&self, seed: usize) -> Line {
        Line {
            code: self.code.clone(),
            mask: self.mask(),
            is_decoded: self.is_decoded,
            rng: rng(seed as u64),
            bits: Vec::new(),
            frame_ends: Vec::new(),
            numbers: HashMap::new(),
        }
    }

    pub fn receive(&mut self, line: &Line) -> Vec<Lock> {
        self.receive_with_gaps(line, 0.0)
    }

    /// Resets it, sends the line and lets it drain. Only whole frames may come out, and only while
    /// it is locked. `in_data` has noise in the gaps.
    pub fn receive_with_gaps(&mut self, line: &Line, chance_of_gap: f64) -> Vec<Lock> {
        let (mut words, mut rng) = (line.bits.chunks(self.word_bits), rng(0));
        let (mut locks, mut frame) = (Vec::<Lock>::new(), Vec::new());
        let (mut taken, mut clocks_to_drain) = (0, self.latency() + 64);
        self.rig.set("in_valid", false).reset();
        while clocks_to_drain > 0 {
            clocks_to_drain -= usize::from(words.len() == 0);
            if let Some(word) = (!rng.random_bool(chance_of_gap)).then(|| words.next()).flatten() {
                self.rig.feed(Word::from_bits(word.iter().copied()));
                taken += self.word_bits;
            } else {
                self.rig.set("in_data", Word::random(self.word_bits, &mut rng)).idle();
            }

            let (rig, name) = (&self.rig, &self.name);
            match (rig.flag("locked"), locks.last_mut().filter(|lock| lock.fell.is_none())) {
                (true, None) => locks.push(Lock { rose: taken, fell: None, frames: Vec::new() }),
                (false, Some(lock)) => {
                    assert!(frame.is_empty(), "{name}: a frame is cut short at bit {taken}");
                    lock.fell = Some(taken);
                }
                _ => {}
            }
            let is_first = rig.flag("out_valid") && frame.is_empty();
            assert_eq!(rig.flag("out_first"), is_first, "{name}: out_first at bit {taken}");
            if rig.flag("out_valid") {
                assert!(rig.flag("locked"), "{name}: a word without the lock at bit {taken}");
                frame.extend(rig.get("out_data").bits());
            }
            if frame.len() == self.frame_bits {
                let is_flagged = self.is_decoded && rig.flag("out_error");
                let number = line.numbers.get(&(std::mem::take(&mut frame), is_flagged)).copied();
                let passes_as_sound = self.is_decoded && !is_flagged;
                assert!(number.is_some() || !passes_as_sound, "{name}: wrong frame at bit {taken}");
                locks.last_mut().unwrap().frames.push(number);
            }
        }
        locks
    }
}
