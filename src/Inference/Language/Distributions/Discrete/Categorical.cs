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
        Expr logP = logits.Rank == 1 ? LogSoftmax(logits) : logits - Rows.Along(Terms.LogTotal(Rows.Columns(logits)), logits.Columns);
        return new CategoricalDistribution(nameof(CategoricalLogit), Exp(logP), [given]);
    }

    private sealed class CategoricalDistribution(string name, Expr p, Argument[] signature) : Distribution(name, signature)
    {
        internal override Support Support => field ??= new(0, Rows.Width(p.Shape) - 1) { IsDiscrete = true };

        internal override Argument[] DrawInputs => [new("p", p, Support.Probability, 1)];

        internal override Expr LogDensityInSupport(Expr x) => Rows.Pick(Log(p), x);

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) => random.NextIndex(inputs);

        private protected override Expr LogTail(Expr x, bool upper)
        {
            int last = Rows.Width(p.Shape) - 1;
            Expr backwards = new(Nodes.Gather(p.Node, Indices.From(p.Length, i => i + last - 2 * (i % (last + 1))), p.Shape));
            return Log(upper ? Rows.Pick(Rows.RunningSums(backwards), last - 1 - x) : Rows.Pick(Rows.RunningSums(p), x));
        }
    }
}
