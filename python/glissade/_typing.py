"""`Unpack`, which Python has from 3.11 on. `typing.get_type_hints` needs it at run time."""
import sys
from typing import TYPE_CHECKING, Generic, TypeVar

__all__ = ["Unpack"]

if sys.version_info >= (3, 11):
    from typing import Unpack
elif TYPE_CHECKING:
    from typing_extensions import Unpack
else:
    class Unpack(Generic[TypeVar("Keywords")]):
        pass
