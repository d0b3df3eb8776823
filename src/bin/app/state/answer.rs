//! A worker's answer to a question that follows the page.

use gridless::Error;
use gridless::worker::{importer, solver};
use leptos::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Store;
use crate::browser::runner::Runner;
use crate::browser::workers::{Heard, Program};

/// What one of the two programs replies.
pub trait AnyReply: DeserializeOwned + 'static {
    type Request: Serialize + 'static;
    const PROGRAM: Program;
    fn refusal(&self) -> Option<&Error>;
}

impl AnyReply for solver::Reply {
    type Request = solver::Request;
    const PROGRAM: Program = Program::Solver;
    fn refusal(&self) -> Option<&Error> {
        if let Self::Refused(error) = self {
            Some(error)
        } else {
            None
        }
    }
}

impl AnyReply for importer::Reply {
    type Request = importer::Request;
    const PROGRAM: Program = Program::Importer;
    fn refusal(&self) -> Option<&Error> {
        if let Self::Refused(error) = self {
            Some(error)
        } else {
            None
        }
    }
}

/// Asks whenever `ask` changes, and holds what `read` makes of the last reply, with what it was asked about.
/// Without a question it holds nothing. It works for as long as its owner lives.
pub fn answer<Reply: AnyReply, About: Clone + Send + Sync + 'static, T: Send + Sync + 'static>(
    store: Store,
    ask: impl Fn() -> Option<(About, Reply::Request)> + 'static,
    read: fn(Reply) -> Option<T>,
) -> RwSignal<Option<(About, T)>> {
    let (answer, runner) = (
        RwSignal::new(None),
        StoredValue::new_local(Runner::new(Reply::PROGRAM)),
    );
    Effect::new(move || {
        let Some((about, request)) = ask() else {
            runner.read_value().cancel();
            return answer.set(None);
        };
        runner
            .get_value()
            .run(request, move |heard: Heard<Reply>| match heard {
                Heard::Reply(reply) => match reply.refusal() {
                    Some(error) => store.warn(error.to_string()),
                    None => _ = answer.try_set(read(reply).map(|value| (about.clone(), value))),
                },
                Heard::Failed(message) => store.warn(message),
                Heard::Restarted(_) => {}
            });
    });
    on_cleanup(move || _ = runner.try_with_value(|runner| runner.cancel()));
    answer
}
