using Inference.Results;
using static System.FormattableString;

namespace Inference.Diagnostics;

/// <summary>The log likelihood of each observation in each draw, read one observation at a time.</summary>
internal sealed class PointwiseLikelihood
{
    private readonly int[] _chainLengths;
    private readonly Func<int, double[]> _read;

    private PointwiseLikelihood(ScoredRow[] rows, int[] chainLengths, Func<int, double[]> read, IReadOnlyList<Finding> findings)
    {
        (Rows, Names, _chainLengths, _read, Findings) = (rows, Array.ConvertAll(rows, row => row.Name), chainLengths, read, findings);
        if (DrawCount < 2 || rows.Length == 0)
        {
            throw new InputException(
                Invariant($"Comparing models needs at least two draws and one observation, but there are {DrawCount} and {rows.Length}."));
        }
    }

    public ScoredRow[] Rows { get; }

    public string[] Names { get; }

    public int DrawCount => _chainLengths.Sum();

    /// <summary>What is known to be wrong with the draws themselves.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    public static PointwiseLikelihood Of(Posterior posterior)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        Posterior scored = posterior.Model is null || posterior.Variables.Any(variable => variable.Kind == VariableKind.LogLikelihood)
            ? posterior
            : posterior.WithLogLikelihood();
        ScoredRow[] rows =
        [
            .. scored.Variables.Where(variable => variable.Kind == VariableKind.LogLikelihood)
                .SelectMany(variable => ScoredRow.Of(variable, posterior.Source as ModelDefinition)),
        ];
        if (rows.Length == 0)
        {
            throw new InputException(
                "The draws hold no pointwise log likelihood. Chains from elsewhere need the columns log_lik.1, log_lik.2, ...; " +
                "a model needs data given by Observe.");
        }

        Finding[] findings =
        [
            .. posterior.Findings.Where(finding => finding.Severity == FindingSeverity.Warning)
                .OrderBy(finding => finding.Subject == FindingSubject.Input).Take(1)
                .Select(finding => finding.After("The draws behind this estimate have problems of their own. ")),
        ];
        return new(rows, [.. posterior.Chains.Select(chain => chain.Length)], i => scored.Draws(rows[i].Name), findings);
    }

    public static PointwiseLikelihood Of(double[,] values, int chains)
    {
        ArgumentNullException.ThrowIfNull(values);
        int draws = values.GetLength(0);
        if (chains < 1 || draws % chains != 0)
        {
            throw new InputException(Invariant($"{draws} draws do not make {chains} chains of equal length. Give a row for each draw."));
        }

        return new(
            [.. Enumerable.Range(0, values.GetLength(1)).Select(i => new ScoredRow(Invariant($"log_lik[{i}]")))],
            [.. Enumerable.Repeat(draws / chains, chains)],
            i => [.. Enumerable.Range(0, draws).Select(draw => values[draw, i])],
            []);
    }

    public static double LogSumExp(double[] values)
    {
        double largest = values.Max(), sum = 0;
        if (double.IsInfinity(largest))
        {
            return largest;
        }

        foreach (double value in values)
        {
            sum += Math.Exp(value - largest);
        }

        return largest + Math.Log(sum);
    }

    public static double LogMeanExp(double[] values) => LogSumExp(values) - Math.Log(values.Length);

    /// <summary>One observation's draws: all chains, one after another. Each is finite or minus infinity.</summary>
    public double[] Draws(int observation)
    {
        double[] draws = _read(observation);
        int bad = Array.FindIndex(draws, value => !(value < double.PositiveInfinity));
        if (bad < 0)
        {
            return draws;
        }

        string found = double.IsNaN(draws[bad]) ? "not a number" : "infinite";
        int chain = 0;
        while (bad >= _chainLengths[chain])
        {
            bad -= _chainLengths[chain++];
        }

        throw new InputException(
            Invariant($"The log likelihood of {Describe(observation)} is {found} in draw {bad + 1} of chain {chain + 1}. ") +
            "Correct how it is computed, or leave that observation out.");
    }

    /// <summary>The unsplit effective sample size of the likelihood, over the number of draws; 1 where that is undefined.</summary>
    public double Efficiency(double[] draws)
    {
        int longest = _chainLengths.Max(), length = _chainLengths.Where(length => 2 * length >= longest).Min();
        double largest = draws.Max();
        var likelihoods = new List<double>(draws.Length);
        for (int chain = 0, start = 0; chain < _chainLengths.Length; start += _chainLengths[chain++])
        {
            for (int i = 0; i < length && _chainLengths[chain] >= length; i++)
            {
                likelihoods.Add(Math.Exp(draws[start + i] - largest));
            }
        }

        double ess = Convergence.Ess(likelihoods.ToArray(), likelihoods.Count / length);
        return ess > 0 ? ess / likelihoods.Count : 1;
    }

    /// <summary>Warns of rows that are scored given an unknown which was fitted to them alone.</summary>
    /// <param name="sways">
    /// Whether a row sways its own continuous unknown enough to matter. With a discrete one, no draw may show it.
    /// </param>
    public Finding[] CheckOwnUnknowns(Func<int, bool> sways)
    {
        int[] rows = [.. Enumerable.Range(0, Rows.Length).Where(i => Rows[i].OwnUnknown is { } own && (own.IsDiscrete || sways(i)))];
        string[] unknowns = [.. rows.Select(i => Rows[i].OwnUnknown!.Name).Distinct()];
        return rows.Length == 0 ? [] : [Found.Model(
            "own-unknown",
            $"For {Describe(rows)}, the score is given a value of {PosteriorChecks.Names(unknowns)} that was fitted to that row. "
            + "A new row would have its own, so the elpd is probably too high.",
            "Write the model with that unknown integrated out, as Mixture, NegativeBinomial and BetaBinomial do.").About(unknowns)];
    }

    /// <summary>"2 of 12 observations (log_lik[3] and log_lik[7])".</summary>
    public string Describe(int[] observations) =>
        Invariant($"{observations.Length:N0} of {Names.Length:N0} observations ")
        + Invariant($"({string.Join("; ", observations.Take(3).Select(Describe))}") +
        (observations.Length > 3 ? "; and more)" : ")");

    // Files count columns from 1 and the engine counts elements from 0, so both are given.
    private string Describe(int observation) => Invariant($"{Names[observation]}, observation {observation + 1}");
}
