//! Results as JSON.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::analysis::simulate::{Stopped, Trial, ode};
use crate::network::Protocol;

/// An amount for every species, by name.
struct Amounts<'a, T>(&'a [String], &'a [T]);

impl<T: Serialize> Serialize for Amounts<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1))
    }
}

#[derive(Serialize)]
struct Row<'a> {
    vote: Option<bool>,
    stopped: Stopped,
    time: Option<f64>,
    steps: u128,
    r#final: Amounts<'a, u128>,
}

/// The document of all trials, one a line. It is handed out in pieces, so memory does not grow with them.
pub(super) struct Trials<'a> {
    species: &'a [String],
    text: String,
    separator: &'static str,
}

impl<'a> Trials<'a> {
    const PIECE: usize = 1 << 20;

    pub fn new(protocol: &'a Protocol, seed: u64) -> Self {
        let text = format!("{{\n  \"seed\": {seed},\n  \"trials\": [");
        Self { species: protocol.network.species(), text, separator: "\n    " }
    }

    /// Returns a piece to print when enough has gathered.
    pub fn add(&mut self, trial: &Trial, vote: Option<bool>) -> Option<String> {
        let &Trial { stopped, time, steps, ref counts } = trial;
        let row = Row { vote, stopped, time, steps, r#final: Amounts(self.species, counts) };
        self.text += std::mem::replace(&mut self.separator, ",\n    ");
        self.text += &serde_json::to_string(&row).expect("every key is a string");
        (self.text.len() >= Self::PIECE).then(|| std::mem::take(&mut self.text))
    }

    /// The last piece.
    pub fn finish(self) -> String {
        self.text + "\n  ]\n}\n"
    }
}

pub(super) fn solution(protocol: &Protocol, solution: &ode::Solution) -> Value {
    let (yes, no) = ode::signals(protocol, &solution.amounts);
    json!({
        "signals": {"yes": yes, "no": no},
        "unit": if solution.trajectory.nanomolar { "nM" } else { "molecules" },
        "stopped": solution.stopped,
        "time": solution.time,
        "steps": solution.steps,
        "final": Amounts(protocol.network.species(), &solution.amounts),
    })
}
