using System.Collections.Concurrent;

namespace Glissade.Native;

/// <summary>The objects that the caller holds. No number is used twice, so a stale one is only an error.</summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<long, object> Objects = new();
    private static long last;

    public static long Add(object target)
    {
        var handle = Interlocked.Increment(ref last);
        Objects[handle] = target;
        return handle;
    }

    public static T Get<T>(long handle) => Objects.TryGetValue(handle, out var found) && found is T target
        ? target
        : throw new ArgumentException("The search is closed.");

    public static object? Remove(long handle) => Objects.TryRemove(handle, out var target) ? target : null;
}
