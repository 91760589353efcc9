namespace Glissade.Solving;

/// <summary>A few points, listed one by one. Refilling it allocates nothing.</summary>
internal sealed class Points(int dimension, Placement placement = Placement.Inside, bool isStencil = false) : Probes
{
    private readonly List<double[]> points = [];
    private readonly List<int> seeds = [];

    public override Placement Placement => placement;

    public override bool IsStencil => isStencil;

    public bool IsRecorded { get; set; } = true;

    public override int RecordedCount => IsRecorded ? base.RecordedCount : 0;

    public ReadOnlySpan<double> this[int index] => points[index];

    public Points Clear()
    {
        Count = 0;
        seeds.Clear();
        return this;
    }

    public Points Add(ReadOnlySpan<double> point, int seed)
    {
        if (Count == points.Count)
            points.Add(new double[dimension]);
        point.CopyTo(points[Count++]);
        seeds.Add(seed);
        return this;
    }

    public override void WritePoint(int index, Span<double> point) => points[index].CopyTo(point);

    public override int Seed(int index) => seeds[index];
}
