using System.Runtime.InteropServices;
using Google.OrTools.LinearSolver;

namespace Glissade.Polytopes;

/// <summary>Loads OR-Tools' native code, or says what it lacks.</summary>
internal static class NativeSolver
{
    private const string Library = "google-ortools-native";

    private static readonly string[] Platforms = ["linux-x64", "linux-arm64", "osx-x64", "osx-arm64", "win-x64"];

    /// <exception cref="PlatformNotSupportedException">The native code cannot be loaded.</exception>
    public static Solver CreateGlop()
    {
        // Under wine, a failure to load within OR-Tools' static constructor ends the process, and cannot be caught.
        if (OperatingSystem.IsWindows() && !NativeLibrary.TryLoad(Library, typeof(Solver).Assembly, null, out _))
            throw new PlatformNotSupportedException(Explain(RuntimeInformation.RuntimeIdentifier));
        try
        {
            return Solver.CreateSolver("GLOP");
        }
        catch (Exception error) when (
            error.GetBaseException() is DllNotFoundException or BadImageFormatException or EntryPointNotFoundException)
        {
            throw new PlatformNotSupportedException(Explain(RuntimeInformation.RuntimeIdentifier), error);
        }
    }

    public static string Explain(string platform)
    {
        // A .NET that a Linux distribution built names that distribution, as in ubuntu.24.04-x64.
        var isLacking = platform.Contains("musl", StringComparison.Ordinal)
            || platform.StartsWith("alpine", StringComparison.Ordinal) || platform == "win-arm64"
            || !Platforms.Any(known => known.Split('-')[^1] == platform.Split('-')[^1]);
        var remedy = isLacking
            ? $"OR-Tools has none for {platform}, only for {string.Join(", ", Platforms)}."
            : (platform == "win-x64" ? "It needs the Microsoft Visual C++ Redistributable for x64. " : "")
                + $"If this program was built on another system, build it on {platform} or for it; for the glissade "
                + "tool, pack with -p:AllPlatforms=true.";
        return $"A polytope needs the native library of OR-Tools, {Library}, which could not be loaded. "
            + $"{remedy} The other kinds of set need no native code.";
    }
}
