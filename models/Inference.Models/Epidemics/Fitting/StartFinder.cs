namespace Inference.Models.Epidemics;

/// <summary>A peak of the posterior density. The position is the coordinates, and then the log of the extra noise.</summary>
internal sealed record LocalFit(double LogDensity, double[] Position)
{
    public Dictionary<string, double[]> AsInitialValues() =>
        new() { [SirCoordinates.Name] = Position[..^1], [SirModel.ExtraNoise] = [Math.Exp(Position[^1])] };
}

/// <summary>
/// Finds where the chains should start. A curve that misses the epidemic and calls it noise is a poor local mode, from which a chain
/// may never leave, so we climb from many places.
/// </summary>
internal sealed class StartFinder(SirModel model, CompiledModel density)
{
    private const double Unusable = 1e100;

    private static readonly double[] R0s = [0.6, 1.05, 1.15, 1.3, 1.6, 2.2, 3.5, 6, 12];
    private static readonly double[] Factors = [0.03, 0.15, 0.5, 3];

    /// <summary>The peaks that were reached, the highest first. One peak may appear several times.</summary>
    public LocalFit[] Run()
    {
        // The best guesses at each R0 climb to different peaks more often than the best few overall would.
        IEnumerable<double[]> starts = R0s.Append(model.Unknowns[0].Median)
            .Select(r0 => Guesses(r0).MaxBy(position => Finite(density.Evaluate(position, new double[position.Length])))!);
        return [.. starts.Select(Climb).Where(peak => peak.LogDensity > -Unusable).OrderByDescending(peak => peak.LogDensity)];
    }

    private static double Finite(double logDensity) => logDensity > -Unusable && logDensity < Unusable ? logDensity : -Unusable;

    private IEnumerable<double[]> Guesses(double r0)
    {
        // Periods from far below the series' own spacing to its whole length.
        IEnumerable<double[]> guesses = Enumerable.Range(0, 14).Select(i => 0.1 * Math.Pow(10 * model.Counts.Steps[^1], i / 13.0))
            .Append(model.Unknowns[1].Median).Select(period => model.Coordinates.Of(r0, period));
        foreach (Estimand unknown in model.Unknowns.Skip(2))
        {
            guesses = guesses.SelectMany(_ => Factors, (guess, factor) => guess.Append(Math.Log(unknown.Median * factor)).ToArray());
        }

        return guesses.Select(guess => guess.Append(Math.Log(0.5)).ToArray());
    }

    private LocalFit Climb(double[] position) => new(Finite(density.Climb(position)), position);
}
