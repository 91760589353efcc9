using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Explaining;

/// <summary>
/// One response near the answer, as equally likely draws. Half are a quadratic. The others may also be a cone or a
/// quartic bowl, and have any kink or cube in one variable that the calls ask for, so no figure rests on the shape.
/// </summary>
internal sealed class LocalFit
{
    public const int Draws = 100;

    /// <summary>The terms beyond the quadratic.</summary>
    public const int MostShapes = 6;

    // A shape is asked for at so many standard errors. With a few dozen to choose from, chance brings in one or none.
    private const double Notable = 2.5;

    // Enough calls show some of every shape, so a kink also has to make the first share of the bend, at calls that
    // are beyond the second share of the farthest.
    private const double LeastKinkShare = 0.5, LeastDistance = 0.01;

    private readonly QuadraticTerms terms;
    private readonly Weighting weighting;
    private readonly WeightedFit fit;
    private readonly List<Func<double[], double>> shapes = [];
    private readonly List<int> kinks = [];
    private readonly double[][] draws;
    private readonly double[] mean, misfits = new double[Draws];
    private readonly double unit;

    private LocalFit(Design design, Weighting weighting, double unit, RandomKey random)
    {
        (terms, this.weighting, fit, this.unit) = (design.Terms, weighting, weighting.Fit, unit);
        double[][] plain = [.. Enumerable.Range(0, Draws / 2).Select(k => fit.Draw(random[k]))];
        var share = design.IsExact ? 1 : Math.Sqrt(Agreement(design));
        var evidence = AddShapes(design);
        mean = fit.Coefficients;
        HasKink = evidence > Significance.Sure && ShareOfKinks(design) > LeastKinkShare;
        draws =
        [
            .. plain.Select(double[] (draw) => [.. draw, .. new double[shapes.Count]]),
            .. Enumerable.Range(plain.Length, Draws - plain.Length).Select(k => fit.Draw(random[k])),
        ];
        random[-1].FillGaussian(misfits);
        Vec.Scale(misfits, share, misfits);
    }

    /// <summary>Whether the calls show one at the answer.</summary>
    public bool HasKink { get; }

    /// <summary>Null if the calls are too few to show how well it fits.</summary>
    public static LocalFit? Of(Design design, double[] responses, RandomKey random)
    {
        var (least, most) = (responses.Min(), responses.Max());
        var half = Numbers.Scale(most / 2 - least / 2);
        var scaled = Array.ConvertAll(responses, response => (response / 2 - least / 2) / half * 2);
        return Weighting.Of(design, scaled) is { } weighting ? new(design, weighting, half, random) : null;
    }

    /// <summary>What it leaves of a call.</summary>
    public double Residual(int call) => unit * fit.Residual(call);

    /// <summary>How far it may be off at an offset, apart from any noise.</summary>
    public double MisfitAt(double[] offset) => unit * weighting.MisfitAt(offset);

    /// <summary>The likeliest change from the answer to a point.</summary>
    public double Mean(double[] point) => unit * Vec.Dot(mean, TermsAt(terms.Offset(point)));

    /// <summary>That change in each draw, without its misfit.</summary>
    public double[] Shapes(double[] point) => Vec.Scaled(Rows.Multiply(draws, TermsAt(terms.Offset(point))), unit);

    /// <summary>And with it.</summary>
    public double[] At(double[] point)
    {
        var offset = terms.Offset(point);
        var changes = Rows.Multiply(draws, TermsAt(offset));
        Vec.Move(changes, weighting.MisfitAt(offset), misfits, changes);
        Vec.Scale(changes, unit, changes);
        return changes;
    }

    private double[] TermsAt(double[] offset) => [.. terms.Of(offset), .. shapes.ConvertAll(shape => shape(offset))];

    /// <summary>
    /// Each draw is off by a random multiple of the misfit. Under noise, scatter that grows with the distance may be
    /// only more noise. What is real shows in how often neighbours from other scenarios are off the same way, beyond
    /// one standard error.
    /// </summary>
    private double Agreement(Design design)
    {
        var mean = design.Neighbors.Average(pair => Math.Sign(fit.Residual(pair.Call) * fit.Residual(pair.Other)));
        return Math.Max(mean - 1 / Math.Sqrt(design.Neighbors.Length), 0);
    }

    /// <summary>What they add at a usual call, beside all terms that are not linear.</summary>
    private double ShareOfKinks(Design design) => Statistics.Median(
        from offset in design.Offsets
        where Vec.Norm(offset) > LeastDistance
        let own = TermsAt(offset)
        select kinks.Sum(k => mean[k] * own[k]) / Vec.Dot(mean.AsSpan(terms.Variables), own.AsSpan(terms.Variables)));

    /// <summary>By forward selection. Returns the evidence of a kink, in standard errors.</summary>
    private double AddShapes(Design design)
    {
        var (form, kink) = (design.NormBy(fit.Coefficients), 0.0);
        double Evidence(Func<double[], double> shape) =>
            fit.Significance(Array.ConvertAll(design.Offsets, shape.Invoke));
        void Add(Func<double[], double> shape, bool isKink)
        {
            kink = isKink ? Math.Max(kink, Evidence(shape)) : kink;
            fit.Add(Array.ConvertAll(design.Offsets, shape.Invoke));
            kinks.AddRange(isKink ? [terms.Count + shapes.Count] : []);
            shapes.Add(shape);
        }
        Add(offset => Math.Pow(form(offset), 4), isKink: false);
        Add(form, isKink: true);

        (Func<double[], double> Shape, bool IsKink)[] ShapesOf(int k) =>
            [(offset => Math.Abs(offset[k]), true), (offset => Math.Pow(offset[k], 3), false)];
        var candidates = Enumerable.Range(0, terms.Variables).SelectMany(ShapesOf)
            .OrderByDescending(each => Evidence(each.Shape)).Take(2 * MostShapes).ToList();
        while (shapes.Count < MostShapes && fit.DegreesOfFreedom > Weighting.FewestFreeCalls && candidates.Count > 0
            && candidates.MaxBy(each => Evidence(each.Shape)) is var best && Evidence(best.Shape) > Notable)
        {
            Add(best.Shape, best.IsKink);
            candidates.Remove(best);
        }
        return kink;
    }
}
