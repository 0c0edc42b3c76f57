//! `--csv` and `--plot`.

use crate::statistics::{CRITICAL, distance_from, normal};
use crate::{MAJORITY, common, padded, simulate, trial};

/// The rows of `--csv`, without the heading.
pub fn rows(source: &str, start: &str, flags: &str) -> Vec<Vec<f64>> {
    let run = simulate(source, start, &format!("{flags} --seed 1 --csv -"));
    let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    run.expect(0).lines().skip(1).map(row).collect()
}

/// The texts of a plot, which must be well-formed and have only finite coordinates.
pub fn plot_texts(source: &str, start: &str, flags: &str) -> Vec<String> {
    let run = simulate(source, start, &format!("{flags} --seed 1 --plot -"));
    let svg = roxmltree::Document::parse(run.expect(0)).unwrap();
    for points in svg.descendants().filter_map(|node| node.attribute("points")) {
        assert!(points.split_terminator([' ', ',']).all(|number| number.parse::<u16>().is_ok()), "{points}");
    }
    let texts = svg.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap_or_default().trim().to_owned()).collect()
}

#[test]
fn a_table_is_evenly_spaced_and_no_longer_for_a_longer_run() {
    for (size, flags) in [(1e2, ""), (1e5, "--batching never"), (1e9, "")] {
        let start = format!("A={},B={}", 0.6 * size, 0.4 * size);
        let (rows, trial) = (rows(MAJORITY, &start, flags), trial(MAJORITY, &start, flags));
        assert!((500..=1001).contains(&rows.len()));
        assert_eq!(rows[0], [0.0, 0.6 * size, 0.4 * size, 0.0]);
        let (last, even) = rows.split_last().unwrap();
        assert!(even.iter().enumerate().all(|(at, row)| (row[0] - rows[1][0] * at as f64).abs() < 1e-9));
        assert!(rows.iter().all(|row| row[1..].iter().sum::<f64>() == size));
        // Recording changes nothing in the trial.
        assert!((last[0] - trial["time"].as_f64().unwrap()).abs() < 1e-9);
        assert_eq!(last[1], trial["final"]["A"].as_f64().unwrap());
    }
}

#[test]
fn rows_weigh_each_state_by_its_time() {
    let network = "C -> D [k = 1]; D -> C [k = 3]";
    for network in [network.to_owned(), padded(network)] {
        let rows = rows(&network, "C=1", "--until 5000");
        assert_eq!((rows.len(), rows[1][0], rows[1000][0]), (1001, 5.0, 5000.0));
        assert!((200.0..300.0).contains(&rows.iter().map(|row| row[2]).sum::<f64>()));
    }
}

/// One batch here spans many rows, whose gains must be Poisson all the same.
#[test]
fn rows_inside_a_batch_are_exact_too() {
    let rows = rows("C -> C + A [k = 1e6]", "C=1", "--until 1000");
    let gains: Vec<f64> = rows.windows(2).map(|pair| pair[1][2] - pair[0][2]).collect();
    assert!(distance_from(&gains, |gain| normal((gain - 1e6) / 1e3)) < CRITICAL);
}

#[test]
fn a_burst_run_has_a_row_for_each_burst() {
    let rows = rows("A <=> B", "A=1", "--scheduler burst --max-steps 3");
    assert_eq!(rows, [[0.0, 1.0, 0.0], [1.0, 0.0, 1.0], [2.0, 1.0, 0.0], [3.0, 0.0, 1.0]]);
}

#[test]
fn names_stay_text() {
    let network = r#""</script>&=1+1" -> "=1+1" + "a,\"b\"" + time + "@x" + "'@x" + "-2" + µ"#;
    let start = r#""</script>&=1+1"=5"#;
    let run = simulate(network, start, "--csv -");
    let heading = r#"time_,"</script>&=1+1","'=1+1","a,""b""",time,"'@x","''@x","'-2",µ"#;
    assert_eq!(run.expect(0).lines().next(), Some(heading));
    let texts = plot_texts(network, start, "--name <b>&");
    for name in ["</script>&=1+1", "=1+1", "a,\"b\"", "µ", "<b>&"] {
        assert!(texts.iter().any(|text| text == name), "{name} in {texts:?}");
    }
}

#[test]
fn odd_runs_still_plot() {
    for (network, start, flags, tick) in [
        ("A -> B", "", "", "1"),
        ("A -> B", "B=7", "", "7"),
        ("A -> B", "A=1e18", "--max-steps 3", "1e18"),
        ("A -> B [k = 1e300]", "A=10", "", "10"),
        ("A -> B [k = 1e-300]", "A=10", "", "10"),
        ("A -> 1000000000000000000 B", "A=1e18", "--scheduler burst", "1e36"),
        ("A -> 2 A", "A=1", "--scheduler ode --until 600", "2e260"),
    ] {
        let texts = plot_texts(network, start, flags);
        assert!(texts.iter().any(|text| text == tick), "{network} {flags}: {texts:?}");
    }
}

#[test]
fn a_long_tail_gets_a_logarithmic_time() {
    let texts = plot_texts("2 L -> L", "L=1e6", "");
    assert!(["1", "100", "10000"].iter().all(|tick| texts.iter().any(|text| text == tick)), "{texts:?}");
}

#[test]
fn files_are_written_beside_the_result_and_never_over_the_input() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("decay.crn"), "#: start A=9\nA -> B\n").unwrap();
    let run = |flags: &[&str]| {
        common::crnc_in(folder.path(), &[&["simulate", "decay.crn", "--seed=1"], flags].concat(), b"")
    };
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let with_files = run(&["--trials=3", "--json", "--csv=a.csv", "--plot=a.SVG"]);
    assert_eq!((with_files.expect(0), &*with_files.stderr), (run(&["--trials=3", "--json"]).expect(0), ""));
    assert!(read("a.csv").starts_with("time,A,B\n0,9,0\n") && read("a.SVG").starts_with("<svg"));
    run(&["--csv=decay.crn"]).expect(2);
    assert!(read("decay.crn").ends_with("A -> B\n"));
}
