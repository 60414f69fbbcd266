using System.CommandLine;
using System.Globalization;
using Inference.Comparison.Cases;
using Inference.Comparison.Output;
using Inference.Comparison.Running;
using Inference.Comparison.Samplers;
using Inference.Comparison.StanPrograms;

namespace Inference.Comparison;

/// <summary>Turns the command line into a plan, and runs it.</summary>
internal static class CommandLine
{
    public static Task<int> Run(string[] args)
    {
        var usual = new Plan();
        string[] samplerNames = [.. Contender.All.Select(each => each.Name)];
        Option<string[]> cases = Several("--cases", "The posteriors; by default all.");
        Option<string> stan = new("--stan") { Description = "Take the posteriors from posteriordb, or from a folder of Stan programs." };
        Option<string[]> samplers =
            Several("--samplers", "The samplers; by default all that are installed.").AcceptOnlyFromAmong(samplerNames);
        Option<string[]> keep = Several("--keep", "Samplers whose runs in the output folder stand.").AcceptOnlyFromAmong(samplerNames);
        Option<string[]> limits =
            Several("--limit", $"Seconds after which a run is stopped, by default {usual.Limit}. jags=30 sets one sampler's.");
        Option<string> budget = new("--budget") { Description = "Seconds on one case after which a sampler starts no further seed." };
        Option<int> seeds = Count("--seeds", "The number of seeds.", usual.Seeds), jobs = Count("--jobs", "Runs at a time.", usual.Jobs);
        Option<int> draws = Count("--draws", "Draws a chain.", usual.Draws);
        Option<int?> warmup = new("--warmup") { Description = "Warm-up iterations a chain; by default each sampler's own." };
        Option<string> shared = new("--shared") { Description = "The folder of real data.", DefaultValueFactory = _ => usual.Shared };
        Option<string> output = new("--output") { Description = "The folder for the findings.", DefaultValueFactory = _ => usual.Output };
        var command = new RootCommand("Compares samplers on the same posteriors, and writes Markdown, JSON and a plot.")
        {
            cases, stan, samplers, seeds, jobs, limits, budget, keep, draws, warmup, shared, output,
        };

        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            Plan plan = usual with
            {
                Cases = Choose(parsed.GetValue(cases) ?? [], parsed.GetValue(stan)),
                Samplers = parsed.GetValue(samplers) is { Length: > 0 } few ? [.. few.Distinct().Select(Contender.Named)] : usual.Samplers,
                Keep = parsed.GetValue(keep) ?? [],
                Seeds = AtLeast(1, parsed.GetValue(seeds), seeds),
                Jobs = AtLeast(1, parsed.GetValue(jobs), jobs),
                Draws = AtLeast(10, parsed.GetValue(draws), draws),
                Warmup = parsed.GetValue(warmup) is { } iterations ? AtLeast(1, iterations, warmup) : null,
                Budget = parsed.GetValue(budget) is { } text ? Seconds(text) : usual.Budget,
                Shared = parsed.GetRequiredValue(shared),
                Output = parsed.GetRequiredValue(output),
            };
            Findings findings = new Runner((parsed.GetValue(limits) ?? []).Aggregate(plan, WithLimit), Console.Out, cancellation).Run();
            Console.WriteLine($"Wrote comparison.md, comparison.json and comparison.png in {plan.Output}.");
            return cancellation.IsCancellationRequested ? 130 : findings.Runs.Exists(run => run.Outcome == Outcome.Failed) ? 1 : 0;
        }));
        return command.Parse(args)
            .InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = TimeSpan.FromSeconds(20) });
    }

    private static Case[] Choose(string[] names, string? stanFolder)
    {
        if (stanFolder is not null)
        {
            return StanFolder.Read(stanFolder, names, Console.Out);
        }

        string[] known = [.. Case.All.Select(each => each.Name)];
        return names.Except(known).FirstOrDefault() is { } stranger
            ? throw new InputException($"There is no case {stranger}. There are {string.Join(", ", known)}.")
            : [.. (names.Length == 0 ? known : names).Distinct().Select(Case.Named)];
    }

    private static Option<string[]> Several(string name, string description) =>
        new(name) { Description = description, AllowMultipleArgumentsPerToken = true };

    private static Option<int> Count(string name, string description, int usual) =>
        new(name) { Description = description, DefaultValueFactory = _ => usual };

    private static int AtLeast(int least, int value, Option option) =>
        value >= least ? value : throw new InputException($"{option.Name} is {value}, but must be at least {least}.");

    private static double Seconds(string text) => double.TryParse(
        text, NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds) && seconds is > 0 and <= 1e6
        ? seconds
        : throw new InputException($"\"{text}\" is not a time. Give a number of seconds above 0 and up to a million.");

    private static Plan WithLimit(Plan plan, string limit) => limit.Split('=') switch
    {
        [var seconds] => plan with { Limit = Seconds(seconds) },
        [var sampler, var seconds] when Contender.All.Any(each => each.Name == sampler) =>
            plan with { OwnLimits = new Dictionary<string, double>(plan.OwnLimits) { [sampler] = Seconds(seconds) } },
        _ => throw new InputException($"--limit has \"{limit}\". Give seconds, or a sampler and its seconds, as in jags=30."),
    };
}
