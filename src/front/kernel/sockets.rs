//! The kernel's five sockets, and its life from start to shutdown.

use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::json;
use tokio::sync::mpsc::unbounded_channel;
use tokio::time::sleep;
use zeromq::{RouterSocket, SocketRecv, SocketSend};

use super::connection::Connection;
use super::iopub::{self, Publisher};
use super::message::{Codec, Parent, Request};
use super::replies::{kernel_info, unsupported};
use super::shell::Shell;
use crate::front::interrupt::Interrupter;
use crate::front::{Failure, Outcome, console};

/// How long a shutdown waits for a cell to stop and its output to leave.
const FAREWELL: Duration = Duration::from_millis(400);
/// zeromq cannot be asked whether it has written a reply out.
const LINGER: Duration = Duration::from_millis(50);

/// Runs the kernel until it is told to shut down.
pub fn serve(connection_file: &Path) -> Outcome {
    let connection = Connection::read(connection_file)?;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(|fault| Failure::Other(format!("cannot start the kernel: {fault}")))?;
    runtime.block_on(listen(&connection))
}

async fn listen(connection: &Connection) -> Outcome {
    let interrupter = Interrupter::on_ctrl_c();
    let codec = Codec::new(&connection.key);
    let (publisher, outbox) = iopub::channel();
    publisher.status(&Parent::none(), "starting");
    tokio::spawn(outbox.broadcast(connection.bind(connection.iopub_port).await?, codec.clone()));
    tokio::spawn(echo(connection.bind(connection.hb_port).await?));
    // Scripts never ask for input, but clients expect to connect.
    let _stdin: RouterSocket = connection.bind(connection.stdin_port).await?;
    let mut control: RouterSocket = connection.bind(connection.control_port).await?;
    let mut shell: RouterSocket = connection.bind(connection.shell_port).await?;

    let (requests, inbox) = mpsc::channel();
    let (replier, mut replies) = unbounded_channel();
    let handles = (publisher.clone(), interrupter.clone());
    let worker = thread::spawn(move || Shell::new(inbox, replier, handles.0, handles.1).work());
    let mut orphaned = tokio::spawn(launcher_gone());

    loop {
        let (frames, is_control) = tokio::select! {
            Ok(frames) = control.recv() => (frames, true),
            Ok(frames) = shell.recv() => (frames, false),
            Some(reply) = replies.recv() => {
                let _ = shell.send(codec.encode(reply)).await;
                continue;
            }
            _ = &mut orphaned => break,
        };
        match codec.decode(frames) {
            Err(why) => console::warning(&format!("the kernel dropped a message: {why}")),
            // Older clients ask for a shutdown on the shell channel.
            Ok(request) if is_control || request.kind == "shutdown_request" => {
                let socket = if is_control { &mut control } else { &mut shell };
                obey(&request, socket, &codec, &publisher, &interrupter).await;
                if interrupter.is_closing() {
                    break;
                }
            }
            Ok(request) => drop(requests.send(request)),
        }
    }

    interrupter.close();
    drop(requests);
    let deadline = Instant::now() + FAREWELL;
    while !(worker.is_finished() && publisher.is_drained()) && Instant::now() < deadline {
        sleep(Duration::from_millis(5)).await;
    }
    while let Ok(reply) = replies.try_recv() {
        let _ = shell.send(codec.encode(reply)).await;
    }
    sleep(LINGER).await;
    Ok(())
}

/// Answers a request that must not wait behind a running cell.
async fn obey(
    request: &Request,
    socket: &mut RouterSocket,
    codec: &Codec,
    publisher: &Publisher,
    interrupter: &Interrupter,
) {
    publisher.status(&request.parent, "busy");
    let content = match request.kind.as_str() {
        "kernel_info_request" => Some(kernel_info()),
        "interrupt_request" => {
            interrupter.interrupt();
            Some(json!({ "status": "ok" }))
        }
        "shutdown_request" => {
            interrupter.close();
            let content = json!({ "status": "ok", "restart": request.flag("restart", false) });
            publisher.publish(&request.parent, "shutdown_reply", content.clone());
            Some(content)
        }
        _ => unsupported(request),
    };
    if let Some(content) = content {
        let _ = socket.send(codec.encode(request.reply(content))).await;
    }
    publisher.status(&request.parent, "idle");
}

async fn echo(mut heartbeat: RouterSocket) {
    while let Ok(ping) = heartbeat.recv().await {
        let _ = heartbeat.send(ping).await;
    }
}

/// Finishes if Jupyter started this process and has died without shutting it down.
async fn launcher_gone() {
    #[cfg(unix)]
    if std::env::var_os("JPY_PARENT_PID").is_some() {
        use std::os::unix::process::parent_id;
        let launcher = parent_id();
        while parent_id() == launcher {
            sleep(Duration::from_secs(1)).await;
        }
        return;
    }
    std::future::pending().await
}
