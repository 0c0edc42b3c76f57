//! What a model's numbers are in.

use num_traits::One;

use super::xml::Element;
use crate::formats::cursor::Step;
use crate::formats::kinetics;
use crate::number::{Rational, integer};

/// A numeric attribute, if it is there.
pub(super) fn numeric(element: Element<'_>, name: &str) -> Step<Option<Rational>> {
    let read = |text: std::borrow::Cow<'_, str>| {
        kinetics::signed(&text).ok_or_else(|| element.error(format!("this `{name}` is not a finite number")))
    };
    element.attribute(name).map(read).transpose()
}

/// How many of `kind` the unit `id` is; `None` if it is no multiple of that kind.
///
/// Level 2 has the built-in units `substance`, `volume` and `time`, which a model may redefine.
pub(super) fn multiple(model: Element<'_>, id: &str, kind: &str) -> Step<Option<Rational>> {
    let defines = |definition: &Element<'_>| definition.attribute("id").as_deref() == Some(id);
    let Some(definition) = model.list("listOfUnitDefinitions").find(defines) else {
        let built_in = [("substance", "mole"), ("volume", "litre"), ("time", "second")];
        return Ok((id == kind || built_in.contains(&(id, kind))).then(Rational::one));
    };
    let [unit] = definition.list("listOfUnits").take(2).collect::<Vec<_>>()[..] else { return Ok(None) };
    let exponent = numeric(unit, "exponent")?.unwrap_or_else(Rational::one);
    let multiplier = numeric(unit, "multiplier")?.unwrap_or_else(Rational::one);
    let size =
        kinetics::power(&integer(10), &numeric(unit, "scale")?.unwrap_or_default()).map(|it| it * multiplier);
    let size = size
        .filter(num_traits::Signed::is_positive)
        .ok_or_else(|| unit.error("this unit has no usable size"))?;
    Ok(match &*unit.required("kind")? {
        found if found == kind && exponent.is_one() => Some(size),
        "metre" if kind == "litre" && exponent == integer(3) => Some(size.pow(3) * integer(1000)),
        _ => None,
    })
}
