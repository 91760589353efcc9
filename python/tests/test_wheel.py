"""What the installed wheel says of itself."""
import platform
import re
from importlib import metadata

import pytest

WHEEL = next((each for each in metadata.distributions(name="glissade") if each.read_text("WHEEL")), None)

pytestmark = pytest.mark.skipif(WHEEL is None, reason="needs the package to be installed")


def test_it_carries_the_licences_of_what_it_holds():
    texts = {name: WHEEL.read_text(f"licenses/{name}") for name in WHEEL.metadata.get_all("License-File")}

    assert "Permission is hereby granted" in texts["LICENSE"]
    for part in "dotnet-runtime", "System.Numerics.Tensors":
        ours = [text for name, text in texts.items() if name.startswith(f"{part}/")]
        assert any("Copyright (c) .NET Foundation" in text and "MIT License" in text[:100] for text in ours)
        assert any("uses third-party libraries" in text for text in ours)


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="manylinux is about glibc")
def test_its_tag_names_the_newest_glibc_that_its_libraries_do():
    libraries = [file for file in WHEEL.files if ".so" in file.suffixes]
    newest = max(int(minor) for file in libraries for minor in re.findall(rb"GLIBC_2\.(\d+)", file.read_binary()))

    assert {file.name for file in libraries} <= {"portable.so", "tuned.so"}
    assert f"Tag: py3-none-manylinux_2_{newest}_{platform.machine()}" in WHEEL.read_text("WHEEL").splitlines()
