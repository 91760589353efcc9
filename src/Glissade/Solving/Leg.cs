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

    public Domain Domain => Context.Domain;

    public FeasibleRegion Region => Context.Region;

    public NoiseModel Noise => Context.Noise;

    public long Remaining => Math.Min(Context.Remaining, End - Context.Evaluations);

    /// <summary>The diameter of the part of the set that the scale covers.</summary>
    public double Diameter { get => field > 0 ? field : field = Domain.Diameter() * Math.Sqrt(Scale.Average(s => s * s)); }

    /// <summary>The same leg, with at most so many more calls.</summary>
    public Leg Limited(long calls) => this with { End = Math.Min(End, Context.Evaluations + calls) };

    /// <summary>Passes on batches until one would go past the end.</summary>
    public IEnumerable<Probes> Within(IEnumerable<Probes> steps) =>
        steps.TakeWhile(probes => probes.Count <= End - Context.Evaluations);
}
