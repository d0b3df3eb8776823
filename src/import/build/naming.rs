//! Names links and places in notes and errors as the user's files do.

use crate::error::{Error, Place};
use crate::import::parts::Graph;
use crate::scenario::Link;

/// Moves an error about `list[index]` of the scenario to the place in the user's file that the item came from.
pub(super) fn at_origin(
    error: Error,
    list: &str,
    graph: &Graph,
    origin: impl Fn(usize) -> Option<String>,
) -> Error {
    let moved = match error.origin.as_deref() {
        Some(Place::Item {
            list: own,
            index,
            keys,
        }) if *own == list => origin(*index).map(|origin| match keys {
            Some(keys) => format!("{origin}: {}", in_users_words(keys, graph)),
            None => origin,
        }),
        _ => None,
    };
    match moved {
        Some(place) => error.moved_to(place),
        None => error,
    }
}

/// Keys such as `spans[2].length_km` as the file calls them, or else in plain words.
fn in_users_words(keys: &str, graph: &Graph) -> String {
    let words = |key: &str| {
        let heading = graph.headings.iter().find(|(ours, _)| *ours == key);
        let span = key
            .strip_prefix("spans[")
            .and_then(|rest| rest.strip_suffix(']')?.parse::<usize>().ok());
        let plain = match key {
            "length_km" => "length",
            "attenuation_db_km" => "attenuation",
            "loss_db" => "loss",
            "input_loss_db" => "loss before the fibre",
            "output_loss_db" => "loss along and after the fibre",
            "noise_figure_db" => "noise figure",
            "booster_noise_figure_db" => "booster's noise figure",
            "power_offset_db" => "power over the reference",
            "max_output_dbm" => "amplifier's largest output",
            "gamma_per_w_km" => "nonlinear coefficient",
            "beta2_ps2_km" => "dispersion",
            other => other,
        };
        match (heading, span) {
            (Some((_, heading)), _) => heading.clone(),
            (_, Some(index)) => format!("span {}", index + 1),
            _ => plain.to_owned(),
        }
    };
    let keys = keys.split('.').filter(|&key| key != "fiber");
    keys.map(words).collect::<Vec<_>>().join(": ")
}

pub(super) fn title(link: &Link) -> String {
    format!("{} – {}", link.from, link.to)
}
