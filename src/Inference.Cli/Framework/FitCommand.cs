using System.CommandLine;
using Inference.Cli.Output;

namespace Inference.Cli.Framework;

/// <summary>
/// A command that samples. It has the flags of every fit, and gets progress, files and resuming from <see cref="FitRun"/>.
/// </summary>
internal abstract class FitCommand : ReportCommand
{
    private const string DrawsHelp = "The draws kept from each chain.";
    private const string AcceptanceHelp = "Between 0 and 1. A higher one is slower and gives fewer divergences.";

    private readonly Option<int?> chains = Flag.Integer("--chains", "The number of chains. [default: 4]", least: 1);
    private readonly Option<int?> draws = Flag.Integer("--draws", DrawsHelp, least: 1);
    private readonly Option<int?> ess =
        Flag.Integer("--ess", "Go on drawing until each bulk and tail ESS reaches N and R-hat passes, up to --max-draws.", least: 1);

    private readonly Option<int?> maxDraws =
        Flag.Integer("--max-draws", "The cap on each chain under --ess. [default: 20 times --draws, or more for a high N]", least: 1);

    private readonly Option<int?> warmup = Flag.Integer("--warmup", "The iterations that tune each chain and are not kept. [default: 400]");
    private readonly Option<SamplerKind?> sampler = Flag.Choice<SamplerKind>("--sampler", "The algorithm. [default: auto]");
    private readonly Option<double?> targetAcceptance = Flag.Number("--target-acceptance", AcceptanceHelp);

    private readonly Option<bool> noReparameterize =
        Flag.Switch("--no-reparameterize", "Sample in the model's own coordinates, with nothing recentred or integrated out.");

    private readonly Option<int?> maxTemperatures =
        Flag.Integer("--max-temperatures", "Under tempering, the most from the posterior to a reference. [default: 48]", least: 3);

    private readonly Option<double?> checkpointEvery =
        Flag.Number("--checkpoint-every", "The time between the saves of a chain's state under --out. [default: 1]", "SECONDS");

    protected FitCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        Add(SeedFlag);
        Add(ThreadsFlag);
        AddShared(checkpointEvery, chains, draws, ess, maxDraws, warmup, sampler, targetAcceptance, noReparameterize, maxTemperatures);
        Tables = new TableFlags(this);
        ShowDefaults("1000", "0.8");
    }

    protected TableFlags Tables { get; }

    public sealed override CommandOutput Run(Invocation call)
    {
        WithFlags(call, new SampleOptions()).Validate();
        using var run = new FitRun(call, defaults => WithFlags(call, defaults), call.Get(PlotsFlag));
        try
        {
            return Fit(run);
        }
        catch (Exception cause) when (run.WasInterrupted && cause is not (OperationCanceledException or IOException))
        {
            // Whatever went wrong with half a posterior, the cause is Ctrl-C.
            throw new OperationCanceledException(null, cause);
        }
    }

    /// <summary>
    /// Reads the input, passes <see cref="FitRun.Start"/> to the library, and hands the posterior to <see cref="FitRun.Keep"/>.
    /// </summary>
    protected abstract CommandOutput Fit(FitRun run);

    protected bool HasTargetEss(Invocation call) => call.Has(ess);

    /// <summary>Puts the family's own defaults in --help.</summary>
    protected void ShowDefaults(string usualDraws, string usualAcceptance)
    {
        draws.Description = $"{DrawsHelp} [default: {usualDraws}]";
        targetAcceptance.Description = $"{AcceptanceHelp} [default: {usualAcceptance}]";
    }

    private SampleOptions WithFlags(Invocation call, SampleOptions options)
    {
        options = call.Get(draws) is { } count ? options with { Draws = count } : options;
        options = call.Get(targetAcceptance) is { } target ? options with { TargetAcceptance = target } : options;
        return options with
        {
            Chains = call.Get(chains) ?? options.Chains,
            TargetEss = call.Get(ess),
            MaxDraws = call.Get(maxDraws),
            Warmup = call.Get(warmup) ?? options.Warmup,
            Sampler = call.Get(sampler) ?? options.Sampler,
            Reparameterize = options.Reparameterize && !call.Get(noReparameterize),
            MaxTemperatures = call.Get(maxTemperatures) ?? options.MaxTemperatures,
            Threads = call.Threads,
            CheckpointInterval = call.Get(checkpointEvery) is { } seconds
                ? TimeSpan.FromSeconds(Math.Clamp(seconds, -1, int.MaxValue))
                : options.CheckpointInterval,
        };
    }
}
