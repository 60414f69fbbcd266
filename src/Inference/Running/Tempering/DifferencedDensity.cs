namespace Inference.Running;

/// <summary>
/// A log density with a gradient by central differences. Trajectories are judged by the density itself, so an error in that costs only
/// speed.
/// </summary>
internal sealed class DifferencedDensity(Func<ReadOnlySpan<double>, double> logDensity, int dimension) : ILogDensity
{
    private const double RelativeStep = 1e-6;

    public int Dimension => dimension;

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double value = logDensity(position);
        Span<double> moved = dimension <= 256 ? stackalloc double[dimension] : new double[dimension];
        position.CopyTo(moved);
        gradient.Clear();
        for (int i = 0; i < dimension && double.IsFinite(value); i++)
        {
            double step = RelativeStep * Math.Max(1e-2, Math.Abs(position[i]));
            moved[i] = position[i] + step;
            double above = logDensity(moved);
            moved[i] = position[i] - step;
            double slope = (above - logDensity(moved)) / (2 * step);
            (moved[i], gradient[i]) = (position[i], double.IsFinite(slope) ? slope : 0);
        }

        return value;
    }
}
