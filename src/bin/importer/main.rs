//! The web worker that reads files. It is apart so that only those who open a file download it.

use gridless::import::{File, read};
use gridless::worker::importer::{Reply, Request};
use gridless::worker::serve;

fn main() {
    serve(|Request { files, options }| -> Reply {
        let files: Vec<File> = files
            .into_iter()
            .map(|file| File::new(file.name, file.bytes.to_vec()))
            .collect();
        read(&files, &options).map(|imported| (imported.scenario.to_json(), imported.notes))
    });
}
