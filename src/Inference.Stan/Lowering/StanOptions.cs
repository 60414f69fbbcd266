namespace Inference.Stan;

/// <summary>How a Stan program is joined to its data.</summary>
public sealed record StanOptions
{
    /// <summary>Seeds the random numbers of transformed data. Those of generated quantities follow the run's own seed.</summary>
    public long Seed { get; init; }

    /// <summary>Takes each line that transformed data and generated quantities print.</summary>
    public Action<string>? Print { get; init; }

    /// <summary>
    /// How often a loop in the model may run if its end depends on parameters. Every gradient pays for all these iterations. A proposal
    /// that needs more is rejected, with a warning.
    /// </summary>
    public int LoopLimit { get; init; } = Syntax.ProgramLimits.UndecidedIterations;

    /// <summary>Stops a long or endless loop while the data are transformed and the model is built.</summary>
    public CancellationToken CancellationToken { get; init; }
}
