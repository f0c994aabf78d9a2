//! What people bring from other notebooks.

use serde_json::json;

use super::client::Kernel;

fn shown(kernel: &mut Kernel, code: &str) -> String {
    let answer = kernel.execute(code);
    answer.only("display_data")["data"]["text/plain"].to_string()
}

#[test]
fn a_question_shows_help() {
    let mut kernel = Kernel::start();
    let page = shown(&mut kernel, "help(\"linspace\")");
    kernel.execute("fn half(x) { x / 2 } 42");
    for question in ["?linspace", "linspace?", ":help linspace\n"] {
        assert_eq!(shown(&mut kernel, question), page);
        let judged = kernel.ask("is_complete_request", json!({ "code": question }));
        assert_eq!(judged.reply["status"], "complete");
    }
    assert!(shown(&mut kernel, ":help").contains("spheroid"));
    assert!(shown(&mut kernel, "?half").contains("x / 2"));
    let slip = kernel.execute("?simulat").reply["evalue"].to_string();
    assert!(slip.contains("did you mean `simulate`"), "{slip}");
    assert_eq!(kernel.value("ans"), "42");
}

#[test]
fn quit_says_how_to_leave_unless_it_is_the_users_own() {
    let mut kernel = Kernel::start();
    for farewell in ["quit", "exit()", ":quit"] {
        assert!(kernel.execute(farewell).printed().contains("Shut Down"));
    }
    kernel.execute("let quit = 3; fn exit() { 4 }");
    assert_eq!([kernel.value("quit"), kernel.value("exit()")], ["3", "4"]);
}

#[test]
fn a_setting_comes_from_the_environment_or_from_an_earlier_cell() {
    let mut kernel = Kernel::start();
    assert_eq!(kernel.value("setting(\"dose\", 1)"), "0.25");
    assert_eq!(kernel.value("set_setting(\"dose\", 2)"), "2");
    assert_eq!(kernel.value("setting(\"dose\", 1)"), "2");
    kernel
        .execute("set_setting(\"times\", linspace(0, 1, 101)); set_setting(\"a\", [\"b\", \"c\"])");
    assert_eq!(kernel.value("setting(\"times\", [1]).len()"), "101");
    assert_eq!(kernel.value("setting(\"a\", [\"\"])[1]"), "c");
    let lacking = kernel.execute("setting(\"K\")").reply["evalue"].to_string();
    assert!(lacking.contains("AUXO_SET_K"));
}

#[test]
fn quartos_options_are_passed_over_and_keep_their_lines() {
    let mut kernel = Kernel::start();
    let options = "#| label: fig-a\r\n#| fig-cap: \"β's {\"\n";
    assert_eq!(kernel.value(&format!("{options}#{{ a: 6 }}.a * 7")), "42");
    let slip = kernel.execute(&format!("{options}\nsqrtt(2)")).reply;
    assert!(
        slip["traceback"].to_string().contains("cell 2:4:1"),
        "{slip}"
    );
    let code = json!({ "code": format!("{options}sphero") });
    assert_eq!(
        kernel.ask("is_complete_request", code.clone()).reply["status"],
        "complete"
    );
    assert_eq!(
        kernel.ask("complete_request", code).reply["matches"],
        json!(["spheroid"])
    );
    assert_eq!(kernel.value("`a\n#| b`"), "a\n#| b");
}
