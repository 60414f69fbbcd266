namespace Inference.Sampling.Gibbs;

/// <summary>The least and the greatest whole number that each element of a discrete unknown can ever be.</summary>
internal sealed class WholeRange(double[] lower, double[] upper)
{
    /// <summary>Stands for no bound. Beyond it, a double has no room for the fraction that slice sampling adds.</summary>
    public const double Limit = 1L << 50;

    public double[] Lower => lower;

    public double[] Upper => upper;

    /// <summary>The most values that one element has.</summary>
    public double Count { get; } = lower.Zip(upper, (least, most) => most - least + 1).DefaultIfEmpty(1).Max();

    public bool IsFinite => Count < Limit / 2;

    public bool Holds(int element, double value) => double.IsInteger(value) && value >= lower[element] && value <= upper[element];
}
