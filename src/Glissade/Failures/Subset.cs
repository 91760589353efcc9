using Glissade.Solving;

namespace Glissade.Failures;

/// <summary>Some probes of a batch, as a batch of their own.</summary>
internal sealed class Subset : Probes
{
    private readonly Probes whole;
    private readonly int[] indices;

    public Subset(Probes whole, int[] indices) => (this.whole, this.indices, Count) = (whole, indices, indices.Length);

    public override Placement Placement => whole.Placement;

    public override int RecordedCount => indices.Count(index => index < whole.RecordedCount);

    /// <summary>The probes that have no value.</summary>
    public static Subset Missing(Probes whole) =>
        new(whole, [.. Enumerable.Range(0, whole.Count).Where(i => double.IsNaN(whole.Values[i]))]);

    /// <summary>Asks for these calls, and puts their results in the whole batch.</summary>
    public IEnumerable<Probes> Call()
    {
        if (Count > 0)
            yield return this;
        whole.OutputCount = OutputCount;
        for (var i = 0; i < Count; i++)
            whole.Fill(indices[i], this, i);
    }

    public override void WritePoint(int index, Span<double> point) => whole.WritePoint(indices[index], point);

    public override int Seed(int index) => whole.Seed(indices[index]);
}
