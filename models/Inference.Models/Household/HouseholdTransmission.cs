using Inference.Models.Tables;

namespace Inference.Models.Household;

/// <summary>Simulates and fits studies that test the members of households again and again for an infection.</summary>
public static class HouseholdTransmission
{
    /// <summary>Simulates a study in memory.</summary>
    /// <param name="options">The study and its true parameters.</param>
    /// <param name="seed">The same seed and options give the same study.</param>
    /// <param name="cancellationToken">Stops the simulation with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">A setting makes no sense.</exception>
    public static HouseholdSimulation Simulate(HouseholdOptions options, long seed, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Simulator.Run(options, seed, cancellationToken);
    }

    /// <summary>
    /// Estimates the rates of transmission, together with the days that the tests leave open or, with
    /// <see cref="InfectionModel.Hidden"/>, with everybody's whole history.
    /// </summary>
    /// <exception cref="InputException">The study has no infection, or one that the model cannot explain.</exception>
    public static HouseholdFit Fit(HouseholdTests tests, HouseholdOptions? options = null, SampleOptions? sampling = null)
    {
        ArgumentNullException.ThrowIfNull(tests);

        // Under the hhbayes convention the days are drawn before sampling, so the run's seed must be known first.
        sampling = (sampling ?? new()).Settled();
        if (options?.Fit.Infections == InfectionModel.Hidden)
        {
            Require.That(
                sampling.Sampler == SamplerKind.Auto,
                "A fit of hidden infections has a sampler of its own, since their number varies. Leave the sampler at auto.");
            var hidden = new HiddenStudy(tests, options);
            return new(hidden, HiddenModel.Build(hidden).Sample(sampling.WithDefaultDraws(HiddenModel.DefaultDraws)));
        }

        var study = new PreparedStudy(tests, options ?? new(), sampling.Seed!.Value);
        return new(study, HouseholdModel.Build(study).Sample(sampling));
    }

    /// <summary>The model that <see cref="Fit"/> samples, for those who want to look into it or time it.</summary>
    /// <param name="tests">The data.</param>
    /// <param name="options">The settings.</param>
    /// <param name="seed">For the days that the hhbayes convention draws once.</param>
    /// <exception cref="InputException">The study has no infection, or one that the model cannot explain.</exception>
    public static Model CreateModel(HouseholdTests tests, HouseholdOptions? options = null, long seed = 1)
    {
        ArgumentNullException.ThrowIfNull(tests);
        return options?.Fit.Infections == InfectionModel.Hidden
            ? HiddenModel.Build(new HiddenStudy(tests, options))
            : HouseholdModel.Build(new PreparedStudy(tests, options ?? new(), seed));
    }

    /// <summary>Who infected whom, given the parameters in <see cref="HouseholdOptions.Simulation"/> instead of a fit's.</summary>
    /// <param name="tests">The data.</param>
    /// <param name="options">The model and its parameters.</param>
    /// <param name="seed">For the days that the tests leave open, which are averaged over.</param>
    /// <exception cref="InputException">The study has no infection, or one that these parameters cannot explain.</exception>
    public static TransmissionChains WhoInfectedWhom(HouseholdTests tests, HouseholdOptions options, long seed = 1)
    {
        ArgumentNullException.ThrowIfNull(tests);
        ArgumentNullException.ThrowIfNull(options);
        Require.That(
            options.Fit.Infections == InfectionModel.Seen, "Known parameters trace only the infections seen. For hidden ones, make a fit.");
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
