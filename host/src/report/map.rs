//! A field over a rectangle, in colour, as SVG.

use plotters::coord::ranged1d::Ranged;
use plotters::prelude::*;

use super::axis::{Axis, Scale, shortened};
use super::chart::{Canvas, DIGIT, Drawn, FONT, frame, svg};
use crate::Result;

const SIZE: (u32, u32) = (1260, 960);
/// The steps of the colour bar.
const SHADES: usize = 48;

#[derive(Debug, Clone)]
pub(crate) struct Map {
    pub title: String,
    /// What the colours show, and between which ends.
    pub colours: Axis,
    /// A square grid, as [`Problem::grid`](crate::problem::Problem::grid) orders it.
    pub grid: Vec<[f64; 2]>,
    pub values: Vec<f64>,
    /// Places to mark.
    pub sensors: Vec<[f64; 2]>,
}

impl Map {
    pub(super) fn svg(&self) -> Result<String> {
        let colours = self.colours.fit(
            self.values
                .iter()
                .copied()
                .filter(|&value| self.colours.admits(value)),
        );
        svg(SIZE, |canvas| {
            let (field, bar) =
                canvas.split_horizontally(SIZE.0 - (135 + DIGIT * colours.label_width()) as u32);
            self.draw_field(&field, &colours)?;
            self.draw_bar(&bar, &colours)
        })
    }

    fn draw_field(&self, canvas: &Canvas, colours: &Scale) -> Drawn<()> {
        let (Some(first), Some(last)) = (self.grid.first(), self.grid.last()) else {
            return Ok(());
        };
        let axes =
            [0, 1].map(|axis| Axis::new(["x", "y"][axis], "").between([first[axis], last[axis]]));
        let mut plot = frame(
            canvas,
            &axes,
            axes.each_ref().map(|axis| axis.fit(std::iter::empty())),
        )?;
        let [wide, high] = [0, 1]
            .map(|axis| 0.5 * (last[axis] - first[axis]) / (self.grid.len().isqrt() - 1) as f64);
        let cell = |(&[x, y], &value): (&[f64; 2], &f64)| {
            Rectangle::new(
                [(x - wide, y - high), (x + wide, y + high)],
                shade(colours.share(value)),
            )
        };
        plot.draw_series(self.grid.iter().zip(&self.values).map(cell))?;
        for style in [WHITE.filled(), BLACK.stroke_width(3)] {
            plot.draw_series(
                self.sensors
                    .iter()
                    .map(|&[x, y]| Circle::new((x, y), 9, style)),
            )?;
        }
        Ok(())
    }

    fn draw_bar(&self, canvas: &Canvas, colours: &Scale) -> Drawn<()> {
        let mut plot = ChartBuilder::on(canvas)
            .margin_top(30)
            .margin_bottom(120)
            .margin_left(15)
            .right_y_label_area_size((85 + DIGIT * colours.label_width()) as u32)
            .build_cartesian_2d(0..1, colours.clone())?;
        let mut mesh = plot.configure_mesh();
        mesh.disable_mesh()
            .y_desc(shortened(&self.colours.name, 36))
            .label_style(FONT)
            .axis_desc_style(FONT);
        mesh.set_all_tick_mark_size(10).draw()?;
        let ends = colours.range();
        let level =
            |step: usize| ends.start + (ends.end - ends.start) * step as f64 / SHADES as f64;
        let step = |step| {
            Rectangle::new(
                [(0, level(step)), (1, level(step + 1))],
                shade((step as f64 + 0.5) / SHADES as f64),
            )
        };
        plot.draw_series((0..SHADES).map(step)).map(drop)
    }
}

fn shade(share: f64) -> ShapeStyle {
    ViridisRGB::get_color(if share.is_nan() {
        0.0
    } else {
        share.clamp(0.0, 1.0)
    })
    .filled()
}
