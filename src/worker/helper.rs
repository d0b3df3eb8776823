//! A helper: a nested worker that runs tasks for the worker that leads a solve. The browser ends it
//! with its lead. It sends one message when it has started, and then one outcome for each task.

use std::sync::Arc;

use futures::StreamExt;
use futures::channel::mpsc::{UnboundedReceiver, unbounded};
use js_sys::Array;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, Worker, WorkerOptions};

use super::serve::{listen, post, scope};
use super::timer::Timer;
use super::wire::{decode, encode};
use crate::method::remote::{Brief, Outcome, Task, assist};

/// A helper runs its lead's script and module, and knows its role by this name.
const NAME: &str = "helper";
/// Starting takes tens of milliseconds, but a browser at its limit of workers waits without an error.
const START_PATIENCE_MS: i32 = 3000;

#[derive(Serialize, Deserialize)]
enum Instruction {
    Brief(Arc<Brief>),
    Task(Task),
}

/// The lead's handle on a helper, which ends when this is dropped.
pub(super) struct Helper {
    worker: Worker,
    /// Nothing stands for a failure.
    messages: UnboundedReceiver<Option<JsValue>>,
    brief: Option<Arc<Brief>>,
}

impl Helper {
    /// Gives nothing if the browser has no nested workers, or this one does not come up.
    pub async fn start() -> Option<Self> {
        let options = WorkerOptions::new();
        options.set_name(NAME);
        let worker = Worker::new_with_options(&scope().location().href(), &options).ok()?;
        let (sender, messages) = unbounded();
        let late = sender.clone();
        let _timer = Timer::every(START_PATIENCE_MS, move || _ = late.unbounded_send(None));
        let listener = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            // Otherwise the page would take a helper's crash for the lead's.
            event.prevent_default();
            _ = sender.unbounded_send(event.dyn_ref().map(MessageEvent::data));
        });
        // It outlives this handle, since a helper that has failed may have more errors on their way.
        let listener = listener.into_js_value();
        worker.set_onmessage(Some(listener.unchecked_ref()));
        worker.set_onerror(Some(listener.unchecked_ref()));
        let mut helper = Self {
            worker,
            messages,
            brief: None,
        };
        helper.worker.post_message(&wasm_bindgen::module()).ok()?;
        helper.messages.next().await??;
        Some(helper)
    }

    /// Gives nothing if the helper has failed, after which it is of no more use.
    pub async fn run(&mut self, brief: &Arc<Brief>, task: &Task) -> Option<Outcome> {
        let last = self.brief.replace(Arc::clone(brief));
        if !last.is_some_and(|last| Arc::ptr_eq(&last, brief)) {
            self.send(&Instruction::Brief(Arc::clone(brief)))?;
        }
        self.send(&Instruction::Task(task.clone()))?;
        let message: Array = self.messages.next().await??.dyn_into().ok()?;
        decode(message.get(1)).ok()
    }

    fn send(&self, instruction: &Instruction) -> Option<()> {
        self.worker.post_message(&encode(instruction)).ok()
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

pub(super) fn is_helper() -> bool {
    scope().name() == NAME
}

/// The helper's own message loop.
pub(super) fn serve_lead() {
    let (sender, mut instructions) = unbounded();
    listen(move |instruction| _ = sender.unbounded_send(instruction));
    post(false, &());
    wasm_bindgen_futures::spawn_local(async move {
        let mut latest = instructions.next().await;
        while let Some(Instruction::Brief(brief)) = latest.take() {
            let next_task = async || match instructions.next().await {
                Some(Instruction::Task(task)) => Some(task),
                other => {
                    latest = other;
                    None
                }
            };
            let ended = assist(&brief, next_task, |outcome| post(true, &outcome)).await;
            ended.expect("the lead has prepared the same brief");
        }
    });
}
