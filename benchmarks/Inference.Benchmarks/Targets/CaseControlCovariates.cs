using Inference.Models.CaseControl;
using static System.FormattableString;

namespace Inference.Benchmarks.Targets;

/// <summary>Matched sets with five confounders and recall bias, fitted with default settings, compiling and summaries included.</summary>
internal sealed class CaseControlCovariates : ITarget
{
    private static readonly CaseControlOptions OneChoice =
        new() { Sensitivity = new(0.7, 0.9), Specificity = new(0.9, 0.99), CaseSensitivity = new(0.85, 0.99) };

    public string Name => "case-control-covariates";

    public void Run()
    {
        // The first run pays for the JIT, as a user's does.
        for (int seed = 1; seed <= 3; seed++)
        {
            Fit(Invariant($"1,000 sets of 1:3, one choice of priors, seed {seed}"), Simulate(1000, 1, 3, seed), OneChoice);
        }

        Fit("1,000 sets of 1:3, the grid", Simulate(1000, 1, 3, 4), new());
        Fit("10 sets of 20:80, one choice of priors", Simulate(10, 20, 80, 5), OneChoice);
        (double small, double large) = (Gradient(1000), Gradient(10_000));
        Console.WriteLine(
            Invariant($"a gradient: {small * 1e6:F1} µs of CPU for 1,000 sets, {large * 1e6:F1} for 10,000; ratio {large / small:F1}"));
    }

    private static Exposure Simulate(int sets, int cases, int controls, int seed) => CaseControlSimulator.SimulatePeople(
        new PopulationTruth
        {
            OddsRatio = 3,
            Cases = cases,
            Controls = controls,
            SetSpread = 0.8,
            Sensitivity = 0.8,
            CaseSensitivity = 0.93,
            Specificity = 0.95,
            Covariates = [.. Enumerable.Range(1, 5).Select(number => new SimulatedCovariate
            {
                Name = Invariant($"z{number}"),
                OddsRatio = 1.5,
                ExposureOddsRatio = 1.5,
                Prevalence = number % 2 == 0 ? 0.4 : null,
            })],
        },
        sets,
        new RandomStream(seed)).ToExposure();

    private static void Fit(string what, Exposure data, CaseControlOptions priors)
    {
        CaseControlFit fit = null!;
        Timing time = Timing.Of(() => fit = CaseControlModel.Fit([data], priors, new SampleOptions { Seed = 1 }));
        Posterior[] all = [.. fit.Fits.Select(part => part.Posterior)];
        long gradients = all.SelectMany(each => each.Chains).Sum(chain => chain.WarmupGradients + chain.SamplingGradients);
        Console.WriteLine(
            Invariant($"{what}: {time.Wall:F2} s ({time.Processor:F2} s of CPU, {gradients:N0} gradients); bulk ESS at least ")
            + Invariant($"{fit.Exposures[0].Adjusted.OddsRatio.EssBulk:F0} for the odds ratio and ")
            + Invariant($"{all.Min(each => each.Summary().MinEssBulk):F0} for all; ")
            + Invariant($"R-hat at most {all.Max(each => each.Summary().MaxRHat):F4}; {all.Sum(each => each.Divergences)} divergent"));
    }

    private static double Gradient(int sets)
    {
        CompiledModel model = CaseControlModel.CreateModel(Simulate(sets, 1, 3, 1), OneChoice).Compile();
        double[] position = [.. Enumerable.Range(0, model.Dimension).Select(i => Math.Sin(i) / 2)], gradient = new double[model.Dimension];
        return Timing.Median(9, () => Timing.Each(() => model.Evaluate(position, gradient))).Processor;
    }
}
