//! Lines, points and bands over two axes, as SVG.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::axis::{Axis, Scale, shortened};
use crate::{Error, Result};

/// Plotters draws on whole pixels, so pictures are drawn three times as large as they are shown.
const SIZE: (u32, u32) = (1260, 840);
pub(super) const FONT: (&str, u32) = ("sans-serif", 46);
/// The width of a digit in [`FONT`].
pub(super) const DIGIT: usize = 23;
/// Okabe and Ito's colours, which people with any colour vision tell apart, and a grey.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(100, 100, 100),
];
/// The number of colours for series. The next is [`GREY`].
pub(crate) const PALETTE: usize = 6;
pub(crate) const GREY: usize = PALETTE;

pub(super) type Canvas<'c> = DrawingArea<SVGBackend<'c>, Shift>;
pub(super) type Plot<'a, 'c> = ChartContext<'a, SVGBackend<'c>, Cartesian2d<Scale, Scale>>;
pub(super) type Drawn<T> = std::result::Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// How a series is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Line,
    Dashes,
    Points,
    /// A line with its points.
    Path,
    Crosses,
    /// The area inside the points.
    Band,
    /// The same in a full colour.
    Bar,
}

#[derive(Debug, Clone)]
pub(crate) struct Series {
    /// Its entry in the legend. Of several series with one name, the first is shown there.
    pub name: String,
    pub mark: Mark,
    colour: usize,
    pub points: Vec<[f64; 2]>,
}

#[derive(Debug, Clone)]
pub(crate) struct Chart {
    pub title: String,
    pub axes: [Axis; 2],
    pub series: Vec<Series>,
}

impl Chart {
    pub fn new(title: impl Into<String>, across: Axis, up: Axis) -> Self {
        Self {
            title: title.into(),
            axes: [across, up],
            series: Vec::new(),
        }
    }

    /// Adds a series. Points that have no place on the axes are left out.
    pub fn add(
        &mut self,
        name: &str,
        mark: Mark,
        colour: usize,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) {
        let has_place = |&[x, y]: &[f64; 2]| self.axes[0].admits(x) && self.axes[1].admits(y);
        let points = points.into_iter().filter(has_place).collect();
        self.series.push(Series {
            name: name.to_owned(),
            mark,
            colour,
            points,
        });
    }

    pub(super) fn svg(&self) -> Result<String> {
        let scales = [0, 1].map(|axis| {
            let points = self.series.iter().flat_map(|series| &series.points);
            self.axes[axis].fit(points.map(|point| point[axis]))
        });
        svg(SIZE, |canvas| {
            let mut plot = frame(canvas, &self.axes, scales.clone())?;
            self.series
                .iter()
                .try_for_each(|series| series.draw(&mut plot, &scales))
        })
    }
}

impl Series {
    /// The colour, as CSS has it.
    pub(super) fn css_colour(&self) -> String {
        let RGBColor(red, green, blue) = COLOURS[self.colour];
        format!("#{red:02x}{green:02x}{blue:02x}")
    }

    fn draw(&self, plot: &mut Plot, [across, up]: &[Scale; 2]) -> Drawn<()> {
        let colour = COLOURS[self.colour];
        let inside = self
            .points
            .iter()
            .filter(|&&[x, y]| across.contains(x) && up.contains(y));
        let points: Vec<(f64, f64)> = inside.map(|&point| point.into()).collect();
        let radius = if points.len() > 60 { 5 } else { 8 };
        let dots = points
            .iter()
            .map(|&point| Circle::new(point, radius, colour.mix(0.75).filled()));
        let line = || LineSeries::new(points.clone(), colour.stroke_width(4));
        match self.mark {
            Mark::Line => plot.draw_series(line())?,
            Mark::Dashes => plot.draw_series(DashedLineSeries::new(
                points.clone(),
                18,
                12,
                colour.stroke_width(4),
            ))?,
            Mark::Points => plot.draw_series(dots)?,
            Mark::Path => {
                plot.draw_series(line())?;
                plot.draw_series(dots)?
            }
            Mark::Crosses => plot.draw_series(
                points
                    .iter()
                    .map(|&point| Cross::new(point, 16, colour.stroke_width(6))),
            )?,
            Mark::Band => plot.draw_series([Polygon::new(points.clone(), colour.mix(0.2))])?,
            Mark::Bar => plot.draw_series([Polygon::new(points.clone(), colour.mix(0.85))])?,
        };
        Ok(())
    }
}

/// Draws a picture of this size into a string.
pub(super) fn svg(size: (u32, u32), draw: impl FnOnce(&Canvas) -> Drawn<()>) -> Result<String> {
    let mut svg = String::new();
    let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    let drawn = draw(&canvas).and_then(|()| canvas.present());
    drop(canvas);
    drawn.map_err(|cause| Error::new(format!("cannot draw a chart: {cause}")))?;
    Ok(svg)
}

/// Draws the axes with their ticks, names and grid.
pub(super) fn frame<'a, 'c>(
    canvas: &'a Canvas<'c>,
    axes: &[Axis; 2],
    [across, up]: [Scale; 2],
) -> Drawn<Plot<'a, 'c>> {
    let room = (canvas.dim_in_pixel().0 as usize / DIGIT).saturating_sub(5 + up.label_width());
    let mut plot = ChartBuilder::on(canvas)
        .margin_top(30)
        .margin_right((20 + DIGIT * across.label_width() / 2) as u32)
        .x_label_area_size(120)
        .y_label_area_size((85 + DIGIT * up.label_width()) as u32)
        .build_cartesian_2d(across.uncrowded(room), up)?;
    plot.configure_mesh()
        .x_desc(shortened(&axes[0].name, 48))
        .y_desc(shortened(&axes[1].name, 36))
        .label_style(FONT)
        .axis_desc_style(FONT)
        .axis_style(BLACK.stroke_width(2))
        .bold_line_style(BLACK.mix(0.1).stroke_width(2))
        .set_all_tick_mark_size(10)
        .draw()?;
    Ok(plot)
}
