//! Writing for Nuskell and its relatives. Their files are read as `.crn`.

use super::export::Export;
use super::names::{PYTHON_WORDS, Rules};
use super::text::Text;
use crate::diagnostic::{Diagnostic, Result};
use crate::network::{Protocol, Setup};

/// Nuskell takes a name in `f`, `i` or `w` for one of its own fuels, intermediates or wastes. Its
/// simulator, crnsimulator, writes each name into a Python function, beside the variables listed here.
const RULES: Rules = Rules { reserved: &[PYTHON_WORDS, "np p0 r t0"], bad_initials: &['f', 'i', 'w'] };

pub(super) fn write(
    protocol: &Protocol,
    setup: Option<&Setup>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String> {
    let export = Export::new(protocol, setup, RULES, warnings)?;
    // Both tools make a list with an entry for each molecule.
    export.limit_coefficients(100_000_000, "Nuskell")?;
    if protocol.network.reactions.is_empty() {
        warnings
            .push(Diagnostic::warning("the network has no reaction, so Nuskell has nothing to translate"));
    }
    let mut text = Text::default();
    text.paragraph("# ", export.comments());
    let units = export.volume.is_none().then(|| "units nM".to_owned());
    text.paragraph("#: ", export.directives().into_iter().chain(units));
    let initial = |species| format!("{} @initial {}", export.name(species), export.amount(species));
    text.paragraph("", export.stated().into_iter().map(initial));
    text.reactions(protocol, "#:", |id| {
        let reaction = protocol.network.reaction(id);
        let arrow =
            format!("{} -> {}", export.molecules(&reaction.reactants), export.molecules(&reaction.products));
        Ok(format!("{} [k = {}]", arrow.trim(), export.constant(id)?))
    })?;
    Ok(text.finish())
}
