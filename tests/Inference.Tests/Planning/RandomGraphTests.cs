using Inference.Compiler;
using Inference.Planning;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Planning;

/// <summary>The analysis of random expressions, against the density as it was written.</summary>
public class RandomGraphTests
{
    private const int Length = 10, Graphs = 60;

    [Fact]
    public void SlotsGiveEachElementItsConditionalWhileItsGroupMoves()
    {
        for (int seed = 0; seed < 4 * Graphs; seed++)
        {
            var random = new RandomStream(seed);
            var model = new Model();
            Expr z = model.Parameter("z", DiscreteUniform(0, 2), Length), term = Term(random, z, 1.3);
            SlotLayout layout = new Blanket([term.Node], z.Node).Slots();
            double[] state = [.. Enumerable.Range(0, Length).Select(_ => (double)random.NextInt(3))];
            foreach (int[] group in layout.Groups)
            {
                double[] together = [.. state.Select((value, i) => group.Contains(i) ? (value + 1) % 3 : value)];
                foreach (int element in group)
                {
                    double[] alone = [.. state.Select((value, i) => i == element ? together[i] : value)];
                    double expected = Interpreter.Evaluate(term.Node, [], alone).Sum() - Interpreter.Evaluate(term.Node, [], state).Sum();
                    Near.Equal(expected, Conditional(together) - Conditional(state), 1e-9, 1e-9, $"seed {seed}");

                    double Conditional(double[] at) => Interpreter.Evaluate(layout.Totals, [], at) is var slots
                        ? slots[element] + layout.Shared[element].Sum(slot => slots[slot]) : 0;
                }
            }
        }
    }

    [Fact]
    public void SummingOutGivesTheSumOverAllStates()
    {
        for (int seed = 0; seed < Graphs; seed++)
        {
            var random = new RandomStream(seed);
            var model = new Model();
            Expr a = model.Parameter("a", Normal(0, 1)), k = model.Parameter("k", Binomial(Length, 0.4)),
                b = model.Parameter("b", Bernoulli(0.3));
            Expr time = Enumerable.Range(0, Length).Select(_ => random.NextInt(Length)).ToArray();
            model.AddLogDensity(Term(random, seed % 2 == 0 ? time < k : Min(2, Abs(time - k)), a + b));
            double[] position = [0.37];
            double expected = Exact.LogTotal(Exact.States(model, position).Select(state => state.LogDensity));
            Near.Equal(expected, Gradients.At(model.Compile(), position).Value, 1e-10, 1e-10, $"seed {seed}");
            Gradients.Check(model, position);
        }
    }

    private static Expr Term(RandomStream random, Expr z, Expr a) => random.NextInt(3) switch
    {
        0 => Vector(random, z, a, 3),
        1 => (a * Sum(Vector(random, z, a, 2))) - Mean(Vector(random, z, a, 2)),
        _ => Vector(random, z, a, 2) - (0.1 * Sum(Vector(random, z, a, 2))),
    };

    /// <summary>A random vector made from one whose elements are 0, 1 or 2.</summary>
    private static Expr Vector(RandomStream random, Expr z, Expr a, int depth)
    {
        return random.NextInt(depth == 0 ? 3 : 14) switch
        {
            0 => z * Data(),
            1 => Stack(a, 0.5, -a)[z],
            2 => Where(z, a * Data(), 0.2),
            3 or 4 => Next() + Next(),
            5 => Next() * Next(),
            6 or 7 => Sin(Next() + a),
            8 => Next()[Places()],
            9 => SumByGroup(Next(), Places(), Length),
            10 => Concat(Next()[..4], a, Next()[5..]),
            11 => Flatten(MatMul(Reshape(Next(), 5, 2), Reshape(Next()[..4], 2, 2))),
            12 => Next()[z + Array.ConvertAll(Places(), place => place % (Length - 2))],
            _ => random.NextInt(2) == 0 ? CumulativeSum(Next()) : SumByGroup(Next(), z, Length),
        };

        Expr Next() => Vector(random, z, a, depth - 1);

        double[] Data() => [.. Enumerable.Range(0, Length).Select(_ => random.NextDouble() - 0.5)];

        int[] Places() => [.. Enumerable.Range(0, Length).Select(_ => random.NextInt(Length))];
    }
}
