"""Compiles src/Glissade.Native ahead of time, and puts it into the package, with the licences of what it holds."""
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent.parent
PROJECT = ROOT / "src" / "Glissade.Native"
SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")

# The extensions of x86-64 that the compiler may use, as Linux names them.
EXTENSION = re.compile(r"avx|s?sse|fma|f16c|bmi|abm|movbe|popcnt|v?aes|v?pclmul|gfni|sha_ni|serialize|waitpkg|apx")

# From Skylake-SP to Cooper Lake, and on Cannon Lake, .NET keeps to vectors of 256 bits though the processor has 512.
# Its compiler fails when it is asked for their "native" instructions.
THROTTLED = [("GenuineIntel", "85"), ("GenuineIntel", "102")]

# The libraries of glibc, which a manylinux wheel may take for granted.
GLIBC = re.compile(r"(lib(c|m|dl|rt|pthread)|ld-linux[-\w]*)\.so\.\d")


def require_sdk() -> None:
    if shutil.which("dotnet"):
        sdks = subprocess.run(["dotnet", "--list-sdks"], capture_output=True, text=True).stdout
        if re.search(r"^10\.", sdks, re.MULTILINE):
            return
    sys.exit(
        "Building glissade needs the .NET 10 SDK, with `dotnet` on the PATH, and none was found. "
        "Get it from https://dotnet.microsoft.com/download, or install a wheel, which needs no .NET.")


def publish(work: Path, *properties: str) -> Path:
    """The lock files are set aside, since the compiler's own packages differ from one SDK to the next."""
    properties += (
        "PublishAot=true", "RestorePackagesWithLockFile=false", "NuGetLockFilePath=none", "RunAnalyzers=false",
        "DebugType=none", "NativeDebugSymbols=false")
    command = [
        "dotnet", "publish", str(PROJECT), "--configuration", "Release", "--use-current-runtime", "--nologo",
        "-nodeReuse:false", "--artifacts-path", str(work), "--output", str(work / "out"),
        "-getProperty:IlcSdkPath", "-getItem:RuntimeCopyLocalItems", f"-getResultOutputFile:{work / 'inputs.json'}",
        *(f"-p:{setting}" for setting in properties)]
    # No compiler is left running, unless the environment asks for one.
    if subprocess.run(command, cwd=ROOT, env={"UseSharedCompilation": "false", **os.environ}).returncode:
        sys.exit("Compiling glissade failed, as shown above. It needs NuGet's packages, and a linker such as gcc.")
    return work / "out" / f"Glissade.Native{SUFFIX}"


def processor(field: str) -> str:
    """What Linux says of an x86-64 processor, and nothing elsewhere."""
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        return ""
    found = re.search(rf"^{field}\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return found[1] if found else ""


def instruction_set() -> str:
    is_throttled = (processor("vendor_id"), processor("model")) in THROTTLED and "avx2" in processor("flags").split()
    return "x86-64-v3" if is_throttled else "native"


def compile_into(folder: Path, work: Path) -> None:
    shutil.move(publish(work), folder / f"portable{SUFFIX}")

    # The last bits of a sum depend on the width of the vectors. Only code for this processor matches that of C#.
    if extensions := [flag for flag in processor("flags").split() if EXTENSION.match(flag)]:
        shutil.move(publish(work, f"IlcInstructionSet={instruction_set()}"), folder / f"tuned{SUFFIX}")
        (folder / "tuned.txt").write_text(" ".join(extensions))


def licences(work: Path) -> dict[str, Path]:
    """Ours, and those of the packages that were compiled in, by the names that they get in the wheel."""
    inputs = json.loads((work / "inputs.json").read_text(encoding="utf-8"))
    packages = {item["NuGetPackageId"]: item["FullPath"] for item in inputs["Items"]["RuntimeCopyLocalItems"]}
    runtime = notices_above(Path(inputs["Properties"]["IlcSdkPath"]))
    found = {"LICENSE": ROOT / "LICENSE", **{f"dotnet-runtime/{file.name}": file for file in runtime}}
    for name, assembly in packages.items():
        # The System packages are built from the runtime's source, and name its licence without holding the text.
        shared = [file for file in runtime if name.startswith("System.") and file.name.startswith("LICENSE")]
        found |= {f"{name}/{file.name}": file for file in shared + notices_above(Path(assembly))}
    return found


def notices_above(path: Path) -> list[Path]:
    """Those at the root of the package, or of the SDK, that holds the path."""
    for folder in path.parents:
        if files := sorted(file for file in folder.iterdir() if re.match("LICENSE|THIRD-?PARTY", file.name.upper())):
            return files
    sys.exit(f"The wheel must carry the licence of {path}, but none was found.")


def platform_tag(libraries: list[Path]) -> str:
    """manylinux, with the newest glibc whose symbols the libraries use, if that is all that they need."""
    plain = re.sub(r"[-.]", "_", sysconfig.get_platform())
    if sys.platform != "linux" or not libraries or not shutil.which("readelf"):
        return plain
    listing = subprocess.check_output(
        ["readelf", "--dynamic", "--version-info", "--wide", *libraries], text=True, env={**os.environ, "LC_ALL": "C"})
    needed = re.findall(r"\(NEEDED\).*\[(.*)\]", listing)
    # Packed relocations came with glibc 2.36.
    names = re.findall(r"Name: (\S+) +Flags:", listing.replace("GLIBC_ABI_DT_RELR", "GLIBC_2.36"))
    minors = [int(found[1]) for name in names if (found := re.match(r"GLIBC_2\.(\d+)", name))]
    if not minors or len(minors) < len(names) or not all(map(GLIBC.fullmatch, needed)):
        return plain
    return plain.replace("linux", f"manylinux_2_{max(minors)}")


class BuildWithLibrary(build_py):  # type: ignore[misc]
    libraries: list[Path] = []
    licences: dict[str, Path] = {}

    def run(self) -> None:
        require_sdk()
        super().run()
        folder = (ROOT / "python" if self.editable_mode else Path(self.build_lib)) / "glissade" / "lib"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        with tempfile.TemporaryDirectory() as work:
            compile_into(folder, Path(work))
            self.libraries, self.licences = list(folder.glob(f"*{SUFFIX}")), licences(Path(work))


class NativeWheel:
    """It is for one platform but, as the library is loaded through ctypes, for any Python."""

    get_finalized_command: Any

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", platform_tag(self.get_finalized_command("build_py").libraries)

    def write_wheelfile(self, dist_info: str, *arguments: Any) -> None:
        """Adds the licences. Setuptools would look for them before the packages that hold them are fetched."""
        super().write_wheelfile(dist_info, *arguments)  # type: ignore[misc]
        files, metadata = self.get_finalized_command("build_py").licences, Path(dist_info, "METADATA")
        for name, file in files.items():
            copy = Path(dist_info, "licenses", name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
        fields = "".join(f"\nLicense-File: {name}" for name in files)
        metadata.write_bytes(re.sub(rb"(?m)^Version: \S+", rb"\g<0>" + fields.encode(), metadata.read_bytes(), count=1))


class NativeDistribution(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True

    def get_command_class(self, command: str) -> type:
        """`bdist_wheel` has moved from one package to another, so it is not imported."""
        found: type = super().get_command_class(command)
        return type(command, (NativeWheel, found), {}) if command == "bdist_wheel" else found


if not PROJECT.is_dir():
    sys.exit(f"Building glissade needs the whole repository, but {PROJECT} is missing.")
setup(
    version=re.findall(r"<Version>(.*)</Version>", (ROOT / "Directory.Build.props").read_text())[0],
    distclass=NativeDistribution,
    cmdclass={"build_py": BuildWithLibrary})
