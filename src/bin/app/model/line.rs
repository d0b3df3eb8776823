//! Edits of the line system: the powers of a link's spans, and the transceivers' modes.

use gridless::Scenario;
use gridless::scenario::{Catalogue, Fiber, Link, Span, Spans, TransceiverMode, Transceivers};

use super::number::{parse, rounded};

/// Each span's offset in dB, or nothing if all are 0.
pub fn span_powers(link: &Link) -> String {
    match &link.spans {
        Some(Spans::List(spans)) if spans.iter().any(|span| span.power_offset_db != 0.0) => {
            let offsets = spans
                .iter()
                .map(|span| rounded(span.power_offset_db, 3).to_string());
            offsets.collect::<Vec<_>>().join(" ")
        }
        _ => String::new(),
    }
}

/// Reads one offset for each of `count` spans, or one for them all. Nothing stands for 0.
pub fn parse_span_powers(text: &str, count: usize) -> Result<Vec<f64>, String> {
    let words = text
        .split_whitespace()
        .map(|word| word.trim_end_matches([',', ';']));
    let offsets_db = words.map(parse).collect::<Result<Vec<f64>, _>>()?;
    match offsets_db[..] {
        [] => Ok(vec![0.0; count]),
        [offset_db] => Ok(vec![offset_db; count]),
        _ if offsets_db.len() == count => Ok(offsets_db),
        _ => Err(format!(
            "Give one number for all spans, or {count} with spaces between them."
        )),
    }
}

/// Equal spans are listed for as long as they need to be.
pub fn set_span_powers(link: &mut Link, fiber: &Fiber, offsets_db: &[f64]) {
    let count = link.span_count(fiber);
    let length_km = link.total_km(fiber);
    let equal = vec![Span::new(length_km / count as f64); count];
    let mut spans = match &link.spans {
        Some(Spans::List(spans)) => spans.clone(),
        _ if offsets_db.iter().all(|offset_db| *offset_db == 0.0) => return,
        _ => equal,
    };
    for (span, offset_db) in spans.iter_mut().zip(offsets_db) {
        span.power_offset_db = *offset_db;
    }
    let is_plain = spans
        .iter()
        .all(|span| *span == Span::new(spans[0].length_km));
    (link.spans, link.length_km) = match is_plain {
        true => (Some(Spans::Count(count as u32)), Some(length_km)),
        false => (Some(Spans::List(spans)), None),
    };
}

/// The scenario's modes as a list of its own; without any, those of OpenZR+ as a start.
pub fn own_modes(scenario: &Scenario) -> Transceivers {
    let start = Transceivers::Catalogue(Catalogue::OpenZrPlus);
    Transceivers::Modes(
        scenario
            .transceivers
            .as_ref()
            .unwrap_or(&start)
            .modes()
            .to_vec(),
    )
}

/// Frees the demands that pin a format which the scenario then lacks.
pub fn set_transceivers(scenario: &mut Scenario, transceivers: Option<Transceivers>) {
    scenario.transceivers = transceivers;
    free_stale_pins(scenario);
}

fn free_stale_pins(scenario: &mut Scenario) {
    let names: Vec<String> = scenario
        .format_names()
        .into_iter()
        .map(str::to_owned)
        .collect();
    for demand in &mut scenario.demands {
        demand.format.take_if(|name| !names.contains(name));
        demand
            .backup
            .take_if(|backup| !names.contains(&backup.format));
    }
    super::service::unlight_incomplete(scenario);
}

/// The modes, if they are the scenario's own and so can be changed.
pub fn modes_mut(scenario: &mut Scenario) -> Option<&mut Vec<TransceiverMode>> {
    match &mut scenario.transceivers {
        Some(Transceivers::Modes(modes)) => Some(modes),
        _ => None,
    }
}

/// Adds a copy of the last mode under a new name.
pub fn add_mode(scenario: &mut Scenario) {
    let Some(modes) = modes_mut(scenario) else {
        return;
    };
    let name = (1..)
        .map(|n| format!("Mode {n}"))
        .find(|name| modes.iter().all(|mode| mode.name != *name));
    if let Some((mut mode, name)) = modes.last().cloned().zip(name) {
        mode.name = name;
        modes.push(mode);
    }
}

/// The demands that pin the mode follow it to its new name.
pub fn rename_mode(scenario: &mut Scenario, index: usize, name: String) -> Option<()> {
    let mode = modes_mut(scenario)?.get_mut(index)?;
    let old = std::mem::replace(&mut mode.name, name.clone());
    super::edit::repin_format(scenario, &old, Some(&name));
    Some(())
}

pub fn remove_mode(scenario: &mut Scenario, index: usize) {
    if let Some(modes) = modes_mut(scenario).filter(|modes| index < modes.len()) {
        modes.remove(index);
    }
    free_stale_pins(scenario);
}

#[cfg(test)]
mod tests {
    use gridless::scenario::generate::tandem;

    use super::*;

    #[test]
    fn span_powers_come_and_go_without_changing_the_link() {
        let mut scenario = tandem(3, 200.0, 1);
        let fiber = scenario.fiber;
        let mut set = |text| {
            set_span_powers(
                &mut scenario.links[0],
                &fiber,
                &parse_span_powers(text, 3).unwrap(),
            );
            scenario.validate().unwrap();
            let link = &scenario.links[0];
            assert_eq!(
                (link.span_count(&fiber), link.total_km(&fiber)),
                (3, 3.0 * fiber.span_km)
            );
            (
                span_powers(link),
                matches!(link.spans, Some(Spans::List(_))),
            )
        };
        assert_eq!(set("1, -0.5, 0"), ("1 -0.5 0".to_owned(), true));
        assert_eq!(set("2"), ("2 2 2".to_owned(), true));
        assert_eq!(set(""), (String::new(), false));
        assert!(parse_span_powers("1 2", 3).unwrap_err().contains("or 3"));
    }

    #[test]
    fn pins_follow_a_renamed_mode_and_end_with_a_removed_one() {
        let mut scenario = tandem(6, 200.0, 1);
        scenario.demands[0].format = Some("PM-QPSK".to_owned());
        let modes = own_modes(&scenario);
        scenario.demands[1].format = Some(modes.modes()[0].name.clone());
        set_transceivers(&mut scenario, Some(modes));
        rename_mode(&mut scenario, 0, "Mine".to_owned());
        assert_eq!(scenario.demands[0].format, None);
        assert_eq!(scenario.demands[1].format.as_deref(), Some("Mine"));
        remove_mode(&mut scenario, 0);
        assert_eq!(scenario.demands[1].format, None);
    }
}
