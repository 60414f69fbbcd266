namespace Inference.Models.Epidemics;

/// <summary>A peak of the posterior density. The position is the coordinates, and then the log of the extra noise.</summary>
internal sealed record LocalFit(double LogDensity, double[] Position)
{
    public Dictionary<string, double[]> AsInitialValues(string noiseName = SirModel.ExtraNoise) =>
        new() { [SirCoordinates.Name] = Position[..^1], [noiseName] = [Math.Exp(Position[^1])] };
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

    private static readonly double[] ShareFactors = [0.3, 1.5, 8];

    /// <summary>The peaks that were reached, the highest first. One peak may appear several times.</summary>
    public LocalFit[] Run()
    {
        // The best guesses at each R0 climb to different peaks more often than the best few overall would.
        IEnumerable<double[]> starts = R0s.Append(model.Unknowns[0].Median)
            .Select(r0 => Guesses(r0).MaxBy(position => Finite(density.Evaluate(position, new double[position.Length])))!);
        return [.. starts.Select(Climb).Where(peak => peak.LogDensity > -Unusable).OrderByDescending(peak => peak.LogDensity)];
    }

    private static double Finite(double logDensity) => logDensity > -Unusable && logDensity < Unusable ? logDensity : -Unusable;

    private static IEnumerable<double[]> Extend(IEnumerable<double[]> guesses, IEnumerable<double> values) =>
        guesses.SelectMany(_ => values, double[] (guess, value) => [.. guess, value]);

    private IEnumerable<double[]> Guesses(double r0)
    {
        // Periods from far below the series' own spacing to its whole length.
        IEnumerable<double[]> guesses = Enumerable.Range(0, 14).Select(i => 0.1 * Math.Pow(10 * model.Counts.Steps[^1], i / 13.0))
            .Append(model.Unknowns[1].Median).Select(period => model.Coordinates.Of(r0, period));
        EpidemicOptions options = model.Options;
        if (options.Population is null)
        {
            guesses = Extend(guesses, Factors.Select(factor => Math.Log(model.Unknowns[2].Median * factor)));
        }

        if (options.Initial is null)
        {
            // After a run of zeros, the curve starts far below one case.
            double first = Math.Max(model.Counts.Counts[0], 1);
            guesses = Extend(guesses, Factors.Append(1e-3).Select(factor => Math.Log(first * factor)));
        }

        for (int change = 0; change < options.Changes.Count; change++)
        {
            guesses = Extend(guesses, change == 0 ? [0, Math.Log(0.7 / r0)] : [0]);
        }

        if (options.EstimateReported)
        {
            double counted = model.Counts.Counts.Sum() / options.Population!.Value;
            IEnumerable<double> shares = ShareFactors.Select(factor => Math.Clamp(counted * factor, 2 * SirCoordinates.LeastReported, 0.8));
            guesses = Extend(guesses, shares.Distinct().Select(SirCoordinates.OfShare))
                .Select(double[] (guess) => [guess[0], guess[1] - guess[^1], .. guess[2..]]);
        }

        return guesses.Select(guess => guess.Append(Math.Log(0.5)).ToArray());
    }

    private LocalFit Climb(double[] position) => new(Finite(density.Climb(position)), position);
}
