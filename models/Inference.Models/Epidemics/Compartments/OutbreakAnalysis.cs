using Inference.Results;
using static Inference.Models.Epidemics.Wording;

namespace Inference.Models.Epidemics;

/// <summary>What the <see cref="KermackMcKendrick"/> model implies.</summary>
public sealed class OutbreakAnalysis
{
    internal OutbreakAnalysis(KermackMcKendrick model) => Model = model;

    /// <summary>The model that was analysed.</summary>
    public KermackMcKendrick Model { get; }

    /// <summary>β N / γ.</summary>
    public double R0 { get; internal init; }

    /// <summary>γ / β. The infection spreads only while more than this many are susceptible.</summary>
    public double CriticalDensity { get; internal init; }

    /// <summary>The rate of growth while everyone is susceptible: β N - γ, or less with a latent class.</summary>
    public double GrowthRate { get; internal init; }

    /// <summary>The most who are infectious at one time.</summary>
    public double PeakInfected { get; internal init; }

    /// <summary>The time of the peak.</summary>
    public double PeakTime { get; internal init; }

    /// <summary>A time span that shows the outbreak: until a thousandth of the peak is left or, with waning, the first waves.</summary>
    public double Duration { get; internal init; }

    /// <summary>The root of 1 - p = exp(-p R0); null with waning or seasons, where that does not hold.</summary>
    public double? FinalSize { get; internal init; }

    /// <summary>The share of everyone ever infected from the model's own start, its first cases included; null with waning.</summary>
    public double? AttackRate { get; internal init; }

    /// <summary>The state in which the infection persists. It needs waning and R0 above 1, and is null otherwise.</summary>
    public SteadyState? Endemic { get; internal init; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; internal init; } = [];

    /// <summary>Reasons to read the result with care.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>The findings, in a few lines of sentences.</summary>
    public override string ToString() => Lines(
        $"R0 is {Number(R0)}. The infection spreads only above the critical density of susceptible people, "
        + $"which is {Number(CriticalDensity)}.",
        $"While everyone is susceptible, the growth rate is {Number(GrowthRate)}"
            + (GrowthRate > 0 ? $": cases double every {Number(Math.Log(2) / GrowthRate)}." : "."),
        PeakTime > 0
            ? $"The peak is {Number(PeakInfected)} infectious, at time {Number(PeakTime)}."
            : "The number infectious never rises above its start.",
        FinalSize is { } size ? $"The final size, from 1 - p = exp(-p R0), is {Number(100 * size)}%." : null,
        AttackRate is { } share
            ? $"From this start, {Number(100 * share)}% of the population is infected in all."
            : "With waning there is no final size.",
        Endemic is null ? null : $"The endemic state is {Endemic}");
}
