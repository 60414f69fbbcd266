using System.Numerics;
using static Inference.Models.Epidemics.Wording;

namespace Inference.Models.Epidemics;

/// <summary>
/// An infection in a population that renews itself: S' = b - μ S - β S I, I' = β S I - (μ + γ) I, R' = γ I - μ R, with N = b / μ.
/// </summary>
public sealed record BirthsAndDeaths
{
    /// <summary>β, the rate at which one infected person infects one susceptible person.</summary>
    public required double Beta { get; init; }

    /// <summary>γ, the rate of recovery.</summary>
    public required double Gamma { get; init; }

    /// <summary>μ, the death rate: one over the length of life.</summary>
    public required double DeathRate { get; init; }

    /// <summary>b, the number born in a unit of time.</summary>
    public required double Births { get; init; }

    /// <summary>Those infectious at time 0.</summary>
    public double InitialInfected { get; init; } = 1;

    /// <summary>Those immune at time 0. The rest of N is susceptible.</summary>
    public double InitialRecovered { get; init; }

    /// <summary>N = b / μ.</summary>
    public double Population => Births / DeathRate;

    /// <summary>The state at each of the times, which run forward from 0.</summary>
    public Trajectory Simulate(IReadOnlyList<double> times)
    {
        CheckRates();
        Require.NotNegative(InitialInfected, "The number infected at the start");
        Require.NotNegative(InitialRecovered, "The number immune at the start");
        Require.WithinPopulation(InitialInfected + InitialRecovered, Population, "The number infected or immune at the start");
        double susceptible = Population - (InitialInfected + InitialRecovered);
        var equations = new CompartmentEquations(_ => Beta, Gamma, susceptible, InitialInfected, InitialRecovered)
        {
            Births = Births,
            DeathRate = DeathRate,
        };
        return equations.Solve(Require.Times(times));
    }

    /// <summary>R0, both steady states and their stability.</summary>
    public BirthsAndDeathsAnalysis Analyse()
    {
        CheckRates();
        double exit = Gamma + DeathRate, r0 = Beta * Population / exit;
        var infectionFree = new SteadyState(Population, 0, Math.Max(-DeathRate, exit * (r0 - 1)));
        if (r0 <= 1)
        {
            return new BirthsAndDeathsAnalysis(this, r0, infectionFree, null);
        }

        // The roots of λ² + μ R0 λ + μ (γ + μ) (R0 - 1). The third root, -μ, belongs to N, which starts at rest.
        double half = DeathRate * r0 / 2, product = DeathRate * exit * (r0 - 1), gap = (half * half) - product;
        Complex leading = gap < 0 ? new Complex(-half, Math.Sqrt(-gap)) : -product / (half + Math.Sqrt(gap));
        double infected = DeathRate * (r0 - 1) / Beta;
        var endemic = new SteadyState(exit / Beta, infected, leading) { Recovered = Gamma * infected / DeathRate };
        return new BirthsAndDeathsAnalysis(this, r0, infectionFree, endemic);
    }

    private void CheckRates()
    {
        Require.NotNegative(Beta, "The transmission rate beta");
        Require.Positive(Gamma, "The recovery rate gamma");
        Require.Positive(DeathRate, "The death rate mu");
        Require.Positive(Births, "The number of births");
    }
}

/// <summary>What the <see cref="BirthsAndDeaths"/> model implies.</summary>
public sealed class BirthsAndDeathsAnalysis
{
    internal BirthsAndDeathsAnalysis(BirthsAndDeaths model, double r0, SteadyState infectionFree, SteadyState? endemic) =>
        (Model, R0, InfectionFree, Endemic) = (model, r0, infectionFree, endemic);

    /// <summary>The model that was analysed.</summary>
    public BirthsAndDeaths Model { get; }

    /// <summary>β N / (γ + μ).</summary>
    public double R0 { get; }

    /// <summary>The state with no infection, which is stable while R0 is below 1.</summary>
    public SteadyState InfectionFree { get; }

    /// <summary>The state in which the infection persists, or null unless R0 is above 1.</summary>
    public SteadyState? Endemic { get; }

    /// <summary>The findings, in a few lines of sentences.</summary>
    public override string ToString() => Lines(
        $"R0 is {Number(R0)}.",
        $"The state with no infection is {InfectionFree}",
        Endemic is null ? "There is no endemic state: the infection dies out." : $"The endemic state is {Endemic}");
}
