namespace Glissade.Cli.Programs;

/// <summary>Finds the result of a call in a command's output, a line at a time.</summary>
internal interface IResultParser
{
    void Add(ReadOnlySpan<byte> bytes);

    /// <summary>The result, or a failure that completes "the command ...".</summary>
    Outcome Finish();
}
