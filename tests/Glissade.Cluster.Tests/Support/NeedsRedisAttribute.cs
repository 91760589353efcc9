namespace Glissade.Cluster.Tests;

/// <summary>Left out, and named by the runner, where Redis is not installed and CI is not true.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class NeedsRedisAttribute : FactAttribute
{
    public NeedsRedisAttribute()
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        if (!folders.Any(folder => File.Exists(Path.Combine(folder, RedisServer.Program)))
            && Environment.GetEnvironmentVariable("CI") != "true")
        {
            Skip = $"{RedisServer.Program} is not installed.";
        }
    }
}
