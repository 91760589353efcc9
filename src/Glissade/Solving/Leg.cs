using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Solving;

/// <summary>One method's part of a run. Restarts and hand-overs are legs, one after another.</summary>
/// <param name="Context">The run.</param>
/// <param name="Start">A point of the set.</param>
/// <param name="StartValue">The objective there: exact if the objective is, and otherwise a guess.</param>
/// <param name="Scale">For each variable, the share of its range in which to look at first.</param>
/// <param name="Random">The leg's own stream.</param>
internal sealed record Leg(SolverContext Context, double[] Start, double StartValue, double[] Scale, RandomKey Random)
{
    /// <summary>The count of the run's calls at which the leg is cut off.</summary>
    public long End { get; init; } = long.MaxValue;

    /// <summary>The value of the best answer from elsewhere, if this leg is only a trial of another start.</summary>
    public double Rival { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the whole variables keep the values of the start, whatever a method asks for.</summary>
    public bool HoldsWhole { get; init; }

    public bool IsTrial => double.IsFinite(Rival);

    public Domain Domain => Context.Domain;

    public FeasibleRegion Region => Context.Region;

    public NoiseModel Noise => Context.Noise;

    public long Remaining => Math.Min(Context.Remaining, End - Context.Evaluations);

    /// <summary>The diameter of the part of the set that the scale covers.</summary>
    public double Diameter => Domain.Diameter() * Vec.Norm(Scale) / Math.Sqrt(Scale.Length);

    /// <summary>
    /// Ends an iteration. A trial of another start leaves the run's answer alone, unless it is known to win.
    /// </summary>
    public void Advance(ReadOnlySpan<double> answer, double estimate, bool isCalled = false)
    {
        if (!IsTrial || (isCalled && estimate < Rival))
            Context.Advance(answer, estimate, isCalled);
    }

    /// <summary>The same leg, with at most so many more calls.</summary>
    public Leg Limited(long calls) => this with { End = Math.Min(End, Context.Evaluations + calls) };

    /// <summary>Passes on batches until one would go past the end.</summary>
    public IEnumerable<Probes> Within(IEnumerable<Probes> steps) =>
        steps.TakeWhile(probes => probes.Count <= End - Context.Evaluations);
}
