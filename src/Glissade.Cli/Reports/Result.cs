using System.Buffers;
using System.Text;
using System.Text.Json;
using Glissade.Cli.Problems;

namespace Glissade.Cli.Reports;

/// <summary>A solution, with what it takes to present it. The folder is null for a run without a record.</summary>
internal sealed record Result(Problem Problem, Solution Solution, Extent Extent, string? Folder)
{
    private IReadOnlyList<Limit> Binding =>
        field ??= Problem.SetOfNumbers?.BindingLimits(Solution.X.AsSpan(0, Problem.Numbers), Extent.Nearness()) ?? [];

    /// <summary>In a study, the ids of the trials that wait for a result. Otherwise null.</summary>
    public int[]? Open { get; init; }

    /// <summary>Whether the run goes on, and so should not wait for an explanation.</summary>
    public bool IsInterim { get; init; }

    public Explanation? Explanation => IsInterim ? null : Solution.Explanation;

    public bool IsSquaredFit => Problem.Options.Fit is { Loss: Loss.Squared };

    /// <summary>The active limits at the answer, other than those of single variables. Equalities last.</summary>
    public IEnumerable<Limit> SharedLimits =>
        Binding.Where(limit => limit.Variable is null).OrderBy(limit => limit.Lower == limit.Upper);

    /// <summary>For each variable, its active bound: "lower", "upper", "both" or none.</summary>
    public string?[] Bounds()
    {
        var bounds = new string?[Solution.X.Length];
        foreach (var limit in Binding)
        {
            if (limit.Variable is { } i)
                bounds[i] = limit.Lower == limit.Upper ? "both" : limit.IsNearerUpper ? "upper" : "lower";
        }

        // The set judges nearness by a share of the range, which means nothing for these.
        var closed = Extent.Around([.. Problem.Options.Start ?? Solution.X], Solution.X);
        foreach (var i in Enumerable.Range(0, Problem.Numbers).Where(i => !Extent.IsPlain(i) && bounds[i] != "both"))
        {
            // Whole numbers may stop short of the bound that was given.
            bool Rests(string side) =>
                closed.Rests(Solution.X, i, side == "upper")
                    && (bounds[i] == side || Extent.IsDiscrete(i) || Extent.IsLog(i));
            bounds[i] = Extent.Range(i) == 0 ? "both" : Rests("lower") ? "lower" : Rests("upper") ? "upper" : null;
        }
        return bounds;
    }

    /// <summary>What <c>--json</c> prints.</summary>
    public string ToJson()
    {
        var bytes = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(bytes);
        json.WriteStartObject();
        var (count, names) = (Problem.Numbers, Problem.Names.Take(Problem.Numbers));
        List("x", Solution.X.Take(count), json.WriteNumberValue);
        List("names", names, json.WriteStringValue);
        Choices(Solution.X);
        Optional("value", Solution.Value);
        Optional("standard_error", Solution.StandardError);
        Ends("interval", Solution.Interval);
        json.WriteBoolean("predicted", Solution.IsPredicted);
        Optional("improvement", Solution.Improvement);
        Optional("improvement_error", Solution.ImprovementError);
        Optional("gap", Solution.Gap);
        json.WriteNumber("evaluations", Solution.Evaluations);
        json.WriteNumber("failures", Solution.Failures);
        if (Open is not null)
            List("open", Open, json.WriteNumberValue);
        json.WriteString("stop", Solution.Stop.ToString().ToLowerInvariant());
        json.WriteBoolean("converged", Solution.Converged);
        json.WriteString("method", Solution.Method);
        json.WriteNumber("seed", Solution.Seed);
        var notes = Solution.Notes.Concat(Explanation?.Notes ?? []);
        List("notes", notes.Select(note => Wording.Named(note, Problem.Names)), json.WriteStringValue);
        json.WriteString("run", Folder);
        json.WriteBoolean("feasible", Solution.Feasible);
        json.WriteString("feasibility", Solution.Feasibility.ToString().ToLowerInvariant());
        json.WriteStartObject("outputs");
        foreach (var (k, output) in Solution.Outputs.Index())
        {
            json.WriteStartObject(output.Output.Name);
            Measured(output);
            json.WriteBoolean("binding", output.IsBinding);
            Optional("price", Explanation?.PriceOf(LimitKind.Output, k));
            json.WriteEndObject();
        }
        json.WriteEndObject();
        json.WriteStartObject("variables");
        foreach (var (i, name) in names.Index())
        {
            json.WriteStartObject(name);
            Optional("importance", Explanation?.Variables[i].Importance);
            Ends("range", Explanation?.Variables[i].Range);
            Optional("price", Explanation?.Variables[i].Price);
            if (IsSquaredFit)
                Optional("standard_error", Solution.Fit?.StandardErrors[i]);
            json.WriteEndObject();
        }
        json.WriteEndObject();
        List("limits", Explanation?.Limits ?? [], Limit);
        json.WriteStartObject("options");
        foreach (var (i, choice) in Problem.Choices.Index())
            Options(choice, Explanation?.Variables[count + i].Options ?? []);
        json.WriteEndObject();
        List("correlation", Solution.Fit?.Correlation?.Take(count), row => Items(row.Take(count), Number));
        if (Problem.Options.Fit is { } options && Solution.Fit is { } fit)
        {
            List("undetermined", fit.Undetermined.Select(i => Problem.Names[i]), json.WriteStringValue);
            Optional("degrees_of_freedom", fit.DegreesOfFreedom);
            List("residuals", fit.Residuals, each => Number(each));
            List("predictions", options.Observed is null ? null : fit.Predictions, each => Number(each));
        }
        List("front", Problem.Options.IsTradeoff ? Solution.Front : null, Member);
        json.WriteEndObject();
        json.Flush();
        return Encoding.UTF8.GetString(bytes.WrittenSpan);

        void Choices(double[] x)
        {
            json.WriteStartObject("choices");
            foreach (var (i, name) in Problem.Names.Index().Skip(count))
                json.WriteString(name, Extent.Label(x, i));
            json.WriteEndObject();
        }

        void Measured(MeasuredOutput output)
        {
            Optional("value", output.Value);
            Optional("standard_error", output.StandardError);
            Ends("interval", output.Interval);
            json.WriteBoolean("met", output.IsMet);
            json.WriteString("feasibility", Wording.Word(output.Feasibility));
        }

        void Member(FrontMember member)
        {
            json.WriteStartObject();
            List("x", member.X.Take(count), json.WriteNumberValue);
            Choices(member.X);
            Optional("value", member.Value);
            Optional("standard_error", member.StandardError);
            Ends("interval", member.Interval);
            json.WriteStartObject("outputs");
            foreach (var output in member.Outputs)
            {
                json.WriteStartObject(output.Output.Name);
                Measured(output);
                json.WriteEndObject();
            }
            json.WriteEndObject();
            json.WriteEndObject();
        }

        void Limit(BindingLimit limit)
        {
            json.WriteStartObject();
            json.WriteString("kind", Wording.Word(limit.Kind));
            json.WriteString("name", limit.Kind == LimitKind.Bound ? Problem.Names[limit.Index] : limit.Name);
            json.WriteString(
                "side", limit is { IsEquality: true, Price: null } ? "both" : limit.IsUpper ? "upper" : "lower");
            Optional("bound", limit.Bound);
            Optional("price", limit.Price);
            json.WriteEndObject();
        }

        void Options(NamedChoice choice, IReadOnlyList<ComparedOption> compared)
        {
            json.WriteStartObject(choice.Name);
            foreach (var (label, option) in choice.Labels.Zip(compared))
            {
                json.WriteStartObject(label);
                json.WriteNumber("calls", option.Calls);
                Optional("loss", option.Loss);
                Optional("standard_error", option.StandardError);
                json.WriteEndObject();
            }
            json.WriteEndObject();
        }

        void List<T>(string key, IEnumerable<T>? items, Action<T> write)
        {
            json.WritePropertyName(key);
            if (items is null)
                json.WriteNullValue();
            else
                Items(items, write);
        }

        void Items<T>(IEnumerable<T> items, Action<T> write)
        {
            json.WriteStartArray();
            foreach (var item in items)
                write(item);
            json.WriteEndArray();
        }

        void Ends(string key, (double, double)? ends)
        {
            if (ends is var (low, high) && double.IsFinite(high - low))
                List(key, [low, high], json.WriteNumberValue);
            else
                json.WriteNull(key);
        }

        void Optional(string key, double? number)
        {
            json.WritePropertyName(key);
            Number(number);
        }

        void Number(double? number)
        {
            if (number is { } value && double.IsFinite(value))
                json.WriteNumberValue(value);
            else
                json.WriteNullValue();
        }
    }
}
