namespace Glissade;

/// <summary>A point of a <see cref="Space"/>, by name.</summary>
public sealed class Parameters
{
    private readonly Space space;
    private readonly double[] point;

    internal Parameters(Space space, double[] point) => (this.space, this.point) = (space, point);

    /// <summary>In the order in which they were added.</summary>
    public IReadOnlyList<string> Names => [.. space.All.Select(parameter => parameter.Name)];

    /// <summary>The value of one.</summary>
    /// <param name="name">Its name.</param>
    /// <exception cref="KeyNotFoundException">There is none of that name.</exception>
    public object? this[string name] => space.All.FirstOrDefault(parameter => parameter.Name == name) is { } own
        ? own.Read(point[own.First..(own.First + own.Set.Dimension)])
        : throw new KeyNotFoundException($"There is no parameter '{name}'. There are {string.Join(", ", Names)}.");

    /// <summary>The value of one, in its own type.</summary>
    /// <typeparam name="T">That of a choice's options, or else double, int or double[].</typeparam>
    /// <param name="name">Its name.</param>
    /// <exception cref="InvalidCastException">It has another type.</exception>
    public T Get<T>(string name) => this[name] switch
    {
        T value => value,
        null when default(T) is null => default!,
        var other => throw new InvalidCastException(
            $"The parameter '{name}' is {other?.GetType().Name ?? "null"}, and not {typeof(T).Name}."),
    };

    /// <summary>As in <c>rate = 0.01, kernel = rbf</c>.</summary>
    public override string ToString() => string.Join(", ", Names.Select(name => $"{name} = {Space.Text(this[name])}"));
}
