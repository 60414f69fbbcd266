using Inference.Results;

namespace Inference.Reports.AnyModel;

/// <summary>Chooses which values of a posterior to show when there is not room for all.</summary>
internal static class Selection
{
    public const int MostPanels = 12;

    /// <summary>Worst-mixing first, by how far R-hat or the ESS is from its limit. Constants come last.</summary>
    public static IEnumerable<ParameterSummary> WorstFirst(Posterior posterior, IEnumerable<ParameterSummary> rows) =>
        rows.OrderByDescending(row =>
        {
            double ess = row.EssTail < row.EssBulk ? row.EssTail : row.EssBulk;
            double trouble =
                Math.Max((row.RHat - 1) / (SamplingLimits.HighestRHat - 1), SamplingLimits.LeastEssPerChain * posterior.Chains.Count / ess);
            return row.IsConstant ? double.NegativeInfinity : double.IsNaN(trouble) ? double.PositiveInfinity : trouble;
        });

    /// <summary>The names asked for, with each variable spread into its elements; by default all, or else the worst-mixing.</summary>
    public static string[] Names(Posterior posterior, IEnumerable<string> asked, int most = MostPanels)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        if (posterior.DrawCount == 0)
        {
            throw new InputException("The posterior has no draws to plot.");
        }

        string[] names = [.. asked.SelectMany(name => Elements(posterior, name))];
        return names.Length > 0 ? names : Fitting(posterior, posterior.Summary().Rows, most);
    }

    /// <summary>All rows in their order if they fit, and otherwise the worst-mixing.</summary>
    public static string[] Fitting(Posterior posterior, IReadOnlyList<ParameterSummary> rows, int most) =>
        [.. (rows.Count <= most ? rows : WorstFirst(posterior, rows).Take(most)).Select(row => row.Name)];

    public static IEnumerable<string> Elements(PosteriorVariable variable) =>
        Enumerable.Range(0, variable.Length).Select(variable.ElementName);

    /// <summary>So many indices, evenly spread from 0 to the count.</summary>
    public static int[] Spread(int count, int most) =>
        [.. Enumerable.Range(0, Math.Min(count, most)).Select(i => (int)((long)i * count / Math.Min(count, most)))];

    public static T[] Spread<T>(IReadOnlyList<T> items, int most) => [.. Spread(items.Count, most).Select(i => items[i])];

    /// <summary>Whether each draw diverged: all chains, one after another.</summary>
    public static bool[] Divergent(Posterior posterior) =>
        [.. posterior.Chains.SelectMany(chain => chain.Divergent.Count > 0 ? chain.Divergent : new bool[chain.Length])];

    /// <summary>The values that best set the divergent draws apart from the rest; with no divergences, the worst-mixing.</summary>
    public static string[] Suspects(Posterior posterior, IReadOnlyList<ParameterSummary> rows, int most)
    {
        bool[] divergent = Divergent(posterior);
        IEnumerable<ParameterSummary> moving = WorstFirst(posterior, rows.Where(row => !row.IsConstant));
        if (posterior.Divergences > 0)
        {
            // How many more of the divergent draws lie on one side of the median than on the other.
            int Imbalance(ParameterSummary row) =>
                Math.Abs(posterior.Draws(row.Name).Where((_, draw) => divergent[draw]).Sum(value => value.CompareTo(row.Median)));
            moving = moving.Take(500).OrderByDescending(Imbalance);
        }

        return [.. moving.Take(most).Select(row => row.Name)];
    }

    // For a name that is neither a variable nor an element, the summary throws with a suggestion.
    private static IEnumerable<string> Elements(Posterior posterior, string name) =>
        posterior.Variables.FirstOrDefault(variable => variable.Name == name) is { } whole
            ? Elements(whole)
            : [posterior.Summary()[name].Name];
}
