//! Writing a file whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The hidden files that are being written.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the hidden files of unfinished saves. The process must then end, since no save can begin or finish.
#[cfg(feature = "cli")]
pub(crate) fn abandon_drafts() {
    let drafts = drafts();
    for draft in drafts.iter() {
        let _ = fs::remove_file(draft);
    }
    std::mem::forget(drafts);
}

/// Replaces `path` with `bytes`, making its folder if need be. A failure leaves the old file as it was.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Writing through a link must change its target, not replace the link.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        // A device or a pipe cannot be swapped, and a folder gives the natural error.
        return fs::write(&path, bytes);
    }
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut listed = drafts();
    // Opened by hand so that it gets a new file's usual permissions, not a private file's.
    let mut draft = tempfile::Builder::new()
        .prefix(".auxo-")
        .make_in(folder, |name| fs::File::create_new(name))?;
    listed.push(draft.path().to_owned());
    drop(listed);
    let written = fill(draft.as_file_mut(), bytes, existing);
    let mut listed = drafts();
    listed.retain(|other| other != draft.path());
    // Moved into the closure, so that it is gone or in place before the list is released.
    written.and_then(move |()| draft.persist(&path).map(drop).map_err(|fault| fault.error))
}

fn fill(file: &mut fs::File, bytes: &[u8], like: Option<fs::Metadata>) -> io::Result<()> {
    file.write_all(bytes)?;
    if let Some(like) = like {
        file.set_permissions(like.permissions())?;
    }
    file.sync_data()
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use std::{env, process, thread};

    use super::*;

    #[test]
    fn ending_during_a_save_leaves_no_hidden_file() {
        const FOLDER: &str = "AUXO_TEST_SAVE_FOLDER";
        // The saves are made by a copy of this test, since its process must end.
        if let Some(folder) = env::var_os(FOLDER) {
            let (path, bytes) = (Path::new(&folder).join("large"), vec![7; 1 << 25]);
            thread::spawn(move || while write_atomically(&path, &bytes).is_ok() {});
            while drafts().is_empty() {
                thread::yield_now();
            }
            abandon_drafts();
            process::exit(130);
        }
        let folder = tempfile::tempdir().unwrap();
        let mut copy = process::Command::new(env::current_exe().unwrap());
        copy.arg("ending_during_a_save").env(FOLDER, folder.path());
        assert_eq!(copy.output().unwrap().status.code(), Some(130));
        for file in fs::read_dir(folder.path()).unwrap().map(Result::unwrap) {
            assert_eq!(file.file_name(), "large");
            assert_eq!(file.metadata().unwrap().len(), 1 << 25);
        }
    }
}
