using System.CommandLine;
using System.Text.Json.Nodes;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Reports;

namespace Inference.Cli.Commands;

/// <summary><c>inference loo</c>: how well a fit would predict new data, and how it compares with others.</summary>
internal sealed class LooCommand : ToolCommand
{
    private readonly DrawFiles files;
    private readonly Option<string[]> rivals = Flag.Repeated(
        "--versus", "CHAIN", "The files or the folder of another model's draws for the same observations. Repeat the flag for more.");

    private int timesGiven;

    public LooCommand()
        : base(
            "loo",
            "Leave-one-out cross-validation (PSIS-LOO) and WAIC, from draws with columns log_lik.1, log_lik.2, ...",
            "inference loo chain-1.csv chain-2.csv",
            "inference loo first-model --versus second-model",
            "inference loo a_*.csv --versus b_*.csv")
    {
        files = new DrawFiles(this);
        rivals.AllowMultipleArgumentsPerToken = true;
        rivals.Validators.Add(result => timesGiven = result.IdentifierTokenCount);
        Add(rivals);

        // "--versus second first" gives the flag both, and the last is then taken back.
        files.Paths.Arity = ArgumentArity.ZeroOrMore;
    }

    public override CommandOutput Run(Invocation call)
    {
        (string[] paths, string[] others) = (call.Get(files.Paths) ?? [], call.Get(rivals)!);
        if (paths.Length == 0)
        {
            (paths, others) = others.Length > timesGiven && others.Length == 2
                ? (others[1..], others[..1])
                : throw new InputException("Name the files of the first model's draws, before any --versus.");
        }

        paths = DrawFiles.Matching(call, paths);
        Posterior posterior = files.Read(call, paths);
        (Loo loo, Waic waic) = (Loo.Of(posterior), Waic.Of(posterior));
        var output = new CommandOutput
        {
            Json =
            {
                ["elpd"] = Json.Number(loo.Elpd),
                ["se"] = Json.Number(loo.StandardError),
                ["p_loo"] = Json.Number(loo.EffectiveParameters),
                ["pareto_k"] = Json.Numbers(loo.ParetoK),
                ["pointwise_elpd"] = Json.Numbers(loo.PointwiseElpd),
                ["waic"] = new JsonObject
                {
                    ["elpd"] = Json.Number(waic.Elpd),
                    ["se"] = Json.Number(waic.StandardError),
                    ["p_waic"] = Json.Number(waic.EffectiveParameters),
                },
            },
        };
        output.Table(new TextTable("", "elpd", "se", "effective parameters").Row(Cells("PSIS-LOO", loo)).Row(Cells("WAIC", waic)));
        output.Text(ParetoK(loo, posterior.DrawCount));
        if (others.Length == 0)
        {
            return output.With(loo.Findings);
        }

        IEnumerable<(string, PredictiveAccuracy)> rest =
            ByModel(call, others).Select(run => (run[0], (PredictiveAccuracy)Loo.Of(files.Read(call, run))));
        return Compare(ModelComparison.Of([(paths[0], loo), .. rest]), output);
    }

    // The parser does not tell which file followed which flag, but how many flags there were.
    private string[][] ByModel(Invocation call, string[] paths)
    {
        string[][] models = timesGiven switch
        {
            1 => [DrawFiles.Matching(call, paths)],
            _ when timesGiven == paths.Length => [.. paths.Select(path => DrawFiles.Matching(call, [path]))],
            _ => [.. DrawFiles.Matching(call, paths).GroupBy(SavedDraws.RunOf).Select(run => run.ToArray())],
        };
        return models.Length == timesGiven ? models : throw new InputException(
            "It is not clear which of the files after --versus belong together. Name each model's chains alike, as b_1.csv and b_2.csv.");
    }

    private static string[] Cells(string name, PredictiveAccuracy score) =>
        [name, Format.Fixed(score.Elpd, 1), Format.Fixed(score.StandardError, 1), Format.Fixed(score.EffectiveParameters, 1)];

    private static string ParetoK(Loo loo, int draws)
    {
        double largest = loo.ParetoK.Where(k => !double.IsNaN(k)).DefaultIfEmpty(double.NaN).Max();
        return $"{Format.Count(loo.ParetoK.Count, "observation")}, {Format.Count(draws, "draw")}. A higher elpd is better. "
            + (double.IsNaN(largest)
            ? "No Pareto k was fitted."
            : $"The largest Pareto k is {Format.Fixed(largest, 2)}; up to {Format.Fixed(loo.ParetoKLimit, 2)} is reliable.");
    }

    private static CommandOutput Compare(ModelComparison comparison, CommandOutput output)
    {
        output.Json["comparison"] = Json.List(comparison.Rows, row => new JsonObject
        {
            ["name"] = row.Name,
            ["elpd"] = Json.Number(row.Accuracy.Elpd),
            ["difference"] = Json.Number(row.Difference),
            ["difference_se"] = Json.Number(row.DifferenceError),
        });
        var table = new TextTable("model", "elpd", "se", "effective parameters", "difference", "its se");
        foreach (ModelComparisonRow row in comparison.Rows)
        {
            table.Row([.. Cells(row.Name, row.Accuracy), Format.Fixed(row.Difference, 1), Format.Fixed(row.DifferenceError, 1)]);
        }

        return output.Table(table).Text(comparison.Conclusion).With(comparison.Findings);
    }
}
