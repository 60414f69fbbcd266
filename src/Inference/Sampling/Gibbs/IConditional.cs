namespace Inference.Sampling.Gibbs;

/// <summary>The log density of each element of one unknown, given everything else, up to a constant.</summary>
internal interface IConditional
{
    /// <summary>The elements, in groups whose members are independent of each other given the rest, and so can move at once.</summary>
    int[][] Groups { get; }

    /// <summary>The values being tried. The memory never moves.</summary>
    Span<double> Values { get; }

    /// <summary>Reads the chain's state, and sets <see cref="Values"/> to the current ones.</summary>
    void Load();

    /// <summary>Gives each member of a group its log density at <see cref="Values"/>. NaN stands for minus infinity.</summary>
    void Evaluate(int[] group, Span<double> logDensities);

    /// <summary>Writes <see cref="Values"/> to the chain's state.</summary>
    void Store();
}
