using System.Text.Json;
using Inference.Comparison.Cases;
using Inference.Tests.Compiler;

namespace Inference.Tests.Posteriors;

/// <summary>The ten posteriors of posteriordb that the benchmarks use, against its reference draws.</summary>
public class BenchmarkPosteriorTests
{
    public static TheoryData<string> Names =>
        ["eight_schools", "kidiq", "diamonds", "radon", "wells", "mixture", "garch", "hmm", "gp_poisson", "lynx_hare"];

    [SkippableTheory]
    [MemberData(nameof(Names))]
    public void TheEmittedGradientIsTheInterpreters(string name)
    {
        Model model = Build(name);
        double[] position = [.. Gradients.RandomPosition(model.ContinuousLength).Select(x => x / 2)];

        // The GP's covariance has a condition number near 1e10, and the ODE's steps may fall differently after a rounding.
        Gradients.Agree(new Oracle(model), model.Compile(), position, name is "gp_poisson" or "lynx_hare" ? 1e-6 : 1e-10);
    }

    [SkippableTheory]
    [MemberData(nameof(Names))]
    [Trait("Category", "Slow")]
    public void ThePosteriorMatchesItsReferenceOnThreeSeeds(string name)
    {
        CompiledModel model = Build(name).Compile();
        JsonElement reference = JsonElement.Parse(File.ReadAllText(TestFiles.Shared($"posteriors/{name}/reference.json")));

        // The two references from a single run of Stan are worth about a tenth of their 4,000 draws at worst.
        double referenceEss = name is "radon" or "wells" ? 400 : 10_000;
        for (int seed = 1; seed <= 3; seed++)
        {
            Summary summary = model.Sample(new SampleOptions { Seed = seed, Draws = name == "radon" ? 4000 : 2000 }).Summary();
            foreach (JsonProperty parameter in reference.EnumerateObject())
            {
                (var ours, string what) = (summary[parameter.Name], $"{parameter.Name}, seed {seed}");
                double sd = parameter.Value.GetProperty("sd").GetDouble();
                Near.MonteCarlo(
                    parameter.Value.GetProperty("mean").GetDouble(),
                    ours.Mean,
                    ours.McseMean,
                    sd / Math.Sqrt(referenceEss),
                    $"mean of {what}");

                // The standard error of an sd is sd √((kurtosis - 1) / 4n), and the heaviest tails here have a kurtosis near 9.
                Near.MonteCarlo(sd, ours.Sd, sd * Math.Sqrt(2 / ours.EssTail), sd * Math.Sqrt(2 / referenceEss), $"sd of {what}");
                Assert.True(ours.RHat <= 1.01, $"R-hat of {what} is {ours.RHat}");
            }
        }
    }

    private static Model Build(string name) => Case.Named(name).Build(CaseData.Read(TestFiles.Shared($"posteriors/{name}/data.json")));
}
