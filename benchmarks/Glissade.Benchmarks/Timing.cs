using System.Diagnostics;

namespace Glissade.Benchmarks;

/// <summary>Times rivals in turn, so that a change in the machine's speed touches them all alike.</summary>
internal static class Timing
{
    /// <summary>The median seconds of each rival, after running them all until the JIT has settled.</summary>
    public static double[] Interleaved(int rounds, params Action[] rivals)
    {
        for (var began = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(began).TotalSeconds < 1;)
            Array.ForEach(rivals, rival => rival());

        var seconds = Array.ConvertAll(rivals, _ => new double[rounds]);
        for (var round = 0; round < rounds; round++)
        {
            for (var i = 0; i < rivals.Length; i++)
                seconds[i][round] = Seconds(rivals[i]);
        }
        return Array.ConvertAll(seconds, times => times.Order().ElementAt(rounds / 2));
    }

    public static double Seconds(Action action)
    {
        var began = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(began).TotalSeconds;
    }
}
