using System.Globalization;
using System.Text.RegularExpressions;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Reports;

namespace Inference.Cli.Commands;

/// <summary><c>inference summary</c>: estimates and diagnostics for anyone's chains.</summary>
internal sealed partial class SummaryCommand : ReportCommand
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

    [GeneratedRegex(@"[^\s\[]+\[[\d,]+\]")]
    private static partial Regex IndexedName { get; }

    public override CommandOutput Run(Invocation call)
    {
        Posterior posterior = files.Read(call, call.Get(files.Paths)!, out IReadOnlySet<string> header);
        Summary summary = posterior.Summary();
        call.WriteReport(options => Report.For(posterior, options), call.Get(PlotsFlag));

        // The engine counts from 0, but the user knows theta[0] as the file's theta.1.
        Dictionary<string, string> renamed = StanNames(posterior, header);
        string AsInFile(string text) =>
            renamed.GetValueOrDefault(text) ?? IndexedName.Replace(text, name => renamed.GetValueOrDefault(name.Value, name.Value));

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
                ["parameters"] = Json.Map(all, row => AsInFile(row.Name), Json.Summary),
                ["divergences"] = posterior.Chains.Any(chain => chain.Divergent.Count > 0) ? posterior.Divergences : null,
                ["tree_depth_hits"] = posterior.Chains.Any(chain => chain.TreeDepth.Count > 0)
                    ? posterior.Chains.Sum(c => c.TreeDepthHits)
                    : null,
                ["e_bfmi"] = Json.Numbers(posterior.Chains.Select(chain => chain.EBfmi)),
            },
        };
        output.Table(SummaryTable.Of((showsAll ? all : summary.Rows).Select(row => (AsInFile(row.Name), row))));
        return output.Text(string.Join(' ', [Sampling(posterior), .. summary.Notes.Select(AsInFile)]))
            .With(summary.Findings.Select(finding =>
                finding with { Sentence = AsInFile(finding.Sentence), Variables = [.. finding.Variables.Select(AsInFile)] }));
    }

    private static Dictionary<string, string> StanNames(Posterior posterior, IReadOnlySet<string> header)
    {
        Dictionary<string, string> names = [];
        foreach (PosteriorVariable variable in posterior.Variables.Where(variable => variable is { Shape.Count: > 0, Labels: null }))
        {
            foreach (string name in Enumerable.Range(0, variable.Length).Select(variable.ElementName).Where(name => !header.Contains(name)))
            {
                IEnumerable<int> indices =
                    name[(variable.Name.Length + 1)..^1].Split(',').Select(i => int.Parse(i, CultureInfo.InvariantCulture));
                names[name] = $"{variable.Name}.{string.Join('.', indices.Select(index => index + 1))}";
            }
        }

        return names;
    }

    private static string Sampling(Posterior posterior)
    {
        IReadOnlyList<PosteriorChain> chains = posterior.Chains;
        string?[] facts =
        [
            $"{Format.Count(posterior.DrawCount, "draw")} in {Format.Count(chains.Count, "chain")}",
            chains.Any(chain => chain.Divergent.Count > 0) ? $"{posterior.Divergences} divergent" : null,
            chains.Any(chain => chain.TreeDepth.Count > 0) ? $"{chains.Sum(chain => chain.TreeDepthHits)} at the maximum tree depth" : null,
            chains.Any(chain => chain.Energy.Count > 0)
                ? $"E-BFMI {string.Join(", ", chains.Select(c => Format.Fixed(c.EBfmi, 2)))}"
                : null,
        ];
        return string.Join("; ", facts.OfType<string>()) + ".";
    }
}
