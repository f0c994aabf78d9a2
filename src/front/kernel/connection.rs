//! The file in which Jupyter tells a kernel where to listen.

use std::fs;
use std::path::Path;

use serde::Deserialize;
use zeromq::Socket;

use crate::front::{Failure, Outcome};

#[derive(Deserialize)]
pub struct Connection {
    transport: Transport,
    ip: String,
    pub shell_port: u16,
    pub control_port: u16,
    pub iopub_port: u16,
    pub stdin_port: u16,
    pub hb_port: u16,
    pub key: String,
    #[serde(default)]
    signature_scheme: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Transport {
    Tcp,
    Ipc,
}

impl Connection {
    pub fn read(path: &Path) -> Outcome<Self> {
        let unusable = |why: String| {
            let path = path.display();
            Failure::Other(format!("cannot use the connection file {path}: {why}"))
        };
        let text = fs::read_to_string(path).map_err(|fault| unusable(fault.to_string()))?;
        let connection: Self =
            serde_json::from_str(&text).map_err(|fault| unusable(fault.to_string()))?;
        match connection.signature_scheme.as_str() {
            "" | "hmac-sha256" => Ok(connection),
            other => Err(unusable(format!(
                "it asks for {other} signatures, and this kernel makes hmac-sha256 ones"
            ))),
        }
    }

    pub async fn bind<S: Socket>(&self, port: u16) -> Outcome<S> {
        let address = match (&self.transport, self.ip.as_str()) {
            (Transport::Tcp, "*") => format!("tcp://0.0.0.0:{port}"),
            (Transport::Tcp, host) => format!("tcp://{host}:{port}"),
            (Transport::Ipc, stem) => {
                let path = format!("{stem}-{port}");
                remove_stale_socket(&path);
                format!("ipc://{path}")
            }
        };
        let mut socket = S::new();
        match socket.bind(&address).await {
            Ok(_) => Ok(socket),
            Err(fault) => Err(Failure::Other(format!(
                "cannot listen on {address}: {fault}"
            ))),
        }
    }
}

/// A restarted kernel is given the paths of the one before it.
#[cfg(unix)]
fn remove_stale_socket(path: &str) {
    use std::os::unix::fs::FileTypeExt;
    if fs::symlink_metadata(path).is_ok_and(|found| found.file_type().is_socket()) {
        let _ = fs::remove_file(path);
    }
}

#[cfg(not(unix))]
fn remove_stale_socket(_: &str) {}
