using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Compiler.Loops;

/// <summary>Random programs with nested and ragged loops, branches on data, carried values, short vectors and running totals.</summary>
internal sealed class RandomLoops
{
    private readonly RandomStream _random;
    private readonly Expr _effects;
    private readonly Expr[] _scalars;

    public RandomLoops(int seed)
    {
        _random = new RandomStream(seed);
        _effects = Model.Parameter("effects", Normal(0, 1), 12);
        _scalars = [.. Enumerable.Range(0, 2 + Next(12)).Select(k => Model.Parameter($"s{k}", k % 2 == 0 ? Normal(0, 1) : HalfNormal(1)))];
        for (int loops = 1 + Next(2); loops > 0; loops--)
        {
            AddLoop();
        }
    }

    private delegate Expr Formula(Row row);

    public Model Model { get; } = new();

    private int Next(int count) => (int)(count * _random.NextDouble());

    private void AddLoop()
    {
        (int groups, int longest) = Next(4) switch { 0 => (1, 120), 1 => (4, 70), 2 => (40, 7), _ => (20, 20) };
        (int carried, int sink, bool isRagged, bool restarts) = (Next(4), Next(6), Next(2) == 0, Next(3) > 0);
        Formula[] steps = [.. Enumerable.Range(0, carried).Select(_ => Draw(2, carried))];
        Formula term = Draw(3, carried);
        bool lags = Next(2) == 0;
        Expr total = 0;
        Expr[] state = [.. steps.Select((_, k) => _effects[k])];
        for (int group = 0; group < groups; group++)
        {
            state = restarts ? [.. steps.Select((_, k) => group % 2 == 0 ? _effects[(group + k) % 12] : 0.25)] : state;
            List<Expr> terms = [];
            for (int i = isRagged ? 1 + Next(longest) : longest; i > 0; i--)
            {
                var row = new Row(_random.NextNormal(), Next(12), group, state);
                state = [.. steps.Select((step, k) => lags && k > 0 ? row.State[k - 1] : Sin(step(row) + 0.5 * row.State[k]) * 0.7)];
                terms.Add(term(row with { State = state }) + (carried > 0 ? state[^1] : 0));
            }

            total = sink switch
            {
                0 => terms.Aggregate(total, (sum, each) => sum + each),
                1 => terms.Aggregate(total, (sum, each) => sum - Square(each)),
                2 => total + Log1pExp(terms.Aggregate((sum, each) => each + sum)),
                3 => total + LogSumExp(Stack([.. terms])) + Sum(Tanh(Stack([.. terms]))),
                4 => total + RunningTotal(terms, carried > 1 ? total : _scalars[0]),
                _ => total + Cos(terms[^1]) - terms.Aggregate((sum, each) => sum - each) * _scalars[0],
            };
        }

        Model.AddLogDensity(total);
    }

    private Expr RunningTotal(List<Expr> terms, Expr start)
    {
        // The start is damped, or a total that feeds the next would make the program chaotic.
        (Expr running, Expr read) = (Atan(start) / (1 + terms.Count), 0);
        foreach (Expr term in terms)
        {
            running = Next(3) == 0 ? running - term : term + running;
            read = Next(4) == 0 ? read : read + Atan(running);
        }

        return read;
    }

    private Formula Draw(int depth, int carried)
    {
        int pick = Next(1000);
        if (depth == 0)
        {
            return Next(carried > 0 ? 8 : 6) switch
            {
                0 => row => row.X,
                1 => _ => _scalars[pick % _scalars.Length],
                2 => row => _effects[row.Index],
                3 => row => _effects[row.Group % 12] * row.X,
                4 => row => _scalars[row.Index % _scalars.Length],
                5 => _ => pick / 500.0,
                _ => row => row.State[pick % carried],
            };
        }

        Formula a = Draw(depth - 1, carried), b = Draw(Next(depth), carried);
        return Next(14) switch
        {
            0 => row => a(row) + b(row),
            1 => row => a(row) - b(row),
            2 => row => a(row) * Tanh(b(row)),
            3 => row => a(row) / (1 + Square(b(row))),
            4 => row => row.X > pick / 500.0 - 1 ? a(row) : b(row),
            5 => row => Where(a(row) + 0.01 > 0, Sqrt(a(row) + 0.01 + Abs(row.X)), b(row)),
            6 => row => LogSumExp(a(row), b(row)),
            7 => row => LogSumExp([a(row), b(row), row.X]),
            8 => row => Dot(Softmax([a(row), b(row)]), _effects[(row.Index / 2)..(row.Index / 2 + 2)]),
            9 => row => Normal(Tanh(a(row)), _scalars[1] + 1).LogDensity(row.X),
            10 => row => BernoulliLogit(a(row)).LogDensity(row.Index % 2),
            11 => row => Sum(_effects[..(row.Index + 1)] * Sin(a(row))),
            12 => row => _effects[Where(a(row) > 0.123, row.Index, 0)],
            _ => row => Log(InvLogit(a(row))) - b(row) + row.X - 1,
        };
    }

    private sealed record Row(double X, int Index, int Group, Expr[] State);
}
