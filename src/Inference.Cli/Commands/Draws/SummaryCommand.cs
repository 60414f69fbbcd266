using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Reports;

namespace Inference.Cli.Commands;

/// <summary><c>inference summary</c>: estimates and diagnostics for anyone's chains.</summary>
internal sealed class SummaryCommand : ReportCommand
{
    private readonly DrawFiles files;

    public SummaryCommand()
        : base(
            "summary",
            "Summarise draws from any sampler, and say whether they can be trusted.",
            "inference summary chain-1.csv chain-2.csv")
    {
        files = new DrawFiles(this);
    }

    public override CommandOutput Run(Invocation call)
    {
        Posterior posterior = files.Read(call, DrawFiles.Matching(call, call.Get(files.Paths)!));
        Summary summary = posterior.Summary();
        call.WriteReport(options => Report.For(posterior, options), call.Get(PlotsFlag));

        // A script may want any column, but a person does not want a row for each observation's log likelihood.
        IEnumerable<string> everyName =
            posterior.Variables.SelectMany(variable => Enumerable.Range(0, variable.Length).Select(variable.ElementName));
        bool showsAll = summary.Rows.Count == 0;
        ParameterSummary[] all = call.WantsJson || call.Has(OutFlag) || showsAll ? [.. everyName.Select(name => summary[name])] : [];
        var output = new CommandOutput
        {
            Json =
            {
                ["chains"] = posterior.Chains.Count,
                ["draws"] = posterior.DrawCount,
                ["parameters"] = Json.Map(all, row => row.Name, Json.Summary),
                ["divergences"] = posterior.Chains.Any(chain => chain.Divergent.Count > 0) ? posterior.Divergences : null,
                ["tree_depth_hits"] = posterior.Chains.Any(chain => chain.TreeDepth.Count > 0)
                    ? posterior.Chains.Sum(c => c.TreeDepthHits)
                    : null,
                ["e_bfmi"] = Json.Numbers(posterior.Chains.Select(chain => chain.EBfmi)),
            },
        };
        output.Table(SummaryTable.Of((showsAll ? all : summary.Rows).Select(row => (row.Name, row))));
        return output.Text(string.Join(' ', [Sampling(posterior), .. summary.Notes])).With(summary.Findings);
    }

    private static string Sampling(Posterior posterior)
    {
        IReadOnlyList<PosteriorChain> chains = posterior.Chains;
        string?[] facts =
        [
            Format.Count(posterior.DrawCount, "draw")
                + (posterior.IsChain ? $" in {Format.Count(chains.Count, "chain")}" : " of an approximation"),
            chains.Any(chain => chain.Divergent.Count > 0) ? $"{posterior.Divergences} divergent" : null,
            chains.Any(chain => chain.TreeDepth.Count > 0) ? $"{chains.Sum(chain => chain.TreeDepthHits)} at the maximum tree depth" : null,
            chains.Any(chain => chain.Energy.Count > 0)
                ? $"E-BFMI {string.Join(", ", chains.Select(c => Format.Fixed(c.EBfmi, 2)))}"
                : null,
        ];
        return string.Join("; ", facts.OfType<string>()) + ".";
    }
}
