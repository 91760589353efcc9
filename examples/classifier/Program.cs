// A worker: for each request, the mean hinge loss of a linear classifier on the minibatch that the seed picks.
using System.Globalization;
using System.Text.Json;

const int Minibatch = 64;
var samples = ReadSamples(args[0]);

using var input = new StreamReader(Console.OpenStandardInput());
using var output = new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true };
while (input.ReadLine() is { } line)
{
    var request = JsonSerializer.Deserialize<Request>(line, JsonSerializerOptions.Web)!;
    var minibatch = new Random(request.Seed).GetItems(samples, Minibatch);
    var value = minibatch.Average(sample => Math.Max(0, 1 - sample.Margin(request.X)));
    output.WriteLine(JsonSerializer.Serialize(new { id = request.Id, value }));
}

// Each feature is scaled to mean 0 and variance 1, so that one radius suits all the weights.
static Sample[] ReadSamples(string path)
{
    var rows = File.ReadLines(path).Skip(1).Select(line => line.Split(',')).ToArray();
    var features = Array.ConvertAll(
        rows, row => Array.ConvertAll(row[..^1], cell => double.Parse(cell, CultureInfo.InvariantCulture)));
    for (var j = 0; j < features[0].Length; j++)
    {
        var mean = features.Average(row => row[j]);
        var deviation = Math.Sqrt(features.Average(row => Math.Pow(row[j] - mean, 2)));
        foreach (var row in features)
            row[j] = (row[j] - mean) / deviation;
    }
    return [.. rows.Zip(features, (row, scaled) => new Sample([.. scaled, 1], row[^1] == "malignant" ? 1 : -1))];
}

internal sealed record Request(long Id, double[] X, int Seed);

internal sealed record Sample(double[] Features, int Label)
{
    public double Margin(double[] weights)
    {
        var score = 0.0;
        for (var j = 0; j < weights.Length; j++)
            score += weights[j] * Features[j];
        return Label * score;
    }
}
