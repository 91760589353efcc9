namespace Glissade.Planning.Restarts;

/// <summary>
/// What one way of spending calls has cost and paid. The next turn goes to the one with the least
/// <see cref="Price"/>, so each gets calls in proportion to its weight, and several times that while it pays.
/// </summary>
internal sealed class Account(double weight = 1)
{
    // Each begins with so many calls a dimension, so that the first turns go by the weights too.
    private const double FirstCalls = 15;

    // A unit of credit earns so many times the usual share. It keeps the second share of itself over a descent.
    private const double CreditShare = 5, Memory = 0.8;

    // Many cheap turns with small rewards must not shut the others out.
    private const double MostCredit = 3;

    // A descent takes about so many calls a dimension.
    private const double DescentCalls = 15;

    private double calls = FirstCalls, credit;

    public int Turns { get; private set; }

    public double Price => calls / (weight * (1 + CreditShare * credit));

    /// <param name="cost">The calls of a turn, for each dimension.</param>
    /// <param name="reward">1 for a better valley.</param>
    public void Enter(double cost, double reward)
    {
        (Turns, calls) = (Turns + 1, calls + Math.Max(cost, 1));
        credit = Math.Min(Math.Pow(Memory, cost / DescentCalls) * credit + reward, MostCredit);
    }
}
