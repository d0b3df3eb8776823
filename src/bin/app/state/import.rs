//! Files into a scenario or a by-hand plan. The files are kept, so that changing an assumption reads them again.

use std::rc::Rc;
use std::sync::Arc;

use gridless::import::{Column, Note, Options};
use gridless::scenario::limit;
use gridless::worker::importer::{Reply, Request, Upload};
use gridless::{Error, Scenario};
use js_sys::Uint8Array;
use leptos::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::{Notice, Store};
use crate::browser::describe;
use crate::browser::runner::Runner;
use crate::browser::workers::{Heard, Program};
use crate::model::address::Address;
use crate::model::document::Document;
use crate::model::view::Tab;
use crate::model::{hand, lit};

/// How the last import went.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub names: String,
    pub options: Options,
    /// Those of the last reading that worked.
    pub notes: Vec<Note>,
    /// Those of the last reading, whether or not it worked.
    pub columns: Vec<Column>,
    pub error: Option<Error>,
}

#[derive(Clone, Copy)]
pub struct Import {
    store: Store,
    /// Only while the scenario is as the import left it, so that reading again never costs an edit.
    pub report: Memo<Option<Report>>,
    last: RwSignal<Option<(Report, Arc<Scenario>)>>,
    pub is_reading: RwSignal<bool>,
    files: StoredValue<Vec<Upload>, LocalStorage>,
    /// What was open when the files came, for which a plan or traffic alone is meant.
    before: StoredValue<Document>,
    runner: StoredValue<Rc<Runner>, LocalStorage>,
}

impl Import {
    pub(super) fn new(store: Store) -> Self {
        let files = StoredValue::new_local(Vec::new());
        let runner = StoredValue::new_local(Runner::new(Program::Importer));
        let last = RwSignal::new(None);
        let report = Memo::new(move |_| {
            let (report, scenario) = last.get()?;
            Arc::ptr_eq(&scenario, &store.scenario.get()).then_some(report)
        });
        Self {
            store,
            report,
            last,
            is_reading: RwSignal::new(false),
            files,
            before: StoredValue::new(store.document.get_untracked()),
            runner,
        }
    }

    pub fn open_files(self, list: Option<web_sys::FileList>) {
        let files: Vec<_> = list
            .iter()
            .flat_map(|list| (0..list.length()).filter_map(|index| list.get(index)))
            .collect();
        if files.is_empty() {
            return;
        }
        self.is_reading.set(true);
        wasm_bindgen_futures::spawn_local(async move {
            match futures::future::try_join_all(files.iter().map(upload)).await {
                Ok(uploads) => self.begin(uploads),
                Err(message) => self.refuse(message),
            }
        });
    }

    pub fn open_text(self, text: &str) {
        self.begin(vec![text_upload("pasted text", text)]);
    }

    fn begin(self, uploads: Vec<Upload>) {
        let names = uploads
            .iter()
            .map(|upload| upload.name.as_str())
            .collect::<Vec<_>>()
            .join(", ");
        self.last.set(None);
        self.files.set_value(uploads);
        self.before.set_value(self.store.document.get_untracked());
        self.read(Report {
            names,
            ..Report::default()
        });
    }

    /// Reads the same files with other assumptions.
    pub fn revise(self, options: Options) {
        if let Some(report) = self
            .report
            .get_untracked()
            .map(|report| Report { options, ..report })
        {
            self.publish(report.clone());
            self.read(report);
        }
    }

    fn read(self, report: Report) {
        self.is_reading.set(true);
        let request = Request::Open {
            files: self.files.get_value(),
            options: report.options.clone(),
            scenario: self.before.read_value().scenario.to_json(),
        };
        let runner = self.runner.get_value();
        runner.cancel();
        runner.run(request, move |heard: Heard<Reply>| match heard {
            Heard::Reply(reply) => self.finish(report.clone(), reply),
            Heard::Restarted(message) => self.store.warn(message),
            Heard::Failed(message) => self.refuse(message),
        });
    }

    fn finish(self, mut report: Report, reply: Reply) {
        self.is_reading.set(false);

        match self.take(&mut report, reply) {
            Ok(notes) => self.publish(Report {
                notes,
                error: None,
                ..report
            }),
            Err(error) => {
                self.publish(Report {
                    error: Some(error),
                    ..report
                });
                window().scroll_to_with_x_and_y(0.0, 0.0);
            }
        }
    }

    /// Opens what the files held, and returns what there is to tell about it.
    fn take(self, report: &mut Report, reply: Reply) -> Result<Vec<Note>, Error> {
        let store = self.store;
        match reply {
            Reply::Imported {
                scenario,
                notes,
                columns,
                is_onto_open,
            } => {
                report.columns = columns;
                let scenario = Scenario::from_json(&scenario)?;
                let document = match is_onto_open {
                    true => self.before.get_value().edited(scenario),
                    false => scenario.into(),
                };
                if is_onto_open
                    && lit::disturbance(&store.scenario.get_untracked(), &document.scenario)
                        .is_some()
                {
                    store.propose(None, document);
                } else if report.notes.is_empty() {
                    store.open(document, |_| ());
                } else {
                    store.commit(None, document);
                }
                return Ok(notes);
            }
            Reply::Plan {
                scenario,
                placements,
            } => {
                let mut document = match scenario {
                    Some(scenario) => Scenario::from_json(&scenario)?.into(),
                    None => store.document.get_untracked(),
                };
                document.hand = hand::from_text(&document.scenario, &placements).map(Arc::new);
                store.open(document, |view| view.tab = Tab::Hand);
            }
            Reply::Link(link) => match Address::parse(&link) {
                (_, Some(complaint)) => self.refuse(complaint),
                (address, None) => {
                    store.go(|_| ());
                    store.arrive(address);
                }
            },
            Reply::NotImported(error, columns) => {
                report.columns = columns;
                return Err(error);
            }
            Reply::Refused(error) => return Err(error),
            Reply::Marks(_) | Reply::Working(_) => {}
        }
        Ok(Vec::new())
    }

    fn publish(self, report: Report) {
        self.last
            .set(Some((report, self.store.scenario.get_untracked())));
    }

    fn refuse(self, message: String) {
        self.is_reading.set(false);
        self.store.notice.set(Some(Notice::Refusal(message)));
    }

    pub fn close(self) {
        self.last.set(None);
        self.files.set_value(Vec::new());
    }

    pub fn has_failed(self) -> bool {
        self.report
            .read()
            .as_ref()
            .is_some_and(|report| report.error.is_some())
    }
}

async fn upload(file: &web_sys::File) -> Result<Upload, String> {
    let name = file.name();
    if file.size() > limit::FILE_BYTES as f64 {
        return Err(format!(
            "{name}: the file is over the limit of {} MB",
            limit::FILE_BYTES >> 20
        ));
    }
    let buffer = JsFuture::from(file.array_buffer()).await;
    let buffer = buffer
        .map_err(|thrown| format!("{name}: the file cannot be read ({})", describe(thrown)))?;
    Ok(Upload {
        name,
        bytes: Uint8Array::new(&buffer),
    })
}

fn text_upload(name: &str, text: &str) -> Upload {
    Upload {
        name: name.to_owned(),
        bytes: text.as_bytes().into(),
    }
}
