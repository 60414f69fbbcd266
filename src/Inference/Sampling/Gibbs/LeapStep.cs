namespace Inference.Sampling.Gibbs;

/// <summary>Leaps of every size for whole numbers, across stretches of no mass at which a slice would end.</summary>
internal sealed class LeapStep(IConditional conditional, WholeRange range) : MetropolisStep(conditional)
{
    private const double LongestLeap = 1 << 16;

    protected override double Frequency => 0.25;

    protected override void Propose(ReadOnlySpan<double> values, Span<double> proposed, Span<double> logRatios, RandomStream random)
    {
        for (int i = 0; i < values.Length; i++)
        {
            double size = Math.Floor(Math.Pow(Math.Min(LongestLeap, range.Upper[i] - range.Lower[i] + 1), random.NextDouble()));
            double value = values[i] + (random.NextInt(2) == 0 ? size : -size);
            proposed[i] = range.Holds(i, value) ? value : values[i];
        }
    }
}
