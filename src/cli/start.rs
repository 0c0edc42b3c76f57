//! The flags that say what is in the tube.

use num_traits::Zero;

use super::terminal;
use crate::diagnostic::{Diagnostic, Result, Source, Span};
use crate::network::{Amount, Protocol, RateScale, Setup, SpeciesId};
use crate::number::{self, Rational};
pub(super) use crate::syntax::assignment::count;
use crate::syntax::assignment::{amount, split_unit};

#[derive(clap::Args)]
#[command(next_help_heading = "The start")]
pub(super) struct StartArgs {
    /// Starting amounts: x=3,y=1e6 or x=12nM. Unnamed inputs are 0, and the fuel is 1
    #[arg(long, value_name = "START", allow_hyphen_values = true)]
    input: Option<String>,
    /// The volume, such as 100uL, which turns concentrations into counts
    #[arg(long, value_name = "VOLUME", value_parser = litres)]
    volume: Option<Rational>,
    /// The rate of a one-reactant reaction in a tube, per second [default: 0.01]
    #[arg(long, value_name = "RATE", value_parser = positive)]
    k_uni: Option<f64>,
    /// The rate of a two-reactant reaction in a tube, per molar and second [default: 1e6]
    #[arg(long, value_name = "RATE", value_parser = positive)]
    k_bi: Option<f64>,
}

/// A flag's value that must be above 0.
pub(super) fn positive(text: &str) -> std::result::Result<f64, String> {
    let value = number::approximate(&amount(text)?);
    if value.is_normal() { Ok(value) } else { Err("it must be above 0, and finite".into()) }
}

fn litres(text: &str) -> std::result::Result<Rational, String> {
    let (digits, unit) = split_unit(text);
    let exponent = match unit.strip_suffix(['L', 'l']) {
        Some("") => 0,
        Some("m") => -3,
        Some("u" | "\u{b5}" | "\u{3bc}") => -6,
        Some("n") => -9,
        Some("p") => -12,
        Some("f") => -15,
        Some("a") => -18,
        _ => return Err("a volume ends in L, mL, uL (or µL), nL, pL, fL or aL".into()),
    };
    positive(digits)?;
    Ok(amount(digits)? * number::integer(10).pow(exponent))
}

impl StartArgs {
    /// The text of `--input`.
    pub fn text(&self) -> Option<Span> {
        self.input.as_ref().map(|text| Source::new("--input", text).whole())
    }

    /// Whether a flag that only makes sense in a tube was given.
    pub fn has_tube_flags(&self) -> bool {
        self.volume.is_some() || self.k_uni.or(self.k_bi).is_some()
    }

    pub fn scale(&self) -> RateScale {
        let default = RateScale::default();
        RateScale {
            unimolecular: self.k_uni.unwrap_or(default.unimolecular),
            bimolecular: self.k_bi.unwrap_or(default.bimolecular),
        }
    }

    /// The amounts of `--input`, or else of the network's own start.
    pub fn amounts(&self, protocol: &Protocol) -> Result<Option<Vec<(SpeciesId, Amount)>>> {
        self.text().map_or_else(|| Ok(protocol.start.clone()), |text| protocol.parse_start(&text).map(Some))
    }

    /// The whole start, if there is one. Its warnings are printed.
    pub fn optional(&self, protocol: &Protocol) -> Result<Option<Setup>> {
        let Some(amounts) = self.amounts(protocol)? else { return Ok(None) };
        let setup = protocol.setup(&amounts, self.scale(), self.volume.as_ref())?;
        match &setup {
            Setup::Tube(tube) => terminal::diagnose(&crate::analysis::bulk::warnings(protocol, tube)),
            Setup::Counts(_) if self.k_uni.or(self.k_bi).is_some() => {
                let error =
                    Diagnostic::error("--k-uni and --k-bi are rates in a tube, but the start is in counts");
                return Err(error.help("give concentrations, such as x=12nM, or a --volume").into());
            }
            Setup::Counts(start) => {
                if let Some((reference, _)) =
                    protocol.reference.as_ref().filter(|(species, _)| start.counts[species.index()].is_zero())
                {
                    let name = crate::syntax::quote(protocol.network.name(*reference));
                    let warning = Diagnostic::warning(format!(
                        "the start has no `{name}`, so every concentration in the predicate counts as 0"
                    ));
                    terminal::diagnose(&[warning
                        .help(format!("give the start in concentrations, or name a count for `{name}`"))]);
                }
            }
        }
        Ok(Some(setup))
    }

    /// The whole start, which the command cannot do without.
    pub fn required(&self, protocol: &Protocol) -> Result<Setup> {
        self.optional(protocol)?.ok_or_else(|| {
            let named =
                protocol.startable().into_iter().filter(|&species| Some(species) != protocol.fuel).take(3);
            let example: Vec<_> = named
                .map(|species| format!("{}=3", crate::syntax::quote(protocol.network.name(species))))
                .collect();
            Diagnostic::error("there is no start")
                .help(format!("give one, such as --input '{}'", example.join(",")))
                .into()
        })
    }
}
