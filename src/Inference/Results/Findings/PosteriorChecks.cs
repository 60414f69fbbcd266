using Inference.Diagnostics;
using static System.FormattableString;
using static Inference.Results.SamplingLimits;

namespace Inference.Results;

/// <summary>Turns diagnostics into findings: what is wrong, where, and what to do next. docs/warnings.md has a section for each.</summary>
internal sealed class PosteriorChecks
{
    private readonly Posterior _posterior;
    private readonly List<Finding> _findings;
    private readonly SamplingAdvice _advice;

    private PosteriorChecks(Posterior posterior)
    {
        _posterior = posterior;
        _advice = new SamplingAdvice(isOurRun: posterior.Options is not null) { Run = posterior.Options };
        _findings = [.. posterior.RunFindings];
    }

    private IReadOnlyList<PosteriorChain> Chains => _posterior.Chains;

    public static IReadOnlyList<Finding> Run(Posterior posterior, ParameterSummary[] rows)
    {
        var checks = new PosteriorChecks(posterior);
        if (checks.CheckLengths())
        {
            checks.CheckSeparateChains();
            checks.CheckConstants(rows);
            checks.CheckFiniteness(rows);
            checks.CheckMixing(posterior.IsChain ? rows : []);
            checks._findings.AddRange(TailChecks.Of(posterior, TailChecks.Judged(posterior, rows)));
        }

        checks.CheckTrajectories();
        checks._findings.AddRange(EssGoal.Check(posterior, rows));
        return checks._findings;
    }

    public static double RHatLimit(ParameterSummary[] rows)
    {
        (int varying, int above) = (0, 0);
        foreach (ParameterSummary row in rows)
        {
            (varying, above) = (varying + (row.IsConstant ? 0 : 1), above + (row.RHat > HighestRHat ? 1 : 0));
        }

        return above > 2 + (MostShareAboveRHat * varying) ? HighestRHat : RHatAmong(varying);
    }

    /// <returns>Whether there are draws enough for the other checks.</returns>
    private bool CheckLengths()
    {
        int shortest = int.MaxValue, longest = 0;
        foreach (PosteriorChain chain in Chains)
        {
            (shortest, longest) = (Math.Min(shortest, chain.Length), Math.Max(longest, chain.Length));
        }

        if (!_posterior.IsComplete)
        {
            string? folder = _posterior.Options?.OutputFolder;
            _findings.Add(Found.Sampling(
                "incomplete-run",
                Invariant($"The run is incomplete: it was stopped with {_posterior.DrawCount:N0} draws."),
                folder is null ? "Let it finish before you use it." : $"Resume it from {folder} to finish.").Grave());
        }

        if (longest < ColumnSummariser.ShortestUsableChain + 2)
        {
            _findings.Add(Found.Sampling(
                "too-few-draws",
                $"No chain has more than {longest} draws, too few to tell whether they can be trusted.",
                "Ask for more draws.").Grave());
            return false;
        }

        if (shortest < longest)
        {
            _findings.Add(Found.Sampling(
                "unequal-chains",
                Invariant($"The chains differ in length, from {shortest:N0} to {longest:N0} draws. The estimates use every draw, ") +
                "but R-hat and the effective sample sizes use only as many from each chain as the shortest usable one has."));
        }

        return true;
    }

    // Chains far apart in log density are in different regions. Which holds the mass is not for the density to say: a low one may be wide.
    private void CheckSeparateChains()
    {
        if (!_posterior.IsChain || _findings.Exists(finding => finding.Kind is "several-modes" or "label-switching" or "trapped-chain"))
        {
            return;
        }

        double[] means = new double[Chains.Count];
        double best = double.NegativeInfinity, spread = 0;
        for (int c = 0; c < means.Length; c++)
        {
            double[] density = [.. Chains[c].LogDensity];
            means[c] = density.Length >= 20 ? Convergence.Mean(density) : double.NaN;
            if (means[c] > best)
            {
                (best, spread) = (means[c], Math.Sqrt(Convergence.Variance(density, means[c])));
            }
        }

        if (Array.FindIndex(means, mean => best - mean > 5 + (4 * spread)) is >= 0 and var low)
        {
            _findings.Add(Found.Sampling(
                "separate-chains",
                Invariant($"The chains stayed in different regions: ")
                + Invariant($"the mean log density of chain {low + 1} is {best - means[low]:N0} below ")
                + Invariant($"that of chain {Array.IndexOf(means, best) + 1}. Either region may hold most of the posterior, ")
                + "and estimates that pool them mean nothing.")
                .WithAdvice(_advice.OnTrap).Grave());
        }
    }

    private void CheckConstants(ParameterSummary[] rows)
    {
        ParameterSummary[] constant = Array.FindAll(rows, row => row.IsConstant);
        if (constant.Length > 0)
        {
            ParameterSummary[] frozen = FindFrozen(rows, constant);
            if (frozen.Length > 0)
            {
                _findings.Add(Found.Sampling(
                    "never-moved",
                    $"The sampler never moved {Names(frozen)}: every draw is the same, so the draws say nothing about the posterior.")
                    .WithAdvice(_advice.OnFrozen).About(NamesOf(frozen)).Grave());
            }

            if (constant.Except(frozen).ToArray() is { Length: > 0 } harmless)
            {
                _findings.Add(Found.Sampling(
                    "constant-values", $"R-hat and the effective sample sizes are undefined for what is constant: {Names(harmless)}.")
                    .About(NamesOf(harmless)).AsNote());
            }
        }

        if (Array.FindAll(rows, row => row.StuckChain >= 0) is { Length: > 0 } stuck)
        {
            string names = Names(Array.FindAll(stuck, row => row.StuckChain == stuck[0].StuckChain));
            _findings.Add(Found.Sampling("stuck-chain", $"Chain {stuck[0].StuckChain + 1} is stuck: it never moved {names}.")
                .WithAdvice(_advice.OnStuck).About(NamesOf(stuck)).Grave());
        }
    }

    // A constraint can fix some elements of a parameter, as in a Cholesky factor. Other people's chains do not tell
    // parameters from derived values, so there only a posterior that is constant throughout is suspect.
    private ParameterSummary[] FindFrozen(ParameterSummary[] rows, ParameterSummary[] constant)
    {
        if (_posterior.Options is null)
        {
            return constant.Length == rows.Length ? constant : [];
        }

        HashSet<int> moving = [.. rows.Where(row => !row.IsConstant).Select(VariableOf)];
        return Array.FindAll(constant, row => row.Kind == VariableKind.Parameter && !moving.Contains(VariableOf(row)));

        int VariableOf(ParameterSummary row) => _posterior.Index.VariableAt(_posterior.Index.Find(row.Name));
    }

    private void CheckFiniteness(ParameterSummary[] rows)
    {
        if (Array.FindAll(rows, row => row.HasNonFinite && !row.IsConstant) is { Length: > 0 } broken)
        {
            _findings.Add(Found.Sampling(
                "non-finite-draws", $"Some draws of {Names(broken)} are infinite or not a number, so some of the figures are undefined.")
                .WithAdvice(_advice.OnNonFinite).About(NamesOf(broken)).Grave(Array.Exists(broken, row => double.IsNaN(row.Median))));
        }
    }

    private void CheckMixing(ParameterSummary[] rows)
    {
        double limit = RHatLimit(rows);
        rows = Array.FindAll(rows, row => !row.IsConstant && !double.IsNaN(row.Median));
        if (Array.FindAll(rows, row => !(row.RHat <= limit)) is { Length: > 0 } unmixed)
        {
            unmixed = [.. unmixed.OrderByDescending(row => row.RHat)];
            string figure = double.IsNaN(unmixed[0].RHat) ? "undefined" : Invariant($"above {limit:0.###} (up to {unmixed[0].RHat:F3})");
            string parts = Chains.Count == 1 ? "two halves of the chain" : "chains";
            _findings.Add(Found.Sampling(
                "r-hat", $"The {parts} disagree: R-hat is {figure} for {Names(unmixed)}. The estimates are not reliable yet.")
                .WithAdvice(_advice.OnRHat).About(NamesOf(unmixed)).Grave(Array.Exists(unmixed, row => !(row.RHat <= GraveRHat))));
        }

        double needed = 0;
        foreach (PosteriorChain chain in Chains)
        {
            needed += chain.Length >= ColumnSummariser.ShortestUsableChain ? LeastEssPerChain : 0;
        }

        // The tail ESS is rightly undefined where the top value is common, as in a 0/1 variable.
        if (Array.FindAll(rows, row => !(row.EssBulk >= needed) || row.EssTail < needed) is { Length: > 0 } few)
        {
            few = [.. few.OrderBy(LeastEss)];
            string figure = double.IsNaN(LeastEss(few[0])) ? "undefined" : Invariant($"as low as {Math.Floor(LeastEss(few[0])):N0}");
            _findings.Add(Found.Sampling(
                "low-ess",
                Invariant($"There are too few effective draws of {Names(few)}: the ESS is {figure}, where {needed:N0} ") +
                Invariant($"({LeastEssPerChain} a chain) are needed for steady estimates and intervals."))
                .WithAdvice(_advice.OnEss).About(NamesOf(few)).Grave(!(LeastEss(few[0]) >= GraveEss)));
        }

        if (Array.FindAll(rows, row => row.IsEssCapped) is { Length: > 0 } capped)
        {
            _findings.Add(Found.Sampling(
                "capped-ess", $"The ESS is capped at S log10 S, for S draws, where successive draws alternate strongly: {Names(capped)}.")
                .About(NamesOf(capped)).AsNote());
        }

        static double LeastEss(ParameterSummary row) => row.EssTail < row.EssBulk ? row.EssTail : row.EssBulk;
    }

    private void CheckTrajectories()
    {
        int hits = 0, draws = _posterior.DrawCount, worst = 0;
        double leastEBfmi = double.PositiveInfinity;
        for (int c = 0; c < Chains.Count; c++)
        {
            hits += Chains[c].TreeDepthHits;
            if (Chains[c].Length >= 20 && Chains[c].EBfmi < leastEBfmi)
            {
                (worst, leastEBfmi) = (c, Chains[c].EBfmi);
            }
        }

        if (_posterior.Divergences > 0)
        {
            _findings.Add(DescribeDivergences());
        }

        if (hits > MostTreeDepthShare * draws)
        {
            _findings.Add(Found.Sampling(
                "tree-depth", Invariant($"{hits:N0} of {draws:N0} draws reached the maximum tree depth, so the sampler is moving slowly."))
                .WithAdvice(_advice.OnTreeDepth));
        }

        if (leastEBfmi < LeastEBfmi)
        {
            _findings.Add(Found.Sampling(
                "e-bfmi", Invariant($"Chain {worst + 1} explores the tails poorly: its E-BFMI is {leastEBfmi:F2}, below {LeastEBfmi}."))
                .WithAdvice(_advice.OnEnergy));
        }
    }

    private Finding DescribeDivergences()
    {
        int count = _posterior.Divergences, draws = _posterior.DrawCount;
        string[] causes =
        [
            .. Chains.SelectMany(chain => chain.Rejections)
                .GroupBy(rejection => rejection.Key, rejection => rejection.Value)
                .OrderByDescending(cause => cause.Sum())
                .Take(3)
                .Select(cause => Invariant($"{cause.Key.TrimEnd('.')} ({cause.Sum():N0})")),
        ];
        double target = _posterior.Options?.TargetAcceptance ?? SampleOptions.UsualTargetAcceptance;
        string sentence = Invariant($"{count:N0} of {draws:N0} draws ({100.0 * count / draws:0.###}%) diverged, ")
            + "so the sampler may have missed part of the posterior."
            + (causes.Length > 0 ? $" Proposals that could not be evaluated, by cause: {string.Join("; ", causes)}." : "");
        return Found.Sampling("divergences", sentence)
            .WithAdvice(reader => _advice.OnDivergences(reader, target)).Grave(count > GraveDivergentShare * draws);
    }

    public static IEnumerable<string> NamesOf(ParameterSummary[] rows) => rows.Select(row => row.Name);

    public static string Names(ParameterSummary[] rows) => Names([.. NamesOf(rows)]);

    public static string Names(string[] names) => names.Length switch
    {
        1 => names[0],
        <= 3 => $"{string.Join(", ", names[..^1])} and {names[^1]}",
        _ => Invariant($"{string.Join(", ", names[..3])} and {names.Length - 3:N0} more"),
    };
}
