"""What jupyter_kernel_test leaves out, through jupyter_client and the real kernel process."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
import psutil
import pytest
import zmq
from jupyter_client.manager import KernelManager
from jupyter_client.session import Session
from nbclient import NotebookClient

PATIENCE = 120
ENDLESS = "%run --max-steps 1e15 (rec f. λn. if n < 0 then f 0 else f (n + 1)) 0 + 1"

pytestmark = pytest.mark.usefixtures("jupyter_prefix")


class Kernel:
    def __init__(self, manager):
        self.manager = manager
        self.connect()

    def connect(self):
        self.client = self.manager.client()
        self.client.start_channels(hb=False)
        self.client.wait_for_ready(timeout=PATIENCE)

    @property
    def process(self):
        return self.manager.provisioner.process

    def reply(self, request):
        while True:
            message = self.client.get_shell_msg(timeout=PATIENCE)
            if message["parent_header"]["msg_id"] == request:
                return message["content"]

    def published(self, request):
        """Yields what a request publishes, up to and with its idle status."""
        while True:
            message = self.client.get_iopub_msg(timeout=PATIENCE)
            if message["parent_header"].get("msg_id") == request:
                yield message
                if message["content"].get("execution_state") == "idle":
                    return

    def run(self, code, **options):
        request = self.client.execute(code, **options)
        messages = list(self.published(request))
        return self.reply(request), messages

    def value(self, code):
        reply, messages = self.run(code)
        assert reply["status"] == "ok", reply
        return messages[-2]["content"]["data"]["text/plain"]

    def begin(self, code):
        """Starts a cell and waits until it shows progress."""
        request = self.client.execute(code)
        next(message for message in self.published(request) if "Running %run" in str(message["content"]))
        return request

    def send(self, channel, kind, content):
        message = self.client.session.msg(kind, content)
        channel.send(message)
        return message["header"]["msg_id"]

    def control(self, kind, content):
        self.send(self.client.control_channel, kind, content)
        return self.client.get_control_msg(timeout=PATIENCE)["content"]


@contextlib.contextmanager
def started(**settings):
    manager = KernelManager(kernel_name="pcf", **settings)
    manager.start_kernel(extra_arguments=["--progress-after", "200ms"])
    kernel = Kernel(manager)
    try:
        yield kernel
    finally:
        kernel.client.stop_channels()
        manager.shutdown_kernel(now=True)


@pytest.fixture
def kernel():
    with started() as kernel:
        yield kernel


def kinds(messages):
    """The types of the messages, but for the line of progress that a slow machine may show."""
    progress = ("clear_output", "update_display_data")
    return [
        m["msg_type"] for m in messages if m["msg_type"] not in progress and "transient" not in m["content"]
    ]


def test_counter_silence_and_history(kernel):
    reply, messages = kernel.run("let a = 1; a")
    assert kinds(messages) == ["status", "execute_input", "stream", "execute_result", "status"]
    assert reply["execution_count"] == 1

    reply, messages = kernel.run("let b = 2; b", silent=True)
    assert (reply["execution_count"], kinds(messages)) == (1, ["status", "status"])
    reply, messages = kernel.run("1 / 0", silent=True)
    assert (reply["status"], kinds(messages)) == ("error", ["status", "status"])
    assert kernel.run("3", store_history=False)[0]["execution_count"] == 1

    assert kernel.value("a + b") == "3 :: Int"
    history = kernel.reply(kernel.client.history(hist_access_type="tail", n=9, output=True))["history"]
    assert history == [[1, 1, ["let a = 1; a", "1 :: Int"]], [1, 2, ["a + b", "3 :: Int"]]]


def test_history_search_takes_the_escapes_of_jupyterlab(kernel):
    for code in ["[2 * 3]", "[2 + 3]", "2 * 3"]:
        kernel.run(code)
    request = kernel.client.history(hist_access_type="search", pattern="[[]2 [*]*", unique=True, n=100)
    assert kernel.reply(request)["history"] == [[1, 1, "[2 * 3]"]]


def test_unbound_name_points_to_the_other_cells(kernel):
    def hint(code):
        return kernel.run(code)[0]["traceback"][-1]

    assert "run the cells above first" in hint("fact 3")
    assert "run the cells above first" in hint("%step")
    assert "hint" not in hint("1 + True")
    kernel.run("let double n = 2 * n;")
    assert "run that cell first" in hint("fact 3")
    assert "did you mean `double`" in hint("doubel 3")


def test_empty_line_ends_an_unfinished_cell(kernel):
    statuses = [kernel.reply(kernel.client.is_complete(code))["status"] for code in ["(1", "(1\n", "(1\n  "]]
    assert statuses == ["incomplete", "incomplete", "invalid"]


def test_user_expressions_change_nothing(kernel):
    asked = {"good": "x + 1", "bad": "x x", "declares": "let x = 0;"}
    answers = kernel.run("let x = 41;", user_expressions=asked)[0]["user_expressions"]
    assert answers["good"] == {"status": "ok", "data": {"text/plain": "42 :: Int"}, "metadata": {}}
    assert answers["bad"]["status"] == "error"
    assert kernel.value("x") == "41 :: Int"


def test_cursor_counts_code_points(kernel):
    kernel.run("-- Doubles a number.\nlet double n = 2 * n;")
    code = "{- 😀λ -} doub 1"
    reply = kernel.reply(kernel.client.complete(code, code.index(" 1")))
    assert (reply["matches"], code[reply["cursor_start"] : reply["cursor_end"]]) == (["double"], "doub")
    assert reply["metadata"]["_jupyter_types_experimental"][0]["signature"] == "Int -> Int"
    assert kernel.reply(kernel.client.complete("doub", 999))["cursor_end"] == 4

    text = kernel.reply(kernel.client.inspect("{- 😀 -} double 1", 10))["data"]["text/plain"]
    assert "double :: Int -> Int" in text
    assert "Doubles a number." in text


@pytest.mark.parametrize("stop", [True, False])
def test_stop_on_error(kernel, stop):
    failing = kernel.client.execute(ENDLESS, stop_on_error=stop)
    queued = kernel.client.execute("let late = 1;")
    info = kernel.client.kernel_info()
    next(message for message in kernel.published(failing) if message["msg_type"] == "display_data")
    kernel.manager.interrupt_kernel()
    assert kernel.reply(failing)["status"] == "error"
    assert kernel.reply(queued)["status"] == ("aborted" if stop else "ok")
    assert kernel.reply(info)["status"] == "ok"
    assert kernel.run("late")[0]["status"] == ("error" if stop else "ok")


def test_request_sent_after_a_failure_runs(kernel):
    for _ in range(5):
        assert kernel.reply(kernel.client.execute("nothing"))["status"] == "error"
        assert kernel.reply(kernel.client.execute("1"))["status"] == "ok"


@pytest.mark.parametrize("how", ["message", "signal", "signal to the group"])
@pytest.mark.parametrize("engine", ["auto", "graph"])
def test_interrupt_keeps_the_definitions(kernel, how, engine):
    interrupt = {
        "message": kernel.manager.interrupt_kernel,
        "signal": lambda: kernel.process.send_signal(signal.SIGINT),
        "signal to the group": lambda: os.killpg(kernel.process.pid, signal.SIGINT),
    }[how]
    kernel.run(f"%engine {engine}\nlet before = 1;")
    request = kernel.begin(f"let beside = 2;\n{ENDLESS}")
    interrupt()
    assert kernel.reply(request)["ename"] == "interrupted"
    assert kernel.value("before + beside") == "3 :: Int"
    assert not psutil.Process(kernel.process.pid).children()


def test_interrupt_while_idle_is_harmless(kernel):
    assert kernel.control("interrupt_request", {}) == {"status": "ok"}
    assert kernel.value("1") == "1 :: Int"


def test_control_and_heartbeat_answer_during_a_cell(kernel):
    kernel.begin(ENDLESS)
    assert kernel.control("kernel_info_request", {})["protocol_version"] == "5.4"
    with kernel.manager.connect_hb() as heart:
        heart.send(b"ping")
        assert heart.poll(PATIENCE * 1000)
        assert heart.recv() == b"ping"
    assert kernel.control("shutdown_request", {"restart": True}) == {"status": "ok", "restart": True}
    assert kernel.process.wait(PATIENCE) == 0


def test_shutdown_on_the_shell_and_by_sigterm(kernel):
    request = kernel.send(kernel.client.shell_channel, "shutdown_request", {"restart": False})
    assert kernel.reply(request) == {"status": "ok", "restart": False}
    assert kinds(kernel.published(request)) == ["status", "shutdown_reply", "status"]
    assert kernel.process.wait(PATIENCE) == 0
    with started() as other:
        other.process.terminate()
        assert other.process.wait(PATIENCE) == 0


def test_long_run_shows_progress_and_removes_it(kernel):
    request = kernel.client.execute(ENDLESS)
    messages = kernel.published(request)
    line = next(m for m in messages if m["msg_type"] == "display_data")["content"]["data"]["text/plain"]
    assert "Interrupt the kernel to stop" in line
    kernel.manager.interrupt_kernel()
    assert [m["msg_type"] for m in messages][-3:] == ["clear_output", "error", "status"]


def test_unknown_and_malformed_requests(kernel):
    shell = kernel.client.shell_channel
    assert kinds(kernel.published(kernel.send(shell, "novel_request", {}))) == ["status", "status"]
    reply = kernel.reply(kernel.send(shell, "execute_request", {"code": 7}))
    assert (reply["status"], reply["execution_count"]) == ("error", 0)
    assert kernel.reply(kernel.send(shell, "execute_request", {"code": "1", "novel": []}))["status"] == "ok"
    assert kernel.reply(kernel.client.comm_info()) == {"status": "ok", "comms": {}}

    opened = kernel.send(shell, "comm_open", {"comm_id": "c", "target_name": "none", "data": {}})
    closed = list(kernel.published(opened))[1]
    assert (closed["msg_type"], closed["content"]["comm_id"]) == ("comm_close", "c")


def test_wrong_signatures_and_replays_are_dropped(kernel):
    def frames(session, code):
        return session.serialize(session.msg("execute_request", {"code": code}))

    kernel.run("let n = 0;")
    counted = frames(kernel.client.session, "let n = n + 1;")
    with kernel.manager.connect_shell() as shell:
        shell.send_multipart(frames(Session(key=b"wrong"), "let n = 100;"))
        shell.send_multipart([b"<IDS|MSG>", b"too short"])
        for message in (counted, counted, frames(kernel.client.session, "n")):
            shell.send_multipart(message)
        counts = []
        while len(counts) < 2 and shell.poll(PATIENCE * 1000):
            counts.append(json.loads(shell.recv_multipart()[5])["execution_count"])
    assert counts == [2, 3]
    assert kernel.value("n") == "1 :: Int"


def test_stray_connections_cost_nothing(kernel):
    greeting = b"\xff" + bytes(8) + b"\x7f\x03\x00NULL" + bytes(48)
    with contextlib.ExitStack() as strays:
        for port in kernel.manager.ports:
            for noise in (b"", b"GET / HTTP/1.1\r\n\r\n" * 9, greeting + b"\x06" + b"\x7f" * 8):
                strays.enter_context(socket.create_connection((kernel.manager.ip, port))).sendall(noise)
        first = kernel.client
        kernel.connect()
        first.stop_channels()
        assert kernel.value("1") == "1 :: Int"


def test_zmtp_heartbeats_are_answered(kernel):
    session = kernel.client.session
    with zmq.Context.instance().socket(zmq.DEALER) as shell:
        shell.linger, shell.heartbeat_ivl, shell.heartbeat_timeout = 0, 10, PATIENCE * 1000
        shell.connect(f"tcp://{kernel.manager.ip}:{kernel.manager.shell_port}")
        assert not shell.poll(100)
        session.send(shell, "kernel_info_request", {})
        assert shell.poll(PATIENCE * 1000)
        assert session.recv(shell)[1]["content"]["status"] == "ok"


def test_every_client_sees_the_output(kernel):
    watcher = Kernel(kernel.manager)
    request = kernel.client.execute("6 * 7")
    assert "execute_result" in kinds(watcher.published(request))
    watcher.client.stop_channels()


def test_ipc_and_a_restart_after_a_kill():
    with tempfile.TemporaryDirectory() as folder, started(transport="ipc", ip=f"{folder}/k") as kernel:
        assert kernel.value("1") == "1 :: Int"
        kernel.process.kill()
        kernel.process.wait()
        assert len(list(Path(folder).iterdir())) == 5
        with subprocess.Popen(kernel.process.args) as second:
            kernel.client.kernel_info()
            while not kernel.client.iopub_channel.msg_ready():
                kernel.client.kernel_info()
                kernel.client.iopub_channel.socket.poll(100)
                assert second.poll() is None
            assert kernel.value("2") == "2 :: Int"
            second.terminate()
        assert not list(Path(folder).iterdir())


@pytest.mark.parametrize(("key", "digest"), [(b"", "sha256"), (b"k", "sha1"), (b"k", "sha512")])
def test_other_signatures(key, digest):
    with started(session=Session(key=key, signature_scheme=f"hmac-{digest}")) as kernel:
        assert kernel.value("1") == "1 :: Int"


def test_kernel_exits_with_its_parent():
    script = """
import os
from jupyter_client.manager import start_new_kernel
manager, _ = start_new_kernel(kernel_name="pcf")
print(manager.provisioner.pid, flush=True)
input()
os._exit(0)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdin=-1, stdout=-1, text=True) as parent:
        orphan = psutil.Process(int(parent.stdout.readline()))
        parent.communicate("\n", timeout=PATIENCE)  # ends when the kernel lets go of the pipe too
    with contextlib.suppress(psutil.NoSuchProcess):
        assert orphan.status() == psutil.STATUS_ZOMBIE or orphan.wait(PATIENCE) is None


GREEDY = {
    "fills memory": "%limit --max-memory 64MiB\n(rec f. λn. 1 + f (n + 1)) 0",
    "prints for ever": "(rec from. λn. n : from (n + 1)) 0",
    "prints a cycle": "rec ones. 1 : ones",
    "nests": "(" * 100_000 + "1" + ")" * 100_000,
    "adds": " + ".join(["1"] * 100_000),
    "doubles a type": "let x = 1 in " + "let x = (x, x) in " * 60 + "x",
    "translates": "%tree " + "".join(f"λx{i}. " for i in range(200)) + "x0",
    "draws a cycle": "%graph rec ones. 1 : ones",
    "steps for ever": "%step rec x. x + 1",
    "chatters": "[" + ", ".join(["1"] * 10_000) + "];" + "1;" * 500,
}


def test_no_cell_kills_the_kernel(kernel):
    kernel.run("let kept = 7;")
    for name, code in GREEDY.items():
        reply, messages = kernel.run(code)
        assert reply.get("ename") not in ("internal", "unknown-command", "bad-command", "syntax"), name
        assert len(messages) < 500, name
        assert sum(len(json.dumps(m["content"])) for m in messages[2:]) < 3_000_000, name
        assert kernel.value("kept") == "7 :: Int", name


def test_memory_limit_follows_the_hub(monkeypatch):
    monkeypatch.setenv("MEM_LIMIT", str(256 << 20))
    with started() as kernel:
        assert "64 MiB" in kernel.run("(rec f. λn. 1 + f (n + 1)) 0")[0]["evalue"]
        assert "at most 85 MiB" in kernel.run("%limit --max-memory 1GiB")[0]["evalue"]


def test_idle_kernel_gives_memory_back(kernel):
    reply, _ = kernel.run("%run --engine graph --max-memory 200MiB (rec f. λn. 1 + f (n + 1)) 0")
    assert reply["ename"] == "memory-limit"
    process = psutil.Process(kernel.process.pid)
    for _ in range(10 * PATIENCE):
        if process.memory_info().rss < 60_000_000:
            return
        time.sleep(0.1)
    pytest.fail(f"it still holds {process.memory_info().rss} bytes")


def test_outputs_suit_nbgrader_and_nbformat():
    cells = [
        "1 + 1; assert 1 = 2;",
        "let first xs = case xs of { x : _ -> x };",
        "# This cell (id:t) was missing from the submission. It was added back by nbgrader.\n\nassert 1 = 1;",
        "%untyped\n1 + 1",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in cells])
    NotebookClient(notebook, kernel_name="pcf", allow_errors=True).execute()
    nbformat.validate(notebook)
    failed, warned, restored, untyped = (
        [output.get("name", output.output_type) for output in cell.outputs] for cell in notebook.cells
    )
    assert "execute_result" not in failed
    assert failed[-1] == "error"
    assert set(warned) == {"stdout"}
    assert "error" not in restored
    assert "execute_result" not in untyped, "a bare number would be read as a score"


def test_memory_of_fact_holds_every_step_in_500_kb(kernel, root):
    _, messages = kernel.run((root / "testdata/golden/fact.pcf").read_text() + "\n%memory main")
    picture = messages[-2]["content"]["data"]
    assert "1,215" in picture["text/plain"]
    assert len(json.dumps(picture)) < 500_000
