using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Planning;

/// <summary>Each way in which discrete unknowns can enter a density, against the enumeration of all their states.</summary>
public class DiscreteStructureTests
{
    private static readonly double[] s_y = [0.3, 1.9, -0.4, 1.1, 2.4, 0.8];
    private static readonly double[] s_times = [.. Enumerable.Range(0, 14).Select(t => (double)(t * 5 % 14))];
    private static readonly double[] s_counts = [4, 3, 1, 5, 2, 0, 3, 1, 2, 4, 1, 0, 3, 1];

    // Each builds a model around a positive number, which is either an unknown or a constant.
    private static readonly Dictionary<string, (bool IsSummed, Action<Model, Expr> Build)> s_cases = new()
    {
        ["lookup"] = (true, (m, a) =>
            m.Observe("y", Normal(Stack(0, a, 2 * a)[m.Parameter("z", Categorical(Stack(0.2, 0.5, 0.3)), 6)], 1), s_y)),
        ["sums at the top"] = (true, (m, a) =>
        {
            Expr z = m.Parameter("z", Bernoulli(0.4), 6);
            m.AddLogDensity((a * Sum(z * s_y)) - (Mean(Square(z - a)) / 2) + Dot(z, s_y) - a);
        }
        ),
        ["a sum inside a vector"] = (true, (m, a) => m.AddLogDensity(s_y - (0.2 * a * Sum(m.Parameter("z", Bernoulli(0.5), 4))))),
        ["rows that share an element"] = (true, (m, a) =>
            m.Observe("y", Normal(a * m.Parameter("z", Binomial(2, 0.4), 4)[[0, 0, 2, 1, 2, 2]], 1), s_y)),
        ["bounds by element"] = (true, (m, a) =>
            m.Observe("y", Normal(a * m.Parameter("z", DiscreteUniform(Stack(-1, 0, 2), Stack(1, 0, 5))), 2), s_y[..3])),
        ["many values"] = (true, (m, a) =>
            m.Observe(
                "y", Binomial(m.Parameter("z", DiscreteUniform(Stack(0, 2), Stack(12, 9)))[[0, 0, 1]], a / (1 + a)), new[] { 3, 5, 1 })),
        ["many values through a product"] = (true, (m, a) =>
        {
            Expr k = m.Parameter("k", DiscreteUniform(1, 11));
            m.Observe("y", Normal(MatMul(new double[,] { { 1, 0.1 }, { 0.5, 0.3 } }, Stack(a, k)), Sqrt(Sum(CumulativeSum(Stack(k, a))))),
                s_y[..2]);
        }
        ),
        ["values that the data rule out"] = (true, (m, a) =>
            m.Observe("y", Binomial(3, m.Parameter("z", Bernoulli(0.6), 4) * a / (1 + a)), new[] { 0, 2, 0, 1 })),
        ["an index past the end"] =
            (true, (m, a) => m.Observe("y", Normal(Stack(0, a)[m.Parameter("z", Binomial(2, 0.5), 3)], 1), s_y[..3])),
        ["a change point in unsorted rows"] = (true, (m, a) =>
            m.Observe("y", Poisson(Where(s_times < m.Parameter("k", DiscreteUniform(-1, 11)), a, 2)), s_counts)),
        ["a change point with impossible rows"] = (true, (m, a) =>
            m.Observe("y", Poisson(Stack(a, 0)[s_times >= m.Parameter("k", DiscreteUniform(0, 14))]), s_counts.Select((y, i) =>
                s_times[i] < 9 ? y : 0).ToArray())),
        ["a window, which switches twice"] = (true, (m, a) =>
            m.Observe("y", Poisson(Where(Abs(s_times - m.Parameter("k", DiscreteUniform(0, 13))) < 2, a, 2)), s_counts)),
        ["a hinge"] = (true, (m, a) =>
            m.Observe("y", Poisson(a + (0.2 * Max(0, s_times - m.Parameter("k", DiscreteUniform(0, 13))))), s_counts)),
        ["two change points"] = (true, (m, a) =>
        {
            Expr first = m.Parameter("first", DiscreteUniform(0, 9)), second = m.Parameter("second", DiscreteUniform(first, 13));
            m.Observe("y", Poisson(Where(s_times < first, a, Where(s_times < second, 3, 2))), s_counts);
        }
        ),
        ["a bound that is unknown"] = (true, (m, a) =>
        {
            Expr n = m.Parameter("n", DiscreteUniform(1, 4)), z = m.Parameter("z", Binomial(n, 0.5), 3);
            m.Observe("y", Normal(z, a), s_y[..3]);
            m.Track("product", n * z[0]);
        }
        ),
        ["a class given a class"] = (true, (m, a) =>
        {
            Expr table = new double[,] { { 0.7, 0.2, 0.1 }, { 0.1, 0.3, 0.6 } };
            Expr u = m.Parameter("u", Bernoulli(0.4), 3), v = m.Parameter("v", Categorical(table[u]));
            m.Observe("y", Normal(v * a, 1), s_y[..3]);
            m.Track("both", u * v);
        }
        ),
        ["a chain of scalars"] = (true, (m, a) =>
        {
            Expr z = 0;
            for (int t = 0; t < s_y.Length; t++)
            {
                z = m.Parameter($"z{t}", Bernoulli(0.2 + (0.6 * z)));
                m.Observe($"y{t}", Normal(a * z, 1), s_y[t]);
            }
        }
        ),
        ["imputed counts"] = (true, (m, a) =>
            m.Observe("y", Normal(m.Impute("x", Binomial(3, a / (1 + a)), new int?[] { 1, null, 0, null, 3, 2 }), 1), s_y)),
        ["a Markov chain"] = (false, (m, a) =>
        {
            Expr z = m.Parameter("z", DiscreteUniform(0, 2), 6),
                moves = new double[,] { { 0.6, 0.3, 0.1 }, { 0.2, 0.6, 0.2 }, { 0.1, 0.3, 0.6 } };
            m.AddLogDensity(Log(moves[z[..^1], z[1..]]));
            m.Observe("y", Normal(a * z, 1), s_y);
            m.Track("stays", Sum(Equal(z[..^1], z[1..])));
        }
        ),
        ["a ring of five"] = (false, (m, a) =>
        {
            Expr z = m.Parameter("z", Bernoulli(0.4), 5), agreements = m.Track("agreements", Sum(Equal(z, z[[1, 2, 3, 4, 0]])));
            m.AddLogDensity(a * agreements);
        }
        ),
        ["sums by group"] = (false, (m, a) =>
            m.Observe("y", Normal(SumByGroup(m.Parameter("z", Bernoulli(0.5), 7), new[] { 0, 0, 1, 1, 1, 2, 0 }, 3), a), s_y[..3])),
        ["a function of the total"] = (false, (m, a) =>
            m.AddLogDensity(-Square(m.Track("total", Sum(m.Parameter("z", Bernoulli(0.5), 7))) - a))),
        ["a scan"] = (false, (m, a) =>
            m.Observe("y", Normal(Scan(0, m.Parameter("z", Bernoulli(0.5), 6), (level, z) => (level / 2) + z), a), s_y)),
        ["its own index"] = (false, (m, a) =>
        {
            Expr z = m.Parameter("z", DiscreteUniform(0, 2), 3);
            m.Observe("y", Normal(z[z], a), s_y[..3]);
        }
        ),
    };

    public static TheoryData<string> Cases => [.. s_cases.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheCompiledDensityIsTheSumOverAllStates(string name)
    {
        var model = new Model();
        s_cases[name].Build(model, model.Parameter("a", Exponential(1)));
        double[] position = [0.3];
        if (!s_cases[name].IsSummed)
        {
            Assert.Contains("z is discrete and is not summed out", Assert.Throws<ModelException>(() =>
                Gradients.At(model.Compile(), position)).Message);
            return;
        }

        Near.Equal(Exact.LogTotal(Exact.States(model, position).Select(state => state.LogDensity)),
            Gradients.At(model.Compile(), position).Value, 1e-11);
        Gradients.Check(model, position);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void EveryStepGivesTheExactPosterior(string name)
    {
        foreach (StepKind kind in s_cases[name].IsSummed ? new[] { StepKind.Auto, StepKind.Enumeration, StepKind.Slice }
            : [StepKind.Auto, StepKind.Slice])
        {
            var model = new Model();
            s_cases[name].Build(model, 1.2);
            model.Priors.Keys.ToList().ForEach(unknown => model.SetStep(unknown, kind));
            Posterior posterior = model.Sample(Exact.Options());
            string expected = kind == StepKind.Slice ? "slice" : kind == StepKind.Auto && s_cases[name].IsSummed
                ? "summed out"
                : "enumeration";
            Assert.All(posterior.Steps.Values, step => Assert.Equal(expected, step));
            Exact.Matches(model, posterior);
        }
    }
}
