using System.CommandLine;
using System.Text.Json.Nodes;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Reports;
using Inference.Stan;

namespace Inference.Cli.Commands;

/// <summary><c>inference sample</c>: fits a Stan program.</summary>
internal sealed class SampleCommand : FitCommand
{
    private const int MostRows = 200;

    private readonly StanInputs inputs;
    private readonly Option<string?> init = Flag.Text("--init", "FILE", "Where the chains start: values of some or all parameters.");
    private readonly Option<Method?> method =
        Flag.Choice<Method>("--method", "Tempering crosses between modes. Pathfinder and laplace are approximate. [default: nuts]");

    private readonly Option<int?> maxDepth = Flag.Integer("--max-tree-depth", "The limit of NUTS' doublings. [default: 10]", least: 1);
    private readonly Option<bool> loo = Flag.Switch("--loo", "Also estimate the leave-one-out accuracy. The program needs no log_lik.");

    public SampleCommand()
        : base(
            "sample",
            "Fit a Stan program, with no C++ compiler.",
            "inference sample model.stan --data data.json",
            "inference sample model.stan --data table.csv --loo --out fit")
    {
        inputs = new StanInputs(this, Tables);
        Add(init);
        Add(method);
        Add(maxDepth);
        Add(loo);
    }

    private enum Method
    {
        Nuts,
        Tempering,
        Pathfinder,
        Laplace,
        Mode,
    }

    protected override CommandOutput Fit(FitRun run)
    {
        Invocation call = run.Call;
        Method chosen = call.Get(method) ?? Method.Nuts;
        if (chosen == Method.Mode && call.Get(loo))
        {
            throw new InputException("--loo needs draws, which --method mode does not make.");
        }

        if (chosen is not (Method.Nuts or Method.Tempering) && HasTargetEss(call))
        {
            throw new InputException($"--ess needs a Markov chain, which --method {Flag.Word(chosen)} does not run.");
        }

        StanModel stan = inputs.Bind(call, inputs.ReadProgram(call), call.Seed);
        IReadOnlyDictionary<string, double[]>? start = call.Get(init) is { } path
            ? stan.InitialValues(StanInputs.ReadValues(call, path))
            : null;
        Model model = stan.Model;
        if (chosen == Method.Mode)
        {
            return Mode(stan, model.FindMode(call.Seed, start));
        }

        var defaults = new SampleOptions { InitialValues = start, Sampler = chosen == Method.Tempering ? SamplerKind.Tempering : default };
        SampleOptions options = run.Start(call.Get(maxDepth) is { } depth ? defaults with { MaxTreeDepth = depth } : defaults);
        if (chosen == Method.Tempering && options.Sampler != SamplerKind.Tempering)
        {
            throw new InputException($"--method tempering and --sampler {Flag.Word(options.Sampler)} are at odds. Leave --sampler out.");
        }

        int draws = (int)Math.Min((long)options.Chains * options.Draws, int.MaxValue);
        Posterior posterior = chosen switch
        {
            Method.Pathfinder => model.SamplePathfinder(draws, options.Seed, start, options.CancellationToken),
            Method.Laplace => model.SampleLaplace(draws, options.Seed, start),
            _ => model.Sample(options),
        };
        Posterior scored = call.Get(loo) && !run.WasInterrupted ? stan.WithLogLikelihood(posterior) : posterior;
        run.Keep(posterior);
        if (run.Folder is { } folder)
        {
            scored.WriteStanCsv(folder.FullPath);
        }

        run.Report(report => Report.For(posterior, report));
        CommandOutput output = Describe(scored, call);
        output = posterior.Tempering is { } tempering ? WithEvidence(output, tempering) : output;
        return call.Get(loo) ? WithAccuracy(output, scored) : output;
    }

    private static IEnumerable<string> NamesIn(Posterior posterior) =>
        posterior.Variables.SelectMany(variable => Enumerable.Range(0, variable.Length).Select(variable.ElementName));

    private static CommandOutput Describe(Posterior posterior, Invocation call)
    {
        Summary summary = posterior.Summary();
        long gradients = posterior.Chains.Sum(chain => chain.WarmupGradients + chain.SamplingGradients);
        var output = new CommandOutput
        {
            Json =
            {
                ["parameters"] = Json.Map(call.WantsJson || call.OpenFolder() is not null
                    ? NamesIn(posterior)
                    : [], name => name, name => Json.Summary(summary[name])),
                ["divergences"] = posterior.Divergences,
                ["gradients"] = gradients,
            },
        };
        if (posterior.ParetoK is { } k)
        {
            output.Json["pareto_k"] = Json.Number(k);
        }

        output.Table(SummaryTable.Of(summary.Rows.Take(MostRows).Select(row => (row.Name, row))));
        string rest = summary.Rows.Count > MostRows
            ? $" {Format.Count(summary.Rows.Count - MostRows, "more value")}: see --json or --out."
            : "";
        return output.With(summary.Findings).Text(
            $"{Format.Count(posterior.DrawCount, "draw")} in {Format.Count(posterior.Chains.Count, "chain")}; {posterior.Divergences} "
            + $"divergent.{rest}");
    }

    private static CommandOutput WithEvidence(CommandOutput output, TemperingSummary tempering)
    {
        (double estimate, double error) = (tempering.LogEvidence, tempering.LogEvidenceError);
        output.Json["log_evidence"] = new JsonObject
        {
            ["estimate"] = Json.Number(estimate),
            ["se"] = Json.Number(error),
            ["lower"] = Json.Number(estimate - (2 * error)),
            ["upper"] = Json.Number(estimate + (2 * error)),
        };
        (output.Json["round_trips"], output.Json["temperatures"]) = (tempering.RoundTrips, tempering.Temperatures);
        return output.Text(tempering.ToString());
    }

    private static CommandOutput WithAccuracy(CommandOutput output, Posterior posterior)
    {
        var accuracy = Loo.Of(posterior);
        output.Json["loo"] = new JsonObject
        {
            ["elpd"] = Json.Number(accuracy.Elpd),
            ["se"] = Json.Number(accuracy.StandardError),
            ["p_loo"] = Json.Number(accuracy.EffectiveParameters),
            ["pareto_k"] = Json.Numbers(accuracy.ParetoK),
        };

        // The estimate repeats the first warning of the draws, which has been given.
        return output.With(accuracy.Findings.ExceptBy(posterior.Findings.Select(each => each.Kind), each => each.Kind)).Text(
            $"PSIS-LOO over {Format.Count(accuracy.ParetoK.Count, "observation")}: elpd {Format.Fixed(accuracy.Elpd, 1)} "
            + $"(se {Format.Fixed(accuracy.StandardError, 1)}), "
            + $"with {Format.Fixed(accuracy.EffectiveParameters, 1)} effective parameters.");
    }

    // A mode is summarised as a distribution with all its mass there, of which nothing but the place is stated.
    private static CommandOutput Mode(StanModel stan, PosteriorMode mode)
    {
        Posterior point = stan.At(mode);
        string[] names = [.. NamesIn(point)];
        var table = new TextTable("parameter", "mode");
        Array.ForEach(names, name => table.Row(name, Format.Number(point.Draws(name)[0], digits: 6)));
        var output = new CommandOutput
        {
            Json =
            {
                ["parameters"] = Json.Map(names, name => name, name => Json.Map(
                    "mode mean sd lower median upper rhat ess_bulk ess_tail mcse_mean".Split(' '),
                    key => key,
                    key => key is "mode" or "mean" or "median" ? Json.Number(point.Draws(name)[0]) : null)),
                ["divergences"] = null,
                ["gradients"] = null,
                ["log_density"] = Json.Number(mode.LogDensity),
            },
        };
        return output.Table(table).Text($"The log density at the mode is {Format.Number(mode.LogDensity, digits: 8)}.")
            .With([.. mode.Findings, .. point.Findings.Where(finding => finding.Subject != FindingSubject.Sampling)]);
    }
}
