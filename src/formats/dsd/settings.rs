//! Visual DSD's own directives, in today's syntax and the older one.

use num_traits::{One, Signed};

use super::value::{self, Parameters, eat_word, word};
use crate::diagnostic::Diagnostic;
use crate::formats::cursor::{Cursor, Step};
use crate::formats::draft;
use crate::formats::kinetics::Units;
use crate::number::{Rational, integer};

/// What the directives say about the meaning of amounts and constants.
#[derive(Default)]
pub(super) struct Settings<'a> {
    pub parameters: Parameters<'a>,
    /// The simulator works on concentrations. The default one does not.
    is_continuous: bool,
    /// Whether `kinetics` is stochastic, unless it is left to the simulator.
    stochastic_kinetics: Option<bool>,
    scale: Option<Rational>,
    nanomolar: Option<Rational>,
    seconds: Option<Rational>,
}

impl<'a> Settings<'a> {
    /// Whether a constant is for each set of reactants, as in `k A (A - 1) / 2`.
    pub fn counts_sets(&self) -> bool {
        self.stochastic_kinetics.unwrap_or(!self.is_continuous)
    }

    /// The molecules that an amount of 1 stands for, if the amounts can be taken as counts.
    pub fn counts_scale(&self, mut amounts: impl Iterator<Item = Rational>) -> Option<Rational> {
        let scale = self.scale.clone().filter(|_| !self.is_continuous).unwrap_or_else(Rational::one);
        let says_concentrations = self.is_continuous && self.nanomolar.is_some();
        (!says_concentrations && amounts.all(|amount| (amount * &scale).is_integer())).then_some(scale)
    }

    pub fn concentrations(&self) -> Units {
        let [nanomolar, seconds] =
            [&self.nanomolar, &self.seconds].map(|unit| unit.clone().unwrap_or_else(Rational::one));
        Units::Concentrations { nanomolar, seconds }
    }

    /// Reads what follows the word `directive`.
    pub fn directive(&mut self, cursor: &mut Cursor<'a>, warnings: &mut Vec<Diagnostic>) -> Step<()> {
        let start = cursor.position();
        let name = word(cursor);
        let place = cursor.since(start);
        match name {
            "simulation" | "stochastic" | "units" if cursor.eat("{") => entries(cursor, "}", |cursor| {
                let key = word(cursor);
                cursor.expect("=")?;
                self.setting(key, cursor)
            }),
            "parameters" => {
                cursor.expect("[").and_then(|()| entries(cursor, "]", |cursor| self.parameter(cursor)))
            }
            "simulator" | "simulation" => {
                let simulator = word(cursor);
                if simulator == "pde" || simulator.starts_with("spatial") {
                    return Err(Diagnostic::error("a spatial simulation is not supported")
                        .at(cursor.since(start), ""));
                }
                self.is_continuous =
                    ["deterministic", "sundials", "lna"].iter().any(|it| simulator.starts_with(it));
                Ok(())
            }
            "kinetics" | "scale" | "concentration" | "time" => self.setting(name, cursor),
            // These say how to run the model, or what to show of it.
            "deterministic" | "inference" | "plot_settings" | "data" | "moments" | "synthesis" | "rates" => {
                skip(cursor, true)
            }
            "seed" | "tolerance" | "abstolerance" | "reltolerance" => value::literal(cursor).map(drop),
            "duration" | "sample" => skip_times(cursor, name),
            "plot" => skip_plots(cursor),
            "sweeps" | "simulations" => {
                let message = format!("the {name} are not run: this reads the model with its base values");
                warnings.extend(
                    (warnings.len() < crate::limits::MOST_ERRORS)
                        .then(|| Diagnostic::warning(message).at(place, "")),
                );
                skip(cursor, true)
            }
            "" => Err(cursor.expected("the name of a directive")),
            _ => Err(Diagnostic::error(format!("the directive `{name}` is not supported")).at(place, "")),
        }
    }

    fn setting(&mut self, key: &str, cursor: &mut Cursor<'a>) -> Step<()> {
        let mut before = cursor.clone();
        match key {
            "kinetics" => {
                self.stochastic_kinetics = match &*word(cursor).to_lowercase() {
                    "contextual" => None,
                    "stochastic" => Some(true),
                    "deterministic" => Some(false),
                    _ => return Err(before.expected("Contextual, Stochastic or Deterministic")),
                };
            }
            "scale" => {
                let scale = Some(value::literal(cursor)?).filter(Signed::is_positive);
                self.scale = Some(scale.ok_or_else(|| before.expected("a scale above 0"))?);
            }
            "concentration" => {
                let unit = nanomolar_in(word(cursor));
                self.nanomolar = Some(unit.ok_or_else(|| before.expected("a unit of concentration"))?);
            }
            "time" => {
                self.seconds =
                    Some(seconds_in(word(cursor)).ok_or_else(|| before.expected("a unit of time"))?)
            }
            _ => skip(cursor, false)?,
        }
        Ok(())
    }

    /// `k = 0.1`, perhaps with a prior for inference after a comma.
    fn parameter(&mut self, cursor: &mut Cursor<'a>) -> Step<()> {
        let name = word(cursor);
        if name.is_empty() {
            return Err(cursor.expected("a parameter"));
        }
        if cursor.eat(",") {
            // The older syntax: `k, (low, high), 0.1, log, random`.
            skip(cursor, true)?;
            cursor.expect(",")?;
        } else {
            cursor.expect("=")?;
        }
        draft::within_limit(self.parameters.len(), draft::MOST_ITEMS, "parameters")?;
        self.parameters.insert(name, value::literal(cursor)?);
        if cursor.eat(",") { skip(cursor, false) } else { Ok(()) }
    }
}

/// Reads entries that semicolons separate, up to the closing bracket.
pub(super) fn entries<'a>(
    cursor: &mut Cursor<'a>,
    closing: &str,
    mut entry: impl FnMut(&mut Cursor<'a>) -> Step<()>,
) -> Step<()> {
    while !cursor.eat(closing) {
        entry(cursor)?;
        if !cursor.eat(";") {
            return cursor.expect(closing);
        }
    }
    Ok(())
}

/// The older `duration 0, 10 points 100` and `sample 10 100`. A line end means nothing in them.
fn skip_times(cursor: &mut Cursor<'_>, directive: &str) -> Step<()> {
    value::literal(cursor)?;
    if cursor.eat(",") {
        value::literal(cursor)?;
    }
    let has_points = match directive {
        "sample" => !eat_word(cursor, "all") && cursor.rest().starts_with(|c: char| c.is_ascii_digit()),
        _ => eat_word(cursor, "points"),
    };
    if has_points { value::literal(cursor).map(drop) } else { Ok(()) }
}

/// The older `plot A; sum(B; C); 2 * D()`.
fn skip_plots(cursor: &mut Cursor<'_>) -> Step<()> {
    loop {
        let start = cursor.position();
        let name = word(cursor);
        // A bracket after a space opens the model, not the arguments of a name.
        if cursor.position() == start + name.len() && cursor.rest().starts_with(['(', '[']) {
            skip(cursor, true)?;
        } else if name.is_empty() && cursor.numeral().is_empty() {
            return Err(cursor
                .expected("a species to plot")
                .help("write the plots by name, or leave the directive out"));
        }
        if cursor.clone().arrow().is_some() || ![";", "+", "-", "*", "/"].iter().any(|sign| cursor.eat(sign))
        {
            return Ok(());
        }
    }
}

/// Passes over one bracketed group, or else up to the end of the present entry.
fn skip(cursor: &mut Cursor<'_>, one_group: bool) -> Step<()> {
    if one_group && !cursor.rest().starts_with(['{', '[', '(']) {
        return Err(cursor.expected("`{` or `[`"));
    }
    let mut depth = 0usize;
    for (at, c) in cursor.rest().char_indices() {
        let end = match c {
            '{' | '[' | '(' => {
                depth += 1;
                continue;
            }
            '}' | ']' | ')' | ';' if depth == 0 => at,
            '}' | ']' | ')' if depth == 1 && one_group => at + 1,
            '}' | ']' | ')' => {
                depth -= 1;
                continue;
            }
            _ => continue,
        };
        cursor.take(end);
        return Ok(());
    }
    let start = cursor.position();
    Err(Diagnostic::error("a bracket is never closed").at(cursor.place(start..start), ""))
}

fn nanomolar_in(unit: &str) -> Option<Rational> {
    let units = ["M molar", "mM millimolar milimolar", "uM micromolar", "nM nanomolar", "pM picomolar"];
    let smaller = ["fM femtomolar", "aM attomolar", "zM zeptomolar", "yM yoctomolar"];
    let steps =
        units.iter().chain(&smaller).position(|spellings| spellings.split(' ').any(|it| it == unit))?;
    Some(integer(1000).pow(3 - steps as i32))
}

fn seconds_in(unit: &str) -> Option<Rational> {
    Some(match unit {
        "ns" => integer(1000).pow(-3),
        "us" => integer(1000).pow(-2),
        "ms" => integer(1000).pow(-1),
        "s" | "seconds" => integer(1),
        "min" | "m" | "minutes" => integer(60),
        "h" | "hours" => integer(3600),
        "d" | "days" => integer(86_400),
        _ => return None,
    })
}
