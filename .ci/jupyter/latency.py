"""Measures how soon the installed kernel is ready, and how soon it obeys an interrupt."""

import socket
import statistics
import time
from collections.abc import Callable
from functools import partial

from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import KernelManager, start_new_kernel

REPEATS = 7
ENDLESS = {
    "a script loop": "loop {}",
    "a solver run": (
        "spheroid(#{ R0: 1, K: 2, beta: 1, gamma: |r, t| sin(t) * (1 - r) / 99 }).simulate(1e7)"
    ),
    "a flood of prints": "loop { print(1) }",
    "a flood of figures": "loop { display(plot([1, 2], [3, 4])) }",
}


def start_up() -> float:
    """From launching the process to its first kernel_info reply."""
    manager = KernelManager(kernel_name="auxo")
    begun = time.perf_counter()
    manager.start_kernel()
    # A client that is too early waits 100 ms or more to try again, which is not the kernel's time.
    while True:
        with socket.socket() as probe:
            if probe.connect_ex((manager.ip, manager.shell_port)) == 0:
                break
        if not manager.is_alive():
            raise RuntimeError("the kernel did not start")
    client = manager.client()
    client.kernel_info(reply=True, timeout=60)
    seconds = time.perf_counter() - begun
    client.stop_channels()
    manager.shutdown_kernel()
    return seconds


def interrupt(manager: KernelManager, client: BlockingKernelClient, code: str) -> float:
    """From asking for an interrupt to the cell's idle status."""
    cell = client.execute(code)
    until = time.perf_counter() + 0.5
    while time.perf_counter() < until:
        if client.iopub_channel.socket and client.iopub_channel.socket.poll(10):
            client.get_iopub_msg()
    begun = time.perf_counter()
    manager.interrupt_kernel()
    while True:
        message = client.get_iopub_msg(timeout=60)
        is_idle = message["content"].get("execution_state") == "idle"
        if is_idle and message["parent_header"]["msg_id"] == cell:
            break
    seconds = time.perf_counter() - begun
    if client.get_shell_msg(timeout=60)["content"].get("ename") != "KeyboardInterrupt":
        raise RuntimeError(f"this ended by itself: {code}")
    return seconds


def report(name: str, measure: Callable[[], float]) -> None:
    times = [1000 * measure() for _ in range(REPEATS)]
    print(f"{name:30} median {statistics.median(times):4.0f} ms, slowest {max(times):4.0f} ms")


def main() -> None:
    report("ready", start_up)
    manager, client = start_new_kernel(kernel_name="auxo")
    try:
        for name, code in ENDLESS.items():
            report(f"interrupt {name}", partial(interrupt, manager, client, code))
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


if __name__ == "__main__":
    main()
