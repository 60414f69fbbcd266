using Inference.Compiler;
using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Tests.Compiler;

public class LaneMathTests
{
    private static readonly Elementwise[] s_functions =
        [Exp, Expm1, Log, Log1p, Log1pExp, Log1mExp, InvLogit, Tanh, LogGamma, Digamma, Sqrt, Abs, Floor, Sin];

    private static readonly double[] s_edges = [0, double.Epsilon, 1e-310, 2.2250738585072014e-308, 1e-20, 0.5, Math.Log(2), 1, 1 + 1e-12, 1
        - 1e-12, 1.5, 2,
        2 + 1e-9, 2.5, 7.5, 8, 8.01, 10, 37, 40.1, 709.5, 709.78, 709.79, 745, 746, 1e16, 1e300, double.MaxValue, double.PositiveInfinity,
        double.NaN];

    [Theory]
    [MemberData(nameof(EmitterTests.Widths), MemberType = typeof(EmitterTests))]
    public void VectorFunctionsMatchTheScalarOnesEverywhere(int lanes)
    {
        var random = new RandomStream(1);
        double[] sizes = [.. s_edges, .. Enumerable.Range(0, 3001).Select(i => (i % 3) switch
        {
            0 => 12 * random.NextDouble(),
            1 => 760 * random.NextDouble(),
            _ => Math.Exp(1400 * (random.NextDouble() - 0.5)),
        })];
        double[] x = [.. sizes, .. sizes.Select(size => 0 - size)];
        foreach (Elementwise function in s_functions)
        {
            double[] actual = Emitted(lanes, function, x);
            for (int i = 0; i < x.Length; i++)
            {
                // Digamma has a root, near which only the absolute error is small.
                Near.Equal(function.Evaluate(x[i], 0, 0, 0), actual[i], function == LogGamma ? 5e-15 : 1e-15,
                    function == Digamma ? 3e-15 : 2 * double.Epsilon, FormattableString.Invariant($"{function.Name}({x[i]:R})"));
            }
        }
    }

    [Theory]
    [MemberData(nameof(EmitterTests.Widths), MemberType = typeof(EmitterTests))]
    public void FunctionsOfTwoValuesMatchAtTheEdges(int lanes)
    {
        double[] values = [0, 1, -1, 0.3, 800, -800, double.PositiveInfinity, double.NegativeInfinity, double.NaN];
        double[] a = [.. values.SelectMany(value => values.Select(_ => value))], b = [.. values.SelectMany(_ => values)];
        foreach (Elementwise function in new[] { LogAddExp, Max, Min, MultiplyUnlessZero, Less, LessOrEqual, Functions.Equal, Gap, Pow,
            Divide })
        {
            double[] actual = Emitted(lanes, function, a, b);
            for (int i = 0; i < a.Length; i++)
            {
                Near.Equal(
                    function.Evaluate(a[i], b[i], 0, 0),
                    actual[i],
                    1e-15,
                    0,
                    FormattableString.Invariant($"{function.Name}({a[i]}, {b[i]})"));
            }
        }
    }

    [Theory]
    [MemberData(nameof(EmitterTests.Widths), MemberType = typeof(EmitterTests))]
    public void TinyArgumentsAndSubnormalResultsKeepTheirDigitsInEveryLane(int lanes)
    {
        (Elementwise Function, double X, double Expected)[] cases =
        [
            (Log1p, 1e-10, 9.999999999500000e-11), (Expm1, 1e-10, 1.000000000050000e-10), (Log1mExp, -1e-20, -46.05170185988091),
            (Log1mExp, -50, -1.928749847963918e-22), (Exp, -709.5, 7.380148314012581e-309),
        ];
        foreach ((Elementwise function, double x, double expected) in cases)
        {
            Assert.All(Emitted(lanes, function, Enumerable.Repeat(x, 19).ToArray()), actual => Near.Equal(expected, actual, 2e-15));
        }
    }

    private static double[] Emitted(int lanes, Elementwise function, params double[][] arguments)
    {
        int length = arguments[0].Length;
        Node output = function.Of([.. arguments.Select((_, k) => Nodes.Input(Dependence.Continuous, k * length, Shape.Vector(length)))]);
        Evaluator evaluator =
            Pipeline.Compile(new Subgraph(output, length * arguments.Length), new CompileOptions { Lanes = lanes }).CreateEvaluator();
        arguments.SelectMany(values => values).ToArray().CopyTo(evaluator.Continuous);
        evaluator.Run();
        return evaluator.Output.ToArray();
    }
}
