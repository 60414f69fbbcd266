using static System.FormattableString;

namespace Inference.Models;

/// <summary>Checks of the numbers that describe a model.</summary>
internal static class Require
{
    // Products of a few such numbers must stay within the range of a double.
    private const double Smallest = 1e-30, Largest = 1e30;

    public static void Positive(double value, string what) =>
        That(value is >= Smallest and <= Largest, value, what, value > 0 ? "from 1e-30 to 1e30" : "above 0");

    public static void NotNegative(double value, string what) =>
        That(value is 0 or (>= Smallest and <= Largest), value, what, value > 0 ? "0, or from 1e-30 to 1e30" : "0 or more");

    public static void That(bool holds, double value, string what, string expected)
    {
        if (!holds)
        {
            throw new InputException(Invariant($"{what} is {value}, but must be {expected}."));
        }
    }

    public static void WithinPopulation(double people, double population, string what) =>
        That(people <= population, people, what, Invariant($"at most the population, which is {population}"));

    public static double[] Times(IReadOnlyList<double> times)
    {
        ArgumentNullException.ThrowIfNull(times);
        for (int i = 0; i < times.Count; i++)
        {
            double earliest = i == 0 ? 0 : times[i - 1];
            if (!double.IsFinite(times[i]) || times[i] < earliest)
            {
                throw new InputException(Invariant($"Time number {i + 1} is {times[i]}, but times must run forward from 0."));
            }
        }

        return times.Count > 0 ? [.. times] : throw new InputException("There are no times to simulate. Give at least one.");
    }

    public static void That(bool condition, string message)
    {
        if (!condition)
        {
            throw new InputException(message);
        }
    }
}
