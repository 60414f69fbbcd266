using Inference.Graph;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The distribution of a class, numbered from 0.</summary>
    /// <param name="p">The classes' probabilities, which sum to 1: a vector, or a matrix with a row for each value.</param>
    public static Distribution Categorical(Expr p) =>
        new CategoricalDistribution(nameof(Categorical), p, Argument.Simplex(nameof(Categorical), "p", p));

    /// <summary>The distribution of a class, numbered from 0, whose probabilities are the softmax of the logits.</summary>
    /// <param name="logits">A vector, or a matrix with a row for each value.</param>
    public static Distribution CategoricalLogit(Expr logits)
    {
        Argument given = Argument.Vector(nameof(CategoricalLogit), "logits", logits, Support.Extended);
        Expr p = Rows.OriginOf(logits) is var (table, index) ? Chances(table)[index] : Chances(logits);
        return new CategoricalDistribution(nameof(CategoricalLogit), p, [given]);

        static Expr Chances(Expr x) => Exp(x.Rank == 1 ? LogSoftmax(x) : x - Rows.Along(Terms.LogTotal(Rows.Columns(x)), x.Columns));
    }

    private sealed class CategoricalDistribution(string name, Expr p, Argument[] signature) : Distribution(name, signature)
    {
        internal override Support Support => field ??= new(0, Rows.Width(p.Shape) - 1) { IsDiscrete = true };

        internal override Argument[] DrawInputs => [new("p", p, Support.Probability, 1)];

        internal override Expr LogDensityInSupport(Expr x) =>
            Rows.OriginOf(p) is var (table, index) ? Log(table)[index, x] : Rows.Pick(Log(p), x);

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) => random.NextIndex(inputs);

        private protected override Expr LogTail(Expr x, bool upper)
        {
            int last = Rows.Width(p.Shape) - 1;
            Expr backwards = new(Nodes.Gather(p.Node, Indices.From(p.Length, i => i + last - 2 * (i % (last + 1))), p.Shape));
            return Log(upper ? Rows.Pick(Rows.RunningSums(backwards), last - 1 - x) : Rows.Pick(Rows.RunningSums(p), x));
        }
    }
}
