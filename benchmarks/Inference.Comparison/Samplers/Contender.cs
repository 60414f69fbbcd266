using System.Diagnostics;
using Inference.Comparison.Cases;
using Inference.Comparison.Running;

namespace Inference.Comparison.Samplers;

/// <summary>A sampler in the comparison. Every class that derives from this is found by its name.</summary>
internal abstract class Contender
{
    public static IReadOnlyList<Contender> All { get; } = [.. typeof(Contender).Assembly.GetTypes()
        .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(Contender)))
        .Select(type => (Contender)Activator.CreateInstance(type)!)
        .OrderBy(each => each is not ManagedContender).ThenBy(each => each.Name, StringComparer.Ordinal)];

    public abstract string Name { get; }

    public static Contender Named(string name) => All.Single(each => each.Name == name);

    /// <summary>Its version, or null if it is not installed.</summary>
    public abstract string? FindVersion();

    public virtual bool Supports(Case posterior) => true;

    /// <summary>
    /// Does what the time limit should not cover, such as compiling, and gives the process that samples. That runs in the folder,
    /// reads job.json and data.json there, and writes fit.json and draws.bin.
    /// </summary>
    public abstract ProcessStartInfo Prepare(Case posterior, JobFolder folder, CancellationToken cancellation);
}
