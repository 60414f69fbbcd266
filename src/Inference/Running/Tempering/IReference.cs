namespace Inference.Running;

/// <summary>
/// The easy end of a ladder: a normalised distribution that gives independent draws. A state is a position, followed by any whole numbers.
/// </summary>
internal interface IReference
{
    /// <summary>The log density of a state. The gradient, unless it is empty, gets the slopes by the position.</summary>
    double Evaluate(ReadOnlySpan<double> state, Span<double> gradient);

    void Draw(Span<double> state, RandomStream random);
}
