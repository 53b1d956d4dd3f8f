//! The model and stimulus of `fec-sync`.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::designs::SyncCore;
use super::options::SyncParameters;
use super::top::timed_plan;
use crate::cores::contract::{Beat, Core, Length, Reference, Schedule, Stimulus};
use crate::hdl::Word;
use crate::model::fec::search::{Search, SearchPlan};

/// A stimulus keeps each search below about this many bits, by its choice of offset.
const LONGEST_SEARCH_BITS: usize = 500_000;
/// A brief stimulus ends before the loss of lock if that would take more.
const MOST_BRIEF_WORDS_TO_UNLOCK: usize = 2500;

impl Core for SyncCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(SyncModel { search: Search::new(timed_plan(&self.0, latency)), latency })
    }

    fn stimulus(&self, length: Length, rng: ChaCha8Rng) -> Stimulus {
        line_stimulus(&self.0, Tolerance { errors: 0, frames_in_flight: 0 }, length, rng)
    }
}

struct SyncModel {
    search: Search,
    latency: usize,
}

impl Reference for SyncModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        let bits: Option<Vec<_>> = input.map(|beat| beat.data().bits().collect());
        let Some(outcome) = self.search.clock(bits.as_deref()) else { return };
        if let Some((word, is_first)) = outcome.word {
            schedule.word(
                self.latency,
                Beat::output(Word::from_bits(word)).with("out_first", is_first),
            );
        }
        schedule.level(self.latency + 1, "locked", outcome.locked);
    }
}

/// What the receiver behind the search can bear, and how long it takes to notice anything else.
#[derive(Clone, Copy)]
pub struct Tolerance {
    pub errors: usize,
    pub frames_in_flight: usize,
}

/// A stretch of line. All but `Noise` are a frame long.
#[derive(Clone, Copy)]
enum Stretch {
    /// A frame with this many symbol errors.
    Frame(usize),
    /// A frame without its first bits.
    Slip(usize),
    Dead(bool),
    Noise(usize),
}

/// Lock from an offset; bad frames that must not unlock; a slip; a dead line; noise.
fn story(
    plan: &SearchPlan,
    tolerance: Tolerance,
    length: Length,
    rng: &mut impl Rng,
) -> Vec<(Stretch, usize)> {
    let frame_bits = plan.code.frame_bits();
    // Short frames go by faster than the pipeline reacts.
    let settling = plan.confirm + 3 + 64 / plan.frame_words() + tolerance.frames_in_flight;
    if length == Length::Brief {
        let lag = usize::from(frame_bits < 6000 && plan.word_bits > 1);
        let can_unlock = plan.unlock * plan.frame_words() <= MOST_BRIEF_WORDS_TO_UNLOCK;
        return vec![
            (Stretch::Noise(2 * lag * plan.word_bits - lag), 1),
            (Stretch::Frame(0), settling + lag - 1),
            (Stretch::Frame(tolerance.errors), 1),
            (Stretch::Frame(tolerance.errors + 1), 1),
            (Stretch::Dead(false), if can_unlock { plan.unlock + 1 } else { 2 }),
        ];
    }
    let lags = plan.word_bits.min(plan.phases * (1 + LONGEST_SEARCH_BITS / (2 * frame_bits)));
    let frames_to_find = |lag: usize| 2 * (lag / plan.phases + 2) + settling;
    let (lag, slip) = (rng.random_range(0..lags), rng.random_range(1..=lags.min(4)));
    let offset = rng.random_range(1..=plan.frame_words()) * plan.word_bits - lag;
    vec![
        (Stretch::Noise(offset), 1),
        (Stretch::Frame(0), frames_to_find(lag)),
        (Stretch::Frame(tolerance.errors + 1), plan.unlock - 1),
        (Stretch::Frame(tolerance.errors), 1),
        (Stretch::Frame(tolerance.errors + 1), 1),
        (Stretch::Frame(tolerance.errors), 3),
        (Stretch::Slip(slip), 1),
        (Stretch::Frame(0), plan.unlock + frames_to_find(slip)),
        (Stretch::Dead(false), plan.unlock + 2),
        (Stretch::Dead(true), 3),
        (Stretch::Noise(frame_bits), 2),
        (Stretch::Frame(0), settling),
    ]
}

pub fn line_stimulus(
    search: &SyncParameters,
    tolerance: Tolerance,
    length: Length,
    mut rng: ChaCha8Rng,
) -> Stimulus {
    let stretches = story(&search.plan, tolerance, length, &mut rng).into_iter();
    let (codec, word_bits) = (search.codec(), search.plan.word_bits);
    let mut line = Vec::new();
    Box::new(stretches.flat_map(|(stretch, count)| std::iter::repeat_n(stretch, count)).flat_map(
        move |stretch| {
            line.extend(match stretch {
                Stretch::Frame(errors) => codec.random_frame(errors, &mut rng),
                Stretch::Slip(bits) => codec.random_frame(0, &mut rng).split_off(bits),
                Stretch::Dead(level) => vec![level; codec.code.frame_bits()],
                Stretch::Noise(bits) => (0..bits).map(|_| rng.random()).collect(),
            });

            let words =
                line.chunks_exact(word_bits).map(|bits| Word::from_bits(bits.iter().copied()));
            let beats: Vec<_> = words.map(Beat::input).collect();
            line.drain(..beats.len() * word_bits);
            beats
        },
    ))
}
