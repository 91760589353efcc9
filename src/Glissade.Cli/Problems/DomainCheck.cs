using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Cli.Problems;

/// <summary>
/// Finds what a run would refuse in the set, the variables, the method and the fit together, and gives its line.
/// </summary>
internal static class DomainCheck
{
    public static void Run(Section file, Variables variables, ConvexSet set, OptimizerOptions options)
    {
        var declared = file.Required("variables").Section();
        file.Required("set").Section().Check(() =>
        {
            try
            {
                var domain = new Domain(set, options);
                if (variables.Start is { } start)
                    domain.AcceptStart([.. start], note: _ => { });
                options.Method.RequireSupportOf(domain, options);
                if (options.Fit is { } fit)
                    _ = new FitCriterion(fit, domain.AffineDimension);
            }
            catch (ArgumentException error) when (Source(error.ParamName) is { } fault)
            {
                throw fault(variables.Named(Wording.Reason(error)));
            }
        });

        Func<string, InputException>? Source(string? option) => option switch
        {
            nameof(options.Start) => variables.StartSource is { } start ? start.Error : declared.Error,
            nameof(options.IntegerVariables) => declared.Required("integer").Error,
            nameof(options.LogVariables) => declared.Required("log").Error,
            nameof(Method) => file.Optional("method").Error,
            nameof(options.Fit) => file.Required("fit").Error,
            nameof(FitOptions.Observed) => file.Optional("fit").Required("observed").Error,
            _ => null,
        };
    }
}
