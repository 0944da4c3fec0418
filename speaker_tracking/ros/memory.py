"""Give back the memory that only loading the kernels needed."""

import ctypes
import mmap
import re
from contextlib import suppress
from pathlib import Path

# A read-only mapping of LLVM with no page of its own: all of it can be read from disk again.
CLEAN_MAPPING = re.compile(
    r"^(\w+)-(\w+) r-.p .*libllvmlite\.so\n(?:[A-Z].*\n)*?Anonymous: +(\d+) kB", re.MULTILINE
)


def release_compiler() -> None:
    """Unmap the 70 MB of LLVM that numba touched, and would keep resident in every node."""
    with suppress(OSError, AttributeError):  # not Linux
        advise = ctypes.CDLL(None).madvise
        for start, end, own in CLEAN_MAPPING.findall(Path("/proc/self/smaps").read_text()):
            if own == "0":
                size = ctypes.c_size_t(int(end, 16) - int(start, 16))
                advise(ctypes.c_void_p(int(start, 16)), size, mmap.MADV_DONTNEED)
