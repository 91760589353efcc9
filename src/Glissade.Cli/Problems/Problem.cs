namespace Glissade.Cli.Problems;

/// <summary>A problem file, read and found valid.</summary>
/// <param name="Path">The file's full path. Its folder is where the objective runs.</param>
/// <param name="Text">The file's text, decoded.</param>
/// <param name="Names">One name a variable: the numbers, and then the choices.</param>
/// <param name="Set">The points that are allowed.</param>
/// <param name="Options">With the command line's overrides, and with a seed drawn if neither gave one.</param>
/// <param name="Objective">The program to run.</param>
/// <param name="Files">The full paths of the other files that were read: the tables and the template.</param>
internal sealed record Problem(
    string Path, string Text, IReadOnlyList<string> Names, ConvexSet Set, OptimizerOptions Options,
    ObjectiveSpec Objective, IReadOnlyList<string> Files)
{
    /// <summary>What was accepted, but may not be what the user meant.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Where earlier calls are to come from. The options hold none until these have been read.</summary>
    public IReadOnlyList<EarlierSource> Earlier { get; init; } = [];

    public bool IsByHand => Objective is HandSpec;

    public IReadOnlyList<NamedChoice> Choices => Objective.Choices;

    /// <summary>How many variables are no choices.</summary>
    public int Numbers => Names.Count - Choices.Count;

    /// <summary>The set of those, as the file gives it. Null if there are none.</summary>
    public ConvexSet? SetOfNumbers { get; init; }

    public IReadOnlyList<RuleSpec> Rules { get; init; } = [];

    public string Folder => System.IO.Path.GetDirectoryName(Path)!;

    /// <summary>What the library has refused in it, in the tool's words.</summary>
    public InputException Refusal(ArgumentException error) =>
        new($"{Path}: {Wording.Named(Wording.Reason(error), Names)}");
}

/// <summary>Settings that take the place of the file's. They have been checked already.</summary>
internal sealed record Overrides
{
    public Caller Caller { get; init; }

    public long? Budget { get; init; }

    public long? Seed { get; init; }

    public int? Workers { get; init; }

    /// <summary>One of <see cref="MethodSection.Names"/>.</summary>
    public string? Method { get; init; }

    public TimeSpan? TimeLimit { get; init; }

    public int? BatchWidth { get; init; }

    public bool? Asynchronous { get; init; }

    /// <summary>A folder with copies of the files that the problem names, to be read in their place.</summary>
    public string? Copies { get; init; }
}

/// <summary>Who is to make a problem's calls.</summary>
internal enum Caller
{
    Program,

    /// <summary>Any program that the file names is not read, and it needs no budget.</summary>
    Person,

    /// <summary>The program, if the file names one.</summary>
    Either,
}
