namespace Glissade.Tests.Driver;

public sealed class InterruptionTests
{
    [Fact]
    public void Cancelling_cuts_the_work_of_a_method_short()
    {
        using var source = new CancellationTokenSource();
        var set = new SlowCube();
        var search = new Search(set, new() { Budget = 1000, Noise = Noise.None, Start = new double[SlowCube.Size] });
        for (var batches = 0; batches < 10 && search.Ask() is { } batch; batches++)
        {
            for (var i = 0; i < batch.Count; i++)
                batch.Tell(i, batch.Point(i).Sum(x => Math.Abs(x - 2)));
        }

        set.IsSlow = true;
        source.Cancel();

        Assert.Null(search.Ask(source.Token));
        Assert.Equal(StopReason.Cancelled, search.Solution.Stop);
        Assert.InRange(search.Solution.Value, SlowCube.Size, 2 * SlowCube.Size);
        Assert.InRange(set.SlowCalls, 1, 2);
    }

    /// <summary>Once slow, one linear minimisation outlasts the time that a cancelled method is given.</summary>
    private sealed class SlowCube() : ConvexSet(Size)
    {
        public const int Size = 5;

        public bool IsSlow { get; set; }

        public int SlowCalls { get; private set; }

        public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
        {
            if (IsSlow && ++SlowCalls <= 3)
                Thread.Sleep(400);
            for (var i = 0; i < Size; i++)
                vertex[i] = direction[i] > 0 ? -1 : 1;
        }
    }
}
