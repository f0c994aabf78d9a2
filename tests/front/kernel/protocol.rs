//! Each message of the specification.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;

use super::client::Channel::{Control, Shell};
use super::client::{KEY, Kernel};
use crate::command::{DISC, ENDLESS_RUN};

/// Starts a cell, and waits until it has sent a message of this kind.
fn begin(kernel: &mut Kernel, code: &str, sign: &str) -> String {
    let id = kernel.submit(code);
    while kernel.broadcast().kind != sign {}
    id
}

#[test]
fn a_message_without_the_right_signature_is_dropped() {
    let mut kernel = Kernel::start();
    kernel.execute("let a = 1;");
    kernel.send_signed(
        "another key",
        Shell,
        "execute_request",
        r#"{"code": "a = 2"}"#,
    );
    kernel.send_signed("", Control, "shutdown_request", "{}");
    kernel.send_frames(Shell, vec!["not Jupyter".into()]);
    kernel.send_frames(Shell, vec!["<IDS|MSG>".into(), "".into()]);
    assert_eq!(kernel.value("a"), "1");
}

#[test]
fn a_request_that_makes_no_sense_still_gets_a_reply() {
    let mut kernel = Kernel::start();
    let id = kernel.send_signed(KEY, Shell, "execute_request", r#"{"code": "\ud83e"}"#);
    assert_eq!(kernel.answer(&id).only("error")["ename"], "BadRequest");
    assert_eq!(
        kernel.ask("future_request", json!({})).reply["status"],
        "error"
    );
}

#[test]
fn outputs_come_in_order_with_their_rich_forms() {
    let mut kernel = Kernel::start();
    let code =
        format!("let run = {DISC}.simulate(20); print(1); display(run); print(2); run.plot()");
    let answer = kernel.execute(&code);
    let kinds = [
        "execute_input",
        "stream",
        "display_data",
        "stream",
        "execute_result",
    ];
    assert_eq!(answer.kinds(), kinds);
    let summary = &answer.only("display_data")["data"];
    assert!(summary["text/html"].as_str().unwrap().contains("<table"));
    assert!(summary["text/plain"].as_str().unwrap().contains("2.718"));

    let form = |kind: &str| {
        answer.only("execute_result")["data"][kind]
            .as_str()
            .unwrap()
    };
    roxmltree::Document::parse(form("image/svg+xml")).unwrap();
    assert!(
        BASE64_STANDARD
            .decode(form("image/png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
    let pdf = BASE64_STANDARD.decode(form("application/pdf")).unwrap();
    assert!(pdf.starts_with(b"%PDF"));
    assert!(!form("text/plain").is_empty());
}

#[test]
fn a_silent_request_leaves_no_trace_but_its_effect() {
    let mut kernel = Kernel::start();
    kernel.execute("6");
    let expressions = json!({ "good": "a + 1", "bad": "missing" });
    let code = "let a = 7; print(a); a // a comment";
    let request = json!({ "code": code, "silent": true, "user_expressions": expressions });
    let answer = kernel.ask("execute_request", request);
    assert!(answer.outputs.is_empty());
    assert_eq!(answer.reply["execution_count"], 1);
    assert_eq!(
        answer.reply["user_expressions"]["good"]["data"]["text/plain"],
        "8"
    );
    assert_eq!(answer.reply["user_expressions"]["bad"]["status"], "error");
    assert_eq!(kernel.value("ans * a"), "42");
}

#[test]
fn an_error_aborts_the_queued_cells_only_with_stop_on_error() {
    let mut kernel = Kernel::start();
    for (stops, status) in [(true, "aborted"), (false, "ok")] {
        let request = json!({ "code": "sleep(0.5); missing", "stop_on_error": stops });
        let failing = kernel.send(Shell, "execute_request", request);
        let queued = kernel.submit("1");
        let question = kernel.send(Shell, "is_complete_request", json!({ "code": "1" }));
        assert_eq!(kernel.answer(&failing).reply["status"], "error");
        let reply = kernel.answer(&queued).reply;
        assert_eq!(reply["status"], status);
        assert_eq!(reply.get("execution_count").is_none(), stops);
        assert_eq!(kernel.answer(&question).reply["status"], "complete");
        assert_eq!(kernel.value("2"), "2");
    }
}

#[test]
fn an_interrupt_stops_any_cell_and_loses_nothing() {
    let mut kernel = Kernel::start();
    kernel.execute("fn half(x) { x / 2 } let rate = 0.2;");
    kernel.execute("let tissue = disc(#{ R0: 1, K: 2, beta: 1, gamma: |t| half(rate) });");
    let cells = [
        ("loop {}", "execute_input"),
        ("loop { print(1) }", "stream"),
        ("loop { display(plot([1, 2], [3, 4])) }", "display_data"),
        (ENDLESS_RUN, "update_display_data"),
    ];
    for (code, sign) in cells {
        let id = begin(&mut kernel, code, sign);
        assert_eq!(kernel.heartbeat("still there?"), "still there?");
        let interrupt = kernel.send(Control, "interrupt_request", json!({}));
        assert_eq!(kernel.reply(Control, &interrupt)["status"], "ok");
        assert_eq!(kernel.until_idle(&id).last().unwrap().kind, "error");
        assert_eq!(kernel.reply(Shell, &id)["ename"], "KeyboardInterrupt");
    }
    let interrupt = kernel.send(Control, "interrupt_request", json!({}));
    kernel.reply(Control, &interrupt);
    let radius = kernel.value("sleep(0.1); fixed(tissue.simulate(20).last.R, 4)");
    assert_eq!(radius, "2.7183");
}

#[cfg(unix)]
#[test]
fn a_signal_interrupts_too() {
    let mut kernel = Kernel::start();
    let id = begin(&mut kernel, "print(1); loop {}", "stream");
    crate::command::send_interrupt(kernel.process.id());
    assert_eq!(kernel.reply(Shell, &id)["ename"], "KeyboardInterrupt");
    assert_eq!(kernel.value("1"), "1");
}

#[test]
fn an_interrupt_is_taken_on_the_shell_channel_too() {
    let mut kernel = Kernel::start();
    let id = kernel.submit("loop {}");
    kernel.send(Shell, "interrupt_request", json!({}));
    let error = kernel.until_idle(&id).pop().unwrap();
    assert_eq!(error.content["ename"], "KeyboardInterrupt");
}

#[test]
fn an_interrupt_while_a_figure_is_drawn_cancels_the_queued_cells() {
    let mut kernel = Kernel::start();
    kernel.execute(
        "let x = linspace(0, 1, 20000); let f = plot().points(sin(9e3 * x), cos(7e3 * x));",
    );
    let id = kernel.submit("print(1); f");
    let queued = kernel.submit("1");
    while kernel.broadcast().kind != "stream" {}
    kernel.send(Control, "interrupt_request", json!({}));
    assert_eq!(kernel.reply(Shell, &id)["ename"], "KeyboardInterrupt");
    assert_eq!(kernel.reply(Shell, &queued)["status"], "aborted");
}

#[test]
fn a_bar_that_is_the_only_output_leaves_nothing_behind() {
    let mut kernel = Kernel::start();
    let slow = format!("sweep({DISC}, #{{ K: linspace(2, 3, 9999) }}, |x| {{ sleep(0.1); 1 }})");
    let id = begin(&mut kernel, &slow, "update_display_data");
    kernel.send(Control, "interrupt_request", json!({}));
    let shown = kernel.until_idle(&id);
    let last: Vec<_> = shown.iter().rev().take(2).map(|one| &one.kind).collect();
    assert_eq!(last, ["error", "clear_output"]);
}

#[test]
fn a_notebook_that_is_run_unattended_gets_no_bar() {
    let code = format!("sweep({DISC}, #{{ K: [2, 3, 4] }}, |x| {{ sleep(0.5); 1 }}).len");
    let mut kernel = Kernel::start();
    assert!(kernel.execute(&code).kinds().contains(&"display_data"));
    let unattended = kernel.ask(
        "execute_request",
        json!({ "code": code, "allow_stdin": false }),
    );
    assert_eq!(unattended.kinds(), ["execute_input", "execute_result"]);
}

#[test]
fn progress_is_drawn_in_one_place_and_then_cleared() {
    let mut kernel = Kernel::start();
    let id = kernel.submit(&format!("print(1); {ENDLESS_RUN}"));
    let shown = std::iter::repeat_with(|| kernel.broadcast());
    let mut shown: Vec<_> = shown
        .filter(|one| one.kind.ends_with("display_data"))
        .take(3)
        .collect();
    kernel.send(Control, "interrupt_request", json!({}));
    shown.extend(kernel.until_idle(&id));
    assert_eq!(shown.pop().unwrap().kind, "error");
    assert!(
        shown[0].content["data"]["text/html"]
            .to_string()
            .contains("<progress")
    );
    for update in &shown[1..] {
        assert_eq!(update.kind, "update_display_data");
        assert_eq!(update.content["transient"], shown[0].content["transient"]);
    }
    assert_eq!(shown.last().unwrap().content["data"]["text/plain"], "");
}

#[test]
fn is_complete_tells_the_three_cases_apart() {
    let mut kernel = Kernel::start();
    let mut judge = |code| {
        kernel
            .ask("is_complete_request", json!({ "code": code }))
            .reply
    };
    assert_eq!(judge("1 + 1"), json!({ "status": "complete" }));
    assert_eq!(
        judge("disc(#{"),
        json!({ "status": "incomplete", "indent": "        " })
    );
    assert_eq!(judge("1)"), json!({ "status": "invalid" }));
}

#[test]
fn history_is_found_by_tail_range_and_pattern() {
    let mut kernel = Kernel::start();
    for code in ["1 + 1", "let a = 2;", "1 + 1"] {
        kernel.execute(code);
    }
    kernel.ask(
        "execute_request",
        json!({ "code": "9", "store_history": false }),
    );
    let mut history = |request| kernel.ask("history_request", request).reply["history"].take();
    assert_eq!(
        history(json!({ "hist_access_type": "tail", "n": 2, "output": true })),
        json!([[1, 2, ["let a = 2;", null]], [1, 3, ["1 + 1", "2"]]])
    );
    assert_eq!(
        history(json!({ "hist_access_type": "range", "session": 0, "start": 1, "stop": 2 })),
        json!([[1, 1, "1 + 1"]])
    );
    assert_eq!(
        history(json!({ "hist_access_type": "search", "pattern": "? +*", "unique": true })),
        json!([[1, 3, "1 + 1"]])
    );
}

#[test]
fn there_are_no_comms_and_one_that_is_opened_is_closed() {
    let mut kernel = Kernel::start();
    let id = kernel.send(
        Shell,
        "comm_open",
        json!({ "comm_id": "c", "target_name": "widget" }),
    );
    let closed = &kernel.outputs(&id)[0];
    assert!(closed.kind == "comm_close" && closed.content["comm_id"] == "c");
    assert_eq!(
        kernel.ask("comm_info_request", json!({})).reply["comms"],
        json!({})
    );
}

#[test]
fn a_restart_ends_a_busy_kernel_and_the_next_starts_afresh() {
    let mut kernel = Kernel::start();
    begin(&mut kernel, "let a = 1; print(a); loop {}", "stream");
    let id = kernel.send(Control, "shutdown_request", json!({ "restart": true }));
    assert_eq!(
        kernel.reply(Control, &id),
        json!({ "status": "ok", "restart": true })
    );
    assert!(kernel.process.wait().unwrap().success());

    kernel.relaunch();
    let reply = kernel.execute("a").reply;
    assert!(reply["status"] == "error" && reply["execution_count"] == 1);
    let id = kernel.send(Shell, "shutdown_request", json!({ "restart": false }));
    assert_eq!(kernel.reply(Shell, &id)["restart"], false);
    assert!(kernel.process.wait().unwrap().success());
}
