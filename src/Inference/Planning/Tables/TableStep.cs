using System.Runtime.CompilerServices;
using Inference.Sampling.Gibbs;

namespace Inference.Planning;

/// <summary>Draws all elements of an unknown at once, from the weights of a <see cref="ValueTable"/>.</summary>
internal sealed class TableStep(StateFunction.Bound table, WholeRange range, Memory<double> unknown) : IStep
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(RandomStream random, bool isWarmup)
    {
        ReadOnlySpan<double> weights = table.Evaluate();
        Span<double> values = unknown.Span;
        double[] lower = range.Lower;
        for (int element = 0; element < values.Length; element++)
        {
            double total = 0;
            for (int i = element; i < weights.Length; i += values.Length)
            {
                total += weights[i];
            }

            // The same sums in the same order end at the total, which is above the mark, so a value of weight 0 is never chosen.
            (double mark, double sum, int passed) = (total * random.NextDouble(), 0, 0);
            for (int i = element; i < weights.Length - values.Length; i += values.Length)
            {
                sum += weights[i];
                passed += sum <= mark ? 1 : 0;
            }

            values[element] = total > 0 ? lower[element] + passed : values[element];
        }
    }
}
