namespace Glissade.Polytopes.Programming;

/// <summary>Units for the variables of a polytope whose ranges are not known yet.</summary>
internal static class Scaling
{
    // The means settle well enough in a few passes.
    private const int Passes = 4;

    /// <summary>
    /// The logarithms of the coefficients get a mean of 0 in each row and column (Curtis and Reid, 1972). That leaves a
    /// common factor, which is chosen so that the right-hand sides are not all small. Narrow bounds
    /// are a fair guess of a variable's scale, but wide ones may only stand for "no bound".
    /// </summary>
    public static double[] Units(double[] lower, double[] upper, LinearConstraint[] constraints)
    {
        var rows = Array.ConvertAll(constraints, row => Array.ConvertAll(
            SparseVector.Of(row.Coefficients).Entries, entry => entry with { Value = Log(entry.Value) }));
        double[] units = new double[lower.Length], sizes = new double[rows.Length];
        for (var pass = 0; pass < Passes; pass++)
        {
            var columns = new (double Sum, int Count)[units.Length];
            foreach (var (i, row) in rows.Index())
            {
                sizes[i] = row.Select(log => log.Value + units[log.Index]).DefaultIfEmpty().Average();
                foreach (var (j, log) in row)
                    columns[j] = (columns[j].Sum + sizes[i] - log, columns[j].Count + 1);
            }
            units = Array.ConvertAll(columns, column => column.Sum / Math.Max(column.Count, 1));
        }
        double[] sides =
        [
            .. constraints.SelectMany((row, i) => Logs(row.Lower, row.Upper, sizes[i]))
                .Concat(units.SelectMany((unit, j) => Logs(lower[j], upper[j], unit))).DefaultIfEmpty(),
        ];
        var common = Math.Min(sides.Max(), 0);
        return [.. units.Select((unit, j) => Math.Min(double.Exp2(unit + common), Range(lower[j], upper[j])))];
    }

    private static double Log(double number) => Math.Log2(Math.Abs(number));

    private static double Range(double lower, double upper) => upper > lower ? upper - lower : double.PositiveInfinity;

    private static IEnumerable<double> Logs(double lower, double upper, double size) =>
        new[] { lower, upper }.Select(bound => Log(bound) - size).Where(double.IsFinite);
}
