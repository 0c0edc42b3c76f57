//! One self-contained HTML page about a network. It has no script and loads nothing.
//!
//! Every analysis here has a small budget in steps, and the page says where one ran out.

mod checks;
mod dose;
mod drawing;
mod layout;
mod reactions;
mod runs;
mod samples;
mod timing;
mod walk;

use minijinja::{Environment, UndefinedBehavior, Value, context};

pub(crate) use checks::Proving;

use super::plot::Plot;
use crate::formats::header;
use crate::network::{Protocol, Setup};
use crate::predicate::{Class, Predicate};
use crate::spec::Reference;
use checks::Search;

const TEMPLATES: [(&str, &str); 3] = [
    ("page.html", include_str!("page.html")),
    ("drawing.html", include_str!("drawing.html")),
    ("style.css", include_str!("style.css")),
];

/// All that a page shows but for the proof, which takes another program.
pub(crate) struct Page<'a> {
    protocol: &'a Protocol,
    search: Option<Search>,
    runs: Vec<Value>,
    dose: Option<Value>,
    timing: Vec<Value>,
}

impl<'a> Page<'a> {
    /// Runs the analyses on other threads, and `meanwhile` on this one. `given` is the user's own start.
    pub fn gather_while<T>(
        protocol: &'a Protocol,
        given: Option<&Setup>,
        meanwhile: impl FnOnce() -> T,
    ) -> (Self, T) {
        let samples = samples::choose(protocol, given);
        let mut page = Self { protocol, search: None, runs: Vec::new(), dose: None, timing: Vec::new() };
        let other = rayon::in_place_scope(|scope| {
            scope.spawn(|_| page.search = Search::of(protocol));
            scope.spawn(|_| page.timing = timing::figures(protocol, &samples));
            scope.spawn(|_| page.dose = dose::figure(protocol, &samples));
            scope.spawn(|_| page.runs = runs::figures(protocol, &samples));
            meanwhile()
        });
        (page, other)
    }

    /// Whether a run was found that breaks the network's guarantee.
    pub fn shows_a_failure(&self, proving: &Proving) -> bool {
        checks::failure(self.search.as_ref(), proving).is_some()
    }

    /// `self_check` is what the compiler covered, if it made this network.
    pub fn render(self, self_check: Option<&str>, proving: &Proving) -> String {
        let protocol = self.protocol;
        let reference = protocol.reference.as_ref().map(|(species, nanomolar)| Reference {
            name: protocol.network.name(*species).to_owned(),
            nanomolar: nanomolar.clone(),
        });
        let spec = protocol.predicate.as_ref().or(protocol.goal.as_ref()).map(|condition| &condition.spec);
        let condition = spec.map(|spec| {
            reference.map_or_else(|| spec.to_string(), |reference| spec.in_concentrations(&reference))
        });
        let normal =
            protocol.predicate.as_ref().and_then(|predicate| Predicate::of_spec(&predicate.spec).ok());
        let size = format!(
            "{} on {} species",
            counted(protocol.network.reactions.len() as u128, "reaction"),
            grouped(protocol.network.species().len() as u128)
        );
        let sentences = header::sentences(protocol)
            .into_iter()
            .filter(|sentence| !matches!(sentence.topic, "Decides" | "Goal"))
            .map(|sentence| context! { topic => sentence.topic, text => sentence.text });
        let values = context! {
            title => title(protocol, condition.as_deref()),
            size,
            version => env!("CARGO_PKG_VERSION"),
            is_decider => protocol.predicate.is_some(),
            condition,
            normal_form => normal.as_ref().map(Predicate::to_string),
            is_detection => normal.is_some_and(|normal| normal.class() == Class::Detection),
            sentences => sentences.collect::<Vec<_>>(),
            checks => checks::describe(protocol, self_check, self.search.as_ref(), proving),
            runs => self.runs,
            dose => self.dose,
            timing => self.timing,
            drawing => drawing::draw(protocol),
            reactions => reactions::list(protocol),
        };
        let mut environment = Environment::new();
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        let added = TEMPLATES.iter().try_for_each(|(name, text)| environment.add_template(name, text));
        added
            .and_then(|()| environment.get_template("page.html")?.render(values))
            .expect("the templates are well formed")
            + "\n"
    }
}

/// The network's name, or else its predicate or its inputs if they are short.
fn title(protocol: &Protocol, condition: Option<&str>) -> String {
    let inputs: Vec<_> =
        samples::analytes(protocol).into_iter().map(|input| protocol.network.name(input)).collect();
    let descriptions = [
        condition.filter(|_| protocol.predicate.is_some()).map(str::to_owned),
        (!protocol.inputs.is_empty()).then(|| format!("A network that reads {}", inputs.join(", "))),
    ];
    let short = descriptions.into_iter().flatten().find(|text| text.chars().count() <= 60);
    protocol.name.clone().or(short).unwrap_or_else(|| "A reaction network".to_owned())
}

/// A plot above its caption, or a caption that says why there is none.
fn figure(plot: Option<&Plot>, caption: String) -> Value {
    context! { svg => plot.map(|plot| Value::from_safe_string(plot.to_svg())), caption }
}

/// `20,000`.
fn grouped(number: u128) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}

/// A count with its noun, and with its digits grouped.
fn counted(number: u128, noun: &str) -> String {
    crate::number::counted(grouped(number), noun)
}

/// A measured value to three digits.
fn rounded(value: f64) -> String {
    let value: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}
