using System.Globalization;
using Glissade;

// Fills the holes of a table that is close to low rank. The nuclear ball asks for low rank, and the absolute error lets
// a few entries be grossly wrong without pulling the others along.
if (args is not [var path, var size] || !TryRead(size, out var radius) || radius <= 0)
    return Refuse("usage: Completion TABLE.csv RADIUS\nThe radius is the most that the singular values may add up to.");
if (!File.Exists(path))
    return Refuse($"{path} does not exist.");

string[][] table = [.. File.ReadLines(path).Where(line => line.Length > 0).Select(line => line.Split(','))];
if (table.Length == 0 || table.Any(row => row.Length != table[0].Length))
    return Refuse($"{path} must have at least one row, and as many cells in each row as in the first.");

List<(int Index, double Value)> known = [];
foreach (var (index, cell) in table.SelectMany(row => row).Index().Where(cell => cell.Item.Trim().Length > 0))
{
    if (!TryRead(cell, out var value))
        return Refuse($"{path}: row {index / table[0].Length + 1} has '{cell}', but a cell must be a number or empty.");
    known.Add((index, value));
}

var ball = new NuclearBall(table.Length, table[0].Length, radius);
var best = Optimizer.Minimize(AbsoluteError, ball, new() { Budget = 200 * ball.Dimension });

foreach (var row in best.X.Chunk(table[0].Length))
    Console.WriteLine(string.Join(',', row.Select(value => value.ToString("G5", CultureInfo.InvariantCulture))));
Console.Error.WriteLine($"absolute error {best.Value:G6} on {known.Count} known cells, after {best.Evaluations} calls");
return 0;

double AbsoluteError(ReadOnlySpan<double> matrix)
{
    var sum = 0.0;
    foreach (var (index, value) in known)
        sum += Math.Abs(matrix[index] - value);
    return sum;
}

static bool TryRead(string text, out double value) =>
    double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && Math.Abs(value) < 1e100;

static int Refuse(string message)
{
    Console.Error.WriteLine(message);
    return 2;
}
