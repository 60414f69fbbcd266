using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using Inference.Models.CaseControl;
using static System.FormattableString;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks.Targets;

/// <summary>
/// The default plan beside JAGS on three models with discrete unknowns: the least bulk ESS for each second of processor time, from
/// building the model to the last draw. Starting R, and the runtime's first compiling of the engine itself, are left out.
/// </summary>
internal sealed class AgainstJags : ITarget
{
    private const int Chains = 4, Warmup = 400, Draws = 2500;

    public string Name => "jags";

    public void Run()
    {
        foreach (Job job in new[] { ChangePoint(), Mixture(), CaseControl() })
        {
            var options = new SampleOptions { Seed = 1, Chains = Chains, Warmup = Warmup, Draws = Draws, Threads = 1 };
            job.Build().Sample(options with { Seed = 2 });
            TimeSpan before = Environment.CpuUsage.TotalTime;
            Posterior ours = job.Build().Sample(options);
            double ourSeconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
            if (RunJags(job) is not var (theirs, theirSeconds))
            {
                Console.WriteLine("This comparison needs Rscript on the path, with the rjags package.");
                return;
            }

            // JAGS counts from 1.
            (ParameterSummary Ours, ParameterSummary Theirs)[] rows = [.. job.Variables.Select(name =>
                (ours.Summary()[name], theirs.Summary()[name.Replace("[1]", "[2]").Replace("[0]", "[1]")]))];
            (double ourEss, double theirEss) = (rows.Min(row => row.Ours.EssBulk), rows.Min(row => row.Theirs.EssBulk));
            double gap = rows.Max(row => Math.Abs(row.Ours.Mean - row.Theirs.Mean) / double.Hypot(row.Ours.McseMean, row.Theirs.McseMean));
            Console.WriteLine(
                Invariant($"{job.Name}: ESS {ourEss:F0} in {ourSeconds:F3} s against JAGS's {theirEss:F0} in {theirSeconds:F2} s, ") +
                Invariant($"{ourEss / ourSeconds / (theirEss / theirSeconds):F1} times as much a second; means within {gap:F1} ")
                + "standard errors");
        }
    }

    private static Job ChangePoint()
    {
        const int Rows = 100;
        var random = new RandomStream(1);
        int[] t = [.. Enumerable.Range(0, Rows)];
        double[] y = [.. t.Select(time => Poisson(time < 40 ? 3 : 1).Draw(random))];
        return new("change-point", ["k", "early", "late"], Invariant($"n = {Rows}, y = {Vector(y)}"), "", () =>
        {
            var model = new Model();
            Expr k = model.Parameter("k", DiscreteUniform(1, Rows - 1));
            model.Observe("y", Poisson(Where(t < k, model.Parameter("early", Gamma(2, 1)), model.Parameter("late", Gamma(2, 1)))), y);
            return model;
        });
    }

    private static Job Mixture()
    {
        var random = new RandomStream(1);
        double[] centre = [-2, 2], y = [.. Enumerable.Range(0, 1000).Select(_ =>
            (random.NextDouble() < 0.4 ? 1.5 : -1.5) + random.NextNormal())];
        string[] variables = ["weight", "mean[0]", "mean[1]", "precision[0]", "precision[1]"];
        return new("mixture", variables, $"centre = {Vector(centre)}, y = {Vector(y)}", "mean = c(-2, 2)", () =>
        {
            var model = new Model();
            Expr mean = model.Parameter("mean", Normal(centre, 1), initial: centre), precision =
                model.Parameter("precision", Gamma(2, 2), 2);
            Expr second = model.Parameter("second", Bernoulli(model.Parameter("weight", Beta(2, 2))), y.Length);
            model.Observe("y", Normal(mean[second], 1 / Sqrt(precision[second])), y);
            return model;
        });
    }

    private static Job CaseControl()
    {
        int[] counts = [55, 18, 8, 40, 81, 40];
        string data = $"M = 2, allowed = c(1, 1, 1), reported = rep(1:6, c({string.Join(", ", counts)})), "
            + "prior = c(beta_between(c(6.73 / 7.73, 12.11 / 13.11)), beta_between(c(0.7, 0.99)))";
        return new("case-control", ["odds_ratio", "sensitivity", "specificity"], data, "mass = c(1, 1, 1, 1)", () =>
            CaseControlModel.CreateModel(
                new Exposure("smoking", counts) { OddsRatioPrior = new(6.73, 12.11) }, new(0.7, 0.99), new(0.7, 0.99)));
    }

    private static string Vector(double[] values) =>
        $"c({string.Join(",\n", values.Select(value => value.ToString(CultureInfo.InvariantCulture)))})";

    private static (Posterior Draws, double Seconds)? RunJags(Job job)
    {
        string programs = Path.Combine(AppContext.BaseDirectory, "Jags"), folder = Directory.CreateTempSubdirectory("jags").FullName;
        try
        {
            File.WriteAllText(Path.Combine(folder, "job.R"), Invariant($"""
                data <- list({job.Data})
                start <- list({job.Start})
                variables <- c({string.Join(", ", job.Variables.Select(name => $"'{name.Split('[')[0]}'").Distinct())})
                chains <- {Chains}; warmup <- {Warmup}; draws <- {Draws}
                """));
            string[] arguments = [Path.Combine(programs, "run.R"), Path.Combine(programs, job.Name + ".jags"), folder];
            using Process r = Process.Start(new ProcessStartInfo("Rscript", arguments) { RedirectStandardOutput = true })!;
            string output = r.StandardOutput.ReadToEnd();
            r.WaitForExit();
            if (r.ExitCode != 0)
            {
                return null;
            }

            string[][] files = [.. Enumerable.Range(1, Chains).Select(chain =>
                File.ReadAllLines(Path.Combine(folder, Invariant($"{chain}.csv"))))];
            string[] names = files[0][0].Split(',');
            double[][][] chains = Array.ConvertAll(files, lines =>
                names.Select((_, column) => Array.ConvertAll(lines[1..], line => Number(line.Split(',')[column]))).ToArray());
            return (Posterior.FromChains(names, chains), Number(output));
        }
        catch (Win32Exception)
        {
            return null;
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }

    /// <summary>One model, for both programs. The data and the start are the insides of R lists.</summary>
    private sealed record Job(string Name, string[] Variables, string Data, string Start, Func<Model> Build);
}
