using Glissade.Driver;
using Glissade.Solving;

namespace Glissade;

/// <summary>
/// Calls that can be made at once. Different calls may be read and answered from different threads, in any order.
/// A batch is valid until the next <see cref="Search.Ask"/>, or for good in an asynchronous run.
/// </summary>
public sealed class Batch
{
    private readonly SolverContext context;
    private readonly List<int> open = [];
    private readonly Lock failing = new();
    private readonly Dictionary<int, string> failures = [];
    private State[] states = [];
    private (int Slot, string Reason)? lastFailure;

    internal Batch(SolverContext context) => this.context = context;

    private enum State : byte { Open, Answered, Charged }

    /// <summary>The number of calls.</summary>
    public int Count => open.Count;

    /// <summary>The length of a point.</summary>
    public int Dimension => context.Domain.Dimension;

    /// <summary>The number of <see cref="OptimizerOptions.Outputs"/> that a call returns beside its value.</summary>
    public int OutputCount => context.OutputCount;

    /// <summary>Whether its calls are answered by <see cref="TellResiduals"/>.</summary>
    public bool IsFit => context.Criterion.Fit is not null;

    internal Probes Probes { get; private set; } = Probes.OutOfBudget;

    /// <summary>The slot of each call.</summary>
    internal IReadOnlyList<int> Slots => open;

    internal CallListener? Listener { get; set; }

    /// <summary>The calls, answered or not, that the run's counts do not include yet.</summary>
    internal int Uncharged { get; private set; }

    /// <summary>That of the last slot to fail, whichever came in last.</summary>
    internal string? LastFailure => lastFailure?.Reason;

    /// <summary>The point of a call, as a new array.</summary>
    /// <param name="index">The call, from 0 to <see cref="Count"/> − 1.</param>
    public double[] Point(int index)
    {
        var point = new double[Dimension];
        WritePoint(index, point);
        return point;
    }

    /// <summary>Writes the point of a call, without allocating.</summary>
    /// <param name="index">The call, from 0 to <see cref="Count"/> − 1.</param>
    /// <param name="point">Receives <see cref="Dimension"/> numbers.</param>
    public void WritePoint(int index, Span<double> point)
    {
        Require.That(point.Length == Dimension, point.Length, "the set's dimension");
        WriteSlot(open[index], point);
    }

    /// <summary>The seed of a call, in [0, 2³¹). Calls that should share a scenario share a seed.</summary>
    /// <param name="index">The call, from 0 to <see cref="Count"/> − 1.</param>
    public int Seed(int index) => Probes.Seed(open[index]);

    /// <summary>Gives the value of a call. NaN or an infinity counts as a failure.</summary>
    /// <param name="index">The call, from 0 to <see cref="Count"/> − 1.</param>
    /// <param name="value">The objective's value.</param>
    public void Tell(int index, double value) => Tell(index, value, []);

    /// <summary>Gives the value and the outputs of a call. It fails unless all that are limited are finite.</summary>
    /// <param name="index">The call, from 0 to <see cref="Count"/> − 1.</param>
    /// <param name="value">The objective's value.</param>
    /// <param name="outputs">One number for each output, with NaN for one that is not known; or none at all.</param>
    public void Tell(int index, double value, ReadOnlySpan<double> outputs) =>
        Tell(index, new Reading(value, StandardError: null), outputs);

    /// <summary>Gives the value of a call with its standard error.</summary>
    /// <param name="index">The call, from 0 to <see cref="Count"/> − 1.</param>
    /// <param name="reading">The objective's value, and its error.</param>
    public void Tell(int index, Reading reading) => Tell(index, reading, []);

    /// <summary>Gives the value of a call with its standard error, and its outputs.</summary>
    /// <param name="index">The call, from 0 to <see cref="Count"/> − 1.</param>
    /// <param name="reading">The objective's value, and its error.</param>
    /// <param name="outputs">As for <see cref="Tell(int, double, ReadOnlySpan{double})"/>.</param>
    public void Tell(int index, Reading reading, ReadOnlySpan<double> outputs)
    {
        var value = reading.Value;
        if (IsFit)
            throw new InvalidOperationException($"A call of a fit has no value to tell: use {nameof(TellResiduals)}.");
        var failure = double.IsFinite(value) ? null : $"the value was {(double.IsNaN(value) ? "NaN" : "infinite")}";
        Conclude(index, reading, failure, outputs, residuals: null);
    }

    /// <summary>
    /// Gives the result of a call of a fit. It fails unless there are as many numbers as in other calls, all finite.
    /// </summary>
    /// <param name="index">The call, from 0 to <see cref="Count"/> − 1.</param>
    /// <param name="residuals">Or the predictions of any <see cref="FitOptions.Observed"/>. They are copied.</param>
    /// <param name="outputs">As for <see cref="Tell(int, double, ReadOnlySpan{double})"/>.</param>
    /// <exception cref="ArgumentException">There are more residuals than a fit can take.</exception>
    public void TellResiduals(int index, ReadOnlySpan<double> residuals, ReadOnlySpan<double> outputs = default)
    {
        var fit = context.Criterion.Fit
            ?? throw new InvalidOperationException($"Only a run with {nameof(OptimizerOptions.Fit)} takes residuals.");
        var (weighted, failure) = fit.Read(residuals);
        Conclude(index, new(weighted is null ? double.NaN : fit.LossOf(weighted), null), failure, outputs, weighted);
    }

    /// <summary>Says that a call gave no number. It counts against the budget.</summary>
    /// <param name="index">The call, from 0 to <see cref="Count"/> − 1.</param>
    /// <param name="reason">What went wrong, for <see cref="Solution.LastFailure"/>.</param>
    public void Fail(int index, string reason)
    {
        ArgumentNullException.ThrowIfNull(reason);
        Answer(open[index], double.NaN, reason);
    }

    internal Span<double> Gradient(int index) => Probes.Gradient(open[index]);

    internal void Open(Probes probes)
    {
        (Probes, lastFailure) = (probes, null);
        if (states.Length < probes.Count)
            states = new State[2 * probes.Count];
        probes.Values.Fill(double.NaN);
        probes.OutputCount = context.OutputCount;
        open.Clear();
        failures.Clear();
        for (var slot = 0; slot < probes.Count; slot++)
        {
            states[slot] = probes.IsVacant(slot) ? State.Charged : State.Open;
            if (states[slot] == State.Open)
                open.Add(slot);
        }
        Uncharged = open.Count;
    }

    /// <summary>
    /// A slot is a call's place among the probes. Unlike its index, it stays when others are answered.
    /// </summary>
    internal bool IsOpen(int slot) => slot >= 0 && slot < Probes.Count && states[slot] == State.Open;

    internal void WriteSlot(int slot, Span<double> point)
    {
        Probes.WritePoint(slot, point);
        context.Domain.ToUser(point, holdBounds: Probes.MayGrazeBoundsAt(slot));
    }

    internal void Answer(
        int slot, double value, string? failure, ReadOnlySpan<double> outputs = default, double[]? residuals = null,
        double? standardError = null)
    {
        if (states[slot] != State.Open)
            throw new InvalidOperationException("This call has been answered already.");
        Probes.Values[slot] = context.Values.FromUser(value);
        var kept = Probes.Outputs(slot);
        for (var i = 0; i < kept.Length; i++)
            kept[i] = i < outputs.Length && double.IsFinite(outputs[i]) ? outputs[i] : double.NaN;
        Probes.SetDetails(slot, residuals, CallWeights.Usable(standardError));
        if (standardError is not null)
            context.Ledger.Weights.AreStated = true;
        Probes.OnAnswered(slot);
        if (failure is not null)
        {
            lock (failing)
                (failures[slot], lastFailure) = (failure, lastFailure?.Slot > slot ? lastFailure : (slot, failure));
        }
        states[slot] = State.Answered;
        Listener?.Invoke(this, slot, value, failure);
    }

    /// <summary>Leaves only the unanswered calls to be seen.</summary>
    internal void Narrow()
    {
        var kept = 0;
        for (var i = 0; i < open.Count; i++)
        {
            if (states[open[i]] == State.Open)
                open[kept++] = open[i];
        }
        open.RemoveRange(kept, open.Count - kept);
    }

    /// <summary>Charges the answered calls to the run, in the order of their slots. False if there were none.</summary>
    internal bool Charge()
    {
        var before = Uncharged;
        var values = Probes.Values;
        for (var slot = 0; slot < values.Length && Uncharged > 0; slot++)
        {
            if (states[slot] != State.Answered)
                continue;
            context.Charge(failed: double.IsNaN(values[slot]));
            Log(slot, context.Log);
            states[slot] = State.Charged;
            Uncharged--;
        }
        (context.LastFailure, lastFailure) = (LastFailure ?? context.LastFailure, null);
        return Uncharged < before;
    }

    /// <summary>What <see cref="Charge"/> would add to the run's counts.</summary>
    internal (int Calls, int Failures) Pending()
    {
        var answered = Answered();
        return (answered.Count(), answered.Count(slot => double.IsNaN(Probes.Values[slot])));
    }

    /// <summary>A copy of the run's log, with those calls added.</summary>
    internal CallLog LogSoFar()
    {
        var log = context.Log.Fork();
        lock (failing)
        {
            foreach (var slot in Answered())
                Log(slot, log);
        }
        return log;
    }

    private IEnumerable<int> Answered() =>
        Enumerable.Range(0, Uncharged > 0 ? Probes.Count : 0).Where(slot => states[slot] == State.Answered);

    private void Log(int slot, CallLog log)
    {
        if (log.IsClosed)
        {
            log.Skip();
            return;
        }
        var reading = new Reading(context.Values.ToUser(Probes.Values[slot]), Probes.StandardError(slot));
        WriteSlot(slot, log.Add(Probes.Seed(slot), reading, Probes.Outputs(slot), failures.GetValueOrDefault(slot)));
    }

    private void Conclude(
        int index, Reading reading, string? failure, ReadOnlySpan<double> outputs, double[]? residuals)
    {
        Require.That(outputs.IsEmpty || outputs.Length == OutputCount, outputs.Length, "the number of outputs");
        if (failure is not null)
            Fail(index, failure);
        else if (context.Criterion.Missing(outputs) is { } output)
            Fail(index, $"the output '{output.Name}' was missing or not finite");
        else
            Answer(open[index], reading.Value, failure: null, outputs, residuals, reading.StandardError);
    }
}
