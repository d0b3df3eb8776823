//! Checking, editing and explaining plans.

use gridless::plan::{self, FaultKind};
use gridless::{Method, Plan, Scenario, Status};

use crate::oracle::{ASE, KAPPA, MU};
use crate::{assert_near, one_link, project_file, solve};

/// Two PM-16QAM channels of 25 GHz on six spans, 50 GHz apart, at 20 and 10 µW/GHz.
fn two_channels() -> (Scenario, Plan) {
    let mut scenario = one_link(6, &[200.0; 2]);
    scenario.model.sci = true;
    let mut plan = solve(&scenario, Method::Flexible);
    for (channel, (center_ghz, psd_uw_ghz)) in
        plan.channels.iter_mut().zip([(12.5, 20.0), (62.5, 10.0)])
    {
        (channel.format, channel.center_ghz, channel.psd_uw_ghz) =
            ("PM-16QAM".to_owned(), center_ghz, psd_uw_ghz);
    }
    let (plan, faults) = plan::evaluate(&scenario, &plan).unwrap();
    assert_eq!((plan.status, faults), (Status::Feasible, Vec::new()));
    (scenario, plan)
}

fn kinds_after(change: impl Fn(&mut Scenario, &mut Plan)) -> Vec<FaultKind> {
    let (mut scenario, mut plan) = two_channels();
    change(&mut scenario, &mut plan);
    plan::evaluate(&scenario, &plan)
        .unwrap()
        .1
        .iter()
        .map(|fault| fault.kind)
        .collect()
}

#[test]
fn noise_is_split_as_the_equations_say() {
    let (scenario, plan) = two_channels();
    let (ase, sci, xci) = (
        6.0 * ASE / 20.0,
        6.0 * MU * 400.0 * (KAPPA * 625.0).asinh(),
        6.0 * MU * 100.0 * (62.5_f64 / 37.5).ln(),
    );
    let total = ase + sci + xci;
    let explanation = plan::explain(&scenario, &plan, 0).unwrap();
    assert_near(explanation.snr_db, -10.0 * total.log10(), 1e-4);
    assert_near(explanation.ase_share, ase / total, 1e-5);
    assert_near(explanation.sci_share, sci / total, 1e-5);
    assert_near(explanation.interferers[0].share, xci / total, 1e-5);
    assert_near(explanation.osnr_db - explanation.snr_db, 3.0103, 1e-4);
    assert_near(plan.channels[0].power_dbm, 0.0, 1e-9);

    // The ratios of eq. 2 to eq. 4, from mpmath.
    let exact = ase + sci * 4.522_015 / 4.074_793 + xci * 9.050_512 / 9.667_665;
    assert_near(explanation.exact_snr_db, -10.0 * exact.log10(), 1e-4);
    let tenfold = explanation.curve.last().unwrap();
    assert_near(
        tenfold.snr_alone_db,
        -10.0 * (ase / 10.0 + 100.0 * sci + xci).log10(),
        1e-4,
    );
    assert_near(
        tenfold.snr_together_db,
        -10.0 * (ase / 10.0 + 100.0 * (sci + xci)).log10(),
        1e-4,
    );
}

#[test]
fn opposite_directions_do_not_interfere() {
    let (mut scenario, mut plan) = two_channels();
    let demand = &mut scenario.demands[1];
    std::mem::swap(&mut demand.from, &mut demand.to);
    plan.channels[1].route.reverse();
    plan.channels[1].center_ghz = 12.5;
    assert_eq!(plan::evaluate(&scenario, &plan).unwrap().1, []);
    assert_eq!(plan::explain(&scenario, &plan, 0).unwrap().xci_share, 0.0);
}

#[test]
fn each_broken_rule_is_found() {
    use FaultKind::{Coverage, Grid, Order, Overlap, Pin, Range, Route, Snr};
    assert_eq!(kinds_after(|_, plan| plan.channels.truncate(1)), [Coverage]);
    assert_eq!(
        kinds_after(|_, plan| plan.channels[0].route.reverse()),
        [Route]
    );
    assert_eq!(
        kinds_after(|scenario, _| scenario.demands[0].format = Some("PM-QPSK".to_owned())),
        [Pin]
    );
    assert_eq!(
        kinds_after(|scenario, _| scenario.limits.max_psd_uw_ghz = 15.0),
        [Range]
    );
    assert_eq!(
        kinds_after(|_, plan| plan.channels[0].center_ghz = 12.0),
        [Range]
    );
    assert_eq!(
        kinds_after(|scenario, _| scenario.grid.slot_ghz = 20.0),
        [Grid, Grid]
    );
    assert_eq!(
        kinds_after(|_, plan| plan.channels[1].center_ghz = 37.4),
        [Overlap]
    );
    assert_eq!(
        kinds_after(|scenario, _| scenario.limits.guard_ghz = 25.1),
        [Overlap]
    );
    assert_eq!(
        kinds_after(|_, plan| plan.channels[0].center_ghz = 100.0),
        [Order]
    );
    assert_eq!(
        kinds_after(|_, plan| plan.channels[1].psd_uw_ghz = 5.0),
        [Snr]
    );
}

#[test]
fn a_misstated_figure_is_a_fault() {
    let (scenario, mut plan) = two_channels();
    (plan.spectrum_ghz, plan.channels[1].snr_db) = (70.0, 30.0);
    let faults: Vec<String> = gridless::check(&scenario, &plan)
        .unwrap()
        .iter()
        .map(ToString::to_string)
        .collect();
    assert_eq!(
        faults[0],
        "spectrum_ghz is stated as 70.0000, but is 75.0000"
    );
    assert!(
        faults[1].starts_with("demand 1: snr_db is stated as 30.0000"),
        "{faults:?}"
    );
}

#[test]
fn channels_on_top_of_each_other_have_a_finite_snr() {
    let (scenario, mut plan) = two_channels();
    plan.channels[1].center_ghz = 12.5;
    assert!(
        plan::evaluate(&scenario, &plan)
            .unwrap()
            .0
            .channels
            .iter()
            .all(|channel| channel.snr_db.is_finite())
    );
}

#[test]
fn a_version_1_plan_file_opens_whole() {
    let read = |name: &str| {
        std::fs::read_to_string(project_file(&format!("tests/planning/{name}"))).unwrap()
    };
    let (scenario, text) = (
        Scenario::from_json(&read("scenario-v1.json")).unwrap(),
        read("plan-v1.json"),
    );
    let plan = Plan::from_json(&text).unwrap();
    assert_eq!(gridless::check(&scenario, &plan).unwrap(), []);
    let as_value = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(as_value(&plan.to_json()), as_value(&text));
}

#[test]
fn csv_cells_cannot_be_formulas() {
    let (_, mut plan) = two_channels();
    plan.channels[1].route = vec!["=1+1".to_owned(), "-2,\"x\"".to_owned()];
    let csv = gridless::export::channels_csv(&plan);
    let row = csv.lines().nth(2).unwrap();
    assert!(
        row.starts_with(r#"1,'=1+1,"'-2,""x""","'=1+1 > -2,""x""",PM-16QAM,62.5,25,10,-3.0103,"#),
        "{row}"
    );
}
