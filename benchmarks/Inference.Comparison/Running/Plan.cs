using Inference.Comparison.Cases;
using Inference.Comparison.Samplers;

namespace Inference.Comparison.Running;

/// <summary>What to compare. Limits and the budget are seconds on the wall clock.</summary>
internal sealed record Plan
{
    public IReadOnlyList<Case> Cases { get; init; } = Case.All;

    public IReadOnlyList<Contender> Samplers { get; init; } = Contender.All;

    public int Seeds { get; init; } = 5;

    public int Chains { get; init; } = 4;

    public int Draws { get; init; } = 1000;

    public int? Warmup { get; init; }

    public int Jobs { get; init; } = 1;

    public double Limit { get; init; } = 900;

    /// <summary>The samplers that have another limit.</summary>
    public IReadOnlyDictionary<string, double> OwnLimits { get; init; } = new Dictionary<string, double>();

    /// <summary>Once a sampler has spent this long on a case, no further seed is started.</summary>
    public double Budget { get; init; } = double.PositiveInfinity;

    /// <summary>The samplers whose runs in the output folder stand, so that only their missing ones are made.</summary>
    public IReadOnlyList<string> Keep { get; init; } = [];

    public string Shared { get; init; } = Path.Combine("..", "shared");

    public string Output { get; init; } = Path.Combine("artifacts", "comparison");
}
