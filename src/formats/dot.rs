//! A drawing for Graphviz: an oval for each species, and a box for each reaction.

use super::text::{Text, printable};
use super::{directive, header};
use crate::network::Protocol;

const KEY: &str =
    "Drawing: yes-voters are blue and no-voters orange; inputs and the fuel have a double outline.";

pub(super) fn write(protocol: &Protocol) -> String {
    let network = &protocol.network;
    let mut styles = vec![String::new(); network.species().len()];
    let starting: Vec<_> = protocol.inputs.iter().copied().chain(protocol.fuel).collect();
    for (group, style) in [
        (&protocol.yes, r##", style=filled, fillcolor="#a6d4f2""##),
        (&protocol.no, r##", style=filled, fillcolor="#f7cf8a""##),
        (&starting, ", peripheries=2"),
    ] {
        group.iter().for_each(|species| styles[species.index()].push_str(style));
    }
    let mut text = Text::default();
    text.paragraph("// ", header::lines(protocol).into_iter().chain([KEY.to_owned()]));
    text.paragraph("//: ", directive::lines(protocol, &[]));
    let title = protocol.name.as_deref().map(|name| format!("  label={}; labelloc=t;", label(name)));
    let opening =
        ["digraph crn {", "  rankdir=LR;", "  node [fontname=Helvetica]; edge [fontname=Helvetica];"];
    text.paragraph("", opening.map(str::to_owned).into_iter().chain(title));
    let species = network.species().iter().zip(styles).enumerate();
    text.paragraph(
        "  ",
        species.map(|(index, (name, style))| format!("s{index} [label={}{style}];", label(name))),
    );
    for (stage, reactions) in directive::sections(protocol) {
        let stage = stage.map_or_else(String::new, |stage| format!(" ({})", stage.name));
        let lines = reactions.into_iter().map(|id| {
            let (reaction, node) = (network.reaction(id), format!("r{}", id.index() + 1));
            let caption = label(&format!("{}{stage}", reaction.name));
            let weight = |count| if count == 1 { String::new() } else { format!(" [label={count}]") };
            let into = reaction
                .reactants
                .iter()
                .map(|&(from, count)| format!(" s{} -> {node}{};", from.0, weight(count)));
            let out = reaction
                .products
                .iter()
                .map(|&(to, count)| format!(" {node} -> s{}{};", to.0, weight(count)));
            let edges: String = into.chain(out).collect();
            format!("{node} [label={caption}, shape=box, fontsize=9, height=0.2];{edges}")
        });
        text.paragraph("  ", lines);
    }
    text.finish() + "}\n"
}

/// A quoted string that Graphviz shows as it is, for it reads entities and `\N` even there. Long text is
/// cut, since it takes no string past 16 kB.
fn label(text: &str) -> String {
    let text = printable(text);
    let shown = &text[..text.floor_char_boundary(1000)];
    let more = if shown.len() < text.len() { "…" } else { "" };
    format!("\"{}{more}\"", shown.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
