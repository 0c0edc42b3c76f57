//! Line charts as SVG.

mod axis;
mod course;

use plotters::coord::Shift;
use plotters::prelude::{
    Circle, Color, DrawingArea, DrawingAreaErrorKind, FontTransform, IntoDrawingArea, IntoFont, PathElement,
    RGBColor, SVGBackend, TextStyle, WHITE,
};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use axis::Axis;

#[derive(Clone, Debug, Default)]
pub(crate) struct Plot {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub log_x: bool,
    pub series: Vec<Series>,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub name: String,
    /// The side it speaks for, which picks its colour.
    pub vote: Option<bool>,
    /// A point that the axes cannot show, such as an infinite one, leaves a gap in the line.
    pub points: Vec<(f64, f64)>,
}

const WIDTH: f64 = 780.0;
const HEIGHT: f64 = 420.0;
const TOP: f64 = 46.0;
const BOTTOM: f64 = HEIGHT - 54.0;
/// plotters rounds to whole units, so a pixel is this many of them and curves stay smooth.
const FINE: f64 = 10.0;
/// About the width of a letter in a label.
const LETTER: f64 = 7.2;
const LEGEND_ROWS: usize = 16;
/// A series of at most this many points has each one marked.
const MARKED: usize = 32;

const INK: RGBColor = RGBColor(0x22, 0x27, 0x2e);
const FAINT: RGBColor = RGBColor(0x59, 0x63, 0x6e);
const GRID: RGBColor = RGBColor(0xe6, 0xe9, 0xed);
// Blue against red reads the same with the common kinds of colour blindness.
const YES: [u32; 4] = [0x0072b2, 0x56b4e9, 0x1b3a78, 0x2aa7b8];
const NO: [u32; 4] = [0xd55e00, 0xf2a05a, 0x9c1c1c, 0xe8706f];
const OTHER: [u32; 10] =
    [0x009e73, 0x8a5fbf, 0xc9a400, 0x6b7785, 0xcc79a7, 0x7a5230, 0x8fbf3f, 0x2f3640, 0xb9a5e2, 0x1d6b4f];

type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;
type Pixel = (f64, f64);

impl Plot {
    /// An `<svg>` element that is also a whole file. Every text is escaped.
    pub fn to_svg(&self) -> String {
        let (width, height) = ((WIDTH * FINE) as u32, (HEIGHT * FINE) as u32);
        let mut svg = String::new();
        self.draw(&Canvas(SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area()))
            .expect("drawing into a string does no I/O");
        let shown = format!(r#"role="img" width="{WIDTH}" height="{HEIGHT}""#);
        svg.replacen(&format!(r#"width="{width}" height="{height}""#), &shown, 1)
    }

    fn shows(&self, &(x, y): &(f64, f64)) -> bool {
        x.is_finite() && y.is_finite() && (x > 0.0 || !self.log_x)
    }

    fn draw(&self, canvas: &Canvas) -> Drawn {
        let frame = Frame::around(self);
        canvas.0.fill(&WHITE)?;
        frame.draw(canvas)?;
        let (across, down) = ((frame.left + frame.right) / 2.0, (TOP + BOTTOM) / 2.0);
        canvas.text(&fitted(&self.title, 84), (frame.left, 22.0), &font(15.0, INK, HPos::Left))?;
        canvas.text(&fitted(&self.x_label, 80), (across, HEIGHT - 16.0), &font(13.0, INK, HPos::Center))?;
        let upright = font(13.0, INK, HPos::Center).transform(FontTransform::Rotate270);
        canvas.text(&fitted(&self.y_label, 52), (16.0, down), &upright)?;
        let pens = self.pens();
        // The first series lies on top.
        for (series, &pen) in self.series.iter().zip(&pens).rev() {
            for stretch in series.points.split(|point| !self.shows(point)) {
                let mut pixels: Vec<Pixel> = stretch.iter().map(|&point| frame.place(point)).collect();
                if series.points.len() <= MARKED || pixels.len() == 1 {
                    pixels.iter().try_for_each(|&pixel| canvas.dot(pixel, pen.0))?;
                }
                straighten(&mut pixels);
                canvas.line(&pixels, pen)?;
            }
        }
        self.draw_legend(canvas, frame.right + 18.0, &pens)?;
        canvas.0.present()
    }

    fn draw_legend(&self, canvas: &Canvas, left: f64, pens: &[Pen]) -> Drawn {
        let row = |index: usize| TOP + 6.0 + 19.0 * index as f64;
        for (index, (name, &pen)) in self.legend().zip(pens).enumerate() {
            canvas.line(&[(left, row(index)), (left + 18.0, row(index))], Pen(pen.0, 3.0))?;
            canvas.text(&name, (left + 25.0, row(index)), &font(12.0, INK, HPos::Left))?;
        }
        if self.series.len() > LEGEND_ROWS {
            let rest = format!("and {} more", self.series.len() - LEGEND_ROWS);
            canvas.text(&rest, (left, row(LEGEND_ROWS)), &font(12.0, FAINT, HPos::Left))?;
        }
        Ok(())
    }

    fn legend(&self) -> impl Iterator<Item = String> {
        self.series.iter().take(LEGEND_ROWS).map(|series| fitted(&series.name, 30))
    }

    /// Each series' pen. Voters stand out from the rest.
    fn pens(&self) -> Vec<Pen> {
        let has_voters = self.series.iter().any(|series| series.vote.is_some());
        let neutral = if has_voters { OTHER.to_vec() } else { [&YES[..1], &NO[..1], &OTHER].concat() };
        let mut used = [0; 3];
        let pen = |series: &Series| {
            let (side, palette, width) = match series.vote {
                Some(true) => (0, &YES[..], 2.4),
                Some(false) => (1, &NO[..], 2.4),
                None => (2, &neutral[..], if has_voters { 1.4 } else { 2.0 }),
            };
            let [_, red, green, blue] = palette[used[side] % palette.len()].to_be_bytes();
            used[side] += 1;
            Pen(RGBColor(red, green, blue), width)
        };
        self.series.iter().map(pen).collect()
    }
}

/// The axes, and the part of the picture that lies between them.
struct Frame {
    x: Axis,
    y: Axis,
    left: f64,
    right: f64,
}

impl Frame {
    fn around(plot: &Plot) -> Self {
        let points =
            || plot.series.iter().flat_map(|series| &series.points).filter(|point| plot.shows(point));
        let across = points().map(|point| point.0);
        let x = if plot.log_x { Axis::logarithmic(across) } else { Axis::linear(across) };
        let y = Axis::with_zero(points().map(|point| point.1));
        let widest_tick = y.ticks().iter().map(|(_, label)| label.len()).max().unwrap_or(0);
        let legend = plot.legend().map(|name| 56.0 + LETTER * name.chars().count().max(5) as f64);
        Self { x, y, left: 40.0 + LETTER * widest_tick as f64, right: WIDTH - legend.fold(30.0, f64::max) }
    }

    fn place(&self, (x, y): (f64, f64)) -> Pixel {
        (
            self.left + self.x.fraction(x) * (self.right - self.left),
            BOTTOM - self.y.fraction(y) * (BOTTOM - TOP),
        )
    }

    fn draw(&self, canvas: &Canvas) -> Drawn {
        for (value, label) in self.x.ticks() {
            let (x, _) = self.place((value, 0.0));
            canvas.line(&[(x, TOP), (x, BOTTOM + 4.0)], Pen(GRID, 1.0))?;
            canvas.text(&label, (x, BOTTOM + 15.0), &font(12.0, FAINT, HPos::Center))?;
        }
        for (value, label) in self.y.ticks() {
            let (_, y) = self.place((1.0, value));
            canvas.line(&[(self.left - 4.0, y), (self.right, y)], Pen(GRID, 1.0))?;
            canvas.text(&label, (self.left - 8.0, y), &font(12.0, FAINT, HPos::Right))?;
        }
        canvas.line(&[(self.left, TOP), (self.left, BOTTOM), (self.right, BOTTOM)], Pen(FAINT, 1.0))
    }
}

/// A colour, and a width in pixels.
#[derive(Clone, Copy)]
struct Pen(RGBColor, f64);

/// A drawing that is addressed in pixels.
struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

impl Canvas<'_> {
    fn line(&self, pixels: &[Pixel], Pen(colour, width): Pen) -> Drawn {
        if pixels.len() < 2 {
            return Ok(());
        }
        let path: Vec<_> = pixels.iter().copied().map(units).collect();
        self.0.draw(&PathElement::new(path, colour.stroke_width((width * FINE) as u32)))
    }

    fn dot(&self, pixel: Pixel, colour: RGBColor) -> Drawn {
        self.0.draw(&Circle::new(units(pixel), (3.0 * FINE) as i32, colour.filled()))
    }

    fn text(&self, text: &str, pixel: Pixel, style: &TextStyle) -> Drawn {
        self.0.draw_text(text, style, units(pixel))
    }
}

fn units((x, y): Pixel) -> (i32, i32) {
    ((x * FINE).round() as i32, (y * FINE).round() as i32)
}

fn font(pixels: f64, colour: RGBColor, anchor: HPos) -> TextStyle<'static> {
    // plotters writes a font's size divided by this.
    const SHRINK: f64 = 1.24;
    ("sans-serif", pixels * FINE * SHRINK).into_font().color(&colour).pos(Pos::new(anchor, VPos::Center))
}

/// Drops the inner points of level stretches, which are most of a long run.
fn straighten(pixels: &mut Vec<Pixel>) {
    let heights: Vec<i32> = pixels.iter().map(|&pixel| units(pixel).1).collect();
    let mut level = std::iter::once(false).chain(heights.windows(3).map(|h| h[0] == h[1] && h[1] == h[2]));
    pixels.retain(|_| level.next() != Some(true));
}

/// At most `most` characters, and none that XML forbids.
fn fitted(text: &str, most: usize) -> String {
    let legal = |c: char| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { '\u{fffd}' } else { c };
    let is_long = text.chars().nth(most).is_some();
    text.chars().take(most - usize::from(is_long)).map(legal).chain(is_long.then_some('…')).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_two_points_stay_inside_the_picture() {
        let values = [0.0, -3.0, 5e-324, 1.0, 1.0 + 1e-15, 1e18, f64::MAX, f64::MIN, f64::INFINITY, f64::NAN];
        for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
            for log_x in [false, true] {
                let series = [vec![(a, b), (b, a)], vec![]].map(|points| Series {
                    name: "<\0>".into(),
                    vote: None,
                    points,
                });
                let svg = Plot { log_x, series: series.into(), ..Plot::default() }.to_svg();
                let document = roxmltree::Document::parse(&svg).unwrap();
                let numbers = document
                    .descendants()
                    .flat_map(|node| ["points", "x", "y", "cx", "cy"].map(|key| node.attribute(key)));
                for number in numbers.flatten().flat_map(|list| list.split_terminator([' ', ','])) {
                    assert!((0.0..=WIDTH * FINE).contains(&number.parse::<f64>().unwrap()), "{a} {b}");
                }
                let texts = document.descendants().filter(|node| node.has_tag_name("text")).count();
                assert!((8..40).contains(&texts), "{a} {b}: {texts}");
            }
        }
    }
}
