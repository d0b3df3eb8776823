//! Scenarios that go by a name.

use gridless::Scenario;
use gridless::scenario::Preset;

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
