"""Finds the native code in the package, and loads it.

The engine is a PyDLL, whose calls keep the interpreter's lock. So no thread can fork while another is inside it, with
a lock of the runtime or of OR-Tools that the child would then wait for.
"""
import ctypes
import functools
import os
import shutil
import sys
import tempfile
from pathlib import Path

FOLDER = Path(__file__).parent / "lib"
SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")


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


@functools.cache
def load_ortools() -> ctypes.CDLL:
    """The engine would look for it beside the interpreter, but finds it by name once it is loaded."""
    return ctypes.CDLL(str(FOLDER / "ortools" / f"google-ortools-native{SUFFIX}"))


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
