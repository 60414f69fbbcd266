namespace Inference.Benchmarks.Targets;

/// <summary>A whole job, timed from end to end. Every class that implements this is found by its name.</summary>
internal interface ITarget
{
    /// <summary>The name that selects it on the command line.</summary>
    string Name { get; }

    /// <summary>Does the job and prints what it measured.</summary>
    void Run();
}
