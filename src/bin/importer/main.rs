//! The web worker that reads files. It is apart so that only those who open a file download it.

mod messages;
#[path = "../worker/serve.rs"]
mod serve;
#[path = "../worker/wire.rs"]
mod wire;

use gridless::import::{File, read};
use messages::{Reply, Request};

fn main() {
    serve::serve(|Request { files, options }| -> Reply {
        let files: Vec<File> = files
            .into_iter()
            .map(|file| File::new(file.name, file.bytes.to_vec()))
            .collect();
        read(&files, &options).map(|imported| (imported.scenario.to_json(), imported.notes))
    });
}
