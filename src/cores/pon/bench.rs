//! The models and stimuli of the PON cores.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::codeword::{CODEC_BITS, CODEC_WORDS};
use super::delimiter_search::DelimiterSearch;
use super::designs::{PonReceiverCore, PonTransmitterCore};
use super::options::PonOptions;
use super::parity_inserter::FILLER;
use super::timing::PonTiming;
use super::transmitter::LEAD_IN;
use crate::cores::code8b10b;
use crate::cores::code8b10b::ports::idles_and_data;
use crate::cores::common::Popcount;
use crate::cores::common::traffic::{Fault, line_words};
use crate::cores::contract::{Beat, Core, Flow, Length, Reference, Schedule, Stimulus};
use crate::cores::fec::counters::Counts;
use crate::hdl::Word;
use crate::model::code8b10b::receiver::{self as client, SyncRule};
use crate::model::code8b10b::{Encoder, IdleMender};
use crate::model::pon::{self as model, FRAME_WORDS};

impl Core for PonTransmitterCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(PonTransmitterModel {
            sender: WordSender::new(self.0),
            pipeline: latency - LEAD_IN,
            code_errors: 0,
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let (mut encoder, mut line) = (Encoder::default(), Vec::new());
        let slip = Fault::Slip(rng.random_range(0..10));
        for fault in [slip, Fault::Noise(0.005), Fault::Dead, Fault::None].repeat(length.pick(1, 3))
        {
            let words = idles_and_data(150, &mut rng)
                .into_iter()
                .map(|character| encoder.encode(character).into());
            line.extend(fault.applied(Word::from_lanes(10, words).bits(), &mut rng));
        }
        line_words(line, 10)
    }
}

/// The sender's model: a line word for each client word.
pub struct WordSender {
    client: client::Receiver,
    sender: model::Sender,
}

impl WordSender {
    pub fn new(options: PonOptions) -> Self {
        let mut sender = model::Sender::new(options.scrambles());
        Word::from_lanes(10, [FILLER; LEAD_IN])
            .bits()
            .rev()
            .for_each(|bit| sender.line.push_front(bit));
        Self { client: client::Receiver::new(SyncRule::Clause36, 1), sender }
    }

    /// Also tells whether the client's word was invalid.
    pub fn clock(&mut self, word: Option<u64>) -> Option<(Word, bool)> {
        let received = self.client.clock(word)?;
        received.characters().for_each(|character| self.sender.send(character));
        Some((Word::from_bits(self.sender.line.drain(..10)), received.meanings[0].is_none()))
    }
}

struct PonTransmitterModel {
    sender: WordSender,
    pipeline: usize,
    code_errors: u32,
}

impl Reference for PonTransmitterModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        let Some((word, is_invalid)) =
            self.sender.clock(input.map(|beat| beat.data().field(0, 10)))
        else {
            return;
        };
        let (is_locked, judged) =
            (self.sender.client.is_locked(), code8b10b::receiver::Receiver8b10b::latency());
        self.code_errors = self.code_errors.wrapping_add((is_locked && is_invalid).into());
        schedule.word(self.pipeline, Beat::output(word));
        schedule.level(judged, "locked", is_locked);
        schedule.level(judged + 1, "count_code_errors", self.code_errors as usize);
    }
}

impl Core for PonReceiverCore {
    /// A frame waits for most of its latency in a store, which moves only with the line's words.
    fn flow(&self) -> Flow {
        Flow { delay: Some(PonTiming::new(self.0).pipeline), ..Flow::default() }
    }

    fn reference(&self, _: usize) -> Box<dyn Reference> {
        let timing = PonTiming::new(self.0);
        Box::new(PonReceiverModel {
            receiver: model::Receiver::new(timing.delay, self.0.scrambles()),
            encoder: IdleMender::default(),
            timing,
            counts: Counts::default(),
            missed_delimiters: 0,
        })
    }

    /// A fault for each frame: lock; errors within the code's strength and past it; a dead
    /// line; a slip.
    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let (light, heavy, start) =
            (Fault::Noise(0.004), Fault::Noise(0.1), Fault::Slip(rng.random_range(0..10)));
        let mut story = vec![start, light, Fault::None, light];
        if length == Length::Full {
            story.extend([Fault::None, heavy, light, Fault::Dead]);
            story.push(Fault::Slip(rng.random_range(1..2000)));
            story.extend([Fault::None; 9]);
        } else {
            story.push(heavy);
            story.extend([Fault::Dead; model::MISSES_TO_UNLOCK]);
        }
        let mut sender = model::Sender::new(self.0.scrambles());
        let mut line = Vec::new();
        for fault in story {
            idles_and_data(FRAME_WORDS, &mut rng)
                .into_iter()
                .for_each(|character| sender.send(character));
            line.extend(fault.applied(sender.line.drain(..10 * FRAME_WORDS), &mut rng));
        }
        line_words(line, 10)
    }
}

struct PonReceiverModel {
    receiver: model::Receiver,
    encoder: IdleMender,
    timing: PonTiming,
    counts: Counts,
    missed_delimiters: u32,
}

impl Reference for PonReceiverModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        let Some(input) = input else { return };
        let step = self.receiver.receive(input.data().index() as u16);
        let word = Word::new(10, self.encoder.encode(step.character).into());
        schedule.word(self.timing.pipeline, Beat::output(word));
        schedule.level(DelimiterSearch::JUDGING, "locked", self.receiver.is_locked());
        self.missed_delimiters =
            self.missed_delimiters.wrapping_add(step.has_missed_delimiter.into());
        schedule.level(
            DelimiterSearch::JUDGING + 1,
            "count_missed_delimiters",
            self.missed_delimiters as usize,
        );
        let Some(frame) = step.frame else { return };
        let flips = frame.as_deref().unwrap_or_default();
        let symbols = flips.chunks(8).filter(|symbol| symbol.contains(&true)).count();
        self.counts.end_frame(
            symbols,
            frame.is_none(),
            self.timing.decoding + CODEC_WORDS + 1,
            schedule,
        );
        self.counts.add_flips(
            flips.chunks(CODEC_BITS),
            self.timing.decoding + 2 + Popcount::latency(CODEC_BITS),
            schedule,
        );
    }
}
