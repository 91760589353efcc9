using System.Globalization;

namespace Traffic;

/// <summary>Reads the text format of the collection Transportation Networks for Research.</summary>
internal static class Tntp
{
    private const int MostNodes = 10_000_000;
    private const NumberStyles Style = NumberStyles.Float;

    public static Network Read(string networkPath, string tripsPath)
    {
        var (links, firstThroughNode) = (new List<Link>(), 1);
        foreach (var line in Lines(networkPath))
        {
            if (line.Words is ["<FIRST", "THRU", "NODE>", ..])
                firstThroughNode = line.Node(3, MostNodes);
            else if (!line.IsMetadata)
                links.Add(ReadLink(line));
        }
        if (links.Count == 0)
            throw new InvalidDataException($"{networkPath} has no links.");
        var nodes = links.Max(link => Math.Max(link.From, link.To));
        return new([.. links], [.. ReadTrips(tripsPath, nodes)], firstThroughNode);
    }

    // The columns are: from, to, capacity, length, free-flow time, B, power, and three that the potential does not use.
    private static Link ReadLink(Line line) => new(
        line.Node(0, MostNodes), line.Node(1, MostNodes), line.Number(2, "a capacity above 0", value => value > 0),
        line.Amount(4), line.Amount(5), line.Amount(6));

    private static IEnumerable<Trip> ReadTrips(string path, int nodes)
    {
        int? origin = null;
        foreach (var line in Lines(path).Where(line => !line.IsMetadata))
        {
            if (line.Words[0] == "Origin")
            {
                origin = line.Node(1, nodes);
                continue;
            }
            for (var i = 0; i < line.Words.Length; i += 2)
            {
                var trip = new Trip(origin ?? throw line.Error(0, "Origin"), line.Node(i, nodes), line.Amount(i + 1));
                if (trip.Demand > 0 && trip.From != trip.To)
                    yield return trip;
            }
        }
    }

    private static IEnumerable<Line> Lines(string path) => File.ReadLines(path)
        .Select((text, index) => new Line(
            $"{path}:{index + 1}",
            text.Split('~')[0].Split([' ', '\t', ':', ';'], StringSplitOptions.RemoveEmptyEntries)))
        .Where(line => line.Words.Length > 0);

    private sealed record Line(string Place, string[] Words)
    {
        public bool IsMetadata => Words[0].StartsWith('<');

        public int Node(int index, int last) =>
            (int)Number(index, $"a node from 1 to {last}", node => double.IsInteger(node) && node >= 1 && node <= last);

        public double Amount(int index) => Number(index, "a number of at least 0", value => value >= 0);

        public double Number(int index, string expected, Func<double, bool> fits) =>
            double.TryParse(Words.ElementAtOrDefault(index), Style, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value) && fits(value)
                ? value
                : throw Error(index, expected);

        public InvalidDataException Error(int index, string expected) =>
            new($"{Place}: expected {expected}, but found {Words.ElementAtOrDefault(index) ?? "the end of the line"}.");
    }
}
