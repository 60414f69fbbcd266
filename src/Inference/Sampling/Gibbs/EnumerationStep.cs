using System.Runtime.CompilerServices;

namespace Inference.Sampling.Gibbs;

/// <summary>Draws each element from its conditional distribution by trying all its values, a group of elements at a time.</summary>
internal sealed class EnumerationStep(IConditional conditional, WholeRange range) : IStep
{
    private readonly double[] _logDensities = new double[range.Lower.Length];
    private readonly Draw[] _draws = new Draw[range.Lower.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(RandomStream random, bool isWarmup)
    {
        conditional.Load();
        Span<double> values = conditional.Values;
        (double[] lower, double[] upper) = (range.Lower, range.Upper);
        foreach (int[] group in conditional.Groups)
        {
            double span = 0;
            for (int i = 0; i < group.Length; i++)
            {
                _draws[i] = new Draw { Value = values[group[i]], Greatest = double.NegativeInfinity };
                span = Math.Max(span, upper[group[i]] - lower[group[i]]);
            }

            for (int k = 0; k <= span; k++)
            {
                foreach (int element in group)
                {
                    values[element] = double.MinNative(lower[element] + k, upper[element]);
                }

                conditional.Evaluate(group, _logDensities);
                for (int i = 0; i < group.Length; i++)
                {
                    if (lower[group[i]] + k <= upper[group[i]] && double.IsFinite(_logDensities[i]))
                    {
                        _draws[i].Offer(values[group[i]], _logDensities[i], random);
                    }
                }
            }

            for (int i = 0; i < group.Length; i++)
            {
                values[group[i]] = _draws[i].Value;
            }
        }

        conditional.Store();
    }

    /// <summary>A draw made on the way: each value takes over with its share of the weight so far.</summary>
    private struct Draw
    {
        public double Value, Greatest;
        private double _total;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Offer(double value, double logWeight, RandomStream random)
        {
            double weight = 1;
            if (logWeight > Greatest)
            {
                _total = _total == 0 ? 0 : _total * Math.Exp(Greatest - logWeight);
                Greatest = logWeight;
            }
            else
            {
                weight = Math.Exp(logWeight - Greatest);
            }

            _total += weight;
            if (_total == weight || random.NextDouble() * _total < weight)
            {
                Value = value;
            }
        }
    }
}
