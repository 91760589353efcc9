using System.Text.Json;

namespace Glissade.Cli.Problems;

/// <summary>A table of a problem file.</summary>
internal sealed class Section(string file, int line, string name)
{
    private readonly OrderedDictionary<string, Setting> settings = [];

    public IEnumerable<KeyValuePair<string, Setting>> Settings => settings;

    public string Title => name == "" ? "the file" : $"[{name}]";

    public Setting? this[string key] => settings.GetValueOrDefault(key);

    public string PathOf(string key) => name == "" ? key : $"{name}.{key}";

    public void Add(string key, Setting setting) => settings.Add(key, setting);

    public Setting Required(string key) =>
        this[key] ?? throw Error(name == "" ? $"the file needs a [{key}] section." : $"{Title} needs the key '{key}'.");

    /// <summary>A section within this one; an empty one if it was left out.</summary>
    public Section Optional(string key) => this[key]?.Section() ?? new(file, 0, PathOf(key));

    /// <summary>The first of these that was given.</summary>
    public Setting? Any(params string[] keys) => keys.Select(key => this[key]).OfType<Setting>().FirstOrDefault();

    /// <summary>The key that was given, of several that exclude each other.</summary>
    public string OneOf(params string[] keys) => settings.Keys.Where(keys.Contains).ToArray() switch
    {
        [var only] => only,
        [var one, var two, ..] => throw settings[two].Error($"{Title} has both '{one}' and '{two}'; keep one."),
        _ => throw Error($"{Title} needs one of the keys {Wording.OneOf(keys.Select(key => $"'{key}'"))}."),
    };

    /// <summary>Refuses every other key.</summary>
    public Section Allow(params IReadOnlyList<string> known)
    {
        foreach (var (key, setting) in settings.Where(pair => !known.Contains(pair.Key)))
        {
            var remedy = ProblemFile.SectionOf(key) is { } home && !name.StartsWith(home, StringComparison.Ordinal)
                ? $"If you meant the '{key}' of [{home}], move it there."
                : $"Here you can use {Wording.OneOf(known)}.";
            throw setting.Error(
                $"unknown key '{Wording.Excerpt(key)}' in {Title}; the nearest known key is "
                + $"'{Wording.Nearest(key, known)}'. {remedy}");
        }
        return this;
    }

    /// <summary>Runs library code on these values, and reports an error at the line of the offending one.</summary>
    public T Checked<T>(Func<T> make, Func<string, string>? reword = null)
    {
        try
        {
            return make();
        }
        catch (ArgumentException error)
        {
            var parameter = error.ParamName ?? "";
            var key = JsonNamingPolicy.SnakeCaseLower.ConvertName(new string([.. parameter.TakeWhile(char.IsLetter)]));
            var reason = reword?.Invoke(Wording.Reason(error)) ?? Wording.Reason(error);
            if (this[key] is not { } setting)
                throw Error($"in {Title}: {reason}");
            var isAboutIt = reason.StartsWith($"{parameter} ", StringComparison.Ordinal);
            throw setting.Error(isAboutIt ? setting.Key + reason[parameter.Length..]
                : setting.IsList ? $"in {setting.Key}: {reason}"
                : $"{setting.Key} is {setting}. {reason}");
        }
    }

    /// <inheritdoc cref="Checked"/>
    public void Check(Action validate) => Checked(() =>
    {
        validate();
        return true;
    });

    public InputException Error(string message) => line > 0 ? new(file, line, message) : new($"{file}: {message}");
}
