using Inference.Results;

namespace Inference.Models.CaseControl;

/// <summary>The analyses of every exposure of a matched case-control study.</summary>
public sealed partial class CaseControlFit
{
    internal CaseControlFit(IReadOnlyList<ExposureFit> exposures, IReadOnlyList<Finding> findings, long seed) =>
        (Exposures, Findings, Seed) = (exposures, findings, seed);

    /// <summary>The results for each exposure, in the order given.</summary>
    public IReadOnlyList<ExposureFit> Exposures { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Every reason to doubt a result or to read it with care.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>The seed that repeats the whole analysis. Each fit's own seed is derived from it.</summary>
    public long Seed { get; }

    /// <summary>Every sampled fit: for each exposure the crude, the informed and the corrected ones.</summary>
    public IReadOnlyList<SampledFit> Fits => [.. Exposures.SelectMany(exposure => exposure.Fits)];

    /// <summary>
    /// An exposure's <see cref="ExposureFit.Covariates"/> without any that repeats another row. The levels of a graded exposure share one
    /// regression, so they are left out here, and only the last has the covariates.
    /// </summary>
    public IReadOnlyList<CovariateFit> CovariatesToShow(ExposureFit exposure)
    {
        ArgumentNullException.ThrowIfNull(exposure);
        ExposureFit[] levels = [.. Exposures.Where(each => each.Data.LevelOf is { } whole && whole == exposure.Data.LevelOf)];
        return levels is [.., var last] && last != exposure
            ? []
            : [.. exposure.Covariates.Where(covariate => !Array.Exists(levels, level => level.Name == covariate.Name))];
    }
}
