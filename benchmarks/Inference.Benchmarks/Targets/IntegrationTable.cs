using System.Diagnostics;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks.Targets;

/// <summary>What integrating out gains, beside NUTS on the same model with the unknown left in.</summary>
internal sealed class IntegrationTable : ITarget
{
    private const int Seeds = 3;

    public string Name => "integration";

    public void Run()
    {
        Console.WriteLine("| model | step | least bulk ESS | left in | ESS a second, times that left in | warned | left in |");
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|");
        (int, int, double)[] designs = [(8, 1, 0.5), (100, 3, 0.3), (100, 3, 3), (85, 11, 0.4), (85, 11, 3), (50, 30, 1), (300, 2, 0.5)];
        foreach ((int groups, int rows, double sd) in designs)
        {
            Compare($"{groups} groups of {rows}, sd {sd}, centred", () => Groups(groups, rows, sd, isCentred: true));
            Compare($"{groups} groups of {rows}, sd {sd}, non-centred", () => Groups(groups, rows, sd, isCentred: false));
        }

        Compare("spike and slab, 10 predictors", () => Selection(10));
        Compare("spike and slab, 30 predictors", () => Selection(30));
    }

    private static Model Groups(int groups, int rows, double sd, bool isCentred)
    {
        var random = new RandomStream(1);
        int[] group = [.. Enumerable.Range(0, groups * rows).Select(row => row % groups)];
        double[] effects = [.. Enumerable.Range(0, groups).Select(_ => sd * random.NextNormal())];
        double[] x = Array.ConvertAll(group, _ => random.NextNormal());
        var model = new Model();
        Distribution prior = Normal(model.Parameter("mu", Normal(0, 5)), model.Parameter("tau", HalfNormal(2)));
        Expr mean = model.Parameter("b", isCentred ? prior : prior.NonCentered(), groups)[group]
            + (model.Parameter("slope", Normal(0, 5)) * x);
        model.Observe(
            "y",
            Normal(mean, rows == 1 ? 1 : model.Parameter("sigma", HalfNormal(2))),
            [.. group.Select((j, row) => effects[j] + x[row] + random.NextNormal())]);
        return model;
    }

    private static Model Selection(int predictors)
    {
        var random = new RandomStream(1);
        double[,] x = new double[100, predictors];
        double[] y = new double[100];
        for (int row = 0; row < y.Length; row++)
        {
            double common = random.NextNormal();
            for (int j = 0; j < predictors; j++)
            {
                x[row, j] = common + (0.5 * random.NextNormal());
            }

            y[row] = 1 + x[row, 0] - (0.6 * x[row, 1]) + (0.4 * x[row, 2]) + random.NextNormal();
        }

        var model = new Model();
        Expr used = model.Parameter("used", Bernoulli(0.2), predictors), b = model.Parameter("b", Normal(0, 3), predictors);
        model.Observe("y", Normal(model.Parameter("a", Normal(0, 5)) + MatMul(x, used * b), model.Parameter("sigma", HalfNormal(2))), y);
        return model;
    }

    private static void Compare(string name, Func<Model> build)
    {
        Model plain = build();
        plain.SetStep("b", StepKind.Gradient);
        var (ours, theirs) = (Measure(build()), Measure(plain));
        Console.WriteLine(
            $"| {name} | {ours.Step} | {ours.Ess:F0} | {theirs.Ess:F0} | {ours.Ess / ours.Seconds / (theirs.Ess / theirs.Seconds):G2} "
            + $"| {ours.Warned} of {Seeds} | {theirs.Warned} |");
    }

    private static (string Step, double Ess, double Seconds, int Warned) Measure(Model model)
    {
        CompiledModel compiled = model.Compile();
        compiled.Sample(new SampleOptions { Seed = 0, Chains = 1, Draws = 100 });
        TimeSpan before = Process.GetCurrentProcess().TotalProcessorTime;
        Posterior[] runs = [.. Enumerable.Range(1, Seeds).Select(seed => compiled.Sample(new SampleOptions { Seed = seed, Threads = 1 }))];
        double seconds = (Process.GetCurrentProcess().TotalProcessorTime - before).TotalSeconds;
        return (runs[0].Steps["b"], runs.Average(run => run.Summary().MinEssBulk), seconds, runs.Count(run => run.Warnings.Count > 0));
    }
}
