using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Estimators;

/// <summary>Samples of the gradient from differences: calls 2i and 2i + 1 share a direction and a seed.</summary>
internal sealed class Pairs : Samples
{
    private const int Undrawn = 0, Drawing = 1, Drawn = 2;

    // Rounding is monotonic, so a probe that stops this much short of the boundary cannot round to beyond it.
    private const double Margin = 1e-3;

    private readonly Domain domain;
    private readonly Subspace space;
    private readonly Directions directions;
    private readonly double[] center;
    private readonly (int State, double Factor)[] draws;
    private double step;
    private bool mayGraze;

    public Pairs(SolverContext context, Estimator estimator) : base(context, callsPerSample: 2)
    {
        domain = context.Domain;
        space = new Subspace(domain, context.Options.DefinedOutside);
        directions = Directions.Of(estimator, space);
        center = new double[domain.Dimension];
        draws = new (int, double)[Capacity];
        Placement = !context.Options.DefinedOutside ? Placement.Inside
            : space.AffineDimension == domain.AffineDimension ? Placement.InHull
            : Placement.OffHull;
    }

    public override Placement Placement { get; }

    public override bool MayGrazeBounds => mayGraze;

    public override int VarianceFactor => space.AffineDimension;

    public override double Stride => directions.Stride;

    public override void Aim(ReadOnlySpan<double> point, double smoothing)
    {
        point.CopyTo(center);
        step = smoothing;
        if (Placement != Placement.Inside)
            return;
        var room = directions.Reach * (1 + 2 * Margin);
        step = domain.ShiftInward(center, smoothing * room, smoothing * Stride) / room;
        mayGraze = !(domain.Depth(center) > step * directions.Reach * (1 + Margin));
    }

    public override void Open(RandomKey key, long from, int count)
    {
        base.Open(key, from, count);
        draws.AsSpan(0, count).Clear();
    }

    public override int Seed(int index) => Key(index / 2).Seed;

    public override void WritePoint(int index, Span<double> point)
    {
        var (pair, isBack) = (index / 2, index % 2 == 1);
        if (isBack && !directions.IsCentral)
            center.CopyTo(point);
        else
            Vec.Move(center, (isBack ? -step : step) * Draw(pair), Row(pair), point);
    }

    public override bool TryAdd(int sample, Span<double> sum)
    {
        var slope = (Values[2 * sample] - Values[2 * sample + 1]) / (directions.IsCentral ? 2 * step : step);
        if (!double.IsFinite(slope))
            return false;
        var row = Row(sample);
        Vec.Move(sum, slope * directions.ToPartner(Key(sample), row, Draw(sample)), row, sum);
        return true;
    }

    public override void Finish(Span<double> sum) => space.Keep(sum);

    /// <summary>Draws a pair's direction once, on whichever thread asks first, and returns its factor.</summary>
    private double Draw(int pair)
    {
        ref var draw = ref draws[pair];
        if (Volatile.Read(ref draw.State) == Drawn)
            return draw.Factor;
        if (Interlocked.CompareExchange(ref draw.State, Drawing, Undrawn) == Undrawn)
        {
            draw.Factor = directions.Draw(Key(pair), Row(pair));
            Volatile.Write(ref draw.State, Drawn);
        }
        for (var spin = default(SpinWait); Volatile.Read(ref draw.State) != Drawn;)
            spin.SpinOnce(sleep1Threshold: -1);
        return draw.Factor;
    }
}
