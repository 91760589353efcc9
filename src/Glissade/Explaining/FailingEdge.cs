using Glissade.Solving;

namespace Glissade.Explaining;

/// <summary>
/// Tells whether an answer lies beside a region where calls fail, which a fit to the others would run straight into.
/// Failures by chance lie on both sides of every variable alike.
/// </summary>
internal static class FailingEdge
{
    public static bool IsNear(Vicinity vicinity, Call[] calls)
    {
        if (!Array.Exists(calls, call => double.IsNaN(call.Value)))
            return false;
        double Offset(Call call, int i) => (call.Point[i] - vicinity.Center[i]) / vicinity.Spans[i];
        var near = Array.FindAll(
            calls, call => Array.TrueForAll(vicinity.Variables, i => Math.Abs(Offset(call, i)) <= Vicinity.ReachShare));
        var rate = near.Select(call => double.IsNaN(call.Value) ? 1 : 0).DefaultIfEmpty().Average();

        // The score test of a correlation between failing and the side.
        bool IsLopsided(int i)
        {
            var middle = near.Average(call => Math.Sign(Offset(call, i)));
            double Side(Call call) => Math.Sign(Offset(call, i)) - middle;
            var variance = rate * (1 - rate) * near.Sum(call => Side(call) * Side(call));
            return Math.Abs(near.Where(call => double.IsNaN(call.Value)).Sum(Side)) > Significance.Sure * Math.Sqrt(
                variance);
        }
        return rate > 0 && Array.Exists(vicinity.Variables, IsLopsided);
    }
}
