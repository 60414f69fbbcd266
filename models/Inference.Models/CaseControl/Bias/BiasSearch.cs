using MathNet.Numerics.LinearAlgebra;

namespace Inference.Models.CaseControl;

/// <summary>
/// The posterior of ψ = log λ at fixed sensitivities, by Laplace's method with the other unknowns climbed out for each ψ. The chance
/// above ψ is Φ(r + log(q / r) / r), where r is the signed root of twice the drop from the peak and q the slope there, scaled by the
/// curvatures. Unlike a normal approximation, that follows a skewed posterior.
/// </summary>
internal sealed class BiasSearch
{
    // The coordinates that HeldSensitivities declares.
    private const int LogRatio = 0, OfCases = 1, OfControls = 2, Others = 3;

    // The formula is 0 / 0 at the peak, so its correction is taken this many standard deviations away.
    private const double Aside = 0.5;

    private readonly PeakSearch _overall, _atNoEffect, _aside;
    private readonly int _dimension;

    public BiasSearch(Model model)
    {
        CompiledModel density = model.Compile();
        _dimension = density.Dimension;
        int[] others = [.. Enumerable.Range(Others, _dimension - Others)];
        (_overall, _atNoEffect, _aside) = (new(density, [LogRatio, .. others]), new(density, others), new(density, others));
    }

    /// <summary>A point for each pair of sensitivities, by the cases' and then the controls'. Each starts from its neighbour.</summary>
    public Result[] Over(double[] sensitivities)
    {
        int count = sensitivities.Length;
        var results = new Result[count * count];
        (double[] peak, double[]? noEffect) = (new double[_dimension], null);
        for (int row = count - 1; row >= 0; row--)
        {
            for (int step = 0; step < count; step++)
            {
                int column = (count - row) % 2 == 1 ? count - 1 - step : step;
                (peak[OfCases], peak[OfControls]) = (sensitivities[row], sensitivities[column]);
                results[(row * count) + column] = At(ref peak, ref noEffect);
            }
        }

        return results;
    }

    private static double[] Moved(double[] from, double[] peak, double logRatio) =>
        [logRatio, peak[OfCases], peak[OfControls], .. from[Others..]];

    private static (double Root, double Correction) SignedRoot(DensityPeak top, DensityPeak at)
    {
        double r = Math.Sign(top.Position[LogRatio] - at.Position[LogRatio]) * Math.Sqrt(2 * Math.Max(0, top.Value - at.Value));
        double q = at.Gradient[LogRatio] * Math.Exp((at.Curvature.DeterminantLn - top.Curvature.DeterminantLn) / 2);
        return (r, Math.Log(q / r) / r);
    }

    private Result At(ref double[] start, ref double[]? noEffectStart)
    {
        if ((_overall.From(start) ?? _overall.From(Moved(new double[_dimension], start, 0))) is not { } top)
        {
            return new(double.NaN, double.NaN, double.NaN);
        }

        start = [.. top.Position];
        Vector<double> along = top.Curvature.Solve(Vector<double>.Build.Dense(_dimension - 2, i => i == 0 ? 1 : 0));
        double peak = start[LogRatio], sd = Math.Sqrt(along[0]);
        double skew = _aside.From(Moved(start, start, peak - (Math.CopySign(Aside, peak) * sd))) is { } aside
            && SignedRoot(top, aside).Correction is var found && double.IsFinite(found) ? Math.Clamp(found, -1, 1) : 0;

        double evidence = double.NaN;
        if ((_atNoEffect.From(Moved(noEffectStart ?? start, start, 0)) ?? _atNoEffect.From(Moved(start, start, 0))) is { } noEffect)
        {
            (double root, double correction) = SignedRoot(top, noEffect);
            evidence = root + (Math.Abs(root) > Aside && double.IsFinite(correction) ? Math.Clamp(correction, -1, 1) : skew);
            noEffectStart = noEffect.Position;
        }

        return new(Math.Exp(peak + (skew * sd)), evidence, top.Value - (top.Curvature.DeterminantLn / 2));
    }

    /// <param name="Median">The odds ratio.</param>
    /// <param name="Evidence">The normal score of the chance that it is above 1.</param>
    /// <param name="LogLikelihood">The log of the chance of the data, but for a constant.</param>
    public readonly record struct Result(double Median, double Evidence, double LogLikelihood);
}
