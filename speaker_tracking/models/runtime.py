"""onnxruntime, set up for a small model beside other real-time work."""

import os
from pathlib import Path
from types import ModuleType
from typing import Any

from ..core.errors import InputError


class ModelMissing(InputError):  # noqa: N818
    """No model can be had, or nothing can run it. The message says how to get what is missing."""


def import_runtime(title: str) -> ModuleType:
    """Return onnxruntime; `title` names the model that needs it."""
    # Its official builds report to their maker unless told not to, before the import.
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    try:
        import onnxruntime
    except ImportError as error:
        raise ModelMissing(
            f"{title} needs onnxruntime ({error}): run `pip install --no-deps onnxruntime`, on "
            "Ubuntu 24.04's own Python with `--user --break-system-packages`"
        ) from None
    return onnxruntime


def open_session(file: Path, title: str) -> Any:
    """Return an InferenceSession that runs on the caller's thread alone."""
    runtime = import_runtime(title)
    options = runtime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    # The arena would hold on to what the longest input needed.
    options.enable_cpu_mem_arena = options.enable_mem_pattern = False
    options.log_severity_level = 4
    try:
        return runtime.InferenceSession(str(file), options, providers=["CPUExecutionProvider"])
    except Exception as error:  # onnxruntime's errors share no narrower base
        cause = str(error).strip().splitlines()[0].rpartition("failed:")[2].strip()
        raise InputError(f"{title}, {file}, is not a whole ONNX model: {cause}") from None
