using Glissade.Numerics;
using Glissade.Sets;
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

    /// <summary>
    /// Whether it follows a publication to the letter, with no calls of the driver's between its own.
    /// </summary>
    internal virtual bool IsReference => false;

    internal virtual bool ModelsResiduals => false;

    /// <summary>Throws if the settings are out of range or contradict each other.</summary>
    internal virtual void Validate() { }

    /// <summary>Throws if the problem states something that the method cannot honour.</summary>
    internal void RequireSupportOf(Domain domain, OptimizerOptions options)
    {
        var feature = options.IsTradeoff ? "further objectives"
            : options.Outputs.Any(output => output.IsLimited) ? "limits on outputs"
            : domain.Choices.Count > 0 ? "choices"
            : domain.Rules is not null ? "rules"
            : options.Steps.Count + options.Values.Count > 0 ? "steps or listed values"
            : domain.Lattice is not null ? "whole numbers"
            : domain.IsOpen ? "open bounds"
            : options.Asynchronous ? "asynchronous form"
            : null;
        if (IsReference && feature is not null)
            throw Numbers.Refusal(nameof(Method), $"{Name} follows its paper, which has no {feature}. Use auto.");
        if (options.Fit is not null && !ModelsResiduals)
            throw Numbers.Refusal(nameof(Method), $"{Name} has no model of residuals. Use auto or trust-region.");
    }

    /// <summary>
    /// One local descent, as a <see cref="Searcher"/>. It ends only when more calls would not help: the scheduler keeps
    /// the budget, and holds back probes that exceed <see cref="SolverContext.Remaining"/>.
    /// </summary>
    internal abstract IEnumerable<Probes> Steps(Leg leg);

    /// <summary>Steps that bound the optimum of an objective that looks convex, after a descent that did not.</summary>
    internal virtual IEnumerable<Probes> Certify(Leg leg) => [];
}
