using Inference.Results;
using static System.FormattableString;
using static Inference.Models.Epidemics.Wording;

namespace Inference.Models.Epidemics;

/// <summary>What the <see cref="AntigenicDrift"/> model implies.</summary>
public sealed class DriftAnalysis
{
    private readonly StartingDensity _start;

    internal DriftAnalysis(AntigenicDrift model, StartingDensity start)
    {
        (Model, _start) = (model, start);
        R0 = model.R0At(model.VaccinationRate);
        LeastR0 = model.Population * model.Beta.At(0) / model.Gamma;
        CriticalVaccinationRate = model.R0At(0) <= 1 ? 0
            : LeastR0 >= 1 ? null
            : Root.OfFalling(rate => model.R0At(rate) - 1, model.DriftSpeed);
        double highest = (model.Population - model.InfectedAtStart) * model.Beta.Bound / model.Gamma;
        InvasionTime = R0WithoutInfection(0) > 1 ? 0
            : highest <= 1 ? null
            : Root.OfFalling(time => 1 - R0After(time), 1 / model.DriftSpeed);
        Endemic = model.Endemic();
        Findings = CriticalVaccinationRate is not null ? [] : [Found.Model(
            "no-critical-vaccination",
            Invariant($"No vaccination rate is enough: even the newly vaccinated can be infected, ")
            + Invariant($"and R0 never falls below {LeastR0:G4}."))];
    }

    /// <summary>The model that was analysed.</summary>
    public AntigenicDrift Model { get; }

    /// <summary>R0 in the long run with no infection, at the model's vaccination rate. With no vaccination it is N β(∞) / γ.</summary>
    public double R0 { get; }

    /// <summary>N β(0) / γ, below which no vaccination rate brings R0.</summary>
    public double LeastR0 { get; }

    /// <summary>The least vaccination rate that brings R0 down to 1: 0 if none is needed, and null if none is enough.</summary>
    public double? CriticalVaccinationRate { get; }

    /// <summary>When <see cref="R0WithoutInfection"/> passes 1: 0 if it starts above, and null if it never does.</summary>
    public double? InvasionTime { get; }

    /// <summary>
    /// The state in which the infection persists, or null unless R0 is above 1. If it is unstable, the swings about it persist.
    /// </summary>
    public SteadyState? Endemic { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Reasons to read the result with care.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>R0 in the long run at another vaccination rate: (ε N / (k γ)) ∫ exp(-ε a / k) β(a) da.</summary>
    public double R0WithVaccination(double rate)
    {
        Require.NotNegative(rate, "The vaccination rate");
        return Model.R0At(rate);
    }

    /// <summary>R0(t) = (1 / γ) ∫ β(a + k t) S(0, a) da, as immunity fades with neither infection nor vaccination.</summary>
    public double R0WithoutInfection(double time)
    {
        Require.NotNegative(time, "The time");
        return R0After(time);
    }

    /// <summary>The findings, in a few lines of sentences.</summary>
    public override string ToString() => Lines(
        $"In the long run R0 is {Number(R0)}"
            + (Model.VaccinationRate > 0 ? $", with vaccination at the rate {Number(Model.VaccinationRate)}." : "."),
        $"With neither infection nor vaccination, R0 starts at {Number(R0After(0))} and " + InvasionTime switch
        {
            null => "never passes 1.",
            0 => "so is above 1 already.",
            { } time => $"passes 1 at time {Number(time)}.",
        },
        CriticalVaccinationRate switch
        {
            null => $"No vaccination rate brings R0 below {Number(LeastR0)}.",
            0 => "No vaccination is needed to keep R0 from passing 1.",
            { } rate => $"Vaccination at a rate above {Number(rate)} brings R0 under 1.",
        },
        Endemic is null ? "There is no endemic state: the infection dies out." : $"The endemic state is {Endemic}");

    private double R0After(double time)
    {
        Staircase stairs = Model.Beta.Fine;
        double drift = Model.DriftSpeed * time, mean = stairs.Beta[0];
        for (int i = 1; i < stairs.Count; i++)
        {
            mean += (stairs.Beta[i] - stairs.Beta[i - 1]) * (1 - _start.ShareBelow(stairs.Edges[i] - drift));
        }

        return (Model.Population - Model.InfectedAtStart) * mean / Model.Gamma;
    }
}
