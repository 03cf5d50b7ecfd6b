"""jupyter_kernel_test, with a sample for every test that applies.

One does not: the kernel never writes to stderr, because nbgrader scores such a cell 0.
"""

from typing import ClassVar

import jupyter_kernel_test
import pytest
from jupyter_client.manager import start_new_kernel

pytestmark = pytest.mark.usefixtures("jupyter_prefix")


class TestConformance(jupyter_kernel_test.KernelTests):
    kernel_name = "pcf"
    language_name = "pcf"
    file_extension = ".pcf"

    code_hello_world = "-- hello, world\nlet greeting = 1;\n%help greeting"
    completion_samples: ClassVar = [
        {"text": "%der", "matches": ["%derive"]},
        {"text": "asse", "matches": ["assert"]},
        {"text": "\\lambda", "matches": ["λ"]},
        {"text": "%ski --scheme tur", "matches": ["turner"]},
    ]
    complete_code_samples: ClassVar = ["1 + 2", "let x = 1;", "%type λx. x", "%help", "-- nothing"]
    incomplete_code_samples: ClassVar = ["1 +", "let f x =", "(1, 2", "%type if True then 1", "{- open"]
    invalid_code_samples: ClassVar = ["1 + )", "let 3 = 4;", "%nonsense"]
    code_page_something = "%derive?"
    code_generate_error = "1 + True"
    code_execute_result: ClassVar = [
        {"code": "6 * 7", "result": "42 :: Int"},
        {"code": "[1 <= 2]", "result": "[True] :: [Bool]"},
    ]
    code_display_data: ClassVar = [
        {"code": "%derive λx. x", "mime": "text/html"},
        {"code": "%tree λx. x + 1", "mime": "image/svg+xml"},
        {"code": "%memory 1 + 2", "mime": "text/plain"},
    ]
    code_history_pattern = "6 ? 7*"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "rec"
    # The line of progress is cleared when the value comes.
    code_clear_output = "%run --engine reference (rec f. λn. if n <= 1 then 1 else f (n - 1) + f (n - 2)) 24"

    test_execute_stderr = None

    def test_clear_output(self):
        self.km, self.kc = start_new_kernel(kernel_name="pcf", extra_arguments=["--progress-after", "1ms"])
        try:
            super().test_clear_output()
        finally:
            self.kc.stop_channels()
            self.km.shutdown_kernel()


class TestWelcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "pcf"
    support_iopub_welcome = True
