//! The web worker that reads files, marks links and writes out formulas. It is apart so that the first
//! plan need not wait for it.

use gridless::hand::{self, Saved};
use gridless::import::{self, Attempt, File, Options};
use gridless::plan::working;
use gridless::worker::importer::{Reply, Request, Upload};
use gridless::worker::serve;
use gridless::{Error, Plan, Scenario};

fn main() {
    serve(|request| answer(request).unwrap_or_else(Reply::Refused));
}

fn answer(request: Request) -> Result<Reply, Error> {
    match request {
        Request::Open {
            files,
            options,
            scenario,
        } => open(files, &options, &scenario),
        Request::Mark { scenario, text } => {
            hand::mark_class(&Scenario::from_json(&scenario)?, &text).map(Reply::Marks)
        }
        Request::Working {
            scenario,
            plan,
            index,
        } => working(
            &Scenario::from_json(&scenario)?,
            &Plan::from_json(&plan)?,
            index,
        )
        .map(Reply::Working),
    }
}

fn open(uploads: Vec<Upload>, options: &Options, open_scenario: &str) -> Result<Reply, Error> {
    let is_alone = uploads.len() == 1;
    let mut files = Vec::new();
    let mut plan = None;
    for upload in uploads {
        let file = File::new(upload.name, upload.bytes.to_vec());
        // What is no text may still be a workbook.
        let text = import::decode(&file.bytes).unwrap_or_default();
        match Saved::read(&text).map_err(|error| error.in_file(&file.name))? {
            Some(Saved::Link(link)) if is_alone => return Ok(Reply::Link(link)),
            // Of several plans, the first is opened.
            Some(Saved::Plan(saved)) => _ = plan.get_or_insert((file.name, saved)),
            _ => files.push(file),
        }
    }
    let open = Scenario::from_json(open_scenario)?;
    let Some((name, plan)) = plan else {
        let Attempt {
            outcome,
            columns,
            is_onto_open,
            ..
        } = import::read_onto(&open, &files, options);
        return Ok(match outcome {
            Ok(imported) => Reply::Imported {
                scenario: imported.scenario.to_json(),
                notes: imported.notes,
                columns,
                is_onto_open,
            },
            Err(error) => Reply::NotImported(error, columns),
        });
    };
    let scenario = if files.is_empty() {
        open
    } else {
        let attempt = import::read_onto(&open, &files, options);
        match attempt.outcome {
            Ok(imported) => imported.scenario,
            Err(error) => return Ok(Reply::NotImported(error, attempt.columns)),
        }
    };
    let placements = hand::placements_in(&scenario, &plan).map_err(|error| error.in_file(&name))?;
    Ok(Reply::Plan {
        scenario: (!files.is_empty()).then(|| scenario.to_json()),
        placements: hand::to_text(&placements),
    })
}
