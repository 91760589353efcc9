using Glissade.Methods.GlobalModel;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.ResponseSurfaces;

/// <summary>
/// A surface for each response of some calls: the value or a fit's residuals, the outputs, and whether a call fails.
/// It depends on nothing but those calls, wherever they were made.
/// </summary>
internal sealed class ResponseModel
{
    // Many calls leave the hyperparameters in less doubt, and make each member dear.
    private const int MostMembers = 8, FewestMembers = 2, MembersTimesCalls = 1200;

    // The difference of two such numbers is still finite.
    private const double Largest = 1e300;

    // Calls may fail by chance anywhere, so only this much more than is usual counts against a point.
    private const double ToleratedFailure = 0.1;

    // An answer gives up at most this share of the values' range to be sure of its limits.
    private const double MostPriceOfProof = 0.3;

    // Those two are judged by so many calls.
    private const int MostLatest = 50;

    private readonly Leg leg;
    private readonly IReadOnlyList<Call> calls;
    private readonly Lazy<Surface?>[] outputs;
    private readonly bool isSure;

    /// <param name="leg">The search.</param>
    /// <param name="calls">At least one has a value. Any output may be missing.</param>
    /// <param name="modelsResiduals">Whether the calls of a fit have theirs.</param>
    public ResponseModel(Leg leg, IReadOnlyList<Call> calls, bool modelsResiduals = true)
    {
        (this.leg, this.calls, Features) = (leg, calls, new(leg));
        Criterion = modelsResiduals ? leg.Context.Criterion : new(leg.Context.Criterion.Outputs);
        double[] values = [.. calls.Where(call => !HasFailed(call)).Select(call => Moderate(call.Value))];
        Range = Numbers.Scale(values.Max() - values.Min());
        Members = Math.Clamp(MembersTimesCalls / calls.Count, FewestMembers, MostMembers);
        Objective = Criterion.Fit is { } fit
            ? [.. Enumerable.Range(0, fit.Count).Select(r => Learn(~r, call => call.Residuals?[r] ?? double.NaN)!)]
            : [Learn(stream: 0, call => call.Value)!];
        Lazy<Surface?> Later(int k) => new(() => Learn(stream: k + 2, call => call.Outputs[k]));
        outputs = [.. Enumerable.Range(0, Criterion.Outputs.Count).Select(Later)];
        var limits = Enumerable.Range(0, Criterion.LimitCount).Select(RequirementOf);
        Failure = calls.Any(HasFailed) ? LearnFailure() : null;
        Goals = [.. Criterion.Objectives.Skip(1).Select(goal => outputs[goal.Index - 1].Value).OfType<Surface>()];
        Requirements = [.. limits.Append(Failure).OfType<Requirement>()];
        isSure = Requirements.Length == 0 || CanBeSure();
    }

    public Features Features { get; }

    public Criterion Criterion { get; }

    /// <summary>That of the values, or else 1.</summary>
    public double Range { get; }

    /// <summary>How many each surface has.</summary>
    public int Members { get; }

    /// <summary>That of the value, or those of a fit's residuals.</summary>
    public Surface[] Objective { get; }

    /// <summary>Those of the further objectives, less any that no call has given.</summary>
    public Surface[] Goals { get; }

    /// <summary>That a call is hardly likelier to fail than where others answered. Null if none has failed.</summary>
    public Requirement? Failure { get; }

    /// <summary>That, and the limits on outputs.</summary>
    public Requirement[] Requirements { get; }

    private IEnumerable<Call> Latest => calls.Where(call => !HasFailed(call)).TakeLast(MostLatest);

    /// <summary>The value, given one number for each of <see cref="Objective"/>.</summary>
    public double ValueOf(ReadOnlySpan<double> parts) => Criterion.Fit?.LossOf(parts) ?? parts[0];

    public Estimate[] Parts(double[] point)
    {
        var site = Features.Centered(point);
        return Array.ConvertAll(Objective, part => part.Predict(site));
    }

    /// <summary>In a fit, the loss of the mean residuals, with its doubt to second order.</summary>
    public Estimate Value(double[] point)
    {
        var parts = Parts(point);
        if (Criterion.Fit is not { } fit)
            return parts[0];
        var rises = parts.Select((part, r) =>
            fit.LossOf([.. parts.Select((each, k) => Math.Abs(each.Mean) + (k == r ? part.Deviation : 0))]));
        var loss = fit.LossOf([.. parts.Select(part => part.Mean)]);
        var expected = fit.LossOf([.. parts.Select(part => double.Hypot(part.Mean, part.Deviation))]);
        var deviation = rises.Select(rise => rise - loss).Aggregate(expected - loss, double.Hypot);
        return new(expected, deviation, parts[0].Freedom);
    }

    public Estimate Output(int output, double[] point) =>
        outputs[output].Value?.Predict(Features.Centered(point)) ?? Estimate.Unknown;

    public Estimate Of(Response response, double[] point) =>
        response == Response.Value ? Value(point) : Output(response.Index - 1, point);

    /// <summary>That over each requirement, with a margin for doubt.</summary>
    public double[] Excesses(double[] point) => Excesses(point, isSure);

    /// <summary>Their sum.</summary>
    public double Violation(double[] point) => Violation(point, isSure);

    /// <summary>By the predicted value, among points that have no such excess.</summary>
    public Rank RankOf(double[] point) => RankOf(point, isSure);

    private static bool HasFailed(Call call) => double.IsNaN(call.Value);

    private static double Moderate(double value) => Math.Clamp(value, -Largest, Largest);

    private double[] Excesses(double[] point, bool sure)
    {
        var site = Features.Centered(point);
        return Array.ConvertAll(Requirements, each => each.Excess(site, sure));
    }

    private double Violation(double[] point, bool sure) => Excesses(point, sure).Sum(excess => Math.Max(excess, 0));

    private Rank RankOf(double[] point, bool sure) => new(Violation(point, sure), Value(point).Mean);

    /// <summary>
    /// Early on, only poor points may be sure to meet the limits, or none. A likely one is then more use.
    /// </summary>
    private bool CanBeSure()
    {
        Rank Best(bool sure) => Latest.Min(call => RankOf(call.Point, sure));
        return Best(sure: true).FeasibleValue < Best(sure: false).Value + MostPriceOfProof * Range;
    }

    private Requirement LearnFailure()
    {
        var surface = Learn(stream: 1, call => HasFailed(call) ? 1 : 0)!;
        var usual = Statistics.Median(Latest.Select(call => surface.Predict(Features.Centered(call.Point)).Mean));
        return new(surface, chance => chance - usual - ToleratedFailure, double.PositiveInfinity) { MostMargin = 0 };
    }

    private Requirement? RequirementOf(int limit) => outputs[Criterion.OutputOf(limit)].Value is { } surface
        ? new(surface, output => Criterion.Miss(limit, output), Criterion.HalfWidth(limit))
        : null;

    /// <summary>Null if no call has given the response. Stream 0 is that of the value.</summary>
    private Surface? Learn(int stream, Func<Call, double> response)
    {
        Call[] known = [.. calls.Where(call => double.IsFinite(response(call)))];
        var readings = new Readings(
            new([.. known.Select(call => Features.Centered(call.Point))]), [.. known.Select(response).Select(Moderate)],
            [.. known.Select(call => stream == 0 ? call.StandardError : null)]);
        return known.Length == 0 ? null
            : new(new(Features, leg.Noise.IsExact, IsObjective: stream == 0), readings, Members, leg.Random[0][stream]);
    }
}
