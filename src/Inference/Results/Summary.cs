using Inference.Results;

namespace Inference;

/// <summary>Estimates and diagnostics for each value of a posterior, and whether they can be trusted.</summary>
public sealed class Summary
{
    private const long LeastValuesForThreads = 1_000_000;

    private readonly Posterior _posterior;
    private readonly ParameterSummary?[] _byColumn;

    internal Summary(Posterior posterior)
    {
        _posterior = posterior;
        _byColumn = new ParameterSummary?[posterior.Index.Count];
        List<int> columns = [];
        for (int v = 0; v < posterior.Variables.Count; v++)
        {
            PosteriorVariable variable = posterior.Variables[v];
            for (int element = 0; element < variable.Length && variable.Kind <= VariableKind.Tracked; element++)
            {
                columns.Add(posterior.Index.StartOf(v) + element);
            }
        }

        var rows = new ParameterSummary[columns.Count];
        int threads = (long)rows.Length * posterior.DrawCount < LeastValuesForThreads
            ? 1
            : posterior.Options?.Threads ?? Environment.ProcessorCount;
        threads = Math.Min(threads, Math.Min(rows.Length, Environment.ProcessorCount));
        if (threads > 1)
        {
            InParallel(threads, SummariseShare);
        }
        else if (threads == 1)
        {
            SummariseShare(0);
        }

        Rows = rows;
        RHatLimit = PosteriorChecks.RHatLimit(rows);
        Findings = PosteriorChecks.Run(posterior, rows);
        (Warnings, Notes) = (Findings.Warnings(), Findings.Notes());

        void SummariseShare(int share)
        {
            var summariser = new ColumnSummariser(posterior);
            for (int row = share; row < rows.Length; row += threads)
            {
                rows[row] = _byColumn[columns[row]] = summariser.Summarise(columns[row]);
            }
        }
    }

    /// <summary>A row for each element of each parameter, discrete unknown and tracked value.</summary>
    public IReadOnlyList<ParameterSummary> Rows { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Every reason to doubt the draws, each with a next step. Empty when all checks pass.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Remarks on the table that are no cause for doubt.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>
    /// The R-hat above which a value is warned of: 1.01, or a little more where chance takes a few of many values past that.
    /// </summary>
    public double RHatLimit { get; }

    /// <summary>The largest R-hat of any row that is not constant; NaN if one is undefined or there is none.</summary>
    public double MaxRHat => Worst(row => row.RHat, Math.Max);

    /// <summary>The least bulk ESS of any row that is not constant; NaN if one is undefined or there is none.</summary>
    public double MinEssBulk => Worst(row => row.EssBulk, Math.Min);

    /// <summary>The least tail ESS of the rows that have one; NaN if a chain is stuck or there is none.</summary>
    public double MinEssTail => Worst(row => double.IsNaN(row.EssTail) && row.StuckChain < 0 ? null : row.EssTail, Math.Min);

    /// <summary>The summary of one value, such as <c>tau</c> or <c>theta[0]</c>, whether or not it is among the rows.</summary>
    public ParameterSummary this[string name]
    {
        get
        {
            int column = _posterior.Index.Find(name);
            return _byColumn[column] ??= new ColumnSummariser(_posterior).Summarise(column);
        }
    }

    /// <summary>The table alone. A longer one is cut to the first rows of each variable and the rows that mix worst.</summary>
    /// <param name="maxRows">The most rows to show.</param>
    public string ToTable(int maxRows = 60)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(maxRows);
        return SummaryText.Table(Rows, maxRows);
    }

    /// <summary>The table, then the warnings.</summary>
    public override string ToString() =>
        ToTable() + (_posterior.Tempering is { } tempering ? Environment.NewLine + tempering : "") + SummaryText.Verdict(_posterior, this);

    // In a method of its own, so that a small summary never loads the library of parallel loops.
    private static void InParallel(int threads, Action<int> share) => Parallel.For(0, threads, share);

    private double Worst(Func<ParameterSummary, double?> figure, Func<double, double, double> worse) =>
        Rows.Where(row => !row.IsConstant).Select(figure).OfType<double>().DefaultIfEmpty(double.NaN).Aggregate(worse);
}
