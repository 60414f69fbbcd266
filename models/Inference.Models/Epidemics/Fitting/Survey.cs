namespace Inference.Models.Epidemics;

/// <summary>What can be learnt of a posterior without sampling it: its peaks, its ridge and roughly its evidence.</summary>
internal sealed class Survey
{
    private readonly RidgeFinder? _finder;

    public Survey(EpidemicCounts counts, EpidemicOptions options)
    {
        Model = new SirModel(counts, options, Ridge.None);
        CompiledModel density = Model.Model.Compile();
        Peaks = new StartFinder(Model, density).Run();
        _finder = Peaks is [var best, ..] ? new RidgeFinder(density, best) : null;
    }

    /// <summary>The model in the coordinates of the peaks.</summary>
    public SirModel Model { get; }

    /// <summary>The peaks that were reached, the highest first.</summary>
    public LocalFit[] Peaks { get; }

    /// <summary>The log probability of the counts, but for a constant that models of the same counts share.</summary>
    public double LogEvidence => _finder?.LogEvidence ?? double.NegativeInfinity;

    public Ridge FindRidge() => _finder?.Find(typicalCount: Math.Max(1, Model.Counts.Counts.Average())) ?? Ridge.None;
}
