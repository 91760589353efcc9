namespace Glissade.Cli;

internal static class ExitCode
{
    public const int Success = 0;

    /// <summary>The objective failed, and there is no answer.</summary>
    public const int ObjectiveFailed = 1;

    /// <summary>Bad input or usage; the objective was not called.</summary>
    public const int BadInput = 2;

    /// <summary>Interrupted, after printing the answer so far.</summary>
    public const int Interrupted = 130;
}
