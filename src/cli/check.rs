//! `crnc check`.

use serde_json::json;

use super::source::{Opened, SourceArgs};
use super::start::StartArgs;
use super::{Exit, Outcome, terminal};
use crate::analysis::bulk;

use crate::construct;
use crate::diagnostic::Diagnostic;
use crate::network::{Condition, Protocol};
use crate::number;
use crate::predicate::{Class, Predicate};
use crate::spec::Program;
use crate::syntax::quote;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  crnc check -e 'abs(x - y) <= 2 and x/2 >= 1.5'
  crnc check -e '19*sick >= healthy' --input sick=5,healthy=95
  crnc check -e '10 nM <= x <= 30 nM' --input x=12nM --json")]
pub(super) struct Args {
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    start: StartArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let (protocol, predicate) = match args.source.open()? {
        Opened::Predicate(opened) => {
            if let Some(name) = args.source.changed_claim() {
                return Err(Diagnostic::error(format!(
                    "--{name} applies to a network, and `crnc check` does not compile one"
                ))
                .into());
            }
            (bare_protocol(&opened.0)?, opened.1)
        }
        Opened::Network(protocol) => {
            let predicate = Predicate::of_spec(&predicate_of(&protocol)?.spec)?;
            (*protocol, predicate)
        }
    };
    let condition = predicate_of(&protocol)?;
    let value = args.start.optional(&protocol)?.map(|setup| bulk::value(condition, &setup)).transpose()?;
    let network = &protocol.network;
    let inputs: Vec<_> = protocol.inputs.iter().map(|&input| network.name(input)).collect();
    let reference = protocol.reference.as_ref().map(|(species, amount)| (network.name(*species), amount));
    let (class, order) = match predicate.class() {
        Class::Detection => ("detection", "log n"),
        Class::Semilinear => ("semilinear", "n"),
    };
    if args.json {
        let mut result = json!({
            "inputs": inputs,
            "class": class,
            "normal_form": predicate.to_string(),
            "predicate": condition.spec.to_string(),
            "order": order,
        });
        if let Some((name, amount)) = reference {
            result["reference"] = json!({"name": name, "nanomolar": number::approximate(amount)});
        }
        if let Some(value) = value {
            result["value"] = value.into();
        }
        terminal::print_json(&result)?;
        return Ok(Exit::Done);
    }
    let inputs: Vec<_> = inputs.into_iter().map(quote).collect();
    let rows = [
        ("predicate", Some(condition.spec.to_string())),
        ("inputs", Some(if inputs.is_empty() { "none".to_owned() } else { inputs.join(", ") })),
        (
            "reference",
            reference.map(|(name, amount)| format!("{} at {} nM", quote(name), number::show(amount))),
        ),
        ("normal form", Some(predicate.to_string())),
        ("class", Some(format!("{class}, decided in time of order {order}"))),
        ("value", value.map(|value| value.to_string())),
    ];
    let lines = rows.into_iter().filter_map(|(label, text)| Some(format!("{label:<13}{}\n", text?)));
    terminal::print(&lines.collect::<String>())?;
    Ok(Exit::Done)
}

fn predicate_of(protocol: &Protocol) -> Outcome<&Condition> {
    protocol.predicate.as_ref().ok_or_else(|| {
        Diagnostic::error("this network has no predicate to check")
            .help("give one with --predicate; `crnc verify` checks a network against its goal")
            .note("text with an arrow is read as reactions; in a predicate, write `implies` or `iff`")
            .into()
    })
}

/// The inputs, the fuel and the reference, without reactions: enough to read a start.
fn bare_protocol(program: &Program) -> Outcome<Protocol> {
    let mut protocol = Protocol::default();
    let network = &mut protocol.network;
    protocol.inputs = program.spec.variables.iter().map(|input| network.intern(&input.name)).collect();
    // The fuel gets the name that it would have in the compiled network.
    protocol.fuel = Some(network.intern(&construct::fuel_name(network)));
    protocol.reference = program
        .reference
        .as_ref()
        .map(|reference| (network.intern(&reference.name), reference.nanomolar.clone()));
    protocol.predicate = Some(Condition::bind(program.spec.clone(), network)?);
    Ok(protocol)
}
