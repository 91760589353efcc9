using System.Text.Json;
using System.Text.Json.Serialization;
using Glissade.Analysis;
using Glissade.Numerics;
using Glissade.Solving;
using static System.FormattableString;

namespace Glissade.Recording;

/// <summary>
/// A line of a journal. These names are the stored format: a release may add optional keys, and nothing else.
/// Values and points are in the user's sign and units, and times are seconds of running.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(Header), "glissade-journal")]
[JsonDerivedType(typeof(Call), "call")]
[JsonDerivedType(typeof(Experiment), "trial")]
[JsonDerivedType(typeof(Answer), "answer")]
[JsonDerivedType(typeof(OutOfTime), "out-of-time")]
[JsonDerivedType(typeof(Workers), "workers")]
[JsonDerivedType(typeof(Resume), "resume")]
[JsonDerivedType(typeof(Restart), "restart")]
internal abstract record Entry([property: JsonPropertyOrder(-1)] double Time)
{
    /// <summary>
    /// Format 2 adds outputs, asynchronous runs, and the stops for a target and for open bounds. Format 3 adds fits,
    /// choices, rules, studies and fronts. A run keeps to the earliest that it can.
    /// </summary>
    public const int FirstFormat = 1, OutputsFormat = 2, CurrentFormat = 3;

    /// <summary>The first line.</summary>
    public sealed record Header(
        int Format, string Release, int Dimension, long Seed, Goal Goal, string Method, long Budget,
        string[]? Outputs = null, bool? Asynchronous = null, Loss? Loss = null, uint? Observations = null,
        uint? Labels = null, Goal?[]? Goals = null) : Entry(Time: 0)
    {
        /// <summary>The method of a study.</summary>
        public const string ByHand = "by-hand";

        public static Header Of(ConvexSet set, OptimizerOptions options) => new(
            FirstFormat, typeof(Header).Assembly.GetName().Version!.ToString(3), set.Dimension, options.Seed,
            options.Goal, options.Method.Name, options.Budget,
            options.Outputs.Count > 0 ? [.. options.Outputs.Select(output => output.Name)] : null,
            options.Asynchronous ? true : null, options.Fit?.Loss, options.Fit?.Hash, options.Labels,
            options.IsTradeoff ? [.. options.Outputs.Select(output => output.Goal)] : null);

        /// <summary>Refuses to go on from this journal with the settings of another.</summary>
        public void RequireMatch(Header given)
        {
            var negation = Method == ByHand ? "" : "not ";
            if (Method != given.Method && (Method == ByHand || given.Method == ByHand))
                throw Numbers.Refusal("Journal", $"The journal is {negation}that of a study by hand.");
            Agree(nameof(Dimension), header => header.Dimension);
            Agree(nameof(Seed), header => header.Seed);
            Agree(nameof(Goal), header => header.Goal);
            Agree(nameof(Method), header => header.Method);
            Agree(nameof(Asynchronous), header => header.Asynchronous ?? false);
            Agree(nameof(Outputs), header => $"[{string.Join(", ", header.Outputs ?? [])}]");
            if (!(given.Goals ?? []).SequenceEqual(Goals ?? []))
                throw Numbers.Refusal(nameof(Outputs), $"The goals of the outputs differ from the journal's.");
            Agree("Fit", header => header.Loss?.ToString() ?? "none");
            if (given.Observations != Observations)
                throw Numbers.Refusal("Fit", $"The observations or their errors differ from the journal's.");
            if (given.Labels != Labels)
                throw Numbers.Refusal("set", $"The names or the options, or their order, differ from the journal's.");

            void Agree(string name, Func<Header, object> of) =>
                Require.That(of(given).Equals(of(this)), of(given), Invariant($"{of(this)}, as in the journal"), name);
        }
    }

    /// <summary>
    /// The outcome of a call: a value or a failure. Its slot is its place in the batch that was open. Residuals are
    /// divided by any errors, and are zero where an observation is missing.
    /// </summary>
    public sealed record Call(
        double Time, int Slot, int Seed, uint Hash, double? Value = null, string? Failure = null, double[]? X = null,
        double[]? Outputs = null, double[]? Residuals = null, double? StandardError = null) : Entry(Time)
    {
        /// <summary>
        /// Tells whether replay asks for the point that was evaluated, where that is too large to store.
        /// </summary>
        public static uint HashOf(ReadOnlySpan<double> point) => (uint)Vec.Hash(point);

        public void AddTo(CallLog log)
        {
            if (X is null || log.IsClosed)
                log.Skip();
            else
                X.CopyTo(log.Add(Seed, new(Value ?? double.NaN, StandardError), Value is null ? [] : Outputs, Failure));
        }
    }

    /// <summary>A trial of a study as it now stands, with its residuals as they were told.</summary>
    public sealed record Experiment(
        int Id, double[] X, double? Value = null, double? StandardError = null, double[]? Outputs = null,
        double[]? Residuals = null, bool? Skipped = null, double[]? Confirms = null, TrialSource? Source = null)
        : Entry(Time: 0)
    {
        public static Experiment Of(Trial trial) => new(
            trial.Id, [.. trial.X], trial.Value, trial.StandardError,
            trial.Outputs.Any(double.IsFinite) ? [.. trial.Outputs] : null,
            trial.Residuals.Count > 0 ? [.. trial.Residuals] : null, trial.IsSkipped ? true : null,
            trial.Confirms, trial.Source);

        public Trial ToTrial() => new(X)
        {
            Id = Id,
            Value = Value,
            StandardError = StandardError,
            Outputs = Outputs ?? [],
            Residuals = Residuals ?? [],
            IsSkipped = Skipped ?? false,
            Confirms = Confirms,
            Source = Source,
        };
    }

    /// <summary>The answer so far, as in <see cref="Solution"/>. It has a stop if the run ended there.</summary>
    public sealed record Answer(
        double Time, long Evaluations, long Failures, long Iterations, string Method, Noise Noise, double[] X,
        double? Value = null, double? Estimate = null, double? StandardError = null, double? Improvement = null,
        double? ImprovementError = null, double? Gap = null, StopReason? Stop = null, string? LastFailure = null,
        string[]? Notes = null, Measured[]? Outputs = null, double[]? Interval = null, bool? Converged = null,
        Fitted? Fit = null, bool? Predicted = null, Member[]? Front = null) : Entry(Time)
    {
        public static Answer Of(Solution solution, double time, StopReason? stop) => new(
            time, solution.Evaluations, solution.Failures, solution.Iterations, solution.Method, solution.Noise,
            solution.X, Finite(solution.Value), double.IsNaN(solution.Value) ? Finite(solution.Estimate) : null,
            solution.StandardError, solution.Improvement, solution.ImprovementError, solution.Gap, stop,
            Shorten(stop is null ? null : solution.LastFailure), stop is null ? null : [.. solution.Notes],
            solution.Outputs.Count > 0 ? [.. solution.Outputs.Select(Measured.Of)] : null,
            Ends(solution.Interval), solution.Converged, solution.Fit is { } fit ? Fitted.Of(fit) : null,
            solution.IsPredicted ? true : null,
            stop is not null && solution.Front.Count > 0 ? [.. solution.Front.Select(Member.Of)] : null);

        /// <summary>With as much as it takes to explain it.</summary>
        public Solution ToSolution(Evidence evidence) => new()
        {
            X = X,
            Value = Value ?? double.NaN,
            Improvement = Improvement,
            ImprovementError = ImprovementError,
            Outputs = [.. (Outputs ?? []).Zip(evidence.Options.Outputs, (measured, output) => measured.For(output))],
            Noise = Noise,
            Evidence = evidence,
        };

        private static double? Finite(double value) => double.IsFinite(value) ? value : null;
    }

    /// <summary>An output at an answer, as in <see cref="MeasuredOutput"/>.</summary>
    public sealed record Measured(
        double Value, bool IsMet, bool IsBinding, double? StandardError = null, double[]? Interval = null,
        Feasibility? Feasibility = null)
    {
        public static Measured Of(MeasuredOutput output) => new(
            output.Value, output.IsMet, output.IsBinding, output.StandardError, Ends(output.Interval),
            output.Feasibility);

        public MeasuredOutput For(Output output) => new(output)
        {
            Value = Value,
            StandardError = StandardError,
            Interval = Range(Interval),
            Feasibility = Feasibility ?? (IsMet ? Glissade.Feasibility.Met
                : double.IsNaN(Value) ? Glissade.Feasibility.Unproven
                : Glissade.Feasibility.Broken),
            IsBinding = IsBinding,
        };
    }

    /// <summary>As in <see cref="FrontMember"/>. Only an answer with a stop has them.</summary>
    public sealed record Member(
        double[] X, double Value, Measured[] Outputs, double? StandardError = null, double[]? Interval = null)
    {
        public static Member Of(FrontMember member) => new(
            member.X, member.Value, [.. member.Outputs.Select(Measured.Of)], member.StandardError,
            Ends(member.Interval));

        public FrontMember For(OptimizerOptions options) => new()
        {
            X = X,
            Space = options.Space,
            Value = Value,
            StandardError = StandardError,
            Interval = Range(Interval),
            Outputs = [.. Outputs.Zip(options.Outputs, (measured, output) => measured.For(output))],
        };
    }

    /// <summary>As in <see cref="FitResult"/>. Only an answer with a stop has it.</summary>
    public sealed record Fitted(
        double[] Residuals, double[] Predictions, double?[] StandardErrors, int[] Undetermined,
        double?[][]? Correlation = null, int? DegreesOfFreedom = null)
    {
        public static Fitted Of(FitResult fit) => new(
            [.. fit.Residuals], [.. fit.Predictions], [.. fit.StandardErrors], [.. fit.Undetermined],
            fit.Correlation?.Select(row => row.ToArray()).ToArray(), fit.DegreesOfFreedom);

        public FitResult ToResult() => new()
        {
            Residuals = Residuals,
            Predictions = Predictions,
            StandardErrors = StandardErrors,
            Undetermined = Undetermined,
            Correlation = Correlation,
            DegreesOfFreedom = DegreesOfFreedom,
        };
    }

    /// <summary>The time limit left room only for measuring the answer.</summary>
    public sealed record OutOfTime(double Time) : Entry(Time);

    /// <summary>From here on, an asynchronous run keeps so many calls out.</summary>
    public sealed record Workers(double Time, int Count) : Entry(Time);

    /// <summary>The run was taken up again, with this budget in all.</summary>
    public sealed record Resume(double Time, long Budget) : Entry(Time);

    /// <summary>What came before could not be replayed, so the method began afresh from the answer so far.</summary>
    public sealed record Restart(double Time, string Reason, Answer From) : Entry(Time);

    public static (double Low, double High)? Range(double[]? ends) => ends is [var low, var high] ? (low, high) : null;

    private static double[]? Ends((double Low, double High)? range) => range is var (low, high) ? [low, high] : null;

    /// <summary>
    /// Keeps a failure's text, which may be all that a program printed, to a length that fits a line.
    /// </summary>
    public static string? Shorten(string? failure) =>
        failure is { Length: > 4000 } ? $"{failure[..1000]} ... {failure[^2990..]}" : failure;
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters =
    [
        typeof(LowerCase<Goal>), typeof(LowerCase<Noise>), typeof(LowerCase<StopReason>),
        typeof(LowerCase<Feasibility>), typeof(LowerCase<Loss>),
    ])]
[JsonSerializable(typeof(Entry))]
internal sealed partial class JournalJson : JsonSerializerContext;

internal sealed class LowerCase<T>()
    : JsonStringEnumConverter<T>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false)
    where T : struct, Enum;
