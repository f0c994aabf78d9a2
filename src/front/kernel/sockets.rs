//! The kernel's five sockets, and its life from start to shutdown.

use std::path::Path;
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::json;

use super::connection::Connection;
use super::iopub::{self, Publisher};
use super::message::{Codec, Parent, Request};
use super::replies::{kernel_info, unsupported};
use super::shell::Shell;
use super::transport::{Audience, Router};
use crate::front::interrupt::Interrupter;
use crate::front::{Outcome, console};
use crate::support::files::abandon_drafts;

/// How long a shutdown waits for a cell to stop and its output to leave.
const FAREWELL: Duration = Duration::from_millis(400);
/// These belong on the control channel, but older clients and VS Code have sent them on the shell channel.
const URGENT: [&str; 2] = ["shutdown_request", "interrupt_request"];

enum Arrival {
    Shell(Request),
    Control(Request),
    LauncherDied,
}

/// Runs the kernel until it is told to shut down.
pub fn serve(connection_file: &Path) -> Outcome {
    let connection = Connection::read(connection_file)?;
    let interrupter = Interrupter::on_ctrl_c();
    let codec = Codec::new(&connection.key);
    let (arrive, arrivals) = mpsc::channel();
    let take_requests = |port, on_channel: fn(Request) -> Arrival| -> Outcome<_> {
        let (codec, arrive) = (codec.clone(), arrive.clone());
        let on_message = move |_: &Router, frames| match codec.decode(frames) {
            Ok(request) => drop(arrive.send(on_channel(request))),
            Err(why) => console::warning(&format!("the kernel dropped a message: {why}")),
        };
        Ok(Router::serve(connection.bind(port)?, on_message))
    };

    let welcomer = codec.clone();
    let welcome = move |topic: &[u8]| welcomer.encode(iopub::welcome(topic));
    let audience = Audience::serve(connection.bind(connection.iopub_port)?, welcome);
    // A heartbeat is echoed.
    Router::serve(connection.bind(connection.hb_port)?, Router::send);
    // Scripts never ask for input, but clients expect to connect.
    Router::serve(connection.bind(connection.stdin_port)?, |_, _| {});
    let control = take_requests(connection.control_port, Arrival::Control)?;
    let shell = take_requests(connection.shell_port, Arrival::Shell)?;
    watch_launcher(arrive);

    let (publisher, outbox) = iopub::channel();
    publisher.status(&Parent::none(), "starting");
    let handles = (audience.clone(), codec.clone());
    thread::spawn(move || outbox.broadcast(&handles.0, &handles.1));
    let (requests, inbox) = mpsc::channel();
    let (replier, replies) = mpsc::channel();
    let handles = (publisher.clone(), interrupter.clone());
    thread::spawn(move || Shell::new(inbox, replier, handles.0, handles.1).work());
    let handles = (shell.clone(), codec.clone());
    let send_reply = move |reply| handles.0.send(handles.1.encode(reply));
    let replying = thread::spawn(move || replies.into_iter().for_each(send_reply));

    let obey_on = |socket, request| obey(&request, socket, &codec, &publisher, &interrupter);
    while !interrupter.is_closing() {
        match arrivals.recv() {
            Ok(Arrival::Control(request)) => obey_on(&control, request),
            Ok(Arrival::Shell(request)) if URGENT.contains(&request.kind.as_str()) => {
                obey_on(&shell, request);
            }
            Ok(Arrival::Shell(mut request)) => {
                request.earlier_interrupts = interrupter.count();
                drop(requests.send(request));
            }
            Ok(Arrival::LauncherDied) | Err(_) => interrupter.close(),
        }
    }

    drop(requests);
    let is_all_sent = || {
        (replying.is_finished() && publisher.is_drained())
            && (audience.is_drained() && shell.is_drained() && control.is_drained())
    };
    let deadline = Instant::now() + FAREWELL;
    while !is_all_sent() && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(5));
    }
    abandon_drafts();
    Ok(())
}

/// Answers a request that must not wait behind a running cell.
fn obey(
    request: &Request,
    socket: &Router,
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
        socket.send(codec.encode(request.reply(content)));
    }
    publisher.status(&request.parent, "idle");
}

/// Tells if Jupyter started this process and has died without shutting it down.
#[cfg(unix)]
fn watch_launcher(arrive: Sender<Arrival>) {
    use std::os::unix::process::parent_id;
    if std::env::var_os("JPY_PARENT_PID").is_some() {
        let launcher = parent_id();
        thread::spawn(move || {
            while parent_id() == launcher {
                thread::sleep(Duration::from_secs(1));
            }
            let _ = arrive.send(Arrival::LauncherDied);
        });
    }
}

#[cfg(not(unix))]
fn watch_launcher(_: Sender<Arrival>) {}
