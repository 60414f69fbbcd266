using System.Runtime.CompilerServices;

namespace Inference.Sampling.Gibbs;

/// <summary>Proposes a new value for each element, and accepts it by the rule of Metropolis and Hastings, a group at a time.</summary>
internal abstract class MetropolisStep(IConditional conditional) : IStep
{
    private readonly double[] _proposed = new double[conditional.Values.Length], _logRatios = new double[conditional.Values.Length];
    private readonly double[] _before = new double[conditional.Values.Length], _after = new double[conditional.Values.Length];

    /// <summary>The share of iterations in which the step runs.</summary>
    protected virtual double Frequency => 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(RandomStream random, bool isWarmup)
    {
        if (random.NextDouble() > Frequency)
        {
            return;
        }

        conditional.Load();
        Span<double> values = conditional.Values;
        Array.Clear(_logRatios);
        Propose(values, _proposed, _logRatios, random);
        foreach (int[] group in conditional.Groups)
        {
            conditional.Evaluate(group, _before);
            foreach (int element in group)
            {
                (values[element], _proposed[element]) = (_proposed[element], values[element]);
            }

            conditional.Evaluate(group, _after);
            for (int i = 0; i < group.Length; i++)
            {
                bool isAccepted =
                    double.IsFinite(_after[i]) && Math.Log(random.NextDouble()) < _after[i] - _before[i] + _logRatios[group[i]];
                values[group[i]] = isAccepted ? values[group[i]] : _proposed[group[i]];
            }
        }

        conditional.Store();
    }

    /// <param name="values">The present values.</param>
    /// <param name="proposed">Gets a proposal for each, which may depend on that element alone.</param>
    /// <param name="logRatios">Gets log q(present) - log q(proposed). It holds 0, which is right for a symmetric proposal.</param>
    /// <param name="random">The chain's stream.</param>
    protected abstract void Propose(ReadOnlySpan<double> values, Span<double> proposed, Span<double> logRatios, RandomStream random);
}
