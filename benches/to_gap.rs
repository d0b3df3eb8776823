//! Solves a scenario file once, and prints its plan with two more keys: `seconds_to_plan`, when there
//! was a first one, and `seconds_to_gap`, when it was proved for its routes and order.

use std::error::Error;
use std::ops::ControlFlow;

use gridless::{Options, Scenario, Status};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("name a scenario file")?;
    let scenario = Scenario::from_json(&std::fs::read_to_string(path)?)?;
    let (mut seconds_to_plan, mut seconds_to_gap) = (None, None);
    let plan = gridless::solve_with(&scenario, &Options::default(), |progress| {
        seconds_to_plan = seconds_to_plan.or(progress.plan.and(Some(progress.seconds)));
        let is_proved = progress
            .plan
            .is_some_and(|plan| plan.status == Status::Optimal);
        // A later plan, such as the polished one, moves the time on.
        if is_proved && (progress.improved || seconds_to_gap.is_none()) {
            seconds_to_gap = Some(progress.seconds);
        }
        ControlFlow::Continue(())
    })?;
    let mut json = serde_json::to_value(&plan)?;
    json["seconds_to_plan"] = seconds_to_plan.into();
    json["seconds_to_gap"] = seconds_to_gap.into();
    println!("{json}");
    Ok(())
}
