using MathNet.Numerics.Integration;
using static Inference.Fn;

namespace Inference.Models.Epidemics;

/// <summary>S' = -β S I / N and I' = β S I / N - γ I, solved afresh from each change of β so that the solver never meets a jump.</summary>
/// <remarks>
/// The state is log(S / N) and log(I / N). In logs, one tolerance holds the same accuracy from the first case to the last.
/// </remarks>
internal sealed class SirCurve
{
    private static readonly OdeOptions Solver = new() { RelativeTolerance = 1e-7, AbsoluteTolerance = 1e-7, MaxSteps = 5000 };
    private static readonly GaussLegendreRule Rule = new(0, 1, 5);

    private readonly Expr _period, _population, _start;

    // Phase k runs from _bounds[k] to _bounds[k + 1], with the reproduction number _r0s[k].
    private readonly double[] _bounds;
    private readonly List<Expr> _r0s;

    public SirCurve(Expr r0, Expr period, Expr population, Expr initial, IReadOnlyList<double> changes, Expr[] factors)
    {
        (_period, _population, _bounds, _r0s) = (period, population, [0, .. changes, double.PositiveInfinity], [r0]);
        _start = Stack(Log1m(initial / population), Log(initial / population));
        Array.ForEach(factors, factor => _r0s.Add(_r0s[^1] * factor));
    }

    /// <summary>The people infected at rising times.</summary>
    public Expr Infected(IReadOnlyList<double> times) => _population * Exp(LogShares(times).Infected);

    /// <summary>The infections or removals in intervals that end at these times.</summary>
    /// <remarks>Late in an epidemic, the difference of two running totals would have no digits left. So the rate is integrated.</remarks>
    public Expr Flow(CountKind kind, IReadOnlyList<double> ends, IReadOnlyList<double> lengths)
    {
        (double Time, double Weight, int Count, int Phase)[] nodes =
        [
            .. from count in Enumerable.Range(0, ends.Count)
               from phase in Enumerable.Range(0, _r0s.Count)
               let start = Math.Max(ends[count] - lengths[count], _bounds[phase])
               let length = Math.Min(ends[count], _bounds[phase + 1]) - start
               where length > 0
               from k in Enumerable.Range(0, Rule.Order)
               let time = start + (length * Rule.GetAbscissa(k))
               orderby time
               select (time, length * Rule.GetWeight(k), count, phase),
        ];
        (Expr susceptible, Expr infected) = LogShares(Array.ConvertAll(nodes, node => node.Time));
        Expr rate = kind == CountKind.Removals
            ? Exp(infected)
            : Exp(susceptible + infected) * (_r0s is [var only] ? only : Stack([.. _r0s])[Array.ConvertAll(nodes, node => node.Phase)]);
        return _population / _period
            * SumByGroup(rate * Array.ConvertAll(nodes, node => node.Weight), Array.ConvertAll(nodes, node => node.Count), ends.Count);
    }

    /// <summary>log(S / N) and log(I / N) at rising times.</summary>
    public (Expr Susceptible, Expr Infected) LogShares(IReadOnlyList<double> times)
    {
        List<Expr> susceptible = [], infected = [];
        Expr state = _start, gamma = 1 / _period;
        for (int phase = 0; _bounds[phase] < times[^1]; phase++)
        {
            (double start, double end, Expr beta) = (_bounds[phase], _bounds[phase + 1], _r0s[phase] / _period);
            double[] within = [.. times.Where(time => time > start && time <= end)], wanted = end < times[^1] ? [.. within, end] : within;
            Expr solved = SolveOde((_, y) => [-(beta * Exp(y[1])), (beta * Exp(y[0])) - gamma], state, wanted, start, Solver);
            state = solved[wanted.Length - 1, ..];
            if (within.Length > 0)
            {
                susceptible.Add(solved[..within.Length, 0]);
                infected.Add(solved[..within.Length, 1]);
            }
        }

        return (Concat([.. susceptible]), Concat([.. infected]));
    }
}
