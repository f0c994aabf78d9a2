"""The kernel against Jupyter's conformance suite, and against libzmq clients."""

import tempfile
import unittest
from typing import Any

import jupyter_kernel_test
from jupyter_client.manager import KernelManager


class Conformance(jupyter_kernel_test.KernelTests):
    kernel_name = "auxo"
    language_name = "rhai"
    file_extension = ".rhai"
    code_hello_world = 'print("hello, world")'
    code_generate_error = 'throw "broken"'
    code_inspect_sample = "spheroid"
    code_history_pattern = "6 ? 7*"
    supported_history_operations: Any = ("tail", "range", "search")
    completion_samples = [
        {"text": "sphero", "matches": {"spheroid"}},
        {"text": "let \\gamma", "matches": {"γ"}},
    ]
    complete_code_samples = ["1", "let a = 1;", "fn f(x) { x }"]
    incomplete_code_samples = ["disc(#{", "1 +", "print(`two\nlines"]
    invalid_code_samples = ["1)"]
    code_execute_result = [
        {"code": "6 * 7", "result": "42"},
        {"code": "1 / 4", "result": "0.25"},
        {"code": "plot([1, 2], [3, 4])", "mime": "image/svg+xml"},
    ]
    code_display_data = [
        {"code": "display(plot([1, 2], [3, 4])); 1", "mime": "image/png"},
        {"code": "display(disc(#{ R0: 1, K: 2, beta: 1, gamma: 0 }))", "mime": "text/html"},
    ]


class Welcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "auxo"
    support_iopub_welcome = True


class Clients(unittest.TestCase):
    def start(self, **options: str) -> KernelManager:
        manager = KernelManager(kernel_name="auxo", **options)
        manager.start_kernel()
        self.addCleanup(manager.shutdown_kernel)
        return manager

    def printed(self, manager: KernelManager, code: str) -> str:
        """Connects anew under the manager's identity, as a reloaded page does."""
        client = manager.client()
        client.start_channels()
        client.wait_for_ready(timeout=60)
        texts: list[str] = []
        client.execute_interactive(
            code, timeout=60, output_hook=lambda one: texts.append(one["content"].get("text", ""))
        )
        client.stop_channels()
        return "".join(texts)

    def test_large_and_many_outputs_arrive_whole(self) -> None:
        code = 'let s = "ab"; for i in 0..22 { s += s } print(s); for i in 0..200000 { print(i) }'
        expected = "ab" * 2**22 + "\n" + "".join(f"{i}\n" for i in range(200_000))
        self.assertTrue(self.printed(self.start(), code) == expected)

    def test_a_client_may_leave_and_come_back(self) -> None:
        manager = self.start()
        self.printed(manager, "let visits = 0;")
        for visit in range(1, 6):
            self.assertEqual(self.printed(manager, "visits += 1; print(visits)"), f"{visit}\n")

    def test_a_restart_forgets_everything_on_either_transport(self) -> None:
        folder = self.enterContext(tempfile.TemporaryDirectory())
        for options in [{"transport": "tcp"}, {"transport": "ipc", "ip": f"{folder}/kernel"}]:
            manager = self.start(**options)
            probe = 'print(is_def_var("a")); let a = 1;'
            self.assertEqual(self.printed(manager, probe), "false\n")
            self.assertEqual(self.printed(manager, probe), "true\n")
            manager.restart_kernel()
            self.assertEqual(self.printed(manager, probe), "false\n")
