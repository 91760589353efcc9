"""Compiles src/Glissade.Native ahead of time, and puts it into the package."""
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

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
        "--disable-build-servers", "--artifacts-path", str(work), "--output", str(work / "out"),
        *(f"-p:{setting}" for setting in properties)]
    if subprocess.run(command, cwd=ROOT).returncode:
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
    library = publish(work)
    shutil.move(library, folder / f"portable{SUFFIX}")
    for file in library.parent.iterdir():
        if SUFFIX in file.suffixes and not file.name.startswith("Glissade."):
            shutil.copy(file, folder / "ortools")

    # The last bits of a sum depend on the width of the vectors. Only code for this processor matches that of C#.
    if extensions := [flag for flag in processor("flags").split() if EXTENSION.match(flag)]:
        shutil.move(publish(work, f"IlcInstructionSet={instruction_set()}"), folder / f"tuned{SUFFIX}")
        (folder / "tuned.txt").write_text(" ".join(extensions))


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        require_sdk()
        super().run()
        package = (ROOT / "python" if self.editable_mode else Path(self.build_lib)) / "glissade"
        shutil.rmtree(package / "lib", ignore_errors=True)
        (package / "lib" / "ortools").mkdir(parents=True)
        shutil.copy(ROOT / "LICENSE", package / "lib")
        with tempfile.TemporaryDirectory() as work:
            compile_into(package / "lib", Path(work))


class NativeDistribution(Distribution):  # type: ignore[misc]
    """Its wheel is for one platform but, as the library is loaded through ctypes, for any Python."""

    def has_ext_modules(self) -> bool:
        return True

    def get_command_class(self, command: str) -> type:
        found: type = super().get_command_class(command)
        if command != "bdist_wheel":
            return found
        tag = ("py3", "none", re.sub(r"[-.]", "_", sysconfig.get_platform()))
        return type(command, (found,), {"get_tag": lambda _: tag})


if not PROJECT.is_dir():
    sys.exit(f"Building glissade needs the whole repository, but {PROJECT} is missing.")
setup(
    version=re.findall(r"<Version>(.*)</Version>", (ROOT / "Directory.Build.props").read_text())[0],
    distclass=NativeDistribution,
    cmdclass={"build_py": BuildWithLibrary})
