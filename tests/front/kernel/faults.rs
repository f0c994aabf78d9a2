//! Faults that other kernels have had. That of a panic is tested beside the shell, since no
//! script can be counted on to cause one.

use std::thread;
use std::time::Duration;

use serde_json::json;

use super::client::{Channel, Kernel};

#[test]
fn an_output_of_many_megabytes_arrives_whole() {
    let mut kernel = Kernel::start();
    let answer = kernel.execute("let s = \"β.\"; for i in 0..22 { s += s } print(s); s");
    let expected = "β.".repeat(1 << 22);
    assert!(answer.printed().strip_suffix('\n') == Some(&expected));
    assert!(answer.only("execute_result")["data"]["text/plain"] == expected);
}

#[test]
fn messages_sent_before_the_client_subscribes_are_kept_for_it() {
    let mut kernel = Kernel::start_unsubscribed();
    let id = kernel.submit("6 * 7");
    assert_eq!(kernel.reply(Channel::Shell, &id)["status"], "ok");
    kernel.subscribe();
    assert_eq!(kernel.outputs(&id)[1].content["data"]["text/plain"], "42");
}

#[test]
fn a_flood_of_prints_loses_no_line_and_ends_idle() {
    let answer = Kernel::start().execute("for i in 0..200000 { print(i) }");
    let expected: String = (0..200_000).map(|i| format!("{i}\n")).collect();
    assert!(answer.printed() == expected);
    assert!(
        answer.outputs.len() < 20_000,
        "the prints were not gathered"
    );
}

#[test]
fn a_client_that_falls_behind_loses_no_message() {
    let mut kernel = Kernel::start();
    let id = kernel.submit("let s = \"\"; s.pad(2000, '.'); for i in 0..10000 { display(s) }");
    thread::sleep(Duration::from_secs(1));
    assert_eq!(kernel.answer(&id).outputs.len(), 1 + 10_000);
}

#[test]
fn kernel_info_has_busy_and_idle_around_it_on_both_channels() {
    let mut kernel = Kernel::start();
    for channel in [Channel::Shell, Channel::Control] {
        let id = kernel.send(channel, "kernel_info_request", json!({}));
        assert_eq!(kernel.reply(channel, &id)["language_info"]["name"], "rhai");
        for state in ["busy", "idle"] {
            let status = kernel.broadcast();
            assert_eq!(status.parent, id);
            assert_eq!(status.content["execution_state"], state);
        }
    }
}

#[test]
fn an_error_is_broadcast_as_well_as_replied() {
    let answer = Kernel::start().execute("print(1);\nsqrtt(2)");
    assert_eq!(answer.kinds(), ["execute_input", "stream", "error"]);
    assert_eq!(answer.reply["status"], "error");
    for key in ["ename", "evalue", "traceback"] {
        assert_eq!(answer.only("error")[key], answer.reply[key]);
    }
    assert!(answer.reply["traceback"].to_string().contains("cell 1:2"));
}

#[test]
fn cursors_are_counted_in_characters() {
    let mut kernel = Kernel::start();
    let code = "let β = \"🧫🧫\"; sphero + linspace";
    let reply = kernel
        .ask(
            "complete_request",
            json!({ "code": code, "cursor_pos": 20 }),
        )
        .reply;
    assert_eq!(reply["matches"], json!(["spheroid"]));
    assert_eq!([&reply["cursor_start"], &reply["cursor_end"]], [14, 20]);

    let reply = kernel
        .ask("inspect_request", json!({ "code": code, "cursor_pos": 24 }))
        .reply;
    assert!(
        reply["data"]["text/plain"]
            .as_str()
            .unwrap()
            .contains("linspace(")
    );

    for cursor in 0..40 {
        for kind in ["complete_request", "inspect_request"] {
            let answer = kernel.ask(kind, json!({ "code": code, "cursor_pos": cursor }));
            assert_eq!(answer.reply["status"], "ok");
        }
    }
}
