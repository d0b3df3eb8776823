//! Scenarios that go by a name.

use gridless::Scenario;
use gridless::hand::problem;
use gridless::scenario::Preset;

const EDITED: &str = ", edited";

const PAPER: &str = "The paper's chain, with ideal formats";
const RINGS: &str = "The paper's rings: small demands in wide slots";
const TODAY: &str = "Real transceivers and ROADMs";
const BACKBONES: &str = "Published backbones, with ideal formats";

/// The menu of examples: each preset's group, its name, and what it shows.
pub const MENU: [(&str, &str, &str); 17] = [
    (PAPER, "chain-6", "Fixed against flexible (Fig. 4)"),
    (PAPER, "chain-6-fixed", "The paper's own formats (Fig. 3)"),
    (PAPER, "chain-6-sci", "With self-channel interference"),
    (PAPER, "chain-20", "Too far for the fixed grid"),
    (PAPER, "chain-38", "Formats mixed at 400 Gb/s (Fig. 7a)"),
    (PAPER, "chain-43", "Formats mixed at 200 Gb/s (Fig. 7b)"),
    (TODAY, "germany-800g", "Germany: 800G beside 100G"),
    (TODAY, "metro-800g", "Metro ring: 800G beside 100G"),
    (TODAY, "nsfnet-openroadm", "NSFNET: fewer transceivers"),
    (
        TODAY,
        "coronet-conus-openzr",
        "CORONET: modes that fill their slots",
    ),
    (RINGS, "ring-5", "Ring of 5: the densest format"),
    (RINGS, "ring-7", "Ring of 7: two formats"),
    (RINGS, "ring-11", "Ring of 11: routes and order"),
    (RINGS, "ring-20", "Ring of 20: a long search"),
    (BACKBONES, "cost239", "COST239: a dense mesh"),
    (BACKBONES, "nsfnet", "NSFNET: long links, small demands"),
    (
        BACKBONES,
        "coronet-conus",
        "CORONET: 75 cities, mixed rates",
    ),
];

/// The network that the page opens with.
pub fn paper_network() -> Scenario {
    Preset::named("chain-6")
        .map(|preset| preset.scenario())
        .unwrap_or_default()
}

/// The preset that goes by the scenario's name.
pub fn namesake(scenario: &Scenario) -> Option<&'static Preset> {
    Preset::all()
        .iter()
        .find(|preset| preset.title == scenario.name)
}

/// The start of a fragment: a preset by its name, and any other scenario in full.
pub fn scenario_link(scenario: &Scenario) -> String {
    let preset = namesake(scenario).filter(|preset| preset.scenario() == *scenario);
    preset.map_or_else(
        || scenario.to_link(),
        |preset| format!("#preset={}", preset.name),
    )
}

/// A preset's name says so once its problem has been edited, and stops saying so if that is undone.
pub fn mark_if_edited(scenario: &mut Scenario) {
    let title = scenario.name.trim_end_matches(EDITED);
    if let Some(preset) = Preset::all().iter().find(|preset| preset.title == title) {
        let is_edited = problem(&preset.scenario()) != problem(scenario);
        scenario.name = format!("{}{}", preset.title, if is_edited { EDITED } else { "" });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_menu_has_every_preset() {
        for preset in Preset::all() {
            assert!(
                MENU.iter().any(|entry| entry.1 == preset.name),
                "{}",
                preset.name
            );
        }
    }
}
