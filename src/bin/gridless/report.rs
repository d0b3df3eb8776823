//! A plan as text for people.

use gridless::export::columns::COLUMNS;
use gridless::plan::{Channel, Stop};
use gridless::{Method, Options, Plan, Status};

pub fn one_line(plan: &Plan) -> String {
    let proof = plan
        .lower_bound
        .zip(plan.gap)
        .map(|(bound, gap)| format!(", bound {bound:.2}, gap {:.2}%", 100.0 * gap));
    format!("{:.2} GHz{}", plan.spectrum_ghz, proof.unwrap_or_default())
}

pub fn whole(plan: &Plan, options: &Options) -> String {
    let notes = plan
        .blocked
        .iter()
        .map(|blocked| format!("blocked: demand {}: {}\n", blocked.demand, blocked.reason));
    let notes: String = notes
        .chain(
            plan.warnings
                .iter()
                .map(|warning| format!("warning: {warning}\n")),
        )
        .collect();
    let parts = [channel_table(&plan.channels), summary(plan, options), notes];
    parts
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join("\n")
}

/// Rounded up, so that it never claims more than was proved.
fn overall_claim(gap: f64) -> String {
    match (gap * 1e3 - 1e-3).ceil() / 10.0 {
        ..=0.0 => "no plan can be narrower, whatever its routes and order".to_owned(),
        percent => format!(
            "no plan can be more than {percent:.1}% narrower, whatever its routes and order"
        ),
    }
}

fn lit(plan: &Plan) -> Option<String> {
    let lit = plan.channels.iter().filter(|channel| channel.lit).count();
    (lit > 0).then(|| {
        format!(
            "{lit} of {} channels; all that follows is for plans that keep them",
            plan.channels.len()
        )
    })
}

/// What is carried, where that is in question.
fn traffic(plan: &Plan) -> Option<String> {
    let carried_gbps = plan
        .carried_gbps
        .filter(|_| plan.carried_ceiling_gbps.is_some() || !plan.blocked.is_empty())?;
    let ceiling = match plan
        .carried_ceiling_gbps
        .filter(|_| !plan.blocked.is_empty())
    {
        Some(ceiling_gbps) => format!("; no plan can carry more than {:.0}", ceiling_gbps.ceil()),
        None => String::new(),
    };
    Some(format!(
        "{carried_gbps:.0} of {:.0} Gb/s{ceiling}",
        plan.offered_gbps
    ))
}

fn summary(plan: &Plan, options: &Options) -> String {
    let layout = if plan.method == Method::Fixed {
        "these routes and these slots"
    } else {
        "these routes and this order"
    };
    let is_closed = plan
        .overall_gap
        .is_some_and(|gap| gap <= options.gap.max(1e-6));
    let scope = match plan.status {
        Status::Infeasible if plan.carried_ceiling_gbps.is_some() => {
            ": not all the traffic can be carried".to_owned()
        }
        Status::Optimal if !is_closed && !plan.channels.is_empty() => format!(" for {layout}"),
        Status::Infeasible if plan.failing_channels > 0 && plan.blocked.is_empty() => {
            format!(" with {layout}")
        }
        _ => String::new(),
    };
    let of_served = if plan.blocked.is_empty() {
        ""
    } else {
        "for the demands that are served, "
    };
    let ending = match plan.stop {
        Stop::Budget => " (the budget is spent; --effort or --time-limit searches longer)",
        Stop::TimeLimit => " (stopped by the time limit)",
        Stop::Request => " (interrupted)",
        _ => "",
    };
    let served = !plan.channels.is_empty();
    let on_grid = plan.method == Method::Fixed || plan.gridless_ghz.is_some();
    let slot_cost = |gridless_ghz: f64| {
        format!(
            "{gridless_ghz:.2} GHz, so slots cost {:.1}%",
            100.0 * (plan.spectrum_ghz / gridless_ghz - 1.0)
        )
    };
    let rows = [
        ("Method", Some(plan.method.to_string())),
        ("Lit", lit(plan)),
        ("Traffic", traffic(plan)),
        (
            "Overall gap",
            plan.overall_gap
                .map(|gap| format!("{of_served}{}", overall_claim(gap))),
        ),
        ("Status", Some(format!("{}{scope}{ending}", plan.status))),
        (
            "Spectrum",
            served.then(|| {
                let count = plan.channels.len();
                let noun = if count == 1 { "channel" } else { "channels" };
                format!("{:.2} GHz for {count} {noun}", plan.spectrum_ghz)
            }),
        ),
        (
            "Transceivers",
            plan.transceiver_cost
                .map(|cost| format!("{}, at a cost of {cost}", plan.transceiver_count)),
        ),
        (
            "Edge to edge",
            (served && on_grid).then(|| format!("{:.2} GHz", plan.edge_to_edge_ghz)),
        ),
        ("Gridless", plan.gridless_ghz.map(slot_cost)),
        (
            "Worst margin",
            plan.worst_margin_db
                .map(|margin_db| format!("{} dB", fixed(margin_db, 3))),
        ),
        (
            "Objective",
            plan.objective.map(|objective| format!("{objective:.4}")),
        ),
        (
            "Lower bound",
            plan.lower_bound
                .map(|bound| format!("{bound:.4} for {layout}")),
        ),
        ("Gap", plan.gap.map(|gap| format!("{:.3}%", 100.0 * gap))),
        (
            "Floor",
            plan.any_routing_floor_ghz
                .map(|floor_ghz| format!("{floor_ghz:.2} GHz for any routing and order")),
        ),
        ("Time", Some(format!("{:.3} s", plan.seconds))),
    ];
    rows.into_iter()
        .filter_map(|(label, value)| Some(format!("{label:14}{}\n", value?)))
        .collect()
}

fn channel_table(channels: &[Channel]) -> String {
    if channels.is_empty() {
        return String::new();
    }
    let mut lines = vec![String::new(); channels.len() + 1];
    // A route may be long, so it comes last.
    let mut columns = COLUMNS.to_vec();
    columns.sort_by_key(|column| column.key == "route");
    for column in columns {
        let title = column.headings.map(|headings| headings.terminal.to_owned());
        let text = |channel| (column.cell)(channel).map(|cell| cell.text(|value| fixed(value, 2)));
        if title.is_none() || !column.applies_to(channels) {
            continue;
        }
        let cells: Vec<String> = std::iter::once(title)
            .chain(channels.iter().map(text))
            .map(Option::unwrap_or_default)
            .collect();
        let width = cells
            .iter()
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or_default();
        for (line, cell) in lines.iter_mut().zip(cells) {
            *line += &match column.key {
                "route" => cell + "\n",
                "format" => format!("{cell:<width$}  "),
                _ => format!("{cell:>width$}  "),
            };
        }
    }
    lines.concat()
}

/// `value` to `decimals` places, without a sign on zero.
fn fixed(value: f64, decimals: usize) -> String {
    let is_zero = value.abs() < 0.5 / 10f64.powi(decimals as i32);
    format!("{:.decimals$}", if is_zero { 0.0 } else { value })
}
