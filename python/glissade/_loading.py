"""Finds the native code in the package, and loads it.

The engine is a PyDLL, whose calls keep the interpreter's lock, so that a short call need not wait to get it back.
"""
import contextlib
import ctypes
import math
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Iterator

FOLDER = Path(__file__).parent / "lib"
SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")

# The runtime reserves the addresses of its whole heap as it starts, by default 256 GB, and aborts if it cannot. Under a
# limit it gets this share of those that are free, which leaves some for NumPy and for the runtimes of forked children.
USUAL_RANGE, RANGE_SHARE = 256 << 30, 1 / 2

# Its collector crashes if it runs out of addresses, but throws at a limit on memory. So that has to come first, with
# the heap in the smallest pieces that it can have.
HEAP_SHARE, REGION_SIZE = 1 / 3, 1 << 20

# With less, it may not find room for its code, its tables and its thread besides.
LEAST_FREE = 192 << 20


def load_engine() -> ctypes.CDLL:
    return ctypes.PyDLL(str(engine_path()))


def load_engine_copy() -> ctypes.CDLL:
    """Loads the engine again, with a runtime of its own, which takes a file of another name."""
    if sys.platform == "linux" and hasattr(os, "memfd_create"):
        # A temporary folder may forbid code. The descriptor stays open, so that its name is not used again.
        descriptor = os.memfd_create("glissade")
        with open(descriptor, "wb", closefd=False) as copy:
            copy.write(engine_path().read_bytes())
        return ctypes.PyDLL(f"/proc/self/fd/{descriptor}")
    with tempfile.TemporaryDirectory() as folder:
        return ctypes.PyDLL(str(shutil.copy(engine_path(), folder)))


@contextlib.contextmanager
def heap_within_limit() -> Iterator[None]:
    """A runtime that starts within this keeps to `ulimit -v`."""
    free = _free_addresses()
    if free < LEAST_FREE:
        raise MemoryError(
            f"Glissade needs {LEAST_FREE >> 20} MB of address space to start, but the limit on this process, as "
            f"`ulimit -v` sets it, leaves {max(free, 0) / 2 ** 20:.0f} MB.")
    reserved = RANGE_SHARE * free
    sizes = {
        "DOTNET_GCRegionRange": reserved, "DOTNET_GCHeapHardLimit": HEAP_SHARE * reserved,
        "DOTNET_GCRegionSize": REGION_SIZE}
    settings = sizes if reserved < USUAL_RANGE else {}
    try:
        for name, size in settings.items():
            os.putenv(name, f"{int(size):x}")
        yield
    finally:
        for name in settings:
            os.unsetenv(name)
            if name in os.environ:
                os.putenv(name, os.environ[name])


def _free_addresses() -> float:
    if sys.platform != "linux":
        return math.inf
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY:
        return math.inf
    return limit - int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()


def engine_path() -> Path:
    path = FOLDER / f"{'tuned' if can_run_tuned() else 'portable'}{SUFFIX}"
    if not path.exists():
        raise ImportError(f"{path} is missing. Install glissade with pip, and do not import it from its source folder.")
    return path


def can_run_tuned() -> bool:
    """Whether this processor has all the extensions of the one that the wheel was built on."""
    try:
        with open("/proc/cpuinfo") as lines:
            flags = next((line for line in lines if line.startswith("flags")), "")
        return set((FOLDER / "tuned.txt").read_text().split()) <= set(flags.split())
    except OSError:
        return False
