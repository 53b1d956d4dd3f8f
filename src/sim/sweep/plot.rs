//! Plots, as SVG.

use std::ops::Range;

use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

use crate::Error;

const THEORY: RGBColor = RGBColor(0x88, 0x88, 0x88);
const MEASURED: RGBColor = RGBColor(0x1f, 0x5f, 0xbf);
const FONT: (&str, u32) = ("sans-serif", 17);

#[derive(Default)]
pub struct Plot<'a> {
    pub axes: [&'a str; 2],
    pub x: Range<f64>,
    pub y: Range<f64>,
    /// A curve and its name. Without marks it is the measurement itself.
    pub curve: (&'a str, Vec<(f64, f64)>),
    /// Each is a place, and the low end, the value and the high end there.
    pub marks: (&'a str, Vec<(f64, [f64; 3])>),
}

impl Plot<'_> {
    pub fn linear(&self) -> Result<String, Error> {
        self.svg(self.x.clone(), self.y.clone(), |value| {
            format!("{}", (value * 100.0).round() / 100.0)
        })
    }

    pub fn logarithmic(&self) -> Result<String, Error> {
        let label = |value: &f64| {
            Some(format!("{value:.0e}")).filter(|text| text.starts_with(['1', '2', '5']))
        };
        self.svg(self.x.clone().log_scale(), self.y.clone().log_scale(), |value| {
            label(value).unwrap_or_default()
        })
    }

    fn svg<R>(&self, x: R, y: R, label: impl Fn(&f64) -> String) -> Result<String, Error>
    where
        R: AsRangedCoord<Value = f64>,
        R::CoordDescType: ValueFormatter<f64>,
    {
        let mut text = String::new();
        let draw = || -> Result<(), Box<dyn std::error::Error>> {
            let area = SVGBackend::with_string(&mut text, (720, 420)).into_drawing_area();
            area.fill(&WHITE)?;
            let mut chart = ChartBuilder::on(&area)
                .margin(18)
                .x_label_area_size(48)
                .y_label_area_size(72)
                .build_cartesian_2d(x, y)?;
            let mut mesh = chart.configure_mesh();
            mesh.x_desc(self.axes[0])
                .y_desc(self.axes[1])
                .label_style(FONT)
                .max_light_lines(0)
                .bold_line_style(BLACK.mix(0.1));
            mesh.x_labels(20)
                .y_labels(12)
                .x_label_formatter(&label)
                .y_label_formatter(&label)
                .draw()?;
            let shown = self
                .curve
                .1
                .iter()
                .copied()
                .filter(|(_, y)| (self.y.start..=self.y.end).contains(y));
            if self.marks.0.is_empty() {
                chart.draw_series(LineSeries::new(shown, MEASURED))?;
                return Ok(area.present()?);
            }
            let curve = chart.draw_series(LineSeries::new(shown, THEORY.stroke_width(2)))?;
            curve
                .label(self.curve.0)
                .legend(|(x, y)| PathElement::new([(x, y), (x + 16, y)], THEORY.stroke_width(2)));
            let bars = self.marks.1.iter().map(|&(x, values)| {
                let [low, value, high] = values.map(|value| value.clamp(self.y.start, self.y.end));
                ErrorBar::new_vertical(x, low, value, high, MEASURED.filled(), 8)
            });
            chart
                .draw_series(bars)?
                .label(self.marks.0)
                .legend(|(x, y)| Circle::new((x + 8, y), 4, MEASURED.filled()));
            let mut legend = chart.configure_series_labels();
            legend
                .position(SeriesLabelPosition::UpperLeft)
                .label_font(FONT)
                .background_style(WHITE)
                .draw()?;
            Ok(area.present()?)
        };
        draw().map_err(|error| Error::Internal(format!("a plot could not be drawn: {error}")))?;
        Ok(text)
    }
}
