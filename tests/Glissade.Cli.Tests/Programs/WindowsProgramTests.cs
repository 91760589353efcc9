using Glissade.Cli.Programs;

namespace Glissade.Cli.Tests;

/// <summary>The rules for Windows that can be tested anywhere. .ci/wine tries them in a Windows build.</summary>
public sealed class WindowsProgramTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("model", "a/model a/model.cmd b/model.exe", "a/model.cmd")]
    [InlineData("model", "a/model b/model.bat", "b/model.bat")]
    [InlineData("model", "a/model.cmd a/model.exe", "a/model.exe")]
    [InlineData("model-1.2", "b/model-1.2.cmd", "b/model-1.2.cmd")]
    [InlineData("model.cmd", "b/model.cmd", "b/model.cmd")]
    [InlineData("./model", "model.cmd a/model.exe", "model.cmd")]
    [InlineData("model", "model.cmd", null)]
    [InlineData("python3", "WindowsApps/python3.exe WindowsApps/python.exe b/python.exe", "b/python.exe")]
    [InlineData("python3", "WindowsApps/python3.exe a/py.exe", "a/py.exe")]
    [InlineData("python3", "WindowsApps/python3.exe", "WindowsApps/python3.exe")]
    public void A_name_finds_its_program(string name, string files, string? expected)
    {
        Array.ForEach(files.Split(' '), file => sandbox.Write(file, ""));
        string[] path = [sandbox.PathOf("WindowsApps"), sandbox.PathOf("a"), $"\"{sandbox.PathOf("b")}\""];

        var found = Executable.SearchOnWindows(name, sandbox.Folder, path);

        Assert.Equal(expected is null ? null : Path.GetFullPath(sandbox.PathOf(expected)), found);
    }

    [Theory]
    [InlineData("a&b|c", "\"a&b|c\"")]
    [InlineData("--width=3", "\"--width=3\"")]
    [InlineData("", "\"\"")]
    [InlineData("say \"&\"", "\"say \"\"&\"\"\"")]
    [InlineData(@"my files\", @"""my files\\""")]
    public void A_batch_files_arguments_are_quoted_unless_they_are_plain(string argument, string quoted)
    {
        var start = BatchFile.StartInfo(@"C:\model.cmd", ["-0.5", argument]);

        Assert.Equal($@"/d /v:off /s /c ""C:\model.cmd -0.5 {quoted}""", start.Arguments);
    }

    [Theory]
    [InlineData("one\ntwo")]
    [InlineData("%PATH%")]
    public void What_quotes_cannot_protect_is_refused(string argument)
    {
        var error = Assert.Throws<ObjectiveException>(() => BatchFile.StartInfo("model.cmd", [argument]));

        Assert.Contains("cmd.exe would change", error.Message);
    }
}
