//! Line charts as SVG.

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
    pub points: Vec<(f64, f64)>,
}

impl Plot {
    /// An `<svg>` element that is also a whole file. Every text is escaped.
    pub fn to_svg(&self) -> String {
        todo!()
    }
}
