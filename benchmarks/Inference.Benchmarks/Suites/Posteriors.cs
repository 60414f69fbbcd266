using Inference.Comparison.Cases;

namespace Inference.Benchmarks.Suites;

/// <summary>The ten posteriors of the sampler comparison, on their real data if ../shared has them.</summary>
internal static class Posteriors
{
    public static IEnumerable<string> Names => Case.All.Select(each => each.Name);

    public static CaseData Data(string name) => Case.Named(name).Load(Path.Combine("..", "shared")).Data;

    /// <summary>A position near the origin, at which no two coordinates are alike.</summary>
    public static double[] Position(int dimension)
    {
        var random = new RandomStream(1);
        return [.. Enumerable.Range(0, dimension).Select(_ => random.NextDouble() - 0.5)];
    }
}
