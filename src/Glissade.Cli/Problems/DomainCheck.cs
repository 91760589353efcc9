using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Cli.Problems;

/// <summary>
/// Finds what a run would refuse in the set, the variables, the rules, the method and the fit together, and gives its
/// line.
/// </summary>
internal static class DomainCheck
{
    public static Domain Run(Section file, Variables variables, ConvexSet set, OptimizerOptions options)
    {
        var declared = file.Optional("variables");
        return file.Optional("set").Checked(() =>
        {
            try
            {
                var domain = new SolverContext(set, options).Domain;
                options.Method.RequireSupportOf(domain, options);
                return domain;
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
            nameof(options.Steps) => declared.Required("step").Error,
            nameof(options.Values) => declared.Required("values").Error,
            nameof(options.Rules) => file.Required("rules").Error,
            nameof(Method) => file.Optional("method").Error,
            nameof(options.Fit) => file.Required("fit").Error,
            nameof(FitOptions.Observed) => file.Optional("fit").Required("observed").Error,
            _ => null,
        };
    }
}
