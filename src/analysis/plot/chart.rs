//! Line charts with labelled axes and a legend, laid out in rows.

use std::{error::Error, ops::Range};

use plotters::{coord::Shift, prelude::*};

// Okabe and Ito's colours, which stay distinct for colour-blind readers.
pub(super) const BLUE: RGBColor = RGBColor(0, 114, 178);
pub(super) const SKY: RGBColor = RGBColor(86, 180, 233);
pub(super) const GREEN: RGBColor = RGBColor(0, 158, 115);
pub(super) const ORANGE: RGBColor = RGBColor(230, 159, 0);
pub(super) const RED: RGBColor = RGBColor(213, 94, 0);
pub(super) const PINK: RGBColor = RGBColor(204, 121, 167);
pub(super) const GREY: RGBColor = RGBColor(160, 160, 160);

const FONT: &str = "sans-serif";
const ROW_HEIGHT: u32 = 420;
const LEGEND_HEIGHT: u32 = 48;

/// Beyond this many points, beads would merge into a thick line.
const MAX_BEADS: usize = 80;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn Error>>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stroke {
    Thin,
    Solid,
    Beaded,
    Dashed,
    Dots,
    /// A dashed vertical line through the first point's x.
    Rule,
}

pub(super) struct Series {
    /// Empty for no entry in the legend.
    label: String,
    colour: RGBColor,
    stroke: Stroke,
    points: Vec<(f64, f64)>,
}

impl Series {
    pub fn new(
        label: impl Into<String>,
        colour: RGBColor,
        stroke: Stroke,
        mut points: Vec<(f64, f64)>,
    ) -> Self {
        // No run comes near this size, but the fields of a result can be set to anything.
        points.retain(|(x, y)| x.abs() < 1e15 && y.abs() < 1e15);
        Self { label: label.into(), colour, stroke, points }
    }

    /// Draws the series through `pixels`.
    fn draw(&self, area: &Area, pixels: Vec<(i32, i32)>) -> Drawn {
        let style = self.colour.stroke_width(if self.stroke == Stroke::Thin { 1 } else { 2 });
        if self.stroke == Stroke::Dots || self.stroke == Stroke::Beaded && pixels.len() <= MAX_BEADS
        {
            for &pixel in &pixels {
                area.draw(&Circle::new(pixel, 3, self.colour.filled()))?;
            }
        }
        match self.stroke {
            Stroke::Dots => {}
            Stroke::Dashed | Stroke::Rule => {
                area.draw(&plotters::element::DashedPathElement::new(pixels, 6, 4, style))?;
            }
            _ => area.draw(&PathElement::new(pixels, style))?,
        }
        Ok(())
    }
}

/// A chart whose x axis counts something.
pub(super) struct Chart {
    title: String,
    x_label: String,
    y_label: String,
    series: Vec<Series>,
    /// Whether the x axis is logarithmic, with ticks at 0 and the powers of two.
    pub logarithmic: bool,
}

impl Chart {
    pub fn new(title: impl Into<String>, x_label: &str, y_label: &str) -> Self {
        let (title, x_label, y_label) = (title.into(), x_label.into(), y_label.into());
        Self { title, x_label, y_label, series: Vec::new(), logarithmic: false }
    }

    pub fn add(&mut self, series: Series) {
        if !series.points.is_empty() {
            self.series.push(series);
        }
    }

    /// Where x goes on the axis. The logarithmic one has 0 a step to the left of 1.
    fn place(&self, x: f64) -> f64 {
        if self.logarithmic { x.max(0.5).log2() } else { x }
    }

    fn tick(&self, place: f64) -> String {
        match self.logarithmic {
            _ if (place - place.round()).abs() > 1e-6 => String::new(),
            true => number(place.round().exp2().floor()),
            false => number(place),
        }
    }

    fn draw(&self, area: &Area) -> Drawn {
        let (plot, legend) = area.split_vertically(ROW_HEIGHT - LEGEND_HEIGHT);
        let curves = self.series.iter().filter(|series| series.stroke != Stroke::Rule);
        let xs = span(self.series.iter().flat_map(|s| &s.points).map(|p| self.place(p.0)));
        let ys = span(curves.flat_map(|s| &s.points).map(|p| p.1));
        let most_ticks = if self.logarithmic { 20.0 } else { 10.0 };
        let mut chart = ChartBuilder::on(&plot)
            .caption(&self.title, (FONT, 20))
            .margin(12)
            .margin_right(24)
            .x_label_area_size(44)
            .y_label_area_size(72)
            .build_cartesian_2d(xs.clone(), ys.clone())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(232, 232, 232))
            .label_style((FONT, 15))
            .axis_desc_style((FONT, 16))
            .x_labels((xs.end - xs.start + 1.5).min(most_ticks) as usize)
            .y_labels(8)
            .x_label_formatter(&|&x| self.tick(x))
            .y_label_formatter(&|&y| number(y))
            .x_desc(&self.x_label)
            .y_desc(&self.y_label)
            .draw()?;
        let (left, top) = area.get_base_pixel();
        for series in &self.series {
            let points = match (series.stroke, series.points.first()) {
                (Stroke::Rule, Some(&(x, _))) => vec![(x, ys.start), (x, ys.end)],
                _ => series.points.clone(),
            };
            let pixels = points.iter().map(|&(x, y)| chart.backend_coord(&(self.place(x), y)));
            let mut pixels: Vec<_> = pixels.map(|(x, y)| (x - left, y - top)).collect();
            pixels.dedup();
            series.draw(area, pixels)?;
        }
        self.draw_legend(&legend)
    }

    /// Below the axes, where it hides nothing.
    fn draw_legend(&self, area: &Area) -> Drawn {
        const INDENT: i32 = 84;
        let (mut x, mut y) = (INDENT, 6);
        for series in self.series.iter().filter(|series| !series.label.is_empty()) {
            let width = 50 + 7 * series.label.chars().count() as i32;
            if x > INDENT && x + width > area.dim_in_pixel().0 as i32 {
                (x, y) = (INDENT, y + 18);
            }
            let sample = match series.stroke {
                Stroke::Dots => vec![(x + 13, y)],
                _ => vec![(x, y), (x + 26, y)],
            };
            series.draw(area, sample)?;
            area.draw(&Text::new(series.label.as_str(), (x + 33, y - 5), (FONT, 15)))?;
            x += width;
        }
        Ok(())
    }
}

/// A range around the values, at least 1 wide.
fn span(values: impl Iterator<Item = f64>) -> Range<f64> {
    let ends = values.map(|x| (x, x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let (low, high) = ends.unwrap_or((0.0, 1.0));
    let margin = (0.03 * (high - low)).max((1.0 - (high - low)) / 2.0).max(1e-9 * high.abs());
    low - margin..high + margin
}

fn number(x: f64) -> String {
    // Adding zero turns −0 into 0.
    format!("{}", (x * 1000.0).round() / 1000.0 + 0.0).replace('-', "−")
}

/// The charts of each row share `width` pixels.
pub(super) fn render(rows: &[Vec<Chart>], width: u32) -> String {
    let mut svg = String::new();
    // Drawing into a string meets no input or output; should it fail, the picture says so.
    match draw_rows(rows, width, &mut svg) {
        Ok(()) => svg,
        Err(_) => r#"<svg xmlns="http://www.w3.org/2000/svg"><text y="20">not drawn</text></svg>"#
            .to_string(),
    }
}

fn draw_rows(rows: &[Vec<Chart>], width: u32, svg: &mut String) -> Drawn {
    let size = (width, ROW_HEIGHT * rows.len() as u32);
    let page = SVGBackend::with_string(svg, size).into_drawing_area();
    page.fill(&WHITE)?;
    for (charts, strip) in rows.iter().zip(page.split_evenly((rows.len(), 1))) {
        for (chart, area) in charts.iter().zip(strip.split_evenly((1, charts.len()))) {
            chart.draw(&area)?;
        }
    }
    Ok(page.present()?)
}
