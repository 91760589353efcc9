using System.Numerics.Tensors;

namespace Glissade;

/// <summary>
/// Estimates a gradient from slopes along a few orthogonal directions, as a correction to a running gradient h:
/// g = h + (d/b) Σ (slopeᵢ − ⟨h, eᵢ⟩) eᵢ. The directions of one scenario share a seed. They share a base point too,
/// unless every call has noise of its own; then each is probed on both sides.
/// </summary>
internal sealed class Sketch
{
    private const int FewestIterations = 20;

    // Under noise, the running gradient changes ever more slowly after this many sketches.
    private const double WarmUp = 14;

    private readonly Run run;
    private readonly Domain domain;
    private readonly Fence fence;
    private readonly Emphasis emphasis;
    private readonly Spacing spacing;
    private readonly Pace pace;
    private readonly Points inside, around;
    private readonly bool isCentral;
    private readonly int scenarios, directions;
    private readonly double[][] signs;
    private readonly double[] center, widths, running, correction, gradient, step;
    private Points points;
    private int centers;
    private long round;

    public Sketch(Run run, Fence fence, Emphasis emphasis, Spacing spacing, Pace pace)
    {
        (this.run, domain, this.fence) = (run, run.Domain, fence);
        (this.emphasis, this.spacing, this.pace) = (emphasis, spacing, pace);
        var d = domain.Dimension;
        isCentral = spacing is CentralSpacing;
        (scenarios, directions) = Layout();
        (inside, around) = (new(d), new(d, Placement.InHull));
        points = inside;
        signs = [.. Enumerable.Range(0, scenarios * directions).Select(_ => new double[d])];
        (center, widths, running) = (new double[d], new double[d], new double[d]);
        (correction, gradient, step) = (new double[d], new double[d], new double[d]);
    }

    public ReadOnlySpan<double> Gradient => gradient;

    /// <summary>The squared length of the correction.</summary>
    public double Variance { get; private set; }

    /// <summary>The objective at the point, in the scenario of <see cref="Seed"/>.</summary>
    public double Value { get; private set; }

    public int Seed => points.Seed(0);

    /// <summary>The share of all directions that one sketch sees.</summary>
    public double Coverage => Math.Min((double)signs.Length / domain.Freedom, 1);

    private int Sides => isCentral ? 2 : 1;

    private int ProbesInScenario => Sides * directions;

    // Two more calls between the first pair of probes show whether the objective is a parabola there.
    private bool HasChord => isCentral && centers > 0;

    public Probes Ask(ReadOnlySpan<double> point)
    {
        var random = run.Random[++round];
        point.CopyTo(center);

        // The first slopes of scenarios are remembered for ever, and those on the edge of the set may be infinite.
        var inset = 0.1 / ((double)round * round);
        if (run.Noise == Noise.Seeded && domain.Depth(center) < inset * domain.InnerRadius)
            Vec.Blend(center, domain.Center, inset, center);
        ChooseWidths();
        var extent = spacing.Gamma * TensorPrimitives.Max(widths);
        if (fence.IsUp)
            fence.Project(center, clearance: isCentral ? 0 : 2 * extent);
        var hasRoom = Room.TryMake(domain, center, extent);
        var mustProject = (!hasRoom && !run.Options.DefinedOutside) || (isCentral && fence.IsUp);
        points = (hasRoom || mustProject ? inside : around).Clear();

        // A pair of calls at the point, now and then, is enough to follow the noise and the curvature.
        centers = !isCentral ? 1 : round % 4 == 1 || run.Options.BatchWidth is not null ? 2 : 0;
        for (var scenario = 0; scenario < scenarios; scenario++)
        {
            var own = signs.AsSpan(scenario * directions, directions);
            Draw(own, random[scenario]);
            foreach (var direction in own)
                AddProbes(direction, mustProject, random[scenario].Seed);
            for (var i = 0; i < centers; i++)
                points.Add(center, random[scenario].Seed);
        }
        for (var quarter = 1; HasChord && quarter < 4; quarter += 2)
        {
            Vec.Blend(points[0], points[1], quarter / 4.0, step);
            points.Add(step, Seed);
        }
        return points;
    }

    /// <summary>Turns the values into a gradient. False if the objective fails here.</summary>
    public bool Read()
    {
        Array.Clear(correction);
        var slopes = 0;
        for (var scenario = scenarios - 1; scenario >= 0; scenario--)
            slopes += ReadScenario(scenario);
        if (HasChord)
            spacing.LearnChord([points.Values[0], .. points.Values[^2..], points.Values[1]]);
        if (slopes == 0)
            return false;

        TensorPrimitives.Divide(correction, widths, correction);
        Vec.Scale(correction, (double)(emphasis.IsEven ? domain.Freedom : domain.Dimension) / slopes, correction);
        domain.KeepInHull(correction);
        Variance = emphasis.SquaredLength(correction);
        Vec.Move(running, 1, correction, gradient);
        var trust = run.Noise == Noise.None && !isCentral ? Coverage : Math.Min(Coverage, WarmUp / round);
        Vec.Move(running, pace.Control * trust, correction, running);
        return true;
    }

    /// <summary>Enough directions to pay for a base point, few enough for many iterations and little memory.</summary>
    private (int Scenarios, int Directions) Layout()
    {
        var room = Math.Max(4, (1 << 22) / domain.Dimension);
        if (run.Options.BatchWidth is not { } width)
        {
            var most = Math.Min(Math.Min(pace.Directions, room), domain.Freedom);
            return (1, (int)Math.Clamp(run.Budget / (FewestIterations * Sides), 1, most));
        }

        // A scenario of b directions takes b + 1 calls, or 2b + 2 with two more for the chord.
        var units = (int)Math.Clamp(Math.Min(width, run.Remaining / 4) / Sides - (Sides - 1), 2, 4 * room);
        var largest = run.Noise == Noise.None ? domain.Freedom : Math.Min(domain.Freedom, 32);
        var count = run.Noise == Noise.None ? 1 : (units + largest) / (largest + 1);
        return (count, Math.Clamp(units / count - 1, 1, largest));
    }

    /// <summary>A wide probe keeps shorter along a variable near its bound, so that less is projected away.</summary>
    private void ChooseWidths()
    {
        emphasis.Widths.CopyTo(widths);
        if (!isCentral || run.Options.DefinedOutside)
            return;
        ReadOnlySpan<double> lower = domain.Lower, upper = domain.Upper;
        var reach = spacing.Gamma / Math.Sqrt(domain.Dimension);
        for (var i = 0; i < widths.Length; i++)
            widths[i] = Math.Clamp(Math.Min(center[i] - lower[i], upper[i] - center[i]) / reach, 0.5, widths[i]);
    }

    /// <summary>Random signs, which go least far along any one variable, made orthonormal where that matters.</summary>
    private void Draw(Span<double[]> own, RandomKey random)
    {
        var orthogonalize = 16 * own.Length > domain.Freedom;
        for (var i = 0; i < own.Length; i++)
        {
            var direction = own[i];
            random[i].FillSigns(direction);
            for (var attempt = 0; ; attempt++)
            {
                if (emphasis.IsEven)
                    domain.KeepInHull(direction);
                for (var j = 0; orthogonalize && j < i; j++)
                    Vec.Move(direction, -Vec.Dot(direction, own[j]), own[j], direction);
                if (Vec.Norm(direction) > 1e-3)
                    break;
                random[i][attempt].FillGaussian(direction);
            }
            Vec.Scale(direction, 1 / Vec.Norm(direction), direction);
        }
    }

    private void AddProbes(ReadOnlySpan<double> direction, bool mustProject, int seed)
    {
        TensorPrimitives.Multiply(direction, widths, step);
        domain.KeepInHull(step);
        var probe = gradient;
        for (var side = 0; side < Sides; side++)
        {
            Vec.Move(center, side == 0 ? spacing.Gamma : -spacing.Gamma, step, probe);
            if (mustProject)
                fence.Project(probe);
            points.Add(probe, seed);
        }
    }

    /// <summary>Adds a scenario's slopes to the correction and counts them, less any with a failed call.</summary>
    private int ReadScenario(int scenario)
    {
        var first = scenario * (ProbesInScenario + centers);
        var values = points.Values.Slice(first, ProbesInScenario);
        var atCenter = points.Values.Slice(first + ProbesInScenario, centers);

        // What the running gradient does not explain of each value.
        Span<double> rest = stackalloc double[values.Length];
        var drift = 0.0;
        Value = Tally.Of(atCenter) is { Count: > 0 } tally ? tally.Mean : Tally.Of(values).Mean;
        for (var i = 0; i < values.Length; i++)
        {
            Vec.Subtract(points[first + i], center, step);
            var explained = Vec.Dot(running, step);
            rest[i] = values[i] - Value - explained;
            drift += explained / values.Length;
        }

        var slopes = 0;
        for (var i = 0; i < directions; i++)
        {
            var slope = (isCentral ? (rest[2 * i] - rest[2 * i + 1]) / 2 : rest[i]) / spacing.Gamma;
            if (double.IsNaN(slope))
                continue;
            Vec.Move(correction, slope, signs[scenario * directions + i], correction);
            slopes++;
        }
        if (scenario == 0)
            spacing.Learn(values, atCenter, drift);
        return slopes;
    }
}
