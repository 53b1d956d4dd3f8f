//! A sweep as CSV, and as one HTML page.

use std::f64::consts::TAU;
use std::ops::Range;

use serde_json::{Value, json};

use super::plot::Plot;
use super::{LOCK_TRIALS, Sweep, log_spaced};
use crate::Error;
use crate::sim::template::fill;

const CURVE_POINTS: usize = 40;
const SUM_SYMBOLS: usize = 300;
const SEGMENT: usize = 128;

/// Whole decades around the values that are above zero.
fn decades(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let logs = values.filter(|&value| value > 0.0).map(f64::log10);
    let low = logs.clone().reduce(f64::min).unwrap_or(-9.0).floor();
    10f64.powf(low)..10f64.powf(logs.fold(low + 1.0, f64::max).ceil())
}

/// Welch's method with a Hann window, up to half the symbol rate. A white line of the same power is 1.
fn spectrum(levels: &[i8]) -> Vec<(f64, f64)> {
    let window = |place: usize| 1.0 - (TAU * place as f64 / SEGMENT as f64).cos();
    let segments = Vec::from_iter(levels.windows(SEGMENT).step_by(SEGMENT / 2));
    let windowed = |segment: &[i8]| {
        Vec::from_iter((0..SEGMENT).map(|place| f64::from(segment[place]) * window(place)))
    };
    let segments = Vec::from_iter(segments.into_iter().map(windowed));
    let total: f64 = segments.iter().flatten().map(|sample| sample * sample).sum();
    let bin = |bin: usize| {
        let frequency = bin as f64 / SEGMENT as f64;
        let power = |segment: &Vec<f64>| {
            let along = |wave: fn(f64) -> f64| {
                segment
                    .iter()
                    .zip(0..)
                    .map(|(sample, place)| sample * wave(TAU * frequency * f64::from(place)))
                    .sum::<f64>()
            };
            along(f64::cos).powi(2) + along(f64::sin).powi(2)
        };
        (frequency, segments.iter().map(power).sum::<f64>() / total)
    };
    (0..=SEGMENT / 2).map(bin).collect()
}

impl Sweep<'_> {
    /// The heading, then a row for each point. What was not measured is empty.
    fn rows(&self) -> Vec<Vec<String>> {
        let points = Vec::from_iter(
            self.points.iter().filter_map(|point| json!(point).as_object().cloned()),
        );
        let cell = |value: &Value| match value.as_f64() {
            Some(number) if value.is_f64() && number != 0.0 => format!("{number:.3e}"),
            _ if value.is_null() => String::new(),
            _ => value.to_string(),
        };
        let heading = points.iter().take(1).map(|point| point.keys().cloned().collect());
        heading.chain(points.iter().map(|point| point.values().map(cell).collect())).collect()
    }

    pub fn csv(&self) -> String {
        self.rows().iter().map(|row| row.join(",") + "\n").collect()
    }

    pub fn html(&self) -> Result<String, Error> {
        let mut figures = vec![self.error_figure()?, self.lock_figure()?];
        if self.line.is_ternary {
            figures.extend(self.ternary_figures()?);
        }
        let figure = |(svg, caption): &(String, String)| {
            format!("<figure>\n{svg}<figcaption>{caption}</figcaption>\n</figure>\n")
        };
        let row = |(index, row): (usize, &Vec<String>)| {
            let tag = if index == 0 { "th" } else { "td" };
            format!(
                "<tr>{}</tr>\n",
                String::from_iter(row.iter().map(|cell| format!("<{tag}>{cell}</{tag}>")))
            )
        };
        let verdict = match self.points.iter().filter(|point| !point.agrees).count() {
            0 => "Every point agrees with theory.".to_owned(),
            count => format!("<strong>{count} of the points do not agree with theory.</strong>"),
        };
        let values = [
            ("DESIGN", self.design.arguments().replace('&', "&amp;").replace('<', "&lt;")),
            ("VERDICT", verdict),
            ("FIGURES", figures.iter().map(figure).collect()),
            ("ROWS", self.rows().iter().enumerate().map(row).collect()),
        ];
        Ok(fill(
            include_str!("../../../sim/templates/sweep.html"),
            &values.each_ref().map(|(key, value)| (*key, value.as_str())),
        ))
    }

    fn unit(&self) -> &'static str {
        if self.line.is_ternary { "symbol" } else { "bit" }
    }

    /// The range of the error rate, with a margin, and a function's values over it.
    fn curve(&self, function: impl Fn(f64) -> f64) -> (Range<f64>, Vec<(f64, f64)>) {
        let [first, last] = [self.points[0].ber, self.points[self.points.len() - 1].ber];
        // An axis of less than a decade would get only one label.
        let margin = (11.0 * first / last).sqrt().max(1.2);
        let [first, last] = [first / margin, last * margin];
        (
            first..last,
            log_spaced([first, last], CURVE_POINTS).map(|ber| (ber, function(ber))).collect(),
        )
    }

    fn error_figure(&self) -> Result<(String, String), Error> {
        let (x, theory) = self.curve(|ber| self.theory(ber).errors_after / self.line.codeword());
        let marks = self.points.iter().filter_map(|point| {
            Some((point.ber, [point.ber_after_low?, point.ber_after?, point.ber_after_high?]))
        });
        let marks = Vec::from_iter(marks);
        let y = decades(marks.iter().flat_map(|mark| [mark.1[0], mark.1[2] / 30.0, mark.1[2]]));
        let axes =
            ["on the line", "after FEC"].map(|place| format!("{} error rate {place}", self.unit()));
        let plot = Plot {
            axes: [&axes[0], &axes[1]],
            x,
            y,
            curve: ("theory", theory),
            marks: ("measured, with 95% bounds", marks),
        };
        let caption = match self.protection {
            Some(_) => {
                "Line errors in the codewords that the decoder flagged. The noise starts after the lock. A dot on the axis means that none failed."
            }
            None => "This link has no FEC, so every line error stays.",
        };
        Ok((plot.logarithmic()?, caption.to_owned()))
    }

    fn lock_figure(&self) -> Result<(String, String), Error> {
        let (x, bound) = self.curve(|ber| self.lock_bound(ber));
        let marks = self.points.iter().filter_map(|point| {
            let mean = point.lock_bits_mean?;
            Some((point.ber, [mean, mean, point.lock_bits_max? as f64]))
        });
        let (marks, clean) = (Vec::from_iter(marks), self.line.lock_within as f64);
        let y = decades(marks.iter().flat_map(|mark| mark.1).chain([clean, 10.0 * clean]));
        let axes = [
            format!("{} error rate on the line", self.unit()),
            format!("{}s until lock", self.unit()),
        ];
        let plot = Plot {
            axes: [&axes[0], &axes[1]],
            x,
            y,
            curve: ("bound on the mean", bound),
            marks: ("mean, and the longest", marks),
        };
        let caption = format!(
            "{LOCK_TRIALS} starts at random offsets, with the noise on; a mean of so few can pass the bound by chance. Rates at which the bound is out of reach are not tried."
        );
        Ok((plot.logarithmic()?, caption))
    }

    fn ternary_figures(&self) -> Result<[(String, String); 2], Error> {
        let sums = Vec::from_iter(self.levels.iter().scan(0, |sum, level| {
            *sum += i32::from(*level);
            Some(*sum)
        }));
        let (least, most) =
            sums.iter().fold((0, 0), |(least, most), &sum| (sum.min(least), sum.max(most)));
        let steps = (0..)
            .map(f64::from)
            .zip(&sums)
            .take(SUM_SYMBOLS)
            .flat_map(|(place, &sum)| [(place, sum.into()), (place + 1.0, sum.into())]);
        let (x, y) = (0.0..SUM_SYMBOLS as f64, f64::from(least - 1)..f64::from(most + 1));
        let sum = Plot {
            axes: ["symbol", "running sum"],
            x,
            y,
            curve: ("", steps.collect()),
            ..Plot::default()
        };
        let powers = spectrum(&self.levels);
        let y = 0.0..1.1 * powers.iter().map(|bin| bin.1).fold(1.0, f64::max);
        let axes = ["frequency, as a share of the symbol rate", "power density"];
        let power = Plot { axes, x: 0.0..0.5, y, curve: ("", powers), ..Plot::default() };
        Ok([
            (
                sum.linear()?,
                format!(
                    "The start of what the hardware sent. Over {} symbols the sum stayed from {least} to {most}.",
                    sums.len()
                ),
            ),
            (
                power.linear()?,
                "The spectrum of those symbols, where 1 is a white line of the same power."
                    .to_owned(),
            ),
        ])
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_tone_has_all_its_power_at_its_frequency() {
        let powers = super::spectrum(&[1, 0, -1, 0].repeat(200));
        let peak = powers.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        assert!(peak.0 == 0.25 && powers[10].1 < 1e-9);
        assert!((powers.iter().map(|bin| bin.1).sum::<f64>() - 64.0).abs() < 1e-6);
    }
}
