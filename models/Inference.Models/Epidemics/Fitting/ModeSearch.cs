using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Inference.Models.Epidemics;

/// <summary>A peak of the posterior density. The position is the coordinates, and then the log of the extra noise.</summary>
internal sealed record Peak(double LogDensity, double[] Position)
{
    public Dictionary<string, double[]> AsInitialValues() =>
        new() { [SirCoordinates.Name] = Position[..^1], [SirModel.ExtraNoise] = [Math.Exp(Position[^1])] };
}

/// <summary>
/// Finds where the chains should start. A curve that misses the epidemic and calls it noise is a poor local mode, from which a chain
/// may never leave, so we climb from many places.
/// </summary>
internal sealed class ModeSearch(SirModel model, ILogDensity density)
{
    private const double Unusable = 1e100;

    private static readonly double[] R0s = [0.6, 1.05, 1.15, 1.3, 1.6, 2.2, 3.5, 6, 12];
    private static readonly double[] Factors = [0.03, 0.15, 0.5, 3];

    /// <summary>The peaks that were reached, the highest first. One peak may appear several times.</summary>
    public Peak[] Run()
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
        foreach (Unknown unknown in model.Unknowns.Skip(2))
        {
            guesses = guesses.SelectMany(_ => Factors, (guess, factor) => guess.Append(Math.Log(unknown.Median * factor)).ToArray());
        }

        return guesses.Select(guess => guess.Append(Math.Log(0.5)).ToArray());
    }

    private Peak Climb(double[] start)
    {
        (double Height, double[] Position) best = (-Unusable, start);

        // The minimiser gives up where the density is rough or not finite. A fresh start from the best place so far then often goes on.
        for (int round = 0; round < 4; round++)
        {
            double before = best.Height;
            try
            {
                new BfgsMinimizer(1e-3, 1e-9, 1e-9, 200)
                    .FindMinimum(ObjectiveFunction.Gradient(Cost), CreateVector.DenseOfArray(best.Position));
            }
            catch (Exception stop) when (stop is OptimizationException or ArgumentException)
            {
                // The best place so far stands.
            }

            if (best.Height < before + 0.01)
            {
                break;
            }
        }

        return new Peak(best.Height, best.Position);

        (double, Vector<double>) Cost(Vector<double> point)
        {
            double[] position = [.. point], gradient = new double[position.Length];
            bool isNear = position.Zip(best.Position).All(x => Math.Abs(x.First - x.Second) < 4);
            double height = isNear ? Finite(density.Evaluate(position, gradient)) : -Unusable;
            if (height == -Unusable || !Array.TrueForAll(gradient, double.IsFinite))
            {
                return (Unusable, CreateVector.Dense<double>(position.Length));
            }

            best = height > best.Height ? (height, position) : best;
            return (-height, -CreateVector.DenseOfArray(gradient));
        }
    }
}
