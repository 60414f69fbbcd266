namespace Inference.Benchmarks.Trust;

/// <summary>A model whose right answer is known.</summary>
/// <param name="Name">Its name in the table.</param>
/// <param name="Declare">Declares it.</param>
/// <param name="Solve">The exact answers. Where there are none, no mean exists, so any that is given is wrong.</param>
internal sealed record Problem(string Name, Action<Model> Declare, Func<Answer[]> Solve)
{
    private readonly Lazy<Answer[]> _answers = new(Solve);

    public static IReadOnlyList<Problem> All { get; } =
    [
        .. MixedDensities.All, .. RivalExplanations.All, .. HardShapes.All,
        .. HealthyPosteriors.All.Select(problem => problem with { IsHealthy = true }),
    ];

    public bool IsHealthy { get; init; }

    public SamplerKind Sampler { get; init; }

    public CompiledModel Compile()
    {
        var model = new Model();
        Declare(model);
        return model.Compile();
    }

    /// <summary>The greatest error in a mode's share; 0 where none is asked for.</summary>
    public double ErrorInShares(Posterior posterior) => _answers.Value.Max(answer => answer.Below is { } limit
        ? Math.Abs(posterior.Draws(answer.Name).Average(draw => draw < limit ? 1.0 : 0) - answer.Value)
        : 0);

    public bool IsRight(Posterior posterior) => _answers.Value.Length > 0 && Array.TrueForAll(_answers.Value, answer =>
    {
        double[] draws = posterior.Draws(answer.Name);
        double estimate = answer.Below is { } limit ? draws.Average(draw => draw < limit ? 1.0 : 0) : draws.Average();
        return Math.Abs(estimate - answer.Value) <= answer.Tolerance;
    });
}

/// <summary>The mean of a value, or the share of the posterior in which it is below a limit.</summary>
internal sealed record Answer(string Name, double Value, double Tolerance, double? Below = null)
{
    public static Answer Mean(string name, double mean, double sd) => new(name, mean, 0.2 * sd);

    public static Answer Share(string name, double below, double share) => new(name, share, 0.1, below);
}
