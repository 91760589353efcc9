namespace Glissade;

/// <summary>
/// Calls that can be made at once. Different calls may be read and answered from different threads, in any order.
/// A batch is valid until the next <see cref="Search.Ask"/>.
/// </summary>
public sealed class Batch
{
    private readonly Run run;
    private readonly List<int> open = [];
    private bool[] answered = [];

    internal Batch(Run run) => this.run = run;

    /// <summary>The number of calls.</summary>
    public int Count => open.Count;

    /// <summary>The length of a point.</summary>
    public int Dimension => run.Domain.Dimension;

    internal Probes Probes { get; private set; } = Probes.OutOfBudget;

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
        Probes.WritePoint(open[index], point);
        run.Domain.ToUser(point, holdBounds: Probes.Placement == Placement.Inside);
    }

    /// <summary>The seed of a call, in [0, 2³¹). Calls that should share a scenario share a seed.</summary>
    /// <param name="index">The call, from 0 to <see cref="Count"/> − 1.</param>
    public int Seed(int index) => Probes.Seed(open[index]);

    /// <summary>Gives the value of a call. NaN or an infinity counts as a failure.</summary>
    /// <param name="index">The call, from 0 to <see cref="Count"/> − 1.</param>
    /// <param name="value">The objective's value.</param>
    public void Tell(int index, double value)
    {
        if (double.IsFinite(value))
            Answer(open[index], run.Sign * value);
        else
            Fail(index, double.IsNaN(value) ? "the value was NaN" : "the value was infinite");
    }

    /// <summary>Says that a call gave no number. It counts against the budget.</summary>
    /// <param name="index">The call, from 0 to <see cref="Count"/> − 1.</param>
    /// <param name="reason">What went wrong, for <see cref="Solution.LastFailure"/>.</param>
    public void Fail(int index, string reason)
    {
        Answer(open[index], double.NaN);
        run.LastFailure = reason;
    }

    internal Span<double> Gradient(int index) => Probes.Gradient(open[index]);

    internal void Open(Probes probes)
    {
        Probes = probes;
        if (answered.Length < probes.Count)
            answered = new bool[2 * probes.Count];
        answered.AsSpan(0, probes.Count).Clear();
        probes.Values.Fill(double.NaN);
        open.Clear();
        for (var slot = 0; slot < probes.Count; slot++)
            open.Add(slot);
    }

    /// <summary>Charges the calls answered since the last time to the run, and keeps the others open.</summary>
    internal void Collect()
    {
        var kept = 0;
        for (var i = 0; i < open.Count; i++)
        {
            var slot = open[i];
            if (answered[slot])
                run.Charge(failed: double.IsNaN(Probes.Values[slot]));
            else
                open[kept++] = slot;
        }
        open.RemoveRange(kept, open.Count - kept);
    }

    private void Answer(int slot, double value)
    {
        if (answered[slot])
            throw new InvalidOperationException("This call has been answered already.");
        Probes.Values[slot] = value;
        answered[slot] = true;
    }
}
