namespace Inference;

// Drawing until the draws suffice.
public sealed partial record SampleOptions
{
    private const int UsualMostGrowth = 20;

    /// <summary>
    /// Goes on after <see cref="Draws"/> until each value's bulk and tail ESS reach this and R-hat passes, or until <see cref="MaxDraws"/>.
    /// </summary>
    public int? TargetEss { get; init; }

    /// <summary>
    /// The most draws from each chain under <see cref="TargetEss"/>. By default 20 times <see cref="Draws"/>, or 20 times a chain's share
    /// of the target if that is more.
    /// </summary>
    public int? MaxDraws { get; init; }

    internal int MaxDrawsOrDefault => TargetEss is not { } target ? Draws
        : MaxDraws ?? (int)Math.Min(MostIterations / Thin, UsualMostGrowth * Math.Max(Draws, Math.Ceiling((double)target / Chains)));

    private void ValidateTargetEss()
    {
        RequireBetween("The target ESS", TargetEss ?? 1, 1, MostIterations);
        Require(MaxDraws is null || TargetEss is not null, $"The most draws are a cap on the search for a target ESS. Give that too.");
        Require(!(MaxDraws < Draws), $"The most draws are {MaxDraws}, but each chain begins with {Draws}. Raise the cap.");
        RequireBetween("The most draws times thinning", (long)MaxDrawsOrDefault * Thin, 1, MostIterations);
    }
}
