using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Methods.DualAveraging;

/// <summary>
/// Estimates a gradient from slopes along a few orthogonal directions, as a correction to a running gradient h:
/// g = h + (d/b) Σ (slopeᵢ − ⟨h, eᵢ⟩) eᵢ. The directions of one scenario share a seed. They share a base point too,
/// unless every call has noise of its own; then each is probed on both sides.
/// </summary>
internal sealed class GradientSketch
{
    // A short run takes fewer directions at a time, so that it has at least so many iterations.
    private const int FewestIterations = 20;

    // Under noise, the running gradient changes ever more slowly after this many sketches.
    private const double WarmUp = 14;

    // The first slopes of scenarios are remembered for ever, and those on the edge of the set may be infinite. So
    // sketch k keeps this share of the inner radius, over k², from the edge.
    private const double FirstInset = 0.1;

    // A pair of calls at the point, once in so many sketches, is enough to follow the noise and the curvature.
    private const int SketchesPerCenter = 4;

    // A wide batch under noise is split into scenarios of at most so many directions, and takes at most this part of
    // what is left of the budget.
    private const int MostDirections = 32;
    public const int FewestBatchesLeft = 4;

    // Random directions are nearly orthogonal already if there are so many dimensions for each.
    private const int DimensionsPerDirection = 16;

    private readonly SolverContext context;
    private readonly Leg leg;
    private readonly Domain domain;
    private readonly DiagonalMetric metric;
    private readonly DifferenceInterval interval;
    private readonly AdaptiveParameters parameters;
    private readonly Points inside, around;
    private readonly bool isCentral;
    private readonly int scenarios, directions;
    private readonly double[][] signs;
    private readonly double[] center, running, correction, gradient, step;
    private readonly ProbeWidths widths;
    private readonly Winsorizer winsorizer;
    private readonly StrongBox<long> rounds;
    private readonly double innerRadius;
    private Points points;
    private int centers;
    private bool isProjected;
    private long round;
    private double gamma;

    public GradientSketch(
        Leg leg, DiagonalMetric metric, DifferenceInterval interval, AdaptiveParameters parameters,
        GradientSketch? twin = null, int? calls = null)
    {
        (this.leg, context, domain) = (leg, leg.Context, leg.Domain);
        (this.metric, this.interval, this.parameters) = (metric, interval, parameters);
        var d = domain.Dimension;
        isCentral = interval.IsCentral;
        (scenarios, directions) = Layout(calls ?? context.Width);
        (inside, around) = (new(d, Placement.Inside, !isCentral), new(d, Placement.InHull, !isCentral));
        (points, innerRadius) = (inside, domain.InnerRadius * leg.Diameter / domain.Diameter());
        signs = [.. Enumerable.Range(0, scenarios * directions).Select(_ => new double[d])];
        (center, running) = (new double[d], twin?.running ?? new double[d]);
        widths = new(domain, metric, heedsBounds: isCentral && !context.Options.DefinedOutside);
        (winsorizer, rounds) = (twin?.winsorizer ?? new(), twin?.rounds ?? new());
        (correction, gradient, step) = (new double[d], new double[d], new double[d]);
    }

    public ReadOnlySpan<double> Gradient => gradient;

    /// <summary>The squared length of the correction.</summary>
    public double Variance { get; private set; }

    /// <summary>The objective at the point, in the scenario of <see cref="Seed"/>.</summary>
    public double Value { get; private set; }

    public int Seed => points.Seed(0);

    /// <summary>The share of all directions that one sketch sees.</summary>
    public double Coverage => Math.Min((double)signs.Length / domain.AffineDimension, 1);

    private int Sides => isCentral ? 2 : 1;

    private int ProbesInScenario => Sides * directions;

    // Two more calls between the first pair of probes show whether the objective is a parabola there.
    private bool HasChord => isCentral && centers > 0;

    /// <summary>Another sketch of the same running gradient, whose probes can be out at the same time.</summary>
    public GradientSketch Twin(int calls) => new(leg, metric, interval, parameters, this, calls);

    public Probes Ask(ReadOnlySpan<double> point)
    {
        (round, gamma) = (++rounds.Value, interval.Gamma);
        var random = leg.Random[round];
        point.CopyTo(center);
        if (leg.Noise.Kind == Noise.Seeded)
            domain.ShiftInward(center, FirstInset / ((double)round * round) * innerRadius);
        widths.Choose(center, gamma);
        var extent = gamma * widths.Widest;
        var isCut = leg.Region.Halfspaces.Count > 0;
        if (isCut)
            leg.Region.Project(center);
        var hasRoom = isCentral ? domain.Depth(center) > extent : domain.TryFitStencil(center, extent);
        isProjected = (!hasRoom && !context.Options.DefinedOutside) || (isCentral && isCut);
        points = (hasRoom || isProjected ? inside : around).Clear();

        var fillsBatch = context.Options is { BatchWidth: not null, Asynchronous: false };
        centers = !isCentral ? 1 : round % SketchesPerCenter == 1 || fillsBatch ? 2 : 0;
        for (var scenario = 0; scenario < scenarios; scenario++)
        {
            var own = signs.AsSpan(scenario * directions, directions);
            Draw(own, random[scenario]);
            foreach (var direction in own)
                AddProbes(direction, random[scenario].Seed);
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

    /// <summary>Turns the values into a gradient. False if they give no slope.</summary>
    public bool Read()
    {
        Array.Clear(correction);
        var slopes = 0;
        for (var scenario = scenarios - 1; scenario >= 0; scenario--)
            slopes += ReadScenario(scenario);
        if (HasChord)
            interval.LearnChord([points.Values[0], .. points.Values[^2..], points.Values[1]]);
        if (slopes == 0 || winsorizer.IsBreakdown(Value, leg.StartValue))
            return false;

        TensorPrimitives.Divide(correction, widths.Kept, correction);
        Vec.Scale(correction, (double)(metric.IsEven ? domain.AffineDimension : domain.Dimension) / slopes, correction);
        domain.KeepInHull(correction);
        Variance = metric.SquaredLength(correction);
        Vec.Move(running, 1, correction, gradient);
        if (isCentral && isProjected)
            CarryToCenter();
        var trust = leg.Noise.IsExact && !isCentral ? Coverage : Math.Min(Coverage, WarmUp / round);
        Vec.Move(running, parameters.Control * trust, correction, running);
        return true;
    }

    /// <summary>
    /// Projected probes give the gradient at their own mean, which lies further inside. The mean curvature carries it
    /// back to the centre.
    /// </summary>
    private void CarryToCenter()
    {
        Vec.Scale(center, -1, step);
        for (var i = 0; i < ProbesInScenario; i++)
            Vec.Move(step, 1.0 / ProbesInScenario, points[i], step);
        Vec.Move(gradient, -interval.Curvature, step, gradient);
    }

    /// <summary>Enough directions to pay for a base point, few enough for many iterations and little memory.</summary>
    private (int Scenarios, int Directions) Layout(int? calls)
    {
        var room = Math.Max(4, (1 << 22) / domain.Dimension);
        if (calls is not { } width)
        {
            var most = Math.Min(Math.Min(parameters.Directions, room), domain.AffineDimension);
            return (1, (int)Math.Clamp(context.Budget / (FewestIterations * Sides), 1, most));
        }

        // A scenario of b directions takes b + 1 calls, or 2b + 2 with two more for the chord.
        var units =
            (int)Math.Clamp(Math.Min(width, leg.Remaining / FewestBatchesLeft) / Sides - (Sides - 1), 2, 4 * room);
        var largest = leg.Noise.IsExact ? domain.AffineDimension : Math.Min(domain.AffineDimension, MostDirections);
        var count = leg.Noise.IsExact ? 1 : (units + largest) / (largest + 1);
        return (count, Math.Clamp(units / count - 1, 1, largest));
    }

    /// <summary>Random signs, which go least far along any one variable, made orthonormal where that matters.</summary>
    private void Draw(Span<double[]> own, RandomKey random)
    {
        var orthogonalize = DimensionsPerDirection * own.Length > domain.AffineDimension;
        for (var i = 0; i < own.Length; i++)
        {
            var direction = own[i];
            random[i].FillSigns(direction);
            for (var attempt = 0; ; attempt++)
            {
                if (metric.IsEven)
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

    private void AddProbes(ReadOnlySpan<double> direction, int seed)
    {
        TensorPrimitives.Multiply(direction, widths.Asked, step);
        domain.KeepInHull(step);
        var probe = gradient;
        for (var side = 0; side < Sides; side++)
        {
            Vec.Move(center, side == 0 ? interval.Gamma : -interval.Gamma, step, probe);
            if (isProjected)
                leg.Region.Project(probe);
            points.Add(probe, seed);
        }
    }

    private double WeightOf(int call) => context.Ledger.Weights.Of(points.StandardError(call));

    /// <summary>Adds a scenario's slopes to the correction and counts them, less any with a failed call.</summary>
    private int ReadScenario(int scenario)
    {
        var first = scenario * (ProbesInScenario + centers);
        var values = points.Values.Slice(first, ProbesInScenario);
        var atCenter = points.Values.Slice(first + ProbesInScenario, centers);
        if (isCentral)
            winsorizer.Apply(
                values, scenario == scenarios - 1 ? points.Values[(first + ProbesInScenario)..] : atCenter);

        // What the running gradient does not explain of each value.
        Span<double> rest = stackalloc double[values.Length];
        var (drift, square) = (0.0, 0.0);
        Value = Moments.Of(atCenter) is { Count: > 0 } moments ? moments.Mean : Moments.Of(values).Mean;
        for (var i = 0; i < values.Length; i++)
        {
            Vec.Subtract(points[first + i], center, step);
            var explained = Vec.Dot(running, step);
            rest[i] = values[i] - Value - explained;
            drift += explained / values.Length;
            square += isCentral ? Vec.Dot(step, step) / values.Length : 0;
        }

        var slopes = 0;
        for (var i = 0; i < directions; i++)
        {
            var slope = (isCentral ? (rest[2 * i] - rest[2 * i + 1]) / 2 : rest[i]) / gamma;
            if (double.IsNaN(slope))
                continue;
            var (one, other) = isCentral ? (2 * i, 2 * i + 1) : (i, ProbesInScenario);
            slope *= 2 / (1 / WeightOf(first + one) + 1 / WeightOf(first + other));
            Vec.Move(correction, slope, signs[scenario * directions + i], correction);
            slopes++;
        }
        if (scenario == 0)
            interval.Learn(values, atCenter, drift, square);
        return slopes;
    }
}
