using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Compiler;

/// <summary>Builds a model from random operations on vectors of one length, each smooth and finite near 0.</summary>
/// <remarks>Some pass through zeros, infinities or NaN on the way.</remarks>
internal sealed class RandomGraph
{
    private readonly RandomStream _random;
    private readonly List<Expr> _vectors = [], _scalars = [];
    private readonly int _length;
    private readonly bool _solvesOdes;

    private RandomGraph(long seed, int length, bool solvesOdes) =>
        (_random, _length, _solvesOdes) = (new RandomStream(seed), length, solvesOdes);

    public static Model Create(long seed, int length, int operations = 14, bool solvesOdes = true) =>
        new RandomGraph(seed, length, solvesOdes).Build(operations);

    private Model Build(int operations)
    {
        var model = new Model();
        Expr groups = model.Parameter("groups", Normal(0, 1), length: 1 + _random.NextInt(6));
        _scalars.AddRange(model.Parameter("a", Flat()), groups[0], 0.7);
        _vectors.AddRange(model.Parameter("v", Flat(), length: _length), Data(_length), groups[Indices(groups.Length)]);
        _vectors.Add(MatMul(Reshape(Data(_length * groups.Length), _length, groups.Length), groups));
        for (int i = 0; i < operations; i++)
        {
            Expr next = Operation();

            // Squashing keeps finite differences accurate however the operations pile up.
            (next.Rank == 0 ? _scalars : _vectors).Add(i % 3 == 2 ? Atan(next) : next / Sqrt(1 + (Square(next) / 16)));
        }

        foreach (Expr result in _vectors.TakeLast(4).Concat(_scalars.TakeLast(2)))
        {
            model.AddLogDensity(result * (result.Rank == 0 || _random.NextInt(2) == 0 ? 1.5 : Data(_length)));
        }

        return model;
    }

    private Expr Operation()
    {
        Expr v = _vectors[_random.NextInt(_vectors.Count)], x = Any(), y = Any(), positive = 0.5 + Square(y);
        return _random.NextInt(39) switch
        {
            0 => x + y,
            1 => x - y,
            2 => x * y,
            3 => x / positive,
            4 => Exp(x),
            5 => Log(positive * Exp(x)),
            6 => Log1p(positive) + Expm1(x),
            7 => InvLogit(x) + Log1pExp(-x),
            8 => Log1mExp(-positive),
            9 => LogSumExp(x, y),
            10 => LogGamma(positive * 3),
            11 => Pow(positive, x / 4),
            12 => Tanh(x) * Cos(y),
            13 => Where((Expr)Data(_length) > 0, x, -y),
            14 => Sum(v * x) / _length,
            15 => v[Indices(_length)],
            16 => SumByGroup(v, Indices(_length), _length),
            17 => CumulativeSum(v) / _length,
            18 => Concat(v[1..], Sum(v[..1])),
            19 => Scan(_scalars[^1], v, (state, input) => (0.5 * Tanh(state * _scalars[0])) + input),
            20 => LogSumExp(v),
            21 => Softmax(v),
            22 => Log(InvLogit(x)) + Log1m(InvLogit(y)),
            23 => v[_random.NextInt(_length)],
            24 => Normal(x, positive).LogDensity(v),
            25 => Digamma(positive),
            26 => Pow(x, 2) - Pow(y, 3),
            27 => Max(x - 20, y) + Min(x, y + 30) + Abs(x - 25),
            28 => Log(Exp(x) + InvLogit(y)),
            29 => Sqrt(positive * Doses()),
            30 => InvLogit(positive * (Log(Doses()) - x)),
            31 => Pow(Scan(0, Doses(), (state, dose) => (InvLogit(_scalars[^1]) * state) + dose), 0.4),
            32 => Sqrt(CumulativeSum(Doses() * positive)) + Sqrt(SumByGroup(Doses() * positive, Indices(_length), _length)),
            33 => Where(positive > 0, x, Log(-positive) + Sqrt(-positive)),
            34 => Where(_scalars[^1] < 100, x, Cholesky([[1, 2 + Square(_scalars[^1])], [2 + Square(_scalars[^1]), 1]])[1, 1]),
            35 => x + Sqrt(Exp(-3000 * positive)),
            36 when _solvesOdes => Solved((t, state) => Pow(t * Exp(_scalars[^1]), 1.5) + Where(t < InvLogit(_scalars[0]), 1, 0) - state),
            37 when _solvesOdes => Solved((_, state) => 1 + Pow(state, 2 + InvLogit(_scalars[^1])) - (3 * state)),
            _ => -x,
        };
    }

    private Expr Solved(Func<Expr, Expr, Expr> rates) =>
        SolveOde(rates, 0, [0.5, 1], options: new OdeOptions { RelativeTolerance = 1e-13, AbsoluteTolerance = 1e-14 })[Indices(2)];

    // The first is 0, and about half of the rest.
    private Expr Doses() => Data(_length).Select((value, i) => i == 0 || value < 0 ? 0 : 0.5 + value).ToArray();

    private Expr Any() => _random.NextInt(3) == 0 ? _scalars[_random.NextInt(_scalars.Count)] : _vectors[_random.NextInt(_vectors.Count)];

    private double[] Data(int length) => [.. Enumerable.Range(0, length).Select(_ => _random.NextDouble() - 0.5)];

    private int[] Indices(int count) => [.. Enumerable.Range(0, _length).Select(_ => _random.NextInt(count))];
}
