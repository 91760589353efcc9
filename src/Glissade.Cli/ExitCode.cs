namespace Glissade.Cli;

internal static class ExitCode
{
    /// <summary>There is an answer. Whether its limits are met, unproven or broken is in the result.</summary>
    public const int Success = 0;

    /// <summary>The objective failed, and there is no answer.</summary>
    public const int ObjectiveFailed = 1;

    /// <summary>Bad input or usage; the objective was not called.</summary>
    public const int BadInput = 2;

    /// <summary>Interrupted, after printing the answer so far.</summary>
    public const int Interrupted = 130;
}
