namespace Glissade.Cli.Tests;

public sealed class NativeLibraryTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task Without_OR_Tools_native_code_a_polytope_is_refused_with_the_remedy_and_a_box_still_works()
    {
        // The native code is in a folder beneath these files.
        var copy = Directory.CreateDirectory(sandbox.PathOf("tool")).FullName;
        foreach (var file in Directory.GetFiles(AppContext.BaseDirectory))
            File.Copy(file, Path.Combine(copy, Path.GetFileName(file)));
        var box = sandbox.WriteProblem(Sandbox.Worker());
        var polytope = sandbox.Write("polytope.toml", File.ReadAllText(box).Replace("\"box\"", "\"polytope\""));

        var refusal = (await CheckAsync(polytope)).Expect(2).Error;

        Assert.Matches("line 5: A polytope needs the native library of OR-Tools.*-p:AllPlatforms=true", refusal);
        (await CheckAsync(box)).Expect(0);

        async Task<ToolResult> CheckAsync(string problem)
        {
            using var tool = new Tool(new(Path.Combine(copy, Path.GetFileName(Tool.Program)), ["check", problem]));
            return await tool.WaitAsync();
        }
    }
}
