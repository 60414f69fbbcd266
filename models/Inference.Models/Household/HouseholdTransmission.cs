using Inference.Models.Tables;

namespace Inference.Models.Household;

/// <summary>Simulates and fits studies that test the members of households again and again for an infection.</summary>
public static class HouseholdTransmission
{
    /// <summary>Simulates a study in memory.</summary>
    /// <param name="options">The study and its true parameters.</param>
    /// <param name="seed">The same seed and options give the same study.</param>
    /// <param name="cancellation">Stops the simulation with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">A setting makes no sense.</exception>
    public static HouseholdSimulation Simulate(HouseholdOptions? options = null, long seed = 1, CancellationToken cancellation = default) =>
        Simulator.Run(options ?? new(), seed, cancellation);

    /// <summary>Who infected whom, given the parameters in <see cref="HouseholdOptions.Simulation"/> instead of a fit's.</summary>
    /// <param name="tests">The data.</param>
    /// <param name="options">The model and its parameters.</param>
    /// <param name="seed">For the days that the tests leave open, which are averaged over.</param>
    /// <exception cref="InputException">The study has no infection, or one that these parameters cannot explain.</exception>
    public static TransmissionChains WhoInfectedWhom(HouseholdTests tests, HouseholdOptions options, long seed = 1)
    {
        ArgumentNullException.ThrowIfNull(tests);
        ArgumentNullException.ThrowIfNull(options);
        return ChainTracer.AtKnownParameters(new PreparedStudy(tests, options, seed), Scenario.KnownParameters(options.Simulation), seed);
    }

    /// <summary>
    /// Fills the blank viral values of a table of tests. A positive test in an episode gets its role's curve, counted from the
    /// episode's first test; any other gets the detection limit.
    /// </summary>
    /// <exception cref="InputException">The table is not one of tests, or has no viral column.</exception>
    public static FilledTests Fill(Table tests, HouseholdOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(tests);
        return new(tests, options ?? new());
    }
}
