using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Compiler;

/// <summary>Each pattern of indices has code of its own, for its gather and for the scatter of its adjoint.</summary>
public class GatherTests
{
    private static readonly Dictionary<string, Func<int, int>> s_patterns = new()
    {
        ["sorted groups"] = i => i / 19,
        ["short sorted groups"] = i => i / 2,
        ["items in turn"] = i => i % 21,
        ["a table of one vector"] = i => i * i % 7,
        ["a table of two"] = i => i * i % 13,
        ["a table of three"] = i => i * i % 23,
        ["a table of four"] = i => i * i % 31,
        ["a long table"] = i => i * i % 211,
        ["a column"] = i => (3 * i) + 2,
        ["two streams"] = i => i % 2 == 0 ? i / 2 : 40_000 - i,
        ["no order"] = i => i * 7919 % 40_009,
    };

    public static TheoryData<string> Names => [.. s_patterns.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AGatherAndItsAdjointAreThoseOfAPlainLoop(string name)
    {
        foreach (int rows in (int[])[9, 203, 4500])
        {
            int[] index = [.. Enumerable.Range(0, rows).Select(s_patterns[name])];
            double[] x = Gradients.RandomPosition(index.Max() + 1), data = Gradients.RandomPosition(rows, seed: 2), wanted = new double[x.Length];
            var model = new Model();
            model.AddLogDensity(Tanh(model.Parameter("x", Flat(), x.Length)[index] + data));
            for (int i = 0; i < rows; i++)
            {
                wanted[index[i]] += 1 - Math.Pow(Math.Tanh(x[index[i]] + data[i]), 2);
            }

            (double value, double[] slopes) = Gradients.At(model.Compile(), x);
            Assert.Equal(index.Select((place, i) => Math.Tanh(x[place] + data[i])).Sum(), value, 1e-9);
            Assert.InRange(wanted.Zip(slopes, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max), 0, 1e-9);
        }
    }
}
