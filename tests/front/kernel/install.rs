//! Registering the kernel, and starting it wrongly.

use std::fs;

use serde_json::Value;

use super::client::Kernel;
use crate::command::{Folder, PROGRAM, finish};

#[test]
fn the_spec_goes_where_it_is_asked_and_names_this_program() {
    let cases: [(&[&str], &str); 4] = [
        (&[], "user"),
        (&["--user"], "user"),
        (&["--sys-prefix"], "environment/share/jupyter"),
        (&["--prefix", "my tools"], "my tools/share/jupyter"),
    ];
    for (options, place) in cases {
        let folder = Folder::new();
        let mut command = folder.command(&[&["kernel", "install"], options].concat());
        command.env("JUPYTER_DATA_DIR", folder.path("user"));
        command.env("VIRTUAL_ENV", folder.path("environment"));
        finish(&mut command, b"").quiet();

        let spec = folder.read(&format!("{place}/kernels/auxo/kernel.json"));
        let spec: Value = serde_json::from_str(&spec).unwrap();
        let program = fs::canonicalize(spec["argv"][0].as_str().unwrap());
        assert_eq!(program.unwrap(), fs::canonicalize(PROGRAM).unwrap());
        let logo = fs::read(folder.path(&format!("{place}/kernels/auxo/logo-64x64.png")));
        assert!(logo.unwrap().starts_with(b"\x89PNG"));
    }
}

#[test]
fn a_destination_that_cannot_be_used_is_refused() {
    let folder = Folder::new();
    folder.write("file", "");
    let both = folder.auxo(&["kernel", "install", "--user", "--prefix", "."]);
    both.assert_says(2, "cannot be used with");
    let blocked = folder.auxo(&["kernel", "install", "--prefix", "file"]);
    blocked.assert_says(1, "cannot write file");
}

#[test]
fn a_connection_file_that_cannot_be_used_is_explained() {
    let kernel = Kernel::start();
    let start = |file| kernel.folder.auxo(&["kernel", "start", file]);
    start("connection.json").assert_says(1, "cannot listen on tcp://127.0.0.1:");
    start("absent.json").assert_says(1, "absent.json");
    let other = kernel
        .folder
        .read("connection.json")
        .replace("sha256", "md5");
    kernel.folder.write("other.json", other);
    start("other.json").assert_says(1, "hmac-md5");
}
