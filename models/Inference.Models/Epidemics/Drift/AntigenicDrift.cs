namespace Inference.Models.Epidemics;

/// <summary>
/// Influenza that drifts away from past immunity (Pease 1987; Inaba 2003). S(t, a) is the density of people whose last infection or
/// vaccination lies a units of drift behind the present strain: ∂S/∂t + k ∂S/∂a = -ε S - β(a) S I, I' = -γ I + I ∫ β(a) S da,
/// and k S(t, 0) = γ I + ε ∫ S da.
/// </summary>
public sealed record AntigenicDrift
{
    /// <summary>β(a), the rate at which one infected person infects one person at each distance.</summary>
    public required TransmissionCurve Beta { get; init; }

    /// <summary>γ, the rate of recovery.</summary>
    public required double Gamma { get; init; }

    /// <summary>k, the units of drift in a unit of time.</summary>
    public double DriftSpeed { get; init; } = 1;

    /// <summary>ε, the rate at which people are vaccinated against the present strain.</summary>
    public double VaccinationRate { get; init; }

    /// <summary>N. With the default of 1, results are shares of the population.</summary>
    public double Population { get; init; } = 1;

    /// <summary>Those infected at time 0; by default a thousandth of the population.</summary>
    public double? InitialInfected { get; init; }

    /// <summary>The shape of S(0, a), which is scaled to hold all who are not infected; by default exp(-a / 6).</summary>
    public Func<double, double> InitialDensity { get; init; } = a => Math.Exp(-a / 6);

    internal double InfectedAtStart => InitialInfected ?? (Population / 1000);

    /// <summary>The state at each of the times, which run forward from 0.</summary>
    /// <param name="times">The times.</param>
    /// <param name="step">
    /// The solver's longest step, by default a twentieth of the shortest time scale. Half the step has a quarter the error.
    /// </param>
    public Trajectory Simulate(IReadOnlyList<double> times, double? step = null)
    {
        Check();
        Require.Positive(step ?? 1, "The solver's step");
        double fastest = Math.Max(Gamma, Population * Beta.Bound);
        Require.That(!(step * fastest > 10), step ?? 0, "The solver's step",
            FormattableString.Invariant($"at most {10 / fastest:G3} at these rates"));
        return new DriftSolver(this, new StartingDensity(InitialDensity), step).Solve(Require.Times(times));
    }

    /// <summary>
    /// The reproduction numbers, the vaccination rate that stops the infection, and the endemic state with its stability.
    /// </summary>
    public DriftAnalysis Analyse()
    {
        Check();
        return new DriftAnalysis(this, new StartingDensity(InitialDensity));
    }

    /// <summary>
    /// R0 once vaccination at this rate has settled: (ε N / (k γ)) ∫ exp(-ε a / k) β(a) da, which is N β(∞) / γ at a rate of 0.
    /// </summary>
    internal double R0At(double vaccinationRate) => Population * Beta.Fine.MeanBeta(vaccinationRate / DriftSpeed, 0) / Gamma;

    // At rest S(a) falls off at the rate (ε + β(a) I) / k and each case makes one more. That mean of β falls as I rises, so the root is
    // unique.
    internal SteadyState? Endemic()
    {
        double share = R0At(VaccinationRate) > 1 ? Root.OfFalling(Excess, guess: 1) : 0;
        double infected = share * Population;
        return share > 0 ? new SteadyState(Population - infected, infected, LeadingRoot.Find(this, infected)) : null;

        double Excess(double share) =>
            ((1 - share) * Population * Beta.Fine.MeanBeta(VaccinationRate / DriftSpeed, share * Population / DriftSpeed) / Gamma) - 1;
    }

    internal void Check()
    {
        ArgumentNullException.ThrowIfNull(Beta);
        ArgumentNullException.ThrowIfNull(InitialDensity);
        Require.Positive(Gamma, "The recovery rate gamma");
        Require.Positive(DriftSpeed, "The speed of drift");
        Require.NotNegative(VaccinationRate, "The vaccination rate");
        Require.Positive(Population, "The population");
        Require.NotNegative(InfectedAtStart, "The number infected at the start");
        Require.WithinPopulation(InfectedAtStart, Population, "The number infected at the start");
    }
}
