namespace Glissade.Benchmarks;

/// <summary>A measurement that prints its own figures. Implementing this is all it takes to be listed.</summary>
internal interface IBenchmark
{
    /// <summary>The argument that selects it.</summary>
    string Name { get; }

    /// <summary>What it measures, in a line.</summary>
    string Summary { get; }

    /// <param name="arguments">Those after the name.</param>
    void Run(string[] arguments);
}
