"""The C interface of src/Glissade.Native: its functions, its errors and its handles."""
import ctypes
import json
import math
import os
import re
import threading
import weakref
from ctypes import c_char_p, c_double, c_int32, c_int64, c_void_p
from typing import Any, Callable, NoReturn

import numpy as np

from ._loading import heap_within_limit, load_engine, load_engine_copy

SIGNATURES: dict[str, list[Any]] = {
    "release": [c_int64],
    "set": [c_char_p],
    "contains": [c_int64, c_void_p, c_double],
    "project": [c_int64, c_void_p],
    "search": [c_int64, c_char_p],
    "study": [c_int64, c_char_p],
    "trials": [c_int64, c_char_p],
    "ask": [c_int64],
    "cancel": [c_int64],
    "over": [c_int64],
    "point": [c_int64, c_int32, c_void_p],
    "tell": [c_int64, c_int32, c_double, c_double, c_void_p],
    "tell_residuals": [c_int64, c_int32, c_void_p, c_int32, c_void_p],
    "residual_count": [c_int64],
    "fail": [c_int64, c_int32, c_char_p],
    "solution": [c_int64],
    "snapshot": [c_int64],
    "keep": [c_int64],
    "explanation": [c_int64],
    "history_count": [c_int64],
    "history": [c_int64, c_void_p],
    "report": [c_int64, c_char_p],
}

# By the values of Fault in Reply.cs.
ERRORS: dict[int, type[Exception]] = {-1: ValueError, -2: OSError, -5: RuntimeError}
MEMORY_FAULT, CALLBACK_FAULT = -3, -4

# Where a callback leaves its exception, which cannot pass through native code.
pending = threading.local()


class Library:
    """One loaded copy of the engine."""

    def __init__(self, code: ctypes.CDLL) -> None:
        self.functions: dict[str, Callable[..., int]] = {}
        self.is_abandoned = False
        for name, arguments in SIGNATURES.items():
            function = self.functions[name] = code[f"glissade_{name}"]
            function.argtypes, function.restype = arguments, c_int64
        for name in "ask", "over":
            # Unlike the others, these let go of the interpreter's lock.
            self.functions[f"{name}_unlocked"] = ctypes.CFUNCTYPE(c_int64, c_int64)((f"glissade_{name}", code))
        self._text = code["glissade_text"]
        self._text.restype = c_char_p
        self._text()  # The first call starts its runtime.

    def call(self, name: str, *arguments: object) -> int:
        code = self.functions[name](*arguments)
        if code < 0:
            raise self._error(code)
        return code

    def reply(self) -> Any:
        return json.loads(self._text())

    def release(self, handle: int, _kept: object) -> None:
        if not self.is_abandoned:
            self.call("release", handle)

    def abandon(self) -> None:
        def refuse(*_: object) -> NoReturn:
            raise RuntimeError("This search was begun before a fork, and can go on only in the process that began it.")

        self.functions = dict.fromkeys(self.functions, refuse)
        self.is_abandoned = True

    def _error(self, code: int) -> BaseException:
        if code == CALLBACK_FAULT:
            # Only a signal can end a callback before it is ready to catch an exception.
            error: BaseException = vars(pending).pop("error", KeyboardInterrupt())
            return error
        if code == MEMORY_FAULT:
            return MemoryError("The engine has run out of memory.")
        return ERRORS[code](in_python_terms(self._text().decode()))


class Handle:
    """An object in the engine, which lives until this is released or collected. So does what it has to `keep`."""

    def __init__(self, kind: str, *arguments: object, keep: object = None, within: Library | None = None) -> None:
        self.library = within or library()
        self.number = self.library.call(kind, *arguments)
        self.release = weakref.finalize(self, self.library.release, self.number, keep)
        self.release.atexit = False

    def request(self, name: str, *arguments: object) -> Any:
        """Calls a function that replies in JSON."""
        self.library.call(name, self.number, *arguments)
        return self.library.reply()


class Descriptor:
    """Where the engine keeps the descriptor of a journal while that is open."""

    def __init__(self) -> None:
        self._number = c_int64(-1)
        self.address = ctypes.addressof(self._number)
        _descriptors.add(self)

    def close_in_child(self) -> None:
        """Or the child would hold the journal's lock even when the run has been killed."""
        if self._number.value >= 0:
            os.close(self._number.value)
        self._number.value = -1


_descriptors: weakref.WeakSet[Descriptor] = weakref.WeakSet()
_library: Library | None = None
_load = load_engine
_loading = threading.Lock()


def library() -> Library:
    global _library
    with _loading:
        if not _library:
            with heap_within_limit():
                _library = Library(_load())
        return _library


def _after_fork() -> None:
    """The runtime's threads are gone in the child, and its locks may be held, so the child loads another."""
    global _library, _load, _loading
    if _library or _loading.locked():
        _load = load_engine_copy
    if _library:
        _library.abandon()
    _library, _loading = None, threading.Lock()
    for descriptor in _descriptors:
        descriptor.close_in_child()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def encode(spec: dict[str, Any]) -> bytes:
    return json.dumps(_plain(spec)).encode()


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist() if np.isfinite(value).all() else _plain(value.tolist())
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    # JSON has no NaN or infinity, so their names go as strings.
    return json.dumps(value) if isinstance(value, float) and not math.isfinite(value) else value


def in_python_terms(message: str) -> str:
    """Renames the argument that a message begins with, as from `BatchWidth` to `batch_width`."""
    found = re.fullmatch(r"(.*) \(Parameter '(.*)'\)", message, re.DOTALL)
    if not found:
        return message
    text, name = found.groups()
    if not text.startswith(f"{name} is "):
        return text
    return re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name.removesuffix("Variables")).lower() + text.removeprefix(name)
