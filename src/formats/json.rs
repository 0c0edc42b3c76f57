//! `.json` files. The types here are the wire format, which `docs/network.schema.json` describes.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::cursor::Step;
use super::directive::{self, Directive};
use super::draft::{self, Draft, Errors};
use super::header;
use super::text::printable;
use crate::diagnostic::{Diagnostic, Result, Source};
use crate::network::{Amount, Molecules, Protocol, SpeciesId};
use crate::number::{self, Rational};
use crate::syntax::{assignment, canonical, quote};

const VERSION: u32 = 1;

/// What is read first, so that another program's JSON, or a later version, is named as such.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Envelope {
    format: Option<String>,
    version: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "$schema")]
    _schema: Option<de::IgnoredAny>,
    #[serde(rename = "format")]
    _format: de::IgnoredAny,
    #[serde(rename = "version")]
    _version: de::IgnoredAny,
    #[serde(rename = "about")]
    _about: Option<de::IgnoredAny>,
    name: Option<String>,
    predicate: Option<String>,
    goal: Option<String>,
    require: Option<String>,
    species: Option<Vec<String>>,
    inputs: Option<Vec<String>>,
    fuel: Option<String>,
    context: Option<Pairs<Count>>,
    reference: Option<Reference>,
    voters: Option<Sides<Vec<String>>>,
    signals: Option<Sides<String>>,
    guarantee: Option<String>,
    order: Option<String>,
    amplify: Option<Exact>,
    start: Option<Pairs<Exact>>,
    reactions: Vec<Reaction>,
    policy: Option<Vec<Stage>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with \"yes\" and \"no\"")]
struct Sides<T> {
    yes: T,
    no: T,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with \"species\" and \"nanomolar\"")]
struct Reference {
    species: String,
    nanomolar: Exact,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a reaction: an object with \"reactants\" and \"products\"")]
struct Reaction {
    name: Option<String>,
    reactants: Pairs<Count>,
    products: Pairs<Count>,
    rate: Option<f64>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a stage: an object with \"name\" and \"targets\"")]
struct Stage {
    name: String,
    targets: Vec<String>,
}

/// A coefficient.
#[derive(Deserialize)]
#[serde(try_from = "serde_json::Number")]
struct Count(u64);

impl TryFrom<serde_json::Number> for Count {
    type Error = String;

    fn try_from(number: serde_json::Number) -> std::result::Result<Self, String> {
        let small = number.as_u64().filter(|&count| count <= crate::limits::CONSTANT);
        match small.map_or_else(|| assignment::count(&number.to_string()), Ok)? {
            0 => Err("a coefficient is at least 1".into()),
            count => Ok(Self(count)),
        }
    }
}

/// A number, or a string for what a JSON number cannot say exactly: `"1/3"`, `"12 nM"`.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number or a string")]
enum Exact {
    Number(serde_json::Number),
    Text(String),
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// An object from names to values, in order. A map would hide a repeated name.
struct Pairs<T>(Box<[(Box<str>, T)]>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Pairs<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct Entries<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
            type Value = Pairs<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object from species to amounts")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Pairs<T>, A::Error> {
                let pairs: Vec<(Box<str>, T)> = std::iter::from_fn(|| map.next_entry().transpose())
                    .collect::<std::result::Result<_, _>>()?;
                let mut names: Vec<_> = pairs.iter().map(|(name, _)| name).collect();
                names.sort_unstable();
                match names.windows(2).find(|pair| pair[0] == pair[1]) {
                    Some(pair) => Err(de::Error::custom(format!("`{}` is given twice", quote(pair[0])))),
                    None => Ok(Pairs(pairs.into())),
                }
            }
        }

        deserializer.deserialize_map(Entries(PhantomData))
    }
}

fn parse<'a, T: Deserialize<'a>>(source: &'a Arc<Source>) -> Step<T> {
    serde_json::from_str(&source.text).map_err(|error| {
        let text = &source.text;
        let line: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = text.floor_char_boundary(line + error.column().saturating_sub(1));
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
        let kind = if error.is_data() {
            "this is not a network as crnc writes it"
        } else {
            "this is not valid JSON"
        };
        Diagnostic::error(format!("{kind}: {}", &cause[..cause.floor_char_boundary(400)]))
            .at(source.span(at..text.ceil_char_boundary(at + 1)), "")
    })
}

pub(super) fn read(source: &Arc<Source>) -> Result<Draft> {
    draft::within_limit(
        source.text.bytes().filter(|&byte| byte == b',').count(),
        draft::MOST_TERMS,
        "JSON values",
    )?;
    let Envelope { format, version } = parse(source)?;
    if format.as_deref() != Some("crnc") || version.is_none() {
        let error = Diagnostic::error(format!("{} is JSON, but not a network of crnc's", source.name));
        return Err(error
            .help(format!("a network has \"format\": \"crnc\" and \"version\": {VERSION}"))
            .into());
    }
    if let Some(version) = version.filter(|&version| version != f64::from(VERSION)) {
        let message = format!("{} has version {version}, and this crnc reads version {VERSION}", source.name);
        return Err(Diagnostic::error(message).help("use the crnc that wrote it, or a newer one").into());
    }
    let mut file: File = parse(source)?;
    let within = |part: String| move |error: Diagnostic| error.note(format!("in {}, {part}", source.name));
    let (mut draft, mut errors) = (Draft::default(), Errors::default());
    draft.lists_species = file.species.is_some();
    for name in file.species.take().into_iter().flatten() {
        errors.note(declare(&mut draft, &canonical(&name)).map_err(within("under \"species\"".into())))?;
    }
    for (index, reaction) in std::mem::take(&mut file.reactions).into_iter().enumerate() {
        errors.note(
            react(&mut draft, reaction).map_err(|error| within(format!("reaction {}", index + 1))(error)),
        )?;
    }
    errors.stop()?;
    let stages = file
        .policy
        .iter()
        .flatten()
        .map(|stage| (stage.name.clone(), stage.targets.iter().map(String::as_str)));
    let policy =
        draft::policy(draft.network().reactions.iter().map(|reaction| reaction.name.as_str()), stages);
    draft.protocol.policy = policy.map_err(|error| error.note(format!("in {}", source.name)))?;
    for (directive, text) in directives(file) {
        draft.set(
            directive,
            Source::new(format!("{}, \"{}\"", source.name, directive.word()), text).whole(),
        )?;
    }
    Ok(draft)
}

fn declare(draft: &mut Draft, name: &str) -> Step<()> {
    if draft.network().find(name).is_some() {
        return Err(Diagnostic::error(format!("`{}` is listed twice", quote(name))));
    }
    draft.species(name).map(drop)
}

fn react(draft: &mut Draft, reaction: Reaction) -> Step<()> {
    let mut side = |Pairs(pairs): Pairs<Count>| {
        let mut terms = Molecules::new();
        for (name, Count(count)) in pairs {
            let name = canonical(&name);
            if draft.lists_species && draft.network().find(&name).is_none() {
                return Err(Diagnostic::error(format!("`{}` is not among the \"species\"", quote(&name)))
                    .suggest(&name, draft.network().species().iter().map(String::as_str)));
            }
            draft.add_term(&mut terms, &name, count)?;
        }
        Ok(terms)
    };
    let (reactants, products) = (side(reaction.reactants)?, side(reaction.products)?);
    let id = draft.react(reactants, products, reaction.rate)?;
    if let Some(name) = reaction.name {
        if name.is_empty() || printable(&name) != name {
            return Err(Diagnostic::error("a reaction's name is one line of text"));
        }
        draft.protocol.network.reactions[id.index()].name = name;
    }
    Ok(())
}

/// The file's other keys, as the text of the directives that they stand for.
fn directives(file: File) -> impl Iterator<Item = (Directive, String)> {
    fn joined<T>(items: impl IntoIterator<Item = T>, between: &str, show: impl Fn(T) -> String) -> String {
        items.into_iter().map(show).collect::<Vec<_>>().join(between)
    }
    let list = |names: &[String]| joined(names, " ", |name| quote(name));
    let context = |Pairs(pairs): Pairs<Count>| {
        joined(pairs, " + ", |(name, Count(count))| format!("{count} {}", quote(&name)))
    };
    let start = |Pairs(pairs): Pairs<Exact>| {
        joined(pairs, ", ", |(name, amount)| format!("{}={amount}", quote(&name)))
    };
    let entries = [
        (Directive::Name, file.name.as_deref().map(directive::show_title)),
        (Directive::Predicate, file.predicate),
        (Directive::Goal, file.goal),
        (Directive::Require, file.require),
        (Directive::Inputs, file.inputs.as_deref().filter(|inputs| !inputs.is_empty()).map(list)),
        (Directive::Fuel, file.fuel.as_deref().map(quote)),
        (Directive::Context, file.context.map(context)),
        (
            Directive::Reference,
            file.reference.map(|it| format!("{} {} nM", quote(&it.species), it.nanomolar)),
        ),
        (Directive::Yes, file.voters.as_ref().map(|voters| list(&voters.yes))),
        (Directive::No, file.voters.as_ref().map(|voters| list(&voters.no))),
        (Directive::Signals, file.signals.map(|signals| list(&[signals.yes, signals.no]))),
        (Directive::Guarantee, file.guarantee),
        (Directive::Order, file.order),
        (Directive::Amplify, file.amplify.map(|epsilon| epsilon.to_string())),
        (Directive::Start, file.start.map(start)),
    ];
    entries.into_iter().filter_map(|(directive, text)| Some((directive, text?)))
}

/// A JSON number where that is exact, and otherwise a string.
fn exact(value: &Rational) -> Value {
    let text = number::show(value);
    let is_exact = |near: &serde_json::Number| number::parse_decimal(&near.to_string()).as_ref() == Ok(value);
    text.parse().ok().filter(is_exact).map_or(Value::String(text), Value::Number)
}

/// One key a line, and one line for each reaction and stage, so that files compare well.
pub(super) fn write(protocol: &Protocol) -> String {
    let network = &protocol.network;
    let name = |species: SpeciesId| network.name(species);
    let names = |species: &[SpeciesId]| Value::from_iter(species.iter().copied().map(name));
    let counts =
        |terms: &Molecules| Value::from_iter(terms.iter().map(|&(species, count)| (name(species), count)));
    let text = |directive: Directive| directive.value(protocol).map(Value::String);
    let amount = |(species, amount): &(SpeciesId, Amount)| match amount {
        Amount::Count(count) => (name(*species), json!(count)),
        Amount::Nanomolar(_) => (name(*species), json!(directive::show_amount(amount))),
    };
    let reactions = network.reactions.iter().zip(network.rates()).map(|(reaction, rate)| {
        let (reactants, products) = (counts(&reaction.reactants), counts(&reaction.products));
        json!({"name": reaction.name, "reactants": reactants, "products": products, "rate": rate})
    });
    let stages = protocol.policy.iter().map(|stage| {
        let targets = stage.targets.iter().map(|&id| network.reaction(id).name.clone()).collect();
        json!(Stage { name: stage.name.clone(), targets })
    });
    let always = |value: Value| Some(inline(&value));
    let if_any = |value: Option<Value>| value.as_ref().map(inline);
    let reference =
        |(species, amount): &(_, _)| json!({"species": name(*species), "nanomolar": exact(amount)});
    let keys = [
        ("format", always(json!("crnc"))),
        ("version", always(json!(VERSION))),
        ("name", always(json!(protocol.name))),
        ("about", Some(rows(header::lines(protocol).into_iter().map(Value::String)))),
        ("predicate", always(json!(text(Directive::Predicate)))),
        ("goal", if_any(text(Directive::Goal))),
        ("require", if_any(text(Directive::Require))),
        ("species", always(json!(network.species()))),
        ("inputs", always(names(&protocol.inputs))),
        ("fuel", always(json!(protocol.fuel.map(name)))),
        ("context", always(counts(&protocol.context))),
        ("reference", if_any(protocol.reference.as_ref().map(reference))),
        ("voters", always(json!({"yes": names(&protocol.yes), "no": names(&protocol.no)}))),
        ("signals", if_any(protocol.signals.map(|(yes, no)| json!({"yes": name(yes), "no": name(no)})))),
        ("guarantee", always(json!(protocol.guarantee.to_string()))),
        ("order", if_any(text(Directive::Order))),
        ("amplify", if_any(protocol.amplify.as_ref().map(|epsilon| exact(&epsilon.0)))),
        ("start", if_any(protocol.start.as_ref().map(|start| start.iter().map(amount).collect()))),
        ("reactions", Some(rows(reactions))),
        ("policy", Some(rows(stages))),
    ];
    let lines: Vec<_> =
        keys.into_iter().filter_map(|(key, value)| Some(format!("  \"{key}\": {}", value?))).collect();
    format!("{{\n{}\n}}\n", lines.join(",\n"))
}

fn rows(values: impl Iterator<Item = Value>) -> String {
    let rows: Vec<_> = values.map(|value| inline(&value)).collect();
    if rows.is_empty() { "[]".into() } else { format!("[\n    {}\n  ]", rows.join(",\n    ")) }
}

/// On one line, with a space after each comma and colon.
fn inline(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", ")),
        Value::Object(entries) => {
            let entries = entries.iter().map(|(key, value)| format!("{}: {}", json!(key), inline(value)));
            format!("{{{}}}", entries.collect::<Vec<_>>().join(", "))
        }
        _ => value.to_string(),
    }
}
