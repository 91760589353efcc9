namespace Glissade.Solving;

/// <summary>Pareto's order on objectives, each of which is the better the smaller it is.</summary>
internal static class Dominance
{
    /// <summary>Whether one is as good as another in every objective.</summary>
    public static bool Covers(double[] one, double[] other)
    {
        for (var j = 0; j < one.Length; j++)
        {
            if (one[j] > other[j])
                return false;
        }
        return true;
    }

    /// <summary>Adds to some of which none covers another, unless one covers it. Those that it covers leave.</summary>
    public static bool TryJoin<T>(this List<T> front, T candidate, Func<T, double[]> objectives)
    {
        var own = objectives(candidate);
        if (front.Exists(each => Covers(objectives(each), own)))
            return false;
        front.RemoveAll(each => Covers(own, objectives(each)));
        front.Add(candidate);
        return true;
    }
}
