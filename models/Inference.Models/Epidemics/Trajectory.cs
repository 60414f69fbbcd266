using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Epidemics;

/// <summary>The course of a simulated epidemic. Each list has one value for each time.</summary>
public sealed class Trajectory
{
    internal Trajectory(double[] times, double[] susceptible, double[] infected, double[] reproductionNumber)
    {
        Times = times;
        Susceptible = susceptible;
        Infected = infected;
        ReproductionNumber = reproductionNumber;
        Findings = [.. WarnOfRebound()];
    }

    /// <summary>The times.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>S. In the drift model this is everyone who is not infected, however immune.</summary>
    public IReadOnlyList<double> Susceptible { get; }

    /// <summary>E, those infected but not yet infectious; null in a model with no latent class.</summary>
    public IReadOnlyList<double>? Latent { get; internal init; }

    /// <summary>I, those who are infectious.</summary>
    public IReadOnlyList<double> Infected { get; }

    /// <summary>R, those recovered or removed; null in the drift model, which has no such class.</summary>
    public IReadOnlyList<double>? Recovered { get; internal init; }

    /// <summary>How many people one case would infect if things stayed as they are at that time.</summary>
    public IReadOnlyList<double> ReproductionNumber { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Reasons to read the result with care.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>Evenly spaced times from 0 to <paramref name="duration"/>, both included.</summary>
    public static double[] EvenTimes(double duration, int steps = 500)
    {
        Require.Positive(duration, "The duration");
        Require.That(steps is >= 1 and <= 1_000_000, steps, "The number of steps", "from 1 to 1000000");
        return [.. Enumerable.Range(0, steps + 1).Select(i => i == steps ? duration : duration * i / steps)];
    }

    private IEnumerable<Finding> WarnOfRebound()
    {
        // A small total is a density or a fraction rather than a head count.
        double total = Susceptible[0] + Infected[0];
        double onePerson = total >= 50 ? 1 : 1e-10 * total;
        int trough = -1;
        for (int i = 1; i < Times.Count; i++)
        {
            if (trough >= 0 && Infected[i] >= onePerson)
            {
                yield return Found.Model(
                    "rebound",
                    Invariant(
                    $"The number infected falls to {Infected[trough]:G2} at time {Times[trough]:G4} and then rises again. ")
                    + "Among real people the infection would die out there, and later waves would need a new introduction.");
                yield break;
            }

            double lowest = trough < 0 ? 0.1 * Math.Min(onePerson, Infected[0]) : Infected[trough];
            trough = Infected[i] < lowest ? i : trough;
        }
    }
}
