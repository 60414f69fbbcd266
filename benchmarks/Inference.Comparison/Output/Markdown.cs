using System.Globalization;
using System.Text;
using Inference.Comparison.Running;
using Inference.Comparison.Samplers;
using static System.FormattableString;

namespace Inference.Comparison.Output;

/// <summary>The results as tables: the headline, every sampler against rstan, and then each case in full.</summary>
internal sealed class Markdown
{
    private const string Ours = DefaultSampler.DefaultName, Baseline = Rstan.BaselineName, None = "–";

    private static readonly (string Title, Func<Measurement, double?> Figure)[] s_columns =
    [
        ("bulk ESS/s", run => run.EssBulk / run.Seconds),
        ("tail ESS/s", run => run.EssTail / run.Seconds),
        ("bulk ESS/1,000 gradients", run => 1000 * run.EssBulk / run.Gradients),
        ("tail ESS/1,000 gradients", run => 1000 * run.EssTail / run.Gradients),
        ("µs a gradient", run => 1e6 * run.Seconds / run.Gradients),
        ("first draw, s", run => run.FirstDrawSeconds),
        ("last draw, s", run => run.LastDrawSeconds),
        ("peak MB", run => run.PeakBytes / 1e6),
        ("error, sd", run => run.ErrorInSds),
        ("error, SE", run => run.ErrorInStandardErrors),
        ("divergences", run => run.Divergences),
    ];

    private readonly StringBuilder _text = new();
    private readonly Findings _findings;

    public Markdown(Findings findings)
    {
        _findings = findings;
        string[] samplers = [.. findings.Samplers.Where(sampler => sampler.Version is not null).Select(sampler => sampler.Name)];
        Conditions();
        Headline([.. samplers.Where(name => name == Ours || Contender.All.All(each => each.Name != name || each is not ManagedContender))]);
        if (samplers.Contains(Baseline))
        {
            Ratios([.. samplers.Except([Baseline])]);
        }

        foreach (CaseEntry posterior in findings.Cases)
        {
            Details(posterior, samplers);
        }
    }

    /// <summary>Three significant digits, and no exponent.</summary>
    public static string Number(double? value) => value is not { } number ? None
        : double.Parse(number.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            .ToString("#,0.########", CultureInfo.InvariantCulture);

    public override string ToString() => _text.ToString();

    private static string Cell(Spread? spread) => spread is null ? None
        : Number(spread.Median)
            + (Number(spread.Least) == Number(spread.Greatest) ? "" : $" ({Number(spread.Least)}–{Number(spread.Greatest)})");

    private static string Title(CaseEntry posterior) => $"`{posterior.Name}`" + (posterior.IsSimulated ? " (simulated data)" : "");

    private void Conditions()
    {
        (Machine machine, Settings settings) = (_findings.Machine, _findings.Settings);
        string warmup = settings.Warmup is { } given ? Invariant($"a warm-up of {given}") : "each sampler's own warm-up";
        string when = _findings.Runs.Count == 0 ? ""
            : Invariant($" Measured from {_findings.Runs.Min(run => run.Finished):yyyy-MM-dd HH:mm} to ")
                + Invariant($"{_findings.Runs.Max(run => run.Finished):yyyy-MM-dd HH:mm} UTC.");
        IEnumerable<string> versions = _findings.Samplers.DistinctBy(each => each.Version ?? each.Name)
            .Select(each => $"{each.Name} {each.Version ?? "not installed"}");
        _text.Append("# Sampler comparison\n\n")
            .Append(Invariant($"{machine.Processor}, {machine.Cores} cores, ")
            + Invariant($"{machine.VectorBits}-bit vectors; {machine.System}; {machine.Runtime}; "))
            .AppendJoin("; ", versions).Append(".\n")
            .Append(Invariant($"{settings.Chains} chains of {settings.Draws} draws after {warmup}. Seeds: {_findings.Seeds}. ")
            + Invariant($"Runs at a time: {_findings.Jobs}."))
            .Append(when).Append("\nSeconds are processor seconds. A cell is the median over the seeds, with their range.\n");
    }

    private void Headline(string[] samplers)
    {
        Table("Least bulk ESS a second", ["posterior", .. samplers, $"{Ours} / {Baseline}"], _findings.Cases.Select(posterior => (string[])
            [Title(posterior), .. samplers.Select(sampler => Speed(posterior.Name, sampler)),
                Number(_findings.Ratio(posterior.Name, Ours))]));
        if (_findings.Ratios(Ours) is [var least, ..] ratios)
        {
            _text.Append(
                Invariant($"\nThe geometric mean of the ratios is {Number(_findings.GeometricMeanRatios[Ours])}, over {ratios.Length} of "))
                .Append(Invariant($"{_findings.Cases.Count(each => each.InMean)} posteriors (the model families are not in it). "))
                .Append(Invariant($"The least is {Number(least.Ratio)}, on `{least.Case}`.\n"));
        }
    }

    private void Ratios(string[] samplers)
    {
        string Ratio(string posterior, string sampler) =>
            Number(_findings.Ratio(posterior, sampler)) + (_findings.IsDoubtful(posterior, sampler) ? " †" : "");
        string Mean(string sampler) =>
            Invariant($"{Number(_findings.GeometricMeanRatios[sampler])} (of {_findings.Ratios(sampler).Length})");
        Table($"Least bulk ESS a second, over {Baseline}'s", ["posterior", .. samplers],
        [
            .. _findings.Cases.Select(
                posterior => (string[])[Title(posterior), .. samplers.Select(sampler => Ratio(posterior.Name, sampler))]),
            ["geometric mean", .. samplers.Select(Mean)],
        ]);
        _text.Append("\n† With at least one seed, R-hat was over 1.05 or a mean was off the reference, so the ESS is not to be trusted.\n");
    }

    private void Details(CaseEntry posterior, string[] samplers) => Table(
        Title(posterior),
        ["sampler", "seeds", .. s_columns.Select(column => column.Title), "worst R-hat"],
        from sampler in samplers
        let runs = _findings.Of(posterior.Name, sampler)
        select (string[])
        [
            sampler,
            Trouble(runs) is { } trouble ? Invariant($"{Done(runs)}; {trouble}") : Invariant($"{Done(runs)}"),
            .. s_columns.Select(column => Cell(Spread.Of(runs.Select(column.Figure)))),
            runs.Max(run => run.RHat)?.ToString("F3", CultureInfo.InvariantCulture) ?? None,
        ]);

    private static int Done(Measurement[] runs) => runs.Count(run => run.Outcome == Outcome.Done);

    private static string? Trouble(Measurement[] runs) => runs.Length == 0 ? "not run"
        : runs.Any(run => run.Outcome == Outcome.Failed) ? "failed" : Array.Find(runs, run => run.Outcome == Outcome.OverTheLimit)?.Note;

    // Whatever weakens a figure stands beside it.
    private string Speed(string posterior, string sampler)
    {
        Measurement[] runs = _findings.Of(posterior, sampler);
        int wrong = runs.Count(run => run.IsOffTheReference), unmixed = runs.Count(run => run.IsUnmixed);
        string?[] parts =
        [
            Done(runs) > 0 ? Cell(_findings.Speed(posterior, sampler)) : null,
            Done(runs) > 0 && Done(runs) < _findings.Seeds ? Invariant($"{Done(runs)} of {_findings.Seeds} seeds") : null,
            Trouble(runs),
            unmixed > 0 ? Invariant($"{unmixed} with R-hat over 1.05") : null,
            wrong > 0 ? Invariant($"{wrong} off the reference") : null,
        ];
        return string.Join("; ", parts.OfType<string>());
    }

    private void Table(string title, string[] header, IEnumerable<string[]> rows)
    {
        _text.Append("\n## ").Append(title).Append("\n\n");
        foreach (string[] row in (string[][])[header, [.. header.Select((_, i) => i == 0 ? "---" : "---:")], .. rows])
        {
            _text.Append("| ").AppendJoin(" | ", row).Append(" |\n");
        }
    }
}
