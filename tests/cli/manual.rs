//! Runs the `console` blocks of the README and the docs, and compares what they print.
//!
//! A line `...` stands for any lines, and a command that should fail ends with `# exit N`.

use std::fs;
use std::path::PathBuf;

use crate::common::{root, shell};

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root().join("README.md")])
        .collect()
}

/// Each command of a page, with the lines that it should print.
fn commands(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut commands: Vec<(String, Vec<&str>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        let mut lines = block.lines().take_while(|line| !line.starts_with("```"));
        while let Some(line) = lines.next() {
            let Some(command) = line.strip_prefix("$ ") else {
                commands.last_mut().expect("a block starts with a command").1.push(line);
                continue;
            };
            let mut command = command.to_owned();
            while command.ends_with('\\') {
                command = format!("{command}\n{}", lines.next().unwrap());
            }
            commands.push((command, Vec::new()));
        }
    }
    commands
}

fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match (expected, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        ([line, rest @ ..], [first, more @ ..]) => line == first && matches(rest, more),
        _ => expected.is_empty() && printed.is_empty(),
    }
}

fn filled<'a>(lines: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    lines.into_iter().map(str::trim_end).filter(|line| !line.is_empty()).collect()
}

#[test]
fn the_commands_print_what_the_pages_show() {
    let (mut ran, mut failures) = (0, String::new());
    for page in pages() {
        let folder = tempfile::tempdir().unwrap();
        shell(folder.path(), &format!("cp -R '{0}/examples' '{0}/stdlib' .", root().display())).expect(0);
        for (command, expected) in commands(&fs::read_to_string(&page).unwrap()) {
            let code = command.rsplit_once("# exit ").map_or(0, |(_, code)| code.parse().unwrap());
            let run = shell(folder.path(), &command);
            ran += 1;
            if run.code != code || !matches(&filled(expected), &filled(run.stdout.lines())) {
                failures += &format!("\n{}: exit {}\n$ {command}\n{}", page.display(), run.code, run.stdout);
            }
        }
    }
    assert!(failures.is_empty() && ran > 20, "{failures}");
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| &rest[..rest.find(')').unwrap()])
            .filter(|link| !link.contains("://"))
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{} links to {link}", page.display());
            let slug = |heading: &str| {
                heading
                    .trim_start_matches('#')
                    .trim()
                    .to_lowercase()
                    .replace(' ', "-")
                    .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
            };
            let is_there = || {
                fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && slug(line) == anchor)
            };
            assert!(anchor.is_empty() || is_there(), "{} links to {link}", page.display());
        }
    }
}
