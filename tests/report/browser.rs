//! The pages in headless Chromium.

use std::path::Path;
use std::time::Duration;

use serde_json::{Value, json};

use crate::page;

/// What `inspect.html` finds in each page.
fn inspect<const N: usize>(pages: [String; N]) -> [Value; N] {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let names: Vec<_> = (0..N).map(|index| format!("{index}.html")).collect();
    names.iter().zip(&pages).for_each(|(name, page)| save(name, page));
    save("inspect.html", include_str!("inspect.html"));
    let mut chromium = assert_cmd::Command::new("chromium");
    chromium
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"])
        .args(["--disable-background-networking", "--disable-component-update"])
        .args(is_root(folder.path()).then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}/profile", folder.path().display()))
        .args(["--allow-file-access-from-files", "--dump-dom"])
        .arg(format!("file://{}/inspect.html?{}", folder.path().display(), names.join(",")))
        .timeout(Duration::from_secs(300));
    let output = chromium.output().expect("chromium is on PATH");
    let document = String::from_utf8(output.stdout).unwrap();
    let body = document.split_once("<body>").and_then(|(_, rest)| rest.split_once("</body>"));
    let found: Vec<Value> = serde_json::from_str(body.expect("chromium shows the page").0).unwrap();
    found.try_into().unwrap()
}

/// Chromium refuses to start as root with its sandbox.
#[cfg(unix)]
fn is_root(own_folder: &Path) -> bool {
    std::os::unix::fs::MetadataExt::uid(&own_folder.metadata().unwrap()) == 0
}

#[cfg(not(unix))]
fn is_root(_: &Path) -> bool {
    false
}

#[test]
fn pages_stand_alone_fit_the_window_and_keep_names_as_text() {
    const NAME: &str = "</script>&=1+1";
    const TITLE: &str = "</title><img src=x> {{ 1 + 1 }}";
    let quick = |arguments: &[&str]| page(&[arguments, &["--no-prove", "--no-check"]].concat());
    let tiny = quick(&["-e", "x > y", "--fuse-inputs"]);
    let broken = tiny.replace("</main>", "<img src=x><div style='width: 2000px'>.</div></main>");
    let [tiny, broken, large, panel, awkward] = inspect([
        tiny,
        broken,
        quick(&["-e", "x >= 100", "--construction", "reference"]),
        quick(&["examples/panel.pred"]),
        quick(&["-e", &format!("\"{NAME}\" > \"IL 6\" + TNFα + 1 nM"), "--name", TITLE]),
    ]);
    let faults = |page: &Value| {
        json!(["too_wide", "foreign", "loaded", "overlapping", "cut_off"].map(|key| &page[key]))
    };
    for page in [&tiny, &large, &panel, &awkward] {
        assert_eq!(faults(page), json!([false, 0, 0, 0, 0]), "{}", page["title"]);
        assert!(page["height"].as_u64().unwrap() < 6000, "{}", page["title"]);
    }
    assert_eq!((&broken["too_wide"], &broken["foreign"]), (&json!(true), &json!(1)));

    assert_eq!((&tiny["reactions"], &tiny["plots"]), (&json!(3), &json!(4)));
    assert_eq!(tiny["labels"].as_array().unwrap().len(), 6);
    assert!(large["reactions"].as_u64().unwrap() > 20_000);
    assert_eq!(panel["plots"], 5);
    assert_eq!(awkward["title"], TITLE);
    assert!(awkward["labels"].as_array().unwrap().contains(&json!(NAME)));
    assert!(awkward["plot_text"].as_array().unwrap().contains(&json!(format!("{NAME} (nM)"))));
}
