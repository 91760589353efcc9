using Glissade.Numerics;

namespace Glissade.Sets;

/// <summary>
/// The points of a domain whose whole variables are at their <see cref="Levels"/>, and the steps between them. To the
/// methods a stepped or a listed variable is a whole one.
/// </summary>
internal sealed class Lattice(Domain domain, IReadOnlyList<WholePart> parts)
{
    /// <summary>The whole variables, in order.</summary>
    public int[] Variables { get; } = [.. parts.SelectMany(part => part.Variables)];

    /// <summary>Whether some variable that is not whole can vary.</summary>
    public bool IsMixed =>
        Enumerable.Range(0, domain.Dimension).Except(Variables).Any(i => domain.Lower[i] < domain.Upper[i]);

    private Levels[] Levels => field ??= Array.ConvertAll(Variables, i => domain.LevelsOf(i)!);

    /// <summary>The length of one step of a whole variable at a point, in the domain's coordinates.</summary>
    public double Spacing(ReadOnlySpan<double> point, int variable)
    {
        var value = domain.ToUser(variable, point[variable]);
        return domain.FromUser(variable, value + domain.LevelsOf(variable)!.Spacing(value)) - point[variable];
    }

    /// <summary>Moves a point of the set to the nearest whole one. A whole point stays exactly as it is.</summary>
    public void Round(Span<double> point)
    {
        var user = ToUser(point);
        foreach (var part in parts)
            part.Round(user);
        FromUser(user, point);
    }

    /// <summary>Rounds each variable up with the chance of its fraction, so that it is right on average.</summary>
    public void RoundAtRandom(Span<double> point, RandomKey random)
    {
        var user = ToUser(point);
        foreach (var part in parts)
        {
            // Systematic sampling (Madow, 1949): one draw serves all shares of a total, and so keeps their sum.
            var carry = random[part.Variables[0]].Uniform;
            foreach (var i in part.Variables)
            {
                var sum = user[i] + (double.IsFinite(part.MostSum) ? carry : random[i].Uniform);
                (user[i], carry) = (Math.Floor(sum), sum - Math.Floor(sum));
            }
            part.Round(user);
        }
        FromUser(user, point);
    }

    /// <summary>The same for all points whose whole variables agree.</summary>
    public ulong HashOfWhole(double[] point) => Vec.Hash(Array.ConvertAll(Variables, i => point[i]));

    /// <summary>Gives a point of the set the whole variables of a whole point.</summary>
    public void Hold(Span<double> point, ReadOnlySpan<double> whole)
    {
        foreach (var i in Variables)
            point[i] = whole[i];
        Round(point);
    }

    /// <summary>The whole points one step from a whole point: at most two for each variable.</summary>
    public IEnumerable<double[]> Neighbors(double[] point) => Moves(point).Select(move => Apply(point, [move])!);

    /// <summary>The steps that can be taken from a whole point.</summary>
    public List<Move> Moves(ReadOnlySpan<double> point)
    {
        var user = ToWhole(point);
        return [.. parts.SelectMany(part => Moves(part, user))];
    }

    /// <summary>The point after some moves, each taken so many times. Null if that leaves the set.</summary>
    public double[]? Apply(ReadOnlySpan<double> point, IReadOnlyList<Move> moves, double times = 1)
    {
        var user = ToWhole(point);
        foreach (var move in moves)
            user[move.Variable] += times * move.Step;
        foreach (var part in parts)
        {
            // Moves that cancel in the total need no partner.
            var shortfall = part.Shortfall(user);
            var own = moves.Where(move => move.Partner != Move.Alone && part.Variables.Contains(move.Partner));
            foreach (var move in own.Where(move => move.Step * shortfall < 0))
            {
                var change = -move.Step * Math.Min(times, Math.Abs(shortfall));
                (user[move.Partner], shortfall) = (user[move.Partner] + change, shortfall - change);
            }
            if (shortfall != 0 || part.Variables.Any(i => user[i] < part.Lower(i) || user[i] > part.Upper(i)))
                return null;
            part.Balance(user);
        }
        double[] moved = [.. point];
        FromUser(user, moved);
        return moved;
    }

    private static IEnumerable<Move> Moves(WholePart part, double[] user)
    {
        // One partner serves all if it has room both ways, so that their moves can be compared and added.
        var partners = part.Variables.OrderByDescending(i => Math.Min(part.Room(user, i, 1), part.Room(user, i, -1)));
        foreach (var step in (int[])[1, -1])
        {
            var needsPartner = part.Shortfall(user, added: step) != 0;
            int[] able = needsPartner ? [.. partners.Where(i => part.Room(user, i, -step) >= 1).Take(2)] : [];
            foreach (var i in part.Variables.Where(i => part.Room(user, i, step) >= 1))
            {
                var partner = able.FirstOrDefault(other => other != i, Move.Alone);
                if (partner != Move.Alone || !needsPartner)
                    yield return new(i, step, partner);
            }
        }
    }

    private double[] ToWhole(ReadOnlySpan<double> point)
    {
        var user = ToUser(point);
        foreach (var i in Variables)
            user[i] = Math.Round(user[i]);
        return user;
    }

    /// <summary>In the terms of a <see cref="WholePart"/>.</summary>
    private double[] ToUser(ReadOnlySpan<double> point)
    {
        var user = new double[point.Length];
        for (var i = 0; i < user.Length; i++)
            user[i] = domain.ToUser(i, Math.Clamp(point[i], domain.Lower[i], domain.Upper[i]));
        foreach (var (k, i) in Variables.Index())
            user[i] = Levels[k].IndexOf(user[i]);
        return user;
    }

    /// <summary>Writes only what rounding can change, since a logarithm would not come back bit for bit.</summary>
    private void FromUser(double[] user, Span<double> point)
    {
        // Adding zero turns −0 into 0.
        foreach (var (k, i) in Variables.Index())
            point[i] = domain.FromUser(i, Levels[k].At(user[i])) + 0.0;
        foreach (var part in parts)
        {
            foreach (var i in part.Continuous)
                point[i] = domain.FromUser(i, user[i]);
        }
    }
}

/// <summary>A step of 1 or −1 in a whole variable, and the variable that steps the other way to keep a total.</summary>
internal readonly record struct Move(int Variable, int Step, int Partner)
{
    public const int Alone = -1;
}
