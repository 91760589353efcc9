using Glissade.Solving;

namespace Glissade;

/// <summary>
/// One of the built-in ways of choosing the next calls, with its settings. An instance can serve any number of runs.
/// </summary>
public abstract class Method
{
    private protected Method() { }

    /// <summary>The name that problem files and results use, such as <c>zo-scgs</c>.</summary>
    public abstract string Name { get; }

    /// <summary>Whether it follows a publication to the letter, with no calls of the driver's between its own.</summary>
    internal virtual bool IsReference => false;

    /// <summary>Throws if the settings are out of range or contradict each other.</summary>
    internal virtual void Validate() { }

    /// <summary>
    /// Yields probes, and is resumed with their values. It ends only when more calls would not help: the driver keeps
    /// the budget, and holds back probes that exceed <see cref="SolverContext.Remaining"/>.
    /// </summary>
    internal abstract IEnumerable<Probes> Steps(Leg leg);
}
